"""From frame scores and pronunciations to times."""
