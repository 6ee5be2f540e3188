"""Rebuilds the phone network of the aligner: python -m tools.phone_network VOICES.tar"""
