"""Holds the documented command `python -m praat_prosody.training.shipped`. Its work is done in `tools`."""
