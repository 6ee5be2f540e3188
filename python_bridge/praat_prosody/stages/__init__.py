"""Each analysis between the files: it picks tiers and models, runs the method, and makes tiers and tables."""
