"""The augmented Lagrangian back end: for EIRP, for limits on amplitude, and for large lattices."""
