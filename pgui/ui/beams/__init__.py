"""The named beams in the window: their table, their overlay, and what can be done to the list."""
