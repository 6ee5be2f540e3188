"""Sound files of every kind, read into one 16 kHz channel. `reading` is the way in."""
