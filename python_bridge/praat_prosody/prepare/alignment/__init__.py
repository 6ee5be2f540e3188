"""The aligner: from a recording and its text to tiers of words, syllables and phones. `run` is the way in."""
