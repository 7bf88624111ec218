"""An array as the solver sees it: fields F (M, N) and a power matrix A (N, N).

The gain of weights w is |F w|² / (wᴴ A w). Only elements that are switched on appear.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, Array, ImportedArray
from pgui.antenna.base import Position
from pgui.antenna.directions import gauss_legendre, phasors, sphere_quadrature, unit_vectors
from pgui.antenna.elements import Tabulated
from pgui.antenna.patterns import REALIZED_GAIN_OHMS, Envelopes, PatternSet
from pgui.antenna.phase_centres import Slopes
from pgui.antenna.polarization import CROSS
from pgui.common import Complex, InputError, Real

GAINS = ("directivity", "realized", "cut-directivity")
GAIN_LABELS = {
    "directivity": "directivity",
    "realized": "realized gain",
    "cut-directivity": "cut directivity",
}
_CHUNK = 200_000


def why_no_gain(array: AnyArray, gain: str) -> str | None:
    """Why this gain cannot be formed for this array, or None if it can."""
    patterns = array.patterns
    if patterns is None:
        return None
    if gain == "realized" and not patterns.absolute:
        return "Realized gain needs fields in volts, and these patterns have no absolute level."
    if gain == "directivity" and not patterns.grid.covers_up_to(180):
        return f"Directivity needs the whole sphere, and these patterns cover {patterns.grid}."
    if gain == "directivity" and not patterns.power_components:
        return "Directivity needs both field components, and these patterns hold one."
    return None


def covers_hemisphere(array: AnyArray) -> bool:
    """Whether the elements' fields are known in every direction in front."""
    return array.patterns is None or array.patterns.grid.covers_up_to(90)


def default_gain(array: AnyArray) -> str:
    if array.patterns is None:
        return "directivity"
    order = ("realized", "directivity", "cut-directivity")
    return next(gain for gain in order if why_no_gain(array, gain) is None)


def default_cut_deg(array: AnyArray) -> float:
    """The long axis, or the nearest cut to it that the patterns hold."""
    axis = geometry.long_axis_deg(array.coordinates_wl[array.active])
    return axis if array.patterns is None else array.patterns.grid.nearest_cut_deg(axis)


@lru_cache(maxsize=2)
def _envelopes(
    patterns: PatternSet, active: tuple[int, ...], guess_wl: tuple[Position, ...] | None
) -> tuple[Envelopes, Real]:
    chosen = patterns.select(active)
    centres = Slopes(chosen).centres_wl(None if guess_wl is None else np.array(guess_wl))
    return Envelopes(chosen, centres), centres


class Radiator:
    """Element n has the field ``envelope(θ, φ)[:, n] · scale[n] · exp(+j 2π centre_n·u)``.

    ``polarization`` and ``gain`` may be None for the dominant one and the default. With
    ``on_cut`` the fields need only be known on the cut at ``cut_phi_deg``.
    """

    def __init__(
        self,
        array: AnyArray,
        cut_phi_deg: float,
        polarization: str | None = None,
        gain: str | None = None,
        on_cut: bool = True,
    ) -> None:
        self.array, self.cut_phi_deg = array, cut_phi_deg
        if array.patterns is not None and not (on_cut or covers_hemisphere(array)):
            raise InputError(
                "A cone or a box needs patterns over the whole front hemisphere, and these cover "
                f"{array.patterns.grid}. Solve on a cut, or export the sphere."
            )
        self.gain = gain or default_gain(array)
        if reason := why_no_gain(array, self.gain):
            raise InputError(f"{reason} Choose the gain {default_gain(array)}.")
        self.positions_wl = array.coordinates_wl[array.active]
        self.count = len(self.positions_wl)
        self.shared = isinstance(array, Array)
        self.centres_wl, self.scale, self._envelopes = self._place(array)
        self.cut_range_deg = self._cut_range()
        self.polarization = self._choose_polarization(polarization, on_cut)

    def _place(self, array: AnyArray) -> tuple[Real, Real, Envelopes | None]:
        if isinstance(array, ImportedArray):
            guess = tuple(map(tuple, self.positions_wl)) if array.includes_phase else None
            envelopes, centres = _envelopes(array.patterns, tuple(array.active), guess)
            power = np.array(array.incident_power_w)[array.active]
            added = 0 if array.includes_phase else self.positions_wl
            return centres + added, 1 / np.sqrt(REALIZED_GAIN_OHMS * power), envelopes
        scale = np.sqrt(np.array(array.efficiency)[array.active])
        if not isinstance(array.element, Tabulated):
            return self.positions_wl, scale, None
        envelopes, centre = _envelopes(array.element.patterns, (0,), None)
        scale /= np.sqrt(REALIZED_GAIN_OHMS * array.element.incident_power_w)
        return self.positions_wl + centre, scale, envelopes

    def _cut_range(self) -> tuple[float, float]:
        if self.array.patterns is None:
            return -90.0, 90.0
        grid = self.array.patterns.grid
        held = grid.cut_range_deg(self.cut_phi_deg)
        if held is None:
            raise InputError(
                f"The patterns hold no cut at φ = {self.cut_phi_deg:g}°. They cover {grid}."
            )
        return held

    def _choose_polarization(self, asked: str | None, on_cut: bool) -> str | None:
        if self._envelopes is None:
            return None
        patterns = self._envelopes.patterns
        if asked is not None:
            return patterns.resolve(asked, self.cut_phi_deg if on_cut else None)
        theta = np.linspace(*self.cut_range_deg, 61)
        phi = np.full(theta.size, self.cut_phi_deg)
        weight = np.cos(np.radians(theta))
        power = {
            name: weight @ (np.abs(self._envelopes(theta, phi, name)) ** 2).sum(axis=1)
            for name in patterns.polarizations
            if on_cut or not patterns.is_vector or name not in ("theta", "phi")
        }
        # Ludwig-3 comes first and wins near ties: it stays co-polar off the cut too.
        return next(name for name in power if power[name] >= 0.98 * max(power.values()))

    @property
    def components(self) -> tuple[str | None, ...]:
        """The polarizations whose powers add up to the gain."""
        return (self.polarization,)

    @property
    def cross_polarization(self) -> str | None:
        patterns, cross = self.array.patterns, CROSS.get(self.polarization or "")
        return cross if patterns is not None and cross in patterns.polarizations else None

    @cached_property
    def lattice(self) -> geometry.Lattice | None:
        """The lattice of equal elements, where there is one."""
        return geometry.find_lattice(self.positions_wl) if self.shared else None

    @cached_property
    def is_flat(self) -> bool:
        """Whether the field is one element's times an array factor of u and v alone."""
        return self.shared and float(np.ptp(self.positions_wl[:, 2])) < 1e-9

    def extent_wl(self, phi_deg: float) -> tuple[float, float]:
        """The size that shapes the cut at φ, along it and in height, an element's own included."""
        own = 0.5 if self._envelopes is None else 1.5
        length = geometry.extent_wl(self.centres_wl, phi_deg) + own
        return length, float(np.ptp(self.centres_wl[:, 2])) + own

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None = None) -> Complex:
        """The slowly varying part of the fields: (M, 1) for equal elements, or else (M, N)."""
        if self._envelopes is not None:
            return self._envelopes(theta_deg, phi_deg, polarization or self.polarization or "")
        assert isinstance(self.array, Array) and not isinstance(self.array.element, Tabulated)
        return self.array.element.field(theta_deg)[:, None] + 0j

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None = None, single: bool = False
    ) -> Complex:
        """F (M, N) at M directions, co-polar unless another polarization is named.

        ``single`` precision serves to search; reported figures are evaluated in double.
        """
        vectors = unit_vectors(theta_deg, phi_deg)
        envelope = self.envelope(theta_deg, phi_deg, polarization)
        lattice = self.lattice
        if single or lattice is None or min(lattice.shape) < 3:
            fields = phasors(vectors @ self.centres_wl.T, single)
            fields *= envelope.astype(fields.dtype, copy=False)
        else:  # a phasor for each column and row, not for each element
            x, y = (
                phasors(np.outer(vectors[:, i], lattice.pitch_wl[i] * np.arange(lattice.shape[i])))
                for i in (0, 1)
            )
            x *= envelope * phasors(vectors @ self.centres_wl.min(axis=0))[:, None]
            fields = x.take(lattice.column, axis=1)
            fields *= y.take(lattice.row, axis=1)
        fields *= self.scale.astype(fields.real.dtype)
        return fields

    def centre_phase(self, theta_deg: Real, phi_deg: Real) -> Complex:
        """The phase (M,), as unit phasors, of a typical element moved to the array's middle."""
        middle = (self.centres_wl.max(axis=0) + self.centres_wl.min(axis=0)) / 2
        envelope = self.envelope(theta_deg, phi_deg)
        typical = envelope @ envelope[np.abs(envelope).sum(axis=1).argmax()].conj()
        return np.exp(1j * np.angle(typical)) * phasors(unit_vectors(theta_deg, phi_deg) @ middle)

    def chunks(self, count: int) -> list[slice]:
        """``count`` directions in parts for which F stays small."""
        step = max(1, _CHUNK // self.count)
        return [slice(first, first + step) for first in range(0, max(count, 1), step)]

    def table(self, theta_deg: Real, phi_deg: Real, polarization: str | None = None) -> Complex:
        """F (M, N) in single precision, for very many directions."""
        table = np.empty((theta_deg.size, self.count), np.complex64)
        for part in self.chunks(theta_deg.size):
            table[part] = self.fields(theta_deg[part], phi_deg[part], polarization, single=True)
        return table

    def field(
        self, weights: Complex, theta_deg: Real, phi_deg: Real, polarization: str | None = None
    ) -> Complex:
        """F w, for weights (N,) or (N, K)."""
        parts = self.chunks(theta_deg.size)
        return np.concatenate(
            [self.fields(theta_deg[s], phi_deg[s], polarization) @ weights for s in parts]
        )

    def radiated(self, weights: Complex) -> Real:
        """wᴴ A w, for weights (N,) or (N, K). It is kept above zero, as gains divide by it."""
        return np.maximum((weights.conj() * (self.power @ weights)).sum(axis=0).real, 1e-300)

    @cached_property
    def power(self) -> Complex:
        """A, for the chosen gain."""
        if self.gain == "realized":
            return np.eye(self.count, dtype=complex)
        if self.gain == "cut-directivity":
            return self._cut_power()
        if self._envelopes is not None:
            return self._sphere_power(self._envelopes.patterns)
        assert isinstance(self.array, Array) and not isinstance(self.array.element, Tabulated)
        offsets = self.positions_wl[None] - self.positions_wl[:, None]
        return self.array.element.mutual_power(offsets) * np.outer(self.scale, self.scale) + 0j

    def _integrate(
        self, theta: Real, phi: Real, weights: Real, polarization: str | None
    ) -> Complex:
        total = np.zeros((self.count, self.count), complex)
        for part in self.chunks(theta.size):
            fields = self.fields(theta[part], phi[part], polarization)
            total += (fields.conj().T * weights[part]) @ fields
        return total

    def _cut_power(self) -> Complex:
        if self.cut_range_deg != (-90, 90):
            low, high = self.cut_range_deg
            raise InputError(
                f"Cut directivity needs θ from -90° to 90°, and the patterns hold {low:g}° to "
                f"{high:g}° at φ = {self.cut_phi_deg:g}°. Export the whole cut."
            )
        count = int(7 * np.hypot(*self.extent_wl(self.cut_phi_deg))) + 200
        theta, weights = gauss_legendre(-np.pi / 2, np.pi / 2, count)
        phi = np.full(count, self.cut_phi_deg)
        return self._integrate(np.degrees(theta), phi, weights * np.cos(theta) / 2, None)

    def _sphere_power(self, patterns: PatternSet) -> Complex:
        size_wl = float(np.linalg.norm(np.ptp(self.centres_wl, axis=0)))
        order = int(2.3 * size_wl + min(90 / patterns.grid.theta_step_deg, 45)) + 6
        theta, phi, weights = sphere_quadrature(order)
        parts = [self._integrate(theta, phi, weights, name) for name in patterns.power_components]
        return np.sum(parts, axis=0)
