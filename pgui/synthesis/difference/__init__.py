"""Difference beams: a null at the centre, between two lobes of opposite sign."""
