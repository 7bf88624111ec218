"""A module for each group of flags: it declares them, and turns them into its part of a design."""
