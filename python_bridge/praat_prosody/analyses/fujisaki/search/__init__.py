"""The default extractor: a beam search for the most probable commands. `beam` is the way in."""
