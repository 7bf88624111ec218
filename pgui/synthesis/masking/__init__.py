"""Making and editing masks and shapes. The solver needs none of this."""
