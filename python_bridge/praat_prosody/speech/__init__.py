"""What all analyses share, computed once per recording: F0, energy, pauses and syllables."""
