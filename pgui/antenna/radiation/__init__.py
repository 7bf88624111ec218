"""The fields of an array's ports, and the power that they radiate together."""
