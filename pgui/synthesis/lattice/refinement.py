"""Moved to ``lagrangian/exchange.py``."""

from pgui.synthesis.lagrangian.exchange import Exchange

PER_LOBE = 3
__all__ = ["PER_LOBE", "Exchange"]
