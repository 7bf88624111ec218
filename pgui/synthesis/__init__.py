"""Beam spec → problem → ADMM → refinement → verified result; the bound; rival methods."""
