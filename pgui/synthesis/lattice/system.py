"""Moved to ``lagrangian/system.py``."""

from pgui.synthesis.lagrangian.system import Balance, LatticeLimits, System

__all__ = ["Balance", "LatticeLimits", "System"]
