"""The method of multipliers as a back end: short runs from many chirped starts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.native import on_both_cores
from pgui.synthesis.lagrangian.exchange import SampledProblem, held_samples
from pgui.synthesis.lagrangian.run import Lagrangian
from pgui.synthesis.lagrangian.skirts import Held
from pgui.synthesis.problem import Problem
from pgui.synthesis.progress import Iterations
from pgui.synthesis.search.back_end import LOYALTY_DB, Candidate, Multistart, distinct
from pgui.synthesis.search.settings import Settings
from pgui.synthesis.starts import first_phases, random_phases, twists, with_phase_noise
from pgui.synthesis.transition import Transition

_BATCH_WORK = 2e6
"""Samples × ports × runs between two chances to stop."""
_TWO_CORES_FROM, _TWO_CORES_FROM_PORTS = 5e4, 1000
"""The work, or with FFTs the ports, from which two runs side by side do not wait for the GIL."""
_PREVIEW_PENALTIES, _TRIAL_ITERATIONS, _PREVIEW_ITERATIONS = (20.0, 60.0, 200.0), 10, 16
"""After the first round of a preview, only the better start goes on."""
_SAME_ESTIMATE_DB = 0.002
"""Of runs that tie, the earlier starts survive, so that the same ones do for a similar request."""


class LagrangianBackEnd:
    """A ``BackEnd`` that holds the skirts across a ``transition`` free of lobes.

    A ``rough`` one, for previews, has fewer samples. ``by_fft`` is as in ``SampledProblem``.
    """

    name = "method of multipliers"

    def __init__(
        self,
        problem: Problem,
        transition: Transition | None,
        step_deg: float | None,
        settings: Settings,
        rough: bool = False,
        by_fft: bool = False,
    ) -> None:
        self._problem, self._settings = problem, settings.lagrangian
        self._is_free = problem.has_free_amplitudes
        own = self._settings
        self._population = own.free_amplitudes if self._is_free else own.limited_amplitudes
        if rough and self._is_free:
            held = Held.plain(problem.layers.samples())
        else:
            sampling = self._population.on_cut if problem.zones.on_cut else self._population.on_sky
            held = held_samples(problem, transition, sampling, step_deg)
        self._sampled = SampledProblem(problem, held, by_fft)

    @property
    def work(self) -> int:
        return len(self._sampled.held) * self._problem.radiator.count

    def _parabolas(self, count: int) -> Complex:
        limits = self._sampled.limits
        return limits.fitted(first_phases(self._problem.layers, limits.mainlobe, count))

    def _advance(
        self,
        runs: list[Lagrangian],
        penalties: Sequence[float],
        iterations: int,
        progress: Progress,
    ) -> Steps[None]:
        """A round of every run at each penalty."""

        def rounds(these: list[Lagrangian], penalty: float) -> None:
            for run in these:
                run.round(penalty, iterations)

        on_lattice, ports = self._problem.on_lattice, self._problem.radiator.count
        is_heavy = ports >= _TWO_CORES_FROM_PORTS if on_lattice else self.work >= _TWO_CORES_FROM
        cores = 2 if is_heavy and len(runs) > 1 else 1
        batch = cores * max(1, int(_BATCH_WORK / self.work))
        for penalty in penalties:
            for first in range(0, len(runs), batch):
                these = runs[first : first + batch]
                on_both_cores([partial(rounds, these[i::cores], penalty) for i in range(cores)])
                yield progress
            leader = max(runs, key=lambda run: run.estimate_db)
            yield Iterations(progress.stage, progress.fraction, leader.record(), leader.allowed)

    def _heats(self, starts: Complex, progress: Progress) -> Steps[list[Candidate]]:
        """The survivors of these starts (S, N)."""
        settings, runs = self._settings, self._sampled.runs(list(starts))
        heats = self._population.heats
        penalties = np.geomspace(*settings.penalties, sum(n for n, _ in heats)).tolist()
        for rounds, share in heats:
            if share > 1:
                runs.sort(key=lambda run: -round(run.estimate_db / _SAME_ESTIMATE_DB))
                del runs[max(2, len(starts) // share) :]
            yield from self._advance(runs, penalties[:rounds], settings.iterations, progress)
            del penalties[:rounds]
        return [Candidate(run.estimate_db, run.allowed) for run in runs]

    def _first_starts(self, count: int, seed: int, random: np.random.Generator) -> Complex:
        """Weights (S, N). The fixed parabolas are among those of seed 0."""
        layers, limits = self._problem.layers, self._sampled.limits
        starts = limits.fitted(random_phases(layers, limits.mainlobe, count, random))
        if not self._is_free:  # the best weights then have most ports at full amplitude
            starts = self._problem.amplitude.gains * np.exp(1j * np.angle(starts))
        if not seed:
            fixed = self._parabolas(count if self._is_free else count // 4)
            starts[: len(fixed)] = fixed
        return starts

    def _hops(self, best: list[Candidate], count: int, random: np.random.Generator) -> Complex:
        """Basin hopping: so many starts (S, N) near these, each with a twist or with noise."""
        layers, limits = self._problem.layers, self._sampled.limits
        parents = np.resize([each.weights for each in best], (count, layers.radiator.count))
        if layers.zones.on_cut and self._is_free:
            return limits.twisted(parents, twists(layers, limits.mainlobe, count, random))
        return with_phase_noise(layers, parents, self._settings.hop_noise_rad, random)

    def multistart(self, seed: int, progress: Progress) -> Steps[Multistart]:
        settings, population, random = self._settings, self._population, np.random.default_rng(seed)
        most = population.most_on_cut if self._problem.zones.on_cut else population.most_on_sky
        if self._is_free and self._problem.on_lattice:  # its optima for gain are all about equal
            most = settings.fewest_starts
        count = min(max(int(settings.work / self.work), settings.fewest_starts), most)
        starts = self._first_starts(count, seed, random)
        found = distinct((yield from self._heats(starts, progress)))
        hops, total = int(population.hop_share * count), count
        for _ in range(settings.generations if count > settings.fewest_starts else 0):
            best_db, total = found[0].estimate_db, total + hops
            starts = self._hops(found[:2], hops, random)
            found = distinct(found + (yield from self._heats(starts, progress)))
            if found[0].estimate_db < best_db + settings.worth_hopping_db:
                break
        return Multistart(found, total)

    def follow(self, warm: Complex | None, progress: Progress) -> Steps[Complex]:
        starts = [*([] if warm is None else [warm]), *self._parabolas(1)]
        runs = self._sampled.runs(starts, relaxed=self._is_free)
        longer = 1 if self._is_free else 3
        yield from self._advance(runs, _PREVIEW_PENALTIES[:1], longer * _TRIAL_ITERATIONS, progress)
        run = runs[0] if runs[0].estimate_db > runs[-1].estimate_db - LOYALTY_DB else runs[-1]
        penalties = np.repeat(_PREVIEW_PENALTIES[1:], longer).tolist()
        yield from self._advance([run], penalties, _PREVIEW_ITERATIONS, progress)
        return run.allowed
