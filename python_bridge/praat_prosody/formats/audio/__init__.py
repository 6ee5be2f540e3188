"""Sound files of every kind, read into one 16 kHz channel.

`reading` is the way in, and gives a `signal.Signal`. It leaves special cases to `mp3`, `media` (phone and video
recordings), `praat_sound` (Praat's binary Sound files) and `unseekable` (decoders that only run forward).
"""
