"""Whisper, a pretrained speech recogniser (Radford et al. 2023). It needs the extra `whisper`.

`files` finds or fetches a model, and `model` loads it: its `network` and its `vocabulary`. `punctuation` asks it where
it hears a break, and `prepare/recognition` what was said. Only `files` can be imported without the extra.
"""
