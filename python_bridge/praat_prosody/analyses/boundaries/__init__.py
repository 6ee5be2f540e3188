"""Phrase boundaries."""
