"""ELAN's annotation files: `reading` gives their tiers as a TextGrid, and `writing` adds ours to a copy.

The library pympi is not used: it writes a file anew, without its comments, and gives no times for unaligned slots.
"""

ELAN_SUFFIX = ".eaf"
