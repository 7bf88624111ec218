"""The path of large lattices, which forms no matrix: FFTs, and steps of the first order."""
