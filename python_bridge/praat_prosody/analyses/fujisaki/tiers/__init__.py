"""Fujisaki commands in TextGrids: the labels that guide a fit, and the tiers that hold its result."""
