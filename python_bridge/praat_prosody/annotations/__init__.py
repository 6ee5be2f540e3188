"""Tiers in memory: finding them, their speakers and what their labels mean."""
