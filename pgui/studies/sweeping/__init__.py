"""One request, solved along a quantity."""
