"""Sets of steered beams, and what they cover together."""
