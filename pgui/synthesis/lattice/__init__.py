"""The fields of equal elements on a lattice, through FFTs."""
