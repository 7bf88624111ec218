"""The proof of how high G0, or the EIRP, can be."""
