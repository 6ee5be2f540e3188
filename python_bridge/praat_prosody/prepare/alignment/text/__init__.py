"""From a transcript to words and their pronunciations."""
