"""The tabs that show the current weights."""
