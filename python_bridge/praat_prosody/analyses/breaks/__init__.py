"""Prosodic break indices: 0 word boundary, 1 minor grouping, 2 intermediate phrase, 3 intonational phrase."""
