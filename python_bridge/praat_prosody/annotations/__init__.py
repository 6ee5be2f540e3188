"""Tiers in memory: finding them, their speakers and what their labels mean.

Finding tiers  `tier_finder` finds the tier of a kind by name and content; `aligned_tiers` finds those of the aligner;
               `speakers` finds the speakers of a dialogue and their turns.
Labels         `labels` knows pauses, vowels and stress; `word_forms` fillers, broken words and punctuation;
               `tones`, `accents` and `break_labels` read the conventions of prosodic transcription.
"""
