"""What is asked of the fields of any kind of array, with the answers that follow from the rest."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.directions import phasors, sphere_quadrature, unit_vectors
from pgui.antenna.radiation.coupling import Coupling, Dense, OnLattice
from pgui.common import Complex, Real

_CHUNK = 200_000
"""Entries of F that are formed at once: 3 MB, which stays in the cache."""
_SEPARABLE_FROM = 3
"""Columns and rows from which a phasor for each of them saves work."""
_NODES_PER_WL = 2.3
"""Nodes in θ, over a hemisphere, that follow the position phase of a wavelength of aperture."""


class PortFields(ABC):
    """Port n has the field ``envelope(θ, φ)[:, n] · scale[n] · exp(+j 2π centres_wl[n]·u)``.

    Only ports that are switched on appear. A polarization of None is that of an element that has
    only one.
    """

    positions_wl: Real
    centres_wl: Real
    scale: Real
    shared: bool
    """Whether all ports have one envelope."""
    aperture_wl: Real
    """The centres (E, 3) of all that radiates, which for subarrays are their elements."""
    element_size_wl: float
    """The size that an element's own pattern adds to the aperture."""
    element_nodes: float
    """Nodes in θ, over a hemisphere, that follow an element's own pattern."""
    power_components: tuple[str | None, ...]
    """The polarizations whose powers add up to the whole; empty where some is unknown."""
    ground_planes: Real = np.empty((0, 3))
    """The normals (K, 3) of turned elements that radiate nothing behind them. The pattern has a
    corner along the horizon of each."""

    @abstractmethod
    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None) -> Complex:
        """The slowly varying part of the fields: (M, 1) where it is ``shared``, or else (M, N)."""

    @cached_property
    def lattice(self) -> geometry.Lattice | None:
        """The lattice of equal ports, where there is one."""
        return geometry.find_lattice(self.positions_wl) if self.shared else None

    @property
    def _is_separable(self) -> bool:
        return self.lattice is not None and min(self.lattice.shape) >= _SEPARABLE_FROM

    def chunks(self, count: int, width: int | None = None) -> list[slice]:
        """``count`` directions in parts for which a table of ``width`` columns stays small."""
        step = max(1, _CHUNK // (width or len(self.positions_wl)))
        return [slice(first, first + step) for first in range(0, max(count, 1), step)]

    def _factors(
        self, lattice: geometry.Lattice, theta_deg: Real, phi_deg: Real, polarization: str | None
    ) -> tuple[Complex, Complex]:
        """A factor for each column (M, columns) and row (M, rows), whose product is the field."""
        vectors = unit_vectors(theta_deg, phi_deg)
        x, y = (
            phasors(np.outer(vectors[:, i], lattice.pitch_wl[i] * np.arange(lattice.shape[i])))
            for i in (0, 1)
        )
        envelope = self.envelope(theta_deg, phi_deg, polarization)
        x *= envelope * phasors(vectors @ self.centres_wl.min(axis=0))[:, None]
        return x, y

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None, single: bool = False
    ) -> Complex:
        """F (M, N), in double or ``single`` precision."""
        if (lattice := self.lattice) is not None and self._is_separable and not single:
            x, y = self._factors(lattice, theta_deg, phi_deg, polarization)
            fields = x.take(lattice.column, axis=1)
            fields *= y.take(lattice.row, axis=1)
        else:
            fields = phasors(unit_vectors(theta_deg, phi_deg) @ self.centres_wl.T, single)
            envelope = self.envelope(theta_deg, phi_deg, polarization)
            fields *= envelope.astype(fields.dtype, copy=False)
        fields *= self.scale.astype(fields.real.dtype)
        return fields

    def field(
        self, weights: Complex, theta_deg: Real, phi_deg: Real, polarization: str | None
    ) -> Complex:
        """F w, for weights (N,) or (N, K). One set of weights on a lattice never forms F."""
        parts = []
        if (lattice := self.lattice) is not None and self._is_separable and weights.ndim == 1:
            grid = np.zeros(lattice.shape, complex)
            grid[lattice.column, lattice.row] = weights * self.scale
            for part in self.chunks(theta_deg.size, sum(lattice.shape)):
                x, y = self._factors(lattice, theta_deg[part], phi_deg[part], polarization)
                parts.append(np.einsum("mr,mr->m", x @ grid, y))
        else:
            for part in self.chunks(theta_deg.size):
                parts.append(self.fields(theta_deg[part], phi_deg[part], polarization) @ weights)
        return np.concatenate(parts)

    def integral(
        self, theta_deg: Real, phi_deg: Real, shares: Real, components: Sequence[str | None]
    ) -> Complex:
        """Fᴴ diag(shares) F, summed over the polarizations ``components``."""
        total = np.zeros((len(self.positions_wl),) * 2, complex)
        # At the corners of turned elements' patterns, quadrature errs far more than rounding does.
        single = len(self.ground_planes) > 0
        for polarization in components:
            for part in self.chunks(theta_deg.size):
                fields = self.fields(theta_deg[part], phi_deg[part], polarization, single)
                total += (fields.conj().T * shares[part].astype(fields.real.dtype)) @ fields
        return (total + total.conj().T) / 2 if single else total

    def sphere_coupling(self) -> Coupling:
        """A for directivity, by quadrature over the sphere."""
        size_wl = float(np.linalg.norm(np.ptp(self.aperture_wl, axis=0)))
        nodes = sphere_quadrature(int(_NODES_PER_WL * size_wl + self.element_nodes))
        if self.lattice is None:
            return Dense(self.integral(*nodes, self.power_components))
        return OnLattice(self._kernel(self.lattice, *nodes), self.lattice, self.scale)

    def _kernel(
        self, lattice: geometry.Lattice, theta_deg: Real, phi_deg: Real, shares: Real
    ) -> Complex:
        """The mean of |envelope|² e^{jk d·u} for each lag d between the lattice's points."""
        power = sum(
            np.abs(self.envelope(theta_deg, phi_deg, name)[:, 0]) ** 2
            for name in self.power_components
        )
        # The hemispheres have the same nodes in u and v, and a flat lattice cannot tell them apart.
        folded = (power * shares).reshape(2, -1).sum(axis=0)
        u, v, _ = unit_vectors(theta_deg[: folded.size], phi_deg[: folded.size]).T
        across, up = lattice.lags_wl
        across = across[across >= 0]  # the opposite lag has the conjugate
        half = np.zeros((across.size, up.size), complex)
        for part in self.chunks(folded.size, sum(half.shape)):
            x = phasors(np.outer(u[part], across)) * folded[part, None]
            half += x.T @ phasors(np.outer(v[part], up))
        return np.vstack([half[:0:-1, ::-1].conj(), half])
