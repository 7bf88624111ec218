"""Weights and figures as tables."""
