"""ELAN's annotation files: `reading` gives their tiers as a TextGrid, and `writing` adds ours to a copy."""

ELAN_SUFFIX = ".eaf"
