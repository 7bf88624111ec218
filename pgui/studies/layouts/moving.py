"""Moving the elements and changing every beam's weights together, by gradient descent.

Equal elements have one envelope, so a beam's field is that envelope times the array factor. The
radiated power is a quadrature over further directions, so it has a gradient by the positions too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pgui.antenna.arrays import regrouped
from pgui.antenna.directions import gauss_legendre, phasors, spherical_angles, unit_vectors
from pgui.antenna.polarization import TOTAL
from pgui.antenna.radiator import Radiator
from pgui.common import Complex, Ints, Progress, Real, Steps
from pgui.design import Design
from pgui.studies.layouts.board import CLEARANCE_WL, Board, symmetrized
from pgui.studies.layouts.relaxation import BeamLimits, Penalty, aimed_problem, descend
from pgui.studies.layouts.specification import Specification, on_layout

_PER_LOBE_ON_CUT, _PER_LOBE_ON_SKY = 5.0, 3.0
"""Directions to a lobe of the starting aperture. The lobes narrow as the elements spread."""
_SPREAD, _SPREAD_WL = 1.2, 0.5
"""In one descent the aperture may grow by this factor and this length, as the directions allow."""
_ROUNDS, _STEPS = 5, 70
_SHARPNESS = 60.0
"""Of the soft maximum over the beams' shortfalls in nepers: it is within 0.05 dB of the worst."""
_GEOMETRY_PENALTY = 40.0
"""Over the number of elements, for each λ² by which places break the spacing or the outline."""
_MOVE_WL = 0.6
"""A move of this length counts in the descent as much as a change of a typical weight's size."""
_AROUND_LINE = 24
"""Directions round a line's axis over which its element's power is averaged."""
_SPARE_NODES = 10


@dataclass(frozen=True, eq=False)
class Placement:
    """Elements at ``places`` (N, D), with ``weights`` (B, K, N) for B beams and K ports in each."""

    places: Real
    weights: Complex

    def __getitem__(self, which: Ints) -> Placement:
        return Placement(self.places[which], self.weights[..., which])

    @property
    def strengths(self) -> Real:
        """Each element's share (N,) of the power, summed over the beams."""
        power = (np.abs(self.weights) ** 2).sum(axis=1)
        return (power / power.sum(axis=1, keepdims=True)).sum(axis=0)


def _sphere_nodes(board: Board, size_wl: float) -> tuple[Real, Real]:
    """Directions (Q, R, 3) and shares (Q,) for a mean over the sphere, of an aperture this large.

    The array factor is the same in the R directions of each node.
    """
    if board.dimensions == 1:
        cosines, shares = gauss_legendre(-1, 1, int(np.pi * size_wl) + _SPARE_NODES)
        turns = 2 * np.pi * (np.arange(_AROUND_LINE) + 0.5) / _AROUND_LINE
        up = np.array([0.0, 0.0, 1.0])
        ring = np.outer(np.cos(turns), np.cross(up, board.axes[0])) + np.outer(np.sin(turns), up)
        sines = np.sqrt(1 - cosines**2)
        return cosines[:, None, None] * board.axes[0] + sines[:, None, None] * ring, shares / 2
    theta, weights = gauss_legendre(0, np.pi / 2, int(2 * size_wl) + _SPARE_NODES)
    counts = (2 * np.pi * size_wl * np.sin(theta)).astype(int) + _SPARE_NODES
    phi_deg = np.concatenate([360 * np.arange(count) / count for count in counts])
    front = unit_vectors(np.degrees(np.repeat(theta, counts)), phi_deg)
    shares = np.repeat(weights * np.sin(theta) / counts, counts)
    return np.stack([front, front * [1, 1, -1]], axis=1), shares


def _power_rows(board: Board, radiator: Radiator, size_wl: float) -> tuple[Real, Complex]:
    """Directions (Q, 3) and envelopes (K, Q, K) whose fields' powers add up to the radiated one."""
    site = regrouped(board.array, board.array_at(-board.middle_wl[None] @ board.axes.T).elements)
    if radiator.gain == "cut-directivity":
        theta, weights = gauss_legendre(-np.pi / 2, np.pi / 2, int(5 * size_wl) + _SPARE_NODES)
        vectors = unit_vectors(np.degrees(theta), radiator.cut_phi_deg)[:, None]
        shares, polarization = weights * np.cos(theta) / 2, radiator.polarization
    else:
        vectors, shares = _sphere_nodes(board, size_wl)
        polarization = TOTAL if TOTAL in site.polarizations else None
    one = Radiator(site, radiator.cut_phi_deg, polarization, radiator.gain)
    angles = spherical_angles(vectors.reshape(-1, 3))
    parts = [one.fields(*angles, name).reshape(*vectors.shape[:2], -1) for name in one.components]
    fields = np.hstack(parts) * np.sqrt(shares / vectors.shape[1])[:, None, None]
    return vectors[:, 0], np.linalg.qr(fields).R.transpose(1, 0, 2)


class _MovingBeam:
    """One beam's fields, for elements in any places near those that it is made for."""

    def __init__(self, board: Board, design: Design, start: Placement, weights: Complex) -> None:
        problem = aimed_problem(on_layout(design, board.array_at(start.places)))
        layers, count = problem.layers, len(start.places)
        samples = layers.samples(_PER_LOBE_ON_CUT if problem.zones.on_cut else _PER_LOBE_ON_SKY)
        levels = samples.level / layers.corrections(weights.ravel(), samples)
        self.limits = BeamLimits(design, problem, samples, levels, keeps_range=True)
        vectors, envelopes = [], []
        for layer, run in samples.by_layer():
            view, ratio = (
                layers.coverage(layer).view,
                layers.spectrum.ratios[layers.frequency_of(layer)],
            )
            vectors.append(ratio * unit_vectors(view.true_theta_deg(run.theta_deg), run.phi_deg))
            first = phasors(vectors[-1] @ view.radiator.positions_wl[0] / ratio)
            envelopes.append(view.table(run.theta_deg, run.phi_deg)[..., ::count] / first[:, None])
        if problem.radiator.gain != "realized":
            size_wl = float(np.linalg.norm(_SPREAD * np.ptp(start.places, axis=0) + _SPREAD_WL))
            nodes, rows = _power_rows(board, problem.radiator, size_wl)
            vectors.append(nodes)
            envelopes.append(rows)
        parts = max(map(len, envelopes))
        padded = [np.pad(each, ((0, parts - len(each)), (0, 0), (0, 0))) for each in envelopes]
        self._envelope = np.hstack(padded).astype(np.complex64)
        self._slopes = (2 * np.pi * np.vstack(vectors) @ board.axes.T).astype(np.float32)
        self._samples, self._is_realized = len(samples), problem.radiator.gain == "realized"
        self._phasors = np.empty((len(self._slopes), count), np.complex64)
        self._moments = np.column_stack([np.ones(len(self._slopes), np.float32), self._slopes])

    def forward(self, places: Real, weights: Complex) -> tuple[Complex, float]:
        """The fields (P, M) at the samples, and the power, of weights (K, N)."""
        phases = np.dot(self._slopes, places.T.astype(np.float32))
        self._phasors.real, self._phasors.imag = np.cos(phases), np.sin(phases)
        factors = self._phasors @ weights.T.astype(np.complex64)
        self._fields = (self._envelope * factors).sum(axis=2)
        radiated = (
            weights if self._is_realized else self._fields[:, self._samples :].astype(complex)
        )
        return self._fields[:, : self._samples], float(np.vdot(radiated, radiated).real)

    def backward(
        self, weights: Complex, by_fields: Complex, by_power: float
    ) -> tuple[Real, Complex]:
        """The gradient by the places and the weights, from that by what ``forward`` last gave."""
        slopes = np.float32(2 * by_power) * self._fields
        slopes[:, : self._samples] = by_fields
        by_factors = (self._envelope * slopes.conj()[..., None]).sum(axis=0)
        moments = (self._moments[:, :, None] * by_factors[:, None]).reshape(len(by_factors), -1)
        sums = (moments.T @ self._phasors).reshape(-1, *weights.shape)
        by_weights = sums[0].conj() + (2 * by_power * weights if self._is_realized else 0)
        return -(sums[1:] * weights).imag.sum(axis=1).T, by_weights


class _Geometry:
    """The penalties on places that are too close together, or too far out."""

    def __init__(self, board: Board, places: Real) -> None:
        count, self._board = len(places), board
        reach_wl = _SPREAD * np.abs(places).max(axis=0) + _SPREAD_WL / 2
        self._reach_wl = np.minimum(reach_wl, board.half_sides_wl)
        self._pairs = np.triu_indices(count, 1)
        shapes = (self._pairs[0].size,), places.shape, (count,)
        self.penalties = [Penalty(np.full(shape, _GEOMETRY_PENALTY / count)) for shape in shapes]

    def __call__(self, places: Real) -> tuple[float, Real]:
        spacing, box, ellipse = self.penalties
        board, (first, second) = self._board, self._pairs
        value, slopes = box(np.abs(places) - self._reach_wl)
        gradient = slopes * np.sign(places)
        offsets = places[first] - places[second]
        gaps = np.sqrt((offsets**2).sum(axis=1)) + 1e-9
        more, slopes = spacing(board.spacing_wl + CLEARANCE_WL - gaps)
        if (close := np.flatnonzero(slopes)).size:
            pushes = offsets[close] * (slopes[close] / gaps[close])[:, None]
            np.add.at(gradient, first[close], -pushes)
            np.add.at(gradient, second[close], pushes)
        value += more
        if board.is_round:
            shares, radius_wl = places / board.half_sides_wl, board.half_sides_wl.min()
            fills = np.linalg.norm(shares, axis=1) + 1e-9
            more, slopes = ellipse(radius_wl * (fills - 1))
            value += more
            gradient += (radius_wl * slopes / fills)[:, None] * shares / board.half_sides_wl
        return value, gradient


class Descent:
    """One descent from ``start``. The unknowns are the moves, the weights, and for each beam the
    logarithm of its largest amplitude."""

    def __init__(self, board: Board, specification: Specification, start: Placement) -> None:
        mirrors = board.mirrors(start.places)
        assert mirrors is not None
        self._board, self._start, self._mirrors = board, start, mirrors
        self._geometry = _Geometry(board, start.places)
        pairs = list(zip(specification.designs, start.weights, strict=True))
        self._beams = [_MovingBeam(board, design, start, weights) for design, weights in pairs]
        scaled = [
            beam.limits.scaled(weights, beam.forward(start.places, weights)[0])
            for beam, weights in zip(self._beams, start.weights, strict=True)
        ]
        self._units = np.array([np.linalg.norm(weights) for weights in scaled])
        is_free = ~board.is_pinned(start.places)
        self._move_wl = _MOVE_WL * np.sqrt(len(is_free) / len(scaled)) * is_free[:, None]
        largest = [
            beam.limits.largest(w.ravel()) for beam, w in zip(self._beams, scaled, strict=True)
        ]
        weights = np.array(scaled) / self._units[:, None, None]
        self._unknowns = np.concatenate(
            [0 * start.places.ravel(), weights.ravel().view(float), largest]
        )

    def _unpacked(self, unknowns: Real) -> tuple[Placement, Real]:
        start, beams = self._start, len(self._beams)
        moves = symmetrized(
            unknowns[: start.places.size].reshape(start.places.shape), self._mirrors
        )
        weights = (
            unknowns[start.places.size : -beams].copy().view(complex).reshape(start.weights.shape)
        )
        placement = Placement(
            start.places + self._move_wl * moves, weights * self._units[:, None, None]
        )
        return placement, unknowns[-beams:]

    def _function(self, unknowns: Real) -> tuple[float, Real]:
        at, largest = self._unpacked(unknowns)
        value, by_places = self._geometry(at.places)
        seen = []
        for beam, weights, top in zip(self._beams, at.weights, largest, strict=True):
            fields, power = beam.forward(at.places, weights)
            seen.append((fields, *beam.limits.deficits(weights.ravel(), power, top)))
        deficits = np.array([each[1] for each in seen])
        prices = np.exp(_SHARPNESS * (deficits - deficits.max()))
        value += deficits.max() + np.log(prices.sum()) / _SHARPNESS
        prices /= prices.sum()
        by_weights, by_largest = np.empty_like(at.weights), np.empty(len(seen))
        for number, (beam, (fields, _, power)) in enumerate(zip(self._beams, seen, strict=True)):
            weights = at.weights[number]
            more, gradient = beam.limits.evaluate(
                weights.ravel(), fields, power, largest[number], prices[number]
            )
            moves, slopes = beam.backward(weights, gradient.fields, gradient.power)
            value, by_places, by_largest[number] = value + more, by_places + moves, gradient.largest
            by_weights[number] = self._units[number] * (
                slopes + gradient.weights.reshape(weights.shape)
            )
        by_moves = symmetrized(self._move_wl * by_places, self._mirrors)
        return float(value), np.concatenate(
            [by_moves.ravel(), by_weights.ravel().view(float), by_largest]
        )

    def steps(self, report: Callable[[Real], Progress]) -> Steps[Real | None]:
        """The places at the end, within every limit, or None if they cannot be brought there.

        ``report`` makes the progress of the places on the way.
        """
        unknowns = self._unknowns
        for _ in range(_ROUNDS):
            yield report(self._unpacked(unknowns)[0].places)
            unknowns = descend(self._function, unknowns, _STEPS)
            for penalty in self._geometry.penalties:
                penalty.next_round()
            for beam in self._beams:
                beam.limits.next_round()
        return self._board.legalized(self._unpacked(unknowns)[0].places, self._mirrors)
