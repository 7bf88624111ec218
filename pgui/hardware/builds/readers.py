"""The field of many builds at fixed directions, in one product."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from scipy import sparse

from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Ints, Real
from pgui.synthesis.regions.chart import grid_sizes_wl
from pgui.synthesis.regions.view import View

GRID_PER_LOBE = 6
_LEAST_LENGTH_WL = 4.0
"""A smaller array is sampled as if it were this large, since its element shapes the pattern too."""
_NODES, _MORE_NODES = np.arange(-2, 4), np.arange(-3, 5)
"""Through six nodes of that grid, a polynomial gives the field to 80 dB under the peak. A deep
ceiling takes eight, which are some 20 dB better."""
_TABLE_UP_TO = 64
"""Ports up to which a table of F is as quick as a grid."""


def lobe_widths(radiator: Radiator) -> Real:
    """Along x and y (2,): in direction cosines for a flat array, and otherwise in radians."""
    return 1 / np.maximum(grid_sizes_wl(radiator), _LEAST_LENGTH_WL)


class Reader(ABC):
    width: int
    """About how many numbers one build takes while it is read."""

    @abstractmethod
    def magnitudes(self, builds: Complex) -> Real:
        """|F w| (M, B) of builds (N, B), over all the view's polarizations."""


class _Table(Reader):
    def __init__(self, view: View, theta_deg: Real, phi_deg: Real) -> None:
        self._fields, self.width = view.table(theta_deg, phi_deg), theta_deg.size

    def magnitudes(self, builds: Complex) -> Real:
        first, *others = (np.abs(part @ builds) for part in self._fields)
        return np.hypot(first, others[0]) if others else first


def _lagrange(places: Real, nodes: Ints) -> tuple[Ints, Real]:
    """The nodes (M, K) round each place on a grid of whole numbers, and their shares."""
    places = places.round(6)
    below = np.floor(places).astype(np.int32)
    shares = np.ones((nodes.size, places.size), np.float32)
    for number, node in enumerate(nodes):
        for other in np.delete(nodes, number):
            shares[number] *= (places - below - other) / (node - other)
    return below[:, None] + nodes.astype(np.int32), shares.T


class _Grid(Reader):
    """Equal elements on a plane. The array factor on a grid in (u, v) is two small products, and
    about the array's middle it is smooth enough to be interpolated."""

    def __init__(self, view: View, theta_deg: Real, phi_deg: Real, stencil: Ints) -> None:
        self._radiator = radiator = view.radiator
        step = lobe_widths(radiator) / GRID_PER_LOBE
        places = unit_vectors(theta_deg, phi_deg)[:, :2] / step
        lines = list(radiator.positions_wl[:, :2].T)
        if (lattice := radiator.lattice) is not None:
            lines = [p * np.arange(n) for p, n in zip(lattice.pitch_wl, lattice.shape, strict=True)]
        self._phasors, nodes, shares = [], [], []
        for axis, line in enumerate(lines):
            around, share = _lagrange(places[:, axis], stencil)
            cosines = step[axis] * np.arange(around.min(), around.max() + 1)
            centred = line - (line.max() + line.min()) / 2
            self._phasors.append(phasors(np.outer(cosines, centred), single=True))
            nodes.append(around - around.min())
            shares.append(share)
        along_u, along_v = map(len, self._phasors)
        element = np.sqrt(view.element_power(theta_deg, phi_deg)).astype(np.float32)
        values = (element[:, None] * shares[0])[:, :, None] * shares[1][:, None]
        columns = nodes[0][:, :, None] * along_v + nodes[1][:, None]
        starts = np.arange(0, values.size + 1, stencil.size**2, dtype=np.int32)
        self._between = sparse.csr_array(
            (values.ravel(), columns.ravel(), starts), shape=(len(places), along_u * along_v)
        )
        self._between.eliminate_zeros()
        self.width = max(self._between.shape)

    def _on_grid(self, builds: Complex) -> Complex:
        """(U, V, B)."""
        (along_u, along_v), lattice = self._phasors, self._radiator.lattice
        builds = builds * self._radiator.scale.astype(np.float32)[:, None]
        if lattice is None:
            return np.stack([(along_u * build) @ along_v.T for build in builds.T], axis=-1)
        grid = np.zeros((*lattice.shape, builds.shape[1]), np.complex64)
        grid[lattice.column, lattice.row] = builds
        half = (along_v @ grid).reshape(len(grid), -1)
        return (along_u @ half).reshape(len(along_u), len(along_v), -1)

    def magnitudes(self, builds: Complex) -> Real:
        parts = self._on_grid(builds).view(np.float32).reshape(self._between.shape[1], -1)
        return np.abs((self._between @ parts).view(np.complex64))


def reader_at(
    view: View, theta_deg: Real, phi_deg: Real, on_cut: bool, precise: bool = False
) -> Reader:
    """The quickest reader for these directions. A ``precise`` one serves deep ceilings too."""
    gridded = not on_cut and view.radiator.is_flat and view.radiator.count > _TABLE_UP_TO
    if gridded:
        return _Grid(view, theta_deg, phi_deg, _MORE_NODES if precise else _NODES)
    return _Table(view, theta_deg, phi_deg)


def element_powers(view: View, shares: Real, theta_deg: Real, phi_deg: Real) -> Real:
    """Σ sharesₙ |Fₙ|² (M,): the power of ports that add with no common phase."""
    radiator = view.radiator
    shares = shares * radiator.scale**2
    if radiator.shared:
        return view.element_power(theta_deg, phi_deg) * shares.sum()
    theta, total = view.true_theta_deg(theta_deg), np.zeros(theta_deg.size)
    for part in radiator.chunks(theta.size):
        for name in view.polarizations:
            total[part] += np.abs(radiator.envelope(theta[part], phi_deg[part], name)) ** 2 @ shares
    return total
