"""Random builds, and what a count of them says of the true share."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pgui.common import Complex
from pgui.hardware.errors import Errors

_BLOCK_WEIGHTS = 4_200_000
"""Weights that are held at once: 34 MB, or a thousand builds of 4,096 ports."""
_Z_95 = 1.96


def blocks_of_builds(
    weights: Complex, errors: Errors, stream: Sequence[int] = ()
) -> Iterator[Complex]:
    """The builds, in blocks (N, B) of single precision.

    A ``stream`` gives builds that no seed alone gives. More builds begin with the same ones.
    """
    random = np.random.default_rng(np.random.SeedSequence(errors.seed, spawn_key=stream))
    size = max(_BLOCK_WEIGHTS // weights.size, 1)
    for first in range(0, errors.builds, size):
        count = min(size, errors.builds - first)
        normal = np.empty((count, 2, weights.size), np.float32)
        alive = np.empty((count, weights.size), bool)
        for build in range(count):
            normal[build] = random.standard_normal((2, weights.size))
            alive[build] = random.random(weights.size) >= errors.dead_share
        level = alive * 10 ** (errors.amplitude_db / 20 * normal[:, 0])
        turn = math.radians(errors.phase_deg) * normal[:, 1]
        factors = level * (np.cos(turn) + 1j * np.sin(turn))
        yield np.ascontiguousarray((factors * weights.astype(np.complex64)).T)


def share_interval(share: float, builds: float, z: float = _Z_95) -> tuple[float, float]:
    """Wilson's confidence interval, which holds near 0 and 1 too."""
    pull = z**2 / builds
    middle = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(min(middle - half, share), 0.0), min(max(middle + half, share), 1.0)
