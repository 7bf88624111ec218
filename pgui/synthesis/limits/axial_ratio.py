"""The axial ratio over the mainlobe, as a figure and as a limit.

An axial ratio of at most a is |E_cross| ≤ r |E_co| with r = (a - 1) / (a + 1), in each direction.
That compares two rows with each other, as the limit on reflection does, so it takes the same form.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count, takewhile
from weakref import WeakKeyDictionary

import numpy as np

from pgui.antenna.directions import spherical_angles, unit_vectors
from pgui.antenna.polarization import CIRCULAR, CROSS, axial_ratio_db, cross_polar_ratio
from pgui.antenna.radiator import Radiator, covers_hemisphere
from pgui.common import Complex, InputError, Real, decibels
from pgui.synthesis.difference.problem import DifferenceLayers
from pgui.synthesis.limits.model import REFLECTION, Block, Inequalities, PortLimit, Scale, Units
from pgui.synthesis.limits.rows import DenseRows
from pgui.synthesis.margin import Margin, RequirementKind
from pgui.synthesis.regions.coverage import Coverage
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.zones import MAIN

OTHER_HAND = "the other hand in the mainlobe"
"""The name of the solver's margin, which like its others is in dB of a field."""
_SEARCHED_PER_LOBE = 3
"""Directions to a lobe for the ADMM, which only has to come near the limit."""
_HELD_PER_LOBE_ON_SKY, _HELD_PER_LOBE_ON_CUT = 7, 20
"""Directions to a lobe at which the refinement holds the limit, and the verdict begins to look."""
_EDGE_PER_LOBE = 40
"""The verdict reads the mainlobe's edge this densely, which is right to 0.1% of the ratio."""
_ELEMENT_STEP_DEG = 1.5
"""The step that follows one element's own axial ratio."""
_CLIMBED, _CLIMB_STEPS = 24, 5
"""So many of the worst directions are followed uphill, by so many steps that halve each time."""
_STRICTER = 8
"""The solver stays inside its other limits by a margin, and inside this one by so many times that
margin. The directions are fixed here, so the margin must cover all that lies between them."""
_MOST_KEPT_FIELDS = 4_000_000
"""Directions × ports up to which the verdict keeps its table of fields, which is then 64 MB."""
_ALIKE = 1e-3
"""Ports whose fields are this near to one polarization can change the axial ratio by 0.02 dB."""
_BUILDS_AT_ONCE = 128
"""Builds whose fields over the mainlobe are held at one time."""
_SHARE = 1.0
"""The weight of these rows in the ADMM's x-step, against the floor's."""
_WEAKEST = 0.02
"""A direction's margin is scaled as if it had at least this share of the mean co-polar power."""
_FIXED: WeakKeyDictionary[Radiator, bool] = WeakKeyDictionary()


def has_axial_ratio(radiator: Radiator) -> bool:
    """Whether the beam is shaped in one hand of circular polarization, and the other is known."""
    return radiator.polarization in CIRCULAR and radiator.cross_polarization is not None


def is_fixed(radiator: Radiator) -> bool:
    """Whether all ports have one polarization pattern, so that no weights can change the ratio.

    Rolled circular patches have too: a roll only changes their phase.
    """
    if radiator not in _FIXED:
        _FIXED[radiator] = radiator.shared or _ports_are_alike(radiator)
    return _FIXED[radiator]


def _ports_are_alike(radiator: Radiator) -> bool:
    turns_deg = (0.0, 40.0, 100.0) if covers_hemisphere(radiator.array) else (0.0,)
    along_cut_deg = np.linspace(*radiator.cut_range_deg, 12)[1:-1]
    theta, turn = (each.ravel() for each in np.meshgrid(along_cut_deg, turns_deg))
    co, cross = (radiator.fields(theta, radiator.cut_phi_deg + turn, n) for n in _hands(radiator))
    singular = np.linalg.svd(np.stack([co, cross], axis=1), compute_uv=False)
    return bool((singular[:, 1:] <= _ALIKE * singular[:, :1]).all())


def _hands(radiator: Radiator) -> tuple[str, str]:
    assert radiator.polarization is not None
    return radiator.polarization, CROSS[radiator.polarization]


def _cross_over_co(fields: Complex | list[Complex]) -> Real:
    """Of co-polar and cross-polar fields (2, ...). Where both vanish, it is zero."""
    return np.abs(fields[1]) / np.maximum(np.abs(fields[0]), 1e-30)


def cross_over_co(radiator: Radiator, weights: Complex, theta_deg: Real, phi_deg: Real) -> Real:
    """|E_cross| / |E_co| (M,) of weights (N,), in M directions."""
    if is_fixed(radiator):  # the array factor cancels, even in its nulls
        envelopes = (radiator.envelope(theta_deg, phi_deg, name) for name in _hands(radiator))
        hands = [np.linalg.norm(envelope, axis=1) for envelope in envelopes]
    else:
        hands = [radiator.field(weights, theta_deg, phi_deg, name) for name in _hands(radiator)]
    return _cross_over_co(hands)


class _Layer:
    """The mainlobe at one frequency. Its angles are those of the coverage's view."""

    def __init__(self, coverage: Coverage, layers: Layers) -> None:
        self._coverage, self._floors, self._on_cut = coverage, layers.limited, layers.zones.on_cut
        self._radiator = coverage.view.radiator
        self._zones = [zone for zone in coverage.zones if zone.demand == MAIN]
        self.frequency = int(layers.frequency_of(coverage.layer))
        self.per_lobe = _HELD_PER_LOBE_ON_CUT if self._on_cut else _HELD_PER_LOBE_ON_SKY
        lobe = 1 / float(coverage.lengths_wl.max())
        self._step = np.radians(_ELEMENT_STEP_DEG)
        if not is_fixed(self._radiator):
            self._step = min(lobe / self.per_lobe, 2 * self._step)

    def fields(self, theta_deg: Real, phi_deg: Real) -> Complex:
        """The co-polar and the cross-polar F (2, M, N)."""
        theta = self._coverage.view.true_theta_deg(theta_deg)
        return np.stack([self._radiator.fields(theta, phi_deg, n) for n in _hands(self._radiator)])

    def rows(self, per_lobe: float) -> Complex:
        """The same, at so many directions to a lobe."""
        samples = self._coverage.samples(self._floors, per_lobe)
        return self.fields(samples.theta_deg, samples.phi_deg)

    @cached_property
    def _directions(self) -> tuple[Real, Real]:
        edge_step = self._step * self.per_lobe / _EDGE_PER_LOBE
        step_deg = float(np.degrees(edge_step if self._on_cut else self._step))
        samples = self._coverage.samples(self._floors, self.per_lobe, step_deg)
        if self._on_cut:
            return samples.theta_deg, samples.phi_deg
        edges = [run for zone in self._zones for run in zone.patch.edges(edge_step)]
        inner = unit_vectors(samples.theta_deg, samples.phi_deg)
        return spherical_angles(np.vstack([inner, *edges]))

    @cached_property
    def _table(self) -> Complex | None:
        size = self._directions[0].size * self._radiator.count
        if is_fixed(self._radiator) or size > _MOST_KEPT_FIELDS:
            return None
        return self.fields(*self._directions).astype(np.complex64)

    def _ratios_at(self, weights: Complex, theta_deg: Real, phi_deg: Real) -> Real:
        theta = self._coverage.view.true_theta_deg(theta_deg)
        return cross_over_co(self._radiator, weights, theta, phi_deg)

    def hand(self, which: int, weights: Complex) -> Complex:
        """The co-polar (0) or cross-polar (1) field in the mainlobe, of weights (N,) or (N, B)."""
        if self._table is not None:
            return self._table[which] @ weights.astype(np.complex64)
        theta_deg, phi_deg = self._directions
        theta = self._coverage.view.true_theta_deg(theta_deg)
        return self._radiator.field(weights, theta, phi_deg, _hands(self._radiator)[which])

    def _ratios(self, weights: Complex) -> Real:
        if self._table is None:
            return self._ratios_at(weights, *self._directions)
        return _cross_over_co(self._table @ weights.astype(np.complex64))

    def _climbed(self, weights: Complex, vectors: Real) -> Real:
        """Directions (K, 3), each moved to the highest ratio near it within the mainlobe."""
        offsets = np.array([(i, j) for i in (0, -1, 1) for j in (0, -1, 1)])
        pole = np.eye(3)[np.abs(vectors).argmin(axis=1)]
        across = np.cross(vectors, pole)
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        moves = np.einsum("sa,kax->ksx", offsets, np.stack([across, np.cross(vectors, across)], 1))
        for halving in range(1, _CLIMB_STEPS + 1):
            near = (vectors[:, None] + self._step / 2**halving * moves).reshape(-1, 3)
            near /= np.linalg.norm(near, axis=1, keepdims=True)
            inside = np.any([zone.patch.holds(near) for zone in self._zones], axis=0)
            inside[:: len(offsets)] = True
            ratios = np.full(len(near), -1.0)
            ratios[inside] = self._ratios_at(weights, *spherical_angles(near[inside]))
            best = ratios.reshape(len(vectors), -1).argmax(axis=1)
            vectors = near.reshape(len(vectors), -1, 3)[np.arange(len(vectors)), best]
        return vectors

    def worst(self, weights: Complex) -> tuple[float, float, float]:
        """The highest |E_cross| / |E_co|, and the θ and φ at which it lies."""
        highest = np.argsort(self._ratios(weights))[-_CLIMBED:]
        theta, phi = (angles[highest] for angles in self._directions)
        if not self._on_cut:
            theta, phi = spherical_angles(self._climbed(weights, unit_vectors(theta, phi)))
        ratios = self._ratios_at(weights, theta, phi)
        at = int(ratios.argmax())
        true_theta = self._coverage.view.true_theta_deg(theta)
        return float(ratios[at]), float(true_theta[at]), float(phi[at])


class MainlobePolarization:
    """Both hands of the field over a problem's mainlobe, at each of its frequencies."""

    def __init__(self, layers: Layers) -> None:
        self._spectrum, self._on_cut = layers.spectrum, layers.zones.on_cut
        floors = layers.with_zones(layers.zones.unlimited())
        frequencies = len(self._spectrum.frequencies_hz)
        numbers = takewhile(lambda layer: floors.frequency_of(layer) < frequencies, count())
        self.layers = [
            _Layer(coverage, floors)
            for coverage in map(floors.coverage, numbers)
            if any(zone.demand == MAIN for zone in coverage.zones)
        ]
        self._searched = [each for each in self.layers if each.frequency in self._spectrum.searched]

    @cached_property
    def searched_rows(self) -> Complex:
        """The co-polar and the cross-polar F (2, M, N) for the ADMM."""
        return np.hstack([layer.rows(_SEARCHED_PER_LOBE) for layer in self._searched])

    @cached_property
    def _held_rows(self) -> dict[_Layer, Complex]:
        """At every frequency if the rows are few enough, as no later ones are added."""
        first = self.layers[0].rows(self.layers[0].per_lobe)
        is_small = first.size * len(self.layers) <= _MOST_KEPT_FIELDS
        held = self.layers if is_small else self._searched
        return {layer: layer.rows(layer.per_lobe) for layer in held}

    def _fed(self, layer: _Layer, weights: Complex) -> Complex:
        """The weights as the hardware gives them at a layer's frequency."""
        return self._spectrum.weights_at(layer.frequency, weights)

    def held_rows(self, weights: Complex) -> Complex:
        """The same for the refinement, the bound and the code search, for weights near these."""
        unfed = weights == 0
        return np.hstack(
            [
                rows * (self._fed(layer, weights) + unfed) / (weights + unfed)
                for layer, rows in self._held_rows.items()
            ]
        )

    def margin(self, weights: Complex, limit_db: float | None) -> Margin:
        """The highest |E_cross| / |E_co| of weights (N,), against this limit on it or with none."""
        found = [(*each.worst(self._fed(each, weights)), each.frequency) for each in self.layers]
        ratio, theta_deg, phi_deg, frequency = max(found)
        return Margin(
            OTHER_HAND,
            float(decibels(ratio**2)),
            limit_db,
            theta_deg=theta_deg,
            phi_deg=None if self._on_cut else phi_deg,
            frequency_hz=self._spectrum.frequencies_hz[frequency],
            kind=RequirementKind.AXIAL_RATIO,
        )


@dataclass(frozen=True, eq=False)
class AxialRatio(PortLimit):
    """|E_cross| / |E_co| is at most ``ratio`` over the ``mainlobe``."""

    ratio: float
    mainlobe: MainlobePolarization

    def _scaled(self, fields: Complex) -> Complex:
        """(2, M, N): the cross-polar field that each direction may have, and the one it has."""
        return fields * np.array([self.ratio, 1.0])[:, None, None]

    def inequalities(self, weights: Complex, scale: Scale) -> Inequalities:
        rows = self._scaled(self.mainlobe.held_rows(weights))
        allowed = np.abs(rows[0] @ weights) ** 2
        factor = 1 / np.maximum(allowed, _WEAKEST * allowed.mean() + 1e-300)
        signs, none = [1, -(scale.strictness**_STRICTER)], np.zeros(factor.size)
        return Inequalities(DenseRows(rows), np.outer(signs, factor), none, none)

    def block(self, units: Units) -> Block:
        rows = self._scaled(self.mainlobe.searched_rows) @ units.whiten
        rows *= np.sqrt(_SHARE * units.floor_power) / max(np.linalg.norm(part, 2) for part in rows)
        ones = np.ones(rows.shape[1])
        return Block(REFLECTION, rows.astype(np.complex64), ones, ones, pooled=False)

    def judge(self, weights: Complex) -> Margin:
        return self.mainlobe.margin(weights, float(decibels(self.ratio**2)))

    def excess_db(self, builds: Complex, leaking: Complex) -> Real:
        """How far each of the builds (N, B) is over the limit, at its worst.

        The cross-polar field is that of ``leaking``: the builds themselves, or their errors alone.
        """
        worst = np.zeros(builds.shape[1])
        for first in range(0, worst.size, _BUILDS_AT_ONCE):
            part = slice(first, first + _BUILDS_AT_ONCE)
            for layer in self.mainlobe.layers:
                hands = [layer.hand(0, builds[:, part]), layer.hand(1, leaking[:, part])]
                worst[part] = np.maximum(worst[part], _cross_over_co(hands).max(axis=0))
        return decibels((worst / self.ratio) ** 2)

    def exposure(self, spread: float) -> float:
        """The rms cross-polar field of errors with this variance, over the field that is allowed.

        It is that of a pencil beam, whose errors scatter 1/N of ``spread`` into the other hand.
        """
        co, cross = self.mainlobe.searched_rows
        scattered = (np.abs(co * cross) ** 2).sum(axis=1) / (np.abs(co) ** 2).sum(axis=1) ** 2
        return float(np.sqrt(spread * scattered.max()) / self.ratio)

    def lowered(self, depth: float) -> AxialRatio:
        """With this share of the allowed cross-polar field given up."""
        return replace(self, ratio=(1 - depth) * self.ratio)


@lru_cache(maxsize=1)
def _mainlobe_of(layers: Layers) -> MainlobePolarization:
    return MainlobePolarization(layers)


def axial_ratio_limits(layers: Layers, limit_db: float | None) -> tuple[AxialRatio, ...]:
    """The limit for the solver. There is none where no weights can change the axial ratio."""
    if limit_db is None:
        return ()
    radiator = layers.radiator
    if not has_axial_ratio(radiator):
        can_be_circular = set(CIRCULAR) <= set(radiator.array.polarizations)
        raise InputError(
            "A limit on the axial ratio needs a beam in circular polarization. Choose the "
            "polarization RHCP or LHCP."
            if can_be_circular
            else "A limit on the axial ratio needs both field components with their phases: a "
            "patch, dual-polarized elements, or patterns that hold them."
        )
    if is_fixed(radiator):
        return ()
    return (AxialRatio(cross_polar_ratio(limit_db), _mainlobe_of(layers)),)


def as_axial_ratio(margin: Margin, limit_db: float | None) -> Margin:
    """A margin on the other hand, as the axial ratio that it stands for against this limit."""
    level_db = float(axial_ratio_db(10 ** (margin.level_db / 20)))
    return replace(margin, name="the axial ratio", level_db=level_db, limit_db=limit_db)


def axial_ratio_of(layers: Layers, weights: Complex, limit_db: float | None) -> Margin | None:
    """The mainlobe's worst axial ratio for weights (N,). None for a beam that is not circular,
    and for a difference beam."""
    if not has_axial_ratio(layers.radiator) or isinstance(layers, DifferenceLayers):
        return None
    return as_axial_ratio(_mainlobe_of(layers).margin(weights, None), limit_db)
