"""An array as the solver sees it: fields F (M, N) and a power matrix A (N, N).

The gain of weights w is |F w|² / (wᴴ A w). Only ports that are switched on appear.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, DualPolarized
from pgui.antenna.directions import gauss_legendre, phasors, sphere_quadrature, unit_vectors
from pgui.antenna.elements import Patch
from pgui.antenna.polarization import CIRCULAR, CROSS, POLARIZATIONS, TOTAL
from pgui.antenna.radiation.choice import fields_of
from pgui.antenna.radiation.coupling import Coupling, Dense, Uncoupled
from pgui.antenna.radiation.paired import IdealPairFields
from pgui.common import Complex, InputError, Real, require_choice, stretches

GAINS = ("directivity", "realized", "cut-directivity")
GAIN_LABELS = {
    "directivity": "directivity",
    "realized": "realized gain",
    "cut-directivity": "cut directivity",
}
_NEAR_TIE = 0.98
"""A polarization with this share of the strongest one's power may count as the dominant one."""
_DOMINANT_SHARE = 0.8
"""Over the whole sphere, the default is total power unless one polarization carries this share of
it. No one reference is co-polar for elements that face every way."""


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
        return (
            "realized" if array.editable and array.editable.element.states_gain else "directivity"
        )
    order = ("realized", "directivity", "cut-directivity")
    return next(gain for gain in order if why_no_gain(array, gain) is None)


def default_cut_deg(array: AnyArray) -> float:
    """The long axis, or the nearest cut to it that the patterns hold. No switch turns it.

    For turned elements it is the plane in which their normals spread most.
    """
    if (
        (editable := array.editable)
        and editable.normals
        and np.ptp(editable.normal_vectors, 0).any()
    ):
        return geometry.long_axis_deg(editable.normal_vectors)
    axis = geometry.long_axis_deg(array.coordinates_wl)
    return axis if array.patterns is None else array.patterns.grid.nearest_cut_deg(axis)


class Radiator:
    """Port n has the field ``envelope(θ, φ)[:, n] · scale[n] · exp(+j 2π centre_n·u)``.

    ``polarization`` and ``gain`` may be None for the dominant one and the default. With
    ``on_cut`` the fields need only be known on the cut at ``cut_phi_deg``. ``shared`` tells that
    all ports have one envelope, as equal elements and equal subarrays of them do.

    With ``whole_sphere``, which turned elements imply, every direction counts, and a cut is the
    whole circle. Otherwise only what lies in front does.

    Total power has no single field: name one of ``components``, or ask for the ``intensity``.
    """

    def __init__(
        self,
        array: AnyArray,
        cut_phi_deg: float,
        polarization: str | None = None,
        gain: str | None = None,
        on_cut: bool = True,
        whole_sphere: bool = False,
    ) -> None:
        self.array, self.cut_phi_deg = array, cut_phi_deg
        self.whole_sphere = whole_sphere or array.has_turned_elements
        if array.patterns is not None and not (on_cut or covers_hemisphere(array)):
            raise InputError(
                "A cone or a box needs patterns over the whole front hemisphere, and these cover "
                f"{array.patterns.grid}. Solve on a cut, or export the sphere."
            )
        self.gain = gain or default_gain(array)
        if reason := why_no_gain(array, self.gain):
            raise InputError(f"{reason} Choose the gain {default_gain(array)}.")
        self._ports = ports = fields_of(array)
        self.positions_wl, self.count = ports.positions_wl, len(ports.positions_wl)
        self.centres_wl, self.scale, self.shared = ports.centres_wl, ports.scale, ports.shared
        self.cut_range_deg = self._cut_range()
        if self.whole_sphere:
            self._check_all_round(on_cut)
            self.cut_range_deg = -180.0, 180.0
        self.polarization = self._choose_polarization(polarization, on_cut)

    def _check_all_round(self, on_cut: bool) -> None:
        if (patterns := self.array.patterns) is None:
            return
        if not (
            self.full_cut_range_deg == (-180, 180) if on_cut else patterns.grid.covers_up_to(180)
        ):
            needed = f"circle of the cut φ = {self.cut_phi_deg:g}°" if on_cut else "sphere"
            raise InputError(
                f"Sidelobes all round need patterns over the whole {needed}, and these cover "
                f"{patterns.grid}. Export the sphere, or count sidelobes in front only."
            )

    @property
    def reaches_behind(self) -> bool:
        """Whether the gain behind the x-y plane is shown."""
        return self.whole_sphere or self.array.reaches_behind

    @property
    def ground_planes(self) -> Real:
        """As :attr:`PortFields.ground_planes`."""
        return self._ports.ground_planes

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

    @cached_property
    def full_cut_range_deg(self) -> tuple[float, float]:
        """The stretch of signed θ, within ±180°, that goes on from ``cut_range_deg``."""
        if self.array.patterns is None:
            return -180.0, 180.0
        grid = self.array.patterns.grid
        ends = (np.outer([1, -1], grid.theta_deg[[0, -1]]).ravel() + 180) % 360 - 180
        edges = np.unique(np.append(ends, [-180, 180]))
        middles = (edges[:-1] + edges[1:]) / 2
        held = edges[stretches(grid.covers(middles, np.full(middles.size, self.cut_phi_deg)))]
        low, high = held[np.searchsorted(held[:, 1], np.mean(self.cut_range_deg))]
        return float(low), float(high)

    def _choose_polarization(self, asked: str | None, on_cut: bool) -> str | None:
        patterns = self.array.patterns
        if self.array.is_paired:
            require_choice("The polarization", asked or TOTAL, self.array.polarizations)
            return asked or TOTAL
        if asked in self.array.polarizations:
            return asked
        if patterns is None:
            element = self.array.editable and self.array.editable.element
            if not isinstance(element, Patch):
                return None
            if asked is not None:
                require_choice("The polarization", asked, element.polarizations)
            if element.polarization in CIRCULAR:
                return element.polarization
            names = ["x", "y"]
        elif asked is not None:
            return patterns.resolve(asked, self.cut_phi_deg if on_cut else None)
        else:
            spherical = () if on_cut or not patterns.is_vector else ("theta", "phi")
            names = [name for name in patterns.polarizations if name not in spherical]
        if self.whole_sphere and (patterns is None or patterns.is_vector):
            return self._dominant_all_round(on_cut)
        return self._dominant(names)

    def _dominant(self, names: list[str]) -> str:
        """The one of these polarizations that holds the most power along the cut."""
        theta = np.linspace(*self.cut_range_deg, 61)
        phi = np.full(theta.size, self.cut_phi_deg)
        weight = np.abs(np.cos(np.radians(theta)))
        power = {
            name: weight @ (np.abs(self._ports.envelope(theta, phi, name)) ** 2).sum(axis=1)
            for name in names
        }
        # Ludwig-3 comes first and wins near ties: it stays co-polar off the cut too.
        return next(name for name in power if power[name] >= _NEAR_TIE * max(power.values()))

    def _dominant_all_round(self, on_cut: bool) -> str:
        """The polarization that carries nearly all of the elements' power, or else total power."""
        theta, phi, shares = sphere_quadrature(8)
        if on_cut:
            theta, phi, shares = (
                np.arange(-177.0, 180, 6),
                np.full(60, self.cut_phi_deg),
                np.ones(60),
            )
        power = {
            name: shares @ (np.abs(self._ports.envelope(theta, phi, name)) ** 2).sum(axis=1)
            for name in POLARIZATIONS
        }
        least = max(_NEAR_TIE * max(power.values()), _DOMINANT_SHARE * (power["x"] + power["y"]))
        return next((name for name in power if power[name] >= least), TOTAL)

    @cached_property
    def components(self) -> tuple[str | None, ...]:
        """The polarizations whose powers add up to the gain: two for total power, or else one."""
        patterns = self.array.patterns
        if self.polarization != TOTAL or (patterns and TOTAL in patterns.polarizations):
            return (self.polarization,)
        # Ludwig-3 is smooth through broadside, where Eθ and Eφ turn with φ.
        return ("x", "y") if patterns is None or patterns.is_vector else patterns.power_components

    def _component(self, polarization: str | None) -> str | None:
        if polarization not in (None, self.polarization):
            return polarization
        if len(self.components) > 1:
            raise ValueError("Total power has no single field. Name one of its components.")
        return self.polarization

    @property
    def cross_polarization(self) -> str | None:
        cross = CROSS.get(self.polarization or "")
        return cross if cross in self.array.polarizations else None

    @property
    def lattice(self) -> geometry.Lattice | None:
        """The lattice of equal ports, where there is one."""
        return self._ports.lattice

    @cached_property
    def _half(self) -> Radiator | None:
        array = self.array
        if isinstance(self._ports, IdealPairFields) and self.polarization == TOTAL:
            assert isinstance(array, DualPolarized)
            return Radiator(
                array.single, self.cut_phi_deg, None, self.gain, True, self.whole_sphere
            )
        return None

    @property
    def each(self) -> Radiator:
        """Itself; or for the total power of built-in pairs, the ports of one polarization.

        The two halves of the weights then act as two sets of weights on it, whose powers add up.
        """
        return self._half or self

    @cached_property
    def is_flat(self) -> bool:
        """Whether the field is one envelope times an array factor of u and v alone."""
        return self.shared and float(np.ptp(self.positions_wl[:, 2])) < 1e-9

    def extent_wl(self, phi_deg: float) -> tuple[float, float]:
        """The whole aperture's size along the cut at φ, and in height, an element's included."""
        aperture, own = self._ports.aperture_wl, self._ports.element_size_wl
        return geometry.extent_wl(aperture, phi_deg) + own, float(np.ptp(aperture[:, 2])) + own

    @cached_property
    def diameter_wl(self) -> float:
        """Of a sphere round the aperture's middle that holds it, an element's size included."""
        aperture = self._ports.aperture_wl
        middle = (aperture.max(axis=0) + aperture.min(axis=0)) / 2
        return (
            2 * float(np.linalg.norm(aperture - middle, axis=1).max()) + self._ports.element_size_wl
        )

    def envelope(self, theta_deg: Real, phi_deg: Real, polarization: str | None = None) -> Complex:
        """The slowly varying part of the fields: (M, 1) where it is ``shared``, or else (M, N)."""
        return self._ports.envelope(theta_deg, phi_deg, self._component(polarization))

    def fields(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None = None, single: bool = False
    ) -> Complex:
        """F (M, N) at M directions, co-polar unless another polarization is named.

        ``single`` precision serves to search; reported figures are evaluated in double.
        """
        return self._ports.fields(theta_deg, phi_deg, self._component(polarization), single)

    def centre_phase(
        self, theta_deg: Real, phi_deg: Real, polarization: str | None = None
    ) -> Complex:
        """The phase (M,), as unit phasors, of a typical port moved to the array's middle.

        For total power it is that of the stronger component, unless one is named.
        """
        middle = (self.centres_wl.max(axis=0) + self.centres_wl.min(axis=0)) / 2
        names = (polarization,) if polarization else self.components
        envelope = max(
            (self.envelope(theta_deg, phi_deg, name) for name in names),
            key=lambda each: float(np.linalg.norm(each)),
        )
        typical = envelope @ envelope[np.abs(envelope).sum(axis=1).argmax()].conj()
        return np.exp(1j * np.angle(typical)) * phasors(unit_vectors(theta_deg, phi_deg) @ middle)

    def chunks(self, count: int) -> list[slice]:
        """``count`` directions in parts for which F stays small."""
        return self._ports.chunks(count)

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
        return self._ports.field(weights, theta_deg, phi_deg, self._component(polarization))

    def intensity(self, weights: Complex, theta_deg: Real, phi_deg: Real) -> Real:
        """|F w|² summed over ``components``. Divided by ``radiated``, it is the gain."""
        fields = [self.field(weights, theta_deg, phi_deg, name) for name in self.components]
        return np.sum([field.real**2 + field.imag**2 for field in fields], axis=0)

    def radiated(self, weights: Complex) -> Real:
        """wᴴ A w, for weights (N,) or (N, K). It is kept above zero, as gains divide by it."""
        return np.maximum((weights.conj() * self.power_times(weights)).sum(axis=0).real, 1e-300)

    def power_times(self, weights: Complex) -> Complex:
        """A w, for weights (N,) or (N, K). A large lattice takes FFTs, and never forms A."""
        return self.coupling.times(weights)

    @property
    def power(self) -> Complex:
        """A (N, N), for the chosen gain."""
        return self.coupling.matrix

    @cached_property
    def coupling(self) -> Coupling:
        if self.gain == "realized":
            return Uncoupled(self.count)
        if self.gain == "cut-directivity":
            return Dense(self._cut_power())
        return self._ports.sphere_coupling()

    def _cut_power(self) -> Complex:
        count = int(7 * np.hypot(*self.extent_wl(self.cut_phi_deg))) + 200
        if self.whole_sphere:  # no axis to turn the cut round, so the plain mean over the circle
            theta_deg = np.linspace(-180, 180, 4 * count, endpoint=False)
            same = np.ones(theta_deg.size)
            phi_deg, shares = same * self.cut_phi_deg, same / same.size
            return self._ports.integral(theta_deg, phi_deg, shares, self.components)
        if self.cut_range_deg != (-90, 90):
            low, high = self.cut_range_deg
            raise InputError(
                f"Cut directivity needs θ from -90° to 90°, and the patterns hold {low:g}° to "
                f"{high:g}° at φ = {self.cut_phi_deg:g}°. Export the whole cut."
            )
        theta, weights = gauss_legendre(-np.pi / 2, np.pi / 2, count)
        phi = np.full(count, self.cut_phi_deg)
        shares = weights * np.cos(theta) / 2
        return self._ports.integral(np.degrees(theta), phi, shares, self.components)
