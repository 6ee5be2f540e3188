"""The two acoustic models, and their scores for each frame."""
