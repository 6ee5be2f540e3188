"""Steps that make input tiers before the speech is measured: forced alignment, and Japanese accent phrases.

`steps` lists them, and `options` has their options.
"""
