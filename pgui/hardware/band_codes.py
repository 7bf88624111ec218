"""Codes for a band, where each frequency has states of its own.

The usual search takes every state as it is at the array's own frequency. This one goes on from its
answer: channel by channel, it draws among the neighbouring codes by what they do over the band.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from pgui.common import Complex, Ints, Progress, Real, Steps
from pgui.hardware.codes import States
from pgui.hardware.dispersion import Dispersion
from pgui.synthesis.limits.model import Scale
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import MAIN

_MOVES = np.array(list(product((0, -1, 1), (0, -1, 1, -2, 2)))).T
"""The steps (2, K) in amplitude and in phase that are tried together, staying put first."""
_CUT_PER_LOBE, _SKY_PER_LOBE = 5, 3
_MOST_FIELDS = 20_000_000
"""Samples × ports. Beyond this the usual search's codes stand, judged with the band's states."""
_ROUND_MOVES, _LEAST_VISITS = 400, 4
"""A round draws so many times, which is quick, and at least so often for each channel."""
_STRICTNESS = 1.05
"""The cost sets in this far under a limit, as it lets samples rise a little past that point."""
_FIRST_LIMIT_WEIGHT = 0.2
"""Of every other limit against the floor. It doubles after each round that is not met."""
_WITHIN_REACH = 1.01
"""The target over the objective that was last reached, as a ratio of power."""
_HOT, _COLD = 0.2, 0.003
"""The first and last temperatures of a round, in the cost for each channel at its start."""
_ROUNDED_STARTS, _KEPT_CHAINS = 5, 2
"""Roundings of the ideal weights that join the first round, and chains that go on after it."""
_LEAST_ROUNDS, _MOST_ROUNDS = 3, 10


@dataclass(frozen=True, eq=False)
class _Frequency:
    """What the settings (N,) do at one frequency.

    ``fields`` (N, P, M) are their shares of M samples, and ``power`` (N, N) gives what they
    radiate. ``terms`` (3, M) are :meth:`Problem.terms`, with each sample's level in the first.
    """

    tables: tuple[Complex, Complex]
    fields: Complex
    power: Complex
    terms: Real
    is_floor: np.ndarray


class _Search:
    def __init__(self, problem: Problem, dispersion: Dispersion, samples: Samples) -> None:
        self.problem, self.space = problem, dispersion.space
        self.limit_weight, self.target = _FIRST_LIMIT_WEIGHT, 1.0
        self._strides = self.space.kernel_tables[-1]
        self._random = np.random.default_rng(0)
        channels, spectrum = self.space.channels, problem.layers.spectrum
        self._frequencies = []
        for layer, run in samples.by_layer():
            index = problem.layers.frequency_of(layer)
            fields = problem.layers.coverage(layer).view.table(run.theta_deg, run.phi_deg)
            terms = problem.terms(run, Scale(strictness=_STRICTNESS))
            terms[0] /= run.level
            self._frequencies.append(
                _Frequency(
                    self.space.tables_at(spectrum.frequencies_hz[index] or 0.0),
                    np.ascontiguousarray((fields * channels).transpose(2, 0, 1), np.complex64),
                    channels.conj()[:, None] * spectrum.radiator_at(index).power * channels,
                    terms,
                    run.demand == MAIN,
                )
            )

    def _cost(self, at: _Frequency, field: Complex, radiated: Real) -> Real:
        """The sum (K,) of the squares of the negative margins, for K fields (K, P, M)."""
        power = (field.real**2 + field.imag**2).sum(axis=1)
        gain = power / radiated[:, None]
        factor, of_level, of_power = at.terms
        if self.problem.amplitude.eirp:  # the floor then holds the power itself
            floor_gain = self.target / radiated[:, None]
        else:
            floor_gain = np.full((1, 1), self.target)
        margin = np.minimum((factor * gain + of_power) / floor_gain + of_level, 0)
        return margin**2 @ np.where(at.is_floor, 1, self.limit_weight**2)

    def costs(self, states: States) -> Real:
        """Of K sets of states (K, N)."""
        total = np.zeros(len(states.phase))
        for at in self._frequencies:
            settings = self.space.settings(states, at.tables)
            radiated = np.einsum("kn,kn->k", settings.conj(), settings @ at.power.T).real
            total += self._cost(at, np.tensordot(settings, at.fields, 1), radiated)
        return total

    def _neighbours(self, places: Ints, channel: int) -> Ints:
        """(2, K) states near this channel's, at strides that suit the parts' steps."""
        shares = self._random.random(_MOVES.shape) ** 2  # mostly short ones
        steps = _MOVES * (1 + (shares * self._strides[:, None]).astype(int))
        level, turn = places[:, [channel]] + steps
        levels, turns = self.space.sizes[:, channel]
        return np.array([level.clip(0, levels - 1), turn % turns])

    def annealed(self, states: States, moves: int) -> States:
        """The cheapest states that a cooling walk from these meets."""
        places, count = np.array([states.amplitude, states.phase]), states.phase.size
        settings = [self.space.settings(states, at.tables) for at in self._frequencies]
        pairs = list(zip(self._frequencies, settings, strict=True))
        fields = [np.tensordot(own, at.fields, 1).astype(np.complex64) for at, own in pairs]
        lowest = float(self.costs(States(*places[:, None]))[0])
        best, temperatures = places.copy(), lowest / count * np.geomspace(_HOT, _COLD, moves)
        for move, temperature in enumerate(temperatures):
            n = move % count
            tried = self._neighbours(places, n)
            costs, changes = np.zeros(tried.shape[1]), []
            for (at, own), field in zip(pairs, fields, strict=True):
                levels, turns = (table[n % len(table)] for table in at.tables)
                change, pushed = levels[tried[0]] * turns[tried[1]] - own[n], at.power @ own
                radiated = np.vdot(own, pushed).real + 2 * (change.conj() * pushed[n]).real
                radiated += np.abs(change) ** 2 * at.power[n, n].real
                moved = field + change.astype(np.complex64)[:, None, None] * at.fields[n]
                costs += self._cost(at, moved, np.maximum(radiated, 1e-30))
                changes.append(change)
            drawn = int((costs - temperature * self._random.gumbel(size=costs.size)).argmin())
            for (at, own), field, change in zip(pairs, fields, changes, strict=True):
                own[n] += change[drawn]
                field += np.complex64(change[drawn]) * at.fields[n]
            places[:, n] = tried[:, drawn]
            if costs[drawn] < lowest:
                best, lowest = places.copy(), float(costs[drawn])
        return States(*best)


def codes_for_band(
    problem: Problem, dispersion: Dispersion, ideal: Complex, found: States, effort: int = 1
) -> Steps[States]:
    """Codes that do at least as well over the band as those ``found`` for the ``ideal`` weights.

    ``effort`` multiplies the moves that are tried.
    """
    space = dispersion.space

    def judged(states: States) -> tuple[States, Judgement]:
        weights = space.weights(space.strongest(states))
        # Where two sets of codes give one set of weights, the verdict is of those that it finds.
        states = dispersion.states_of(weights) or states
        return states, problem.judge(weights, rise_db=CAUTIOUS_RISE_DB)

    stage, best = Progress("Searching the codes over the band"), judged(found)
    samples = problem.layers.samples(_CUT_PER_LOBE if problem.zones.on_cut else _SKY_PER_LOBE)
    if problem.layers.spectrum.band_hz is None or len(samples) * ideal.size > _MOST_FIELDS:
        return best[0]
    yield stage
    search = _Search(problem, dispersion, samples)
    search.target = 10 ** (problem.judge(ideal).objective_db / 10)
    # A common phase moves each channel's wrap at 360°, where its drift with frequency jumps.
    rounded = space.roundings(ideal)
    cheapest = search.costs(rounded).argsort(kind="stable")[:_ROUNDED_STARTS]
    chains = [found, *(States(rounded.amplitude[k], rounded.phase[k]) for k in cheapest)]
    moves = max(_ROUND_MOVES, _LEAST_VISITS * ideal.size)
    for number in range(_MOST_ROUNDS):
        trials = []
        for chain in chains:
            yield stage
            trials.append(judged(search.annealed(chain, effort * moves)))
        trials.sort(key=lambda trial: trial[1].rank, reverse=True)
        chains = [states for states, _ in trials[:_KEPT_CHAINS]]
        best = max(best, *trials, key=lambda trial: trial[1].rank)
        if best[1].met and number + 1 >= _LEAST_ROUNDS:
            break
        if not any(judgement.met for _, judgement in trials):
            reached = 10 ** (max(judgement.objective_db for _, judgement in trials) / 10)
            search.limit_weight *= 2
            search.target = min(search.target, _WITHIN_REACH * reached)
    return best[0]
