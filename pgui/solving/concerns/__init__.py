"""Moved to ``solving/warnings``."""
