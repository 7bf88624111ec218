"""The mirror symmetry of a layout, about the two lines through its middle."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pgui.common import InputError, Ints, Real

_REFLECTIONS = np.array([[-1, 1, 1], [1, -1, 1], [-1, -1, 1]])
"""In x, in y, and through the middle. A staggered lattice may have only one of them."""
_SAME_PLACE = 0.2
"""Of the usual distance between neighbours: imported positions are known only about this well."""


def mirror_groups(positions_wl: Real) -> Ints:
    """For each of the ports (N, 3), the number of its group of mirror images.

    Ports that share a place are in one group.
    """
    centred = positions_wl - (positions_wl.max(axis=0) + positions_wl.min(axis=0)) / 2
    tree, count = KDTree(centred), len(centred)
    gaps = tree.query(centred, [2, 3])[0].max(axis=1)  # the nearest may share its place
    tolerance = _SAME_PLACE * float(np.median(gaps[np.isfinite(gaps)])) if count > 2 else 1e-3
    pairs = []
    for signs in _REFLECTIONS:
        images = tree.query_ball_point(centred * signs, tolerance)
        if all(images) and any(port not in near for port, near in enumerate(images)):
            pairs += [(port, other) for port, near in enumerate(images) for other in near]
    if not pairs:
        raise InputError("This array has no mirror symmetry to keep. Search without symmetry.")
    links = coo_array((np.ones(len(pairs)), np.array(pairs).T), (count, count))
    return connected_components(links, directed=False)[1]
