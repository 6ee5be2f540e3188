"""Fujisaki's command-response model of F0, and the ways to find its commands."""
