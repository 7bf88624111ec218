"""Given weights across frequency: their figures, their patterns, and the match of their ports."""
