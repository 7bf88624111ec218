"""The proof of how high G0 can be."""
