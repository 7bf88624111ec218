"""Golay pairs, as starts for the total power of a dual-polarized array.

The power patterns of a Golay pair add up to a constant. With one of the pair in each polarization,
every port is at full amplitude and the total power has the pattern of one element. That is the
optimum for a very wide region, and no smooth phase across the aperture leads to it.
"""

from __future__ import annotations

import numpy as np

from pgui.antenna.geometry import find_lattice
from pgui.antenna.radiator import Radiator
from pgui.common import Complex

Pair = tuple[Complex, Complex]

_KERNELS = {
    1: ([1], [1]),
    3: ([1, 1, -1], [1, 1j, 1]),
    5: ([1j, 1j, 1, -1, 1], [1j, 1, 1, 1j, -1]),
    10: ([1, 1, -1, 1, -1, 1, -1, -1, 1, 1], [1, 1, -1, 1, 1, 1, 1, 1, -1, -1]),
}
"""Short pairs, from which longer ones are made by doubling. That of 10 needs only one bit."""


def _stacked(first: Pair, second: Pair) -> Pair:
    """The pair of shape (2 m, n) that is made of pairs of lengths m and n."""
    (a, b), (c, d) = first, second
    return (
        np.vstack([np.outer(a, c), np.outer(-b[::-1].conj(), d)]),
        np.vstack([np.outer(b, c), np.outer(a[::-1].conj(), d)]),
    )


def _line_pair(length: int) -> Pair | None:
    if length in _KERNELS:
        a, b = _KERNELS[length]
        return np.array(a, complex), np.array(b, complex)
    if length % 2 or (half := _line_pair(length // 2)) is None:
        return None
    a, b = _stacked(half, (np.ones(1), np.ones(1)))
    return a.ravel(), b.ravel()


def golay_pair(columns: int, rows: int) -> Pair | None:
    """Two arrays (columns, rows) of unit phasors whose array factors' powers add up to a constant.

    Args:
        columns: The lattice's points along its first axis.
        rows: Its points along the second axis; 1 for a line.

    Returns:
        None if no pair of this shape can be made from the kernels.
    """
    if rows == 1:
        pair = _line_pair(columns)
        return None if pair is None else (pair[0][:, None], pair[1][:, None])
    if columns % 2 == 0 and (half := _line_pair(columns // 2)) and (across := _line_pair(rows)):
        return _stacked(half, across)
    if columns % 2 and (rows % 2 == 0 or columns == 1) and (pair := golay_pair(rows, columns)):
        return pair[0].T, pair[1].T
    return None


def golay_starts(radiator: Radiator) -> list[Complex]:
    """Weights (N,) that put a Golay pair on the two polarizations, if the array can take one.

    Args:
        radiator: The list is empty unless this is the total power of a dual-polarized lattice.
    """
    if not radiator.array.is_paired or len(radiator.components) < 2:
        return []
    lattice = find_lattice(radiator.positions_wl[: radiator.count // 2])
    if lattice is None or (pair := golay_pair(*lattice.shape)) is None:
        return []
    return [np.concatenate([half[lattice.column, lattice.row] for half in pair])]
