"""Analysing many recordings: in parallel, with failures isolated, and resumably."""
