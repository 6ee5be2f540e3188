"""Builds boundaries.json, breaks.json and wording.json."""
