"""Tunes: one label for each utterance, by clustering the contours of a corpus or from the user's own examples."""
