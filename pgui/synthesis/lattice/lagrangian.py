"""Moved to ``lagrangian/run.py``."""

from pgui.synthesis.lagrangian.run import Lagrangian

__all__ = ["Lagrangian"]
