"""Builds ipo-network.json and ipo-polynomial.json. `certainty` and `accents` use the `carriers` here too."""
