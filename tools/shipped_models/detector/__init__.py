"""Builds detector.json, the network for voice activity and for the quality of a recording."""
