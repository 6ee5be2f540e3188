"""Agreement between a result and a reference, or between two labellers."""
