"""Builds the accent network, listener.json, and the weights of prominence, prominence.json."""
