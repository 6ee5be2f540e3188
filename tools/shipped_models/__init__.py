"""Rebuilding the shipped models from openly licensed data: `python -m praat_prosody.training.shipped -h`."""
