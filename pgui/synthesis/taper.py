"""How evenly weights drive the elements."""

from __future__ import annotations

from typing import Any

import numpy as np

from pgui.common import Complex, decibels


def taper_loss_db(weights: Complex) -> Any:
    """N max|w|² / Σ|w|² of weights (..., N)."""
    power = weights.real**2 + weights.imag**2
    return decibels(power.max(axis=-1) / np.maximum(power.mean(axis=-1), 1e-300))
