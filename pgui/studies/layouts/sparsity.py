"""Which ports a beam can do without: the reweighted L1 norm of its weights, made small.

See Candès, Wakin and Boyd, "Enhancing sparsity by reweighted ℓ1 minimization" (2008). The norm of a
group of ports is taken over all beams at once, so that the beams come to share their ports.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pgui.common import Complex, Ints, Progress, Real, Steps
from pgui.result import Result
from pgui.studies.layouts.relaxation import BeamLimits, Penalty, aimed_problem, descend

_MOST_FIELDS = 6_000_000
"""Directions × ports, over all beams, beyond which this costs more than many solves."""
_MOST_PORTS = 1024
_ROUNDS, _STEPS = 6, 60
_PENALTY_ROUNDS = 4
"""The penalties grow in so many rounds. The later ones only reweight."""
_SOFTNESS, _SMOOTHING = 0.3, 0.02
"""As shares of the mean amplitude: under the first a port counts as fading, and within the second
of zero the norm is rounded off."""
_LEVEL_PENALTY = 30.0
"""On the G0 or EIRP that is given up, in nepers."""
_WORTH = 0.3
"""The norm's weight against the limits' penalties, which are made for an objective in nepers."""


class _Beam:
    """One beam on the ports that are on."""

    def __init__(self, result: Result, spare: float) -> None:
        problem = aimed_problem(result.design)
        samples = problem.layers.samples()
        self.table, self.radiator = problem.layers.table(samples), problem.radiator
        self.limits = BeamLimits(result.design, problem, samples, samples.level, keeps_range=False)
        weights = (result.ideal or result).weights[result.design.array.active]
        self.start = self.limits.scaled(weights, self.table @ weights.astype(np.complex64))
        self.largest = self.limits.largest(self.start)
        deficits, _ = self.limits.deficits(
            self.start, float(self.radiator.radiated(self.start)), self.largest
        )
        self._allowed = float(deficits.max()) + spare
        self.levels = Penalty(np.full(2, _LEVEL_PENALTY))

    def evaluate(self, weights: Complex, largest: float) -> tuple[float, Complex, float]:
        """The penalties, and their gradient by the weights and by the largest amplitude."""
        pushed = self.radiator.power_times(weights)
        deficits, power = self.limits.deficits(
            weights, float(np.vdot(weights, pushed).real), largest
        )
        value, prices = self.levels(deficits - self._allowed)
        fields = self.table @ weights.astype(np.complex64)
        more, gradient = self.limits.evaluate(weights, fields, power, largest, prices)
        back = (gradient.fields.conj().ravel() @ self.table.reshape(-1, weights.size)).conj()
        return value + more, back + 2 * gradient.power * pushed + gradient.weights, gradient.largest


def _group_norms(weights: Complex, groups: Ints) -> Real:
    """The rms amplitude (G,) of each group of ports, over the beams' weights (B, N)."""
    power = (weights.real**2 + weights.imag**2).mean(axis=0)
    return np.sqrt(np.bincount(groups, power) / np.bincount(groups))


def amplitudes(results: Sequence[Result], groups: Ints) -> Real:
    """Each group's rms amplitude (G,) as solved, with every beam at the same power."""
    weights = np.array([(r.ideal or r).weights[r.design.array.active] for r in results])
    return _group_norms(weights / np.linalg.norm(weights, axis=1, keepdims=True), groups)


def sparse_amplitudes_steps(
    results: Sequence[Result], groups: Ints, is_free: Real, spare_db: float, progress: Progress
) -> Steps[Real | None]:
    """Each group's amplitude (G,) once as many as can have faded. None if the array is too large.

    Args:
        results: Every beam, solved on one array.
        groups: The group (N,) of each port that is on, numbered from 0.
        is_free: Whether each group (G,) may fade.
        spare_db: How much G0 or EIRP each beam may give up.
        progress: What to report meanwhile.
    """
    beams: list[_Beam] = []
    for result in results if groups.size <= _MOST_PORTS else ():
        yield progress
        beams.append(_Beam(result, spare_db * np.log(10) / 10))
        if sum(beam.table.size for beam in beams) / len(beams) * len(results) > _MOST_FIELDS:
            return None
    if not beams:
        return None
    count, sizes = len(beams), np.bincount(groups)
    units = np.array([[np.linalg.norm(beam.start)] for beam in beams])
    mean = 1 / np.sqrt(groups.size)

    def weights_of(unknowns: Real) -> Complex:
        return unknowns[:-count].view(complex).reshape(count, -1)

    def function(unknowns: Real) -> tuple[float, Real]:
        weights = weights_of(unknowns)
        norms = np.hypot(_group_norms(weights, groups), _SMOOTHING * mean)
        value, slopes = float(costs @ norms), (costs / norms / sizes / count)[groups] * weights
        by_largest = np.empty(count)
        for number, beam in enumerate(beams):
            unit = units[number, 0]
            more, slope, by_largest[number] = beam.evaluate(
                unit * weights[number], unknowns[number - count]
            )
            value += more / count
            slopes[number] += unit * slope / count
        return value, np.append(slopes.view(float), by_largest / count)

    starts = np.array([beam.start for beam in beams]) / units
    unknowns = np.append(starts.view(float), [beam.largest for beam in beams])
    for number in range(_ROUNDS):
        yield progress
        norms = _group_norms(weights_of(unknowns), groups)
        costs = _WORTH * is_free * sizes / groups.size / (norms + _SOFTNESS * mean)
        unknowns = descend(function, unknowns, _STEPS)
        for beam in beams if number < _PENALTY_ROUNDS else ():
            beam.limits.next_round()
            beam.levels.next_round()
    return _group_norms(weights_of(unknowns), groups)
