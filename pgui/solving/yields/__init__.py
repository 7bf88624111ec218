"""Weights of which a share of builds meets the limits: the margin, its search, and the verdict."""
