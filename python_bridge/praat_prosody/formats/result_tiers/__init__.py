"""Result tiers in a user's TextGrid: whose they are, how they were made, and what the user has changed since."""
