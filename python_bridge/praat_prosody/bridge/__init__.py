"""What Praat's menu commands call."""
