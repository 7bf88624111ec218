"""A design's named beams: the list, what its beams share, and solving them all."""
