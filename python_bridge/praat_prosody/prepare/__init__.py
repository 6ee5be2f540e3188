"""Steps that make input tiers, before the speech is measured. `steps` lists them."""
