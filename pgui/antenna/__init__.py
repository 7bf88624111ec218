"""Positions, element patterns, directions and gain."""
