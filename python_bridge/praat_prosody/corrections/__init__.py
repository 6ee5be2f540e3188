"""What happens to a user's earlier and corrected result tiers."""
