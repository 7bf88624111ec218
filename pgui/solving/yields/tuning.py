"""The least margin at which the share of builds is reached.

The first solve takes the estimated margin. Builds of its weights then tell by how much each limit
is off, and the weights are refined for the corrected margin, which costs far less than a solve.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, Real, Steps
from pgui.hardware.builds.judge import Tally, tally_steps
from pgui.hardware.codes import States
from pgui.hardware.errors import Yield
from pgui.solving.yields.margins import DEEPEST, Margins
from pgui.solving.yields.share import TUNING, aim_for, errors_for
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.transition import Transition

_MOST_ATTEMPTS = 7
_SHORT, _AMPLE = 0.2, 0.4
"""How far under and over the aim a share may end, in the aim's distance from the share asked."""
_NOT_WORTH_DB = 0.02
"""A share is enough, however high, if a change of the margin moved G0 by less than this."""
_FIRST_SLOPE, _SLOPES = 0.85, (0.3, 1.3)
"""By how much the builds' field falls for each unit of margin: at first, and at least and most."""
_SLACK_DB = 0.5
"""A limit that the weights keep with this much to spare costs nothing, and one that they miss by
this much is out of reach."""
_BACK_OFF = 0.75
"""Where even the least margin tried is too deep, the best is sought down to this share of it."""
_SMALLEST_STEP = 0.002
"""Of a limit's field: some 0.03 dB."""


@dataclass(frozen=True, eq=False)
class Solved:
    """Weights for the ports that are on, with the problem and transition that they ended on.

    With ``states`` they are those of the codes, and ``ideal`` were the weights before rounding.
    """

    problem: Problem
    weights: Complex
    transition: Transition | None
    ideal: Complex | None = None
    states: States | None = None


Solver = Callable[[Problem, Solved | None], Steps[Solved]]
"""Solves a problem, from an answer to one with other levels if it is given."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """``lowered`` judges the weights by the limits at these ``depths``, ``asked`` by the true."""

    depths: Real
    solved: Solved
    lowered: Judgement
    asked: Judgement
    tally: Tally

    @property
    def spare_db(self) -> Real:
        """Under each lowered limit; negative if over."""
        margins = self.lowered.margins
        return np.array([0 if m is None or m.limit_db is None else m.margin_db for m in margins])

    @property
    def within_reach(self) -> bool:
        """Codes and the fixed grid seldom quite meet a limit, and still come lower for a lower."""
        return self.lowered.excess_db < _SLACK_DB or self.solved.states is not None

    @property
    def reached(self) -> Real:
        """The depths, or more where the weights keep a limit with some to spare."""
        return 1 - (1 - self.depths) * 10 ** (-np.maximum(self.spare_db, 0) / 20)

    def overshoot(self, aim: float) -> Real:
        """By what share of its field each limit would have to rise for ``aim`` of the builds to
        hold. Each limit that costs anything takes an equal part of the failures."""
        excess_db = np.minimum(self.tally.excess_db, 100) - MET_TOLERANCE_DB
        ordered = np.sort(excess_db, axis=1)
        free = self.spare_db > _SLACK_DB
        ordered[free] = np.maximum(ordered[free], 0)
        # Each build holds from the rank at which every limit's threshold has reached it.
        ranks = np.max(list(map(np.searchsorted, ordered, excess_db)), axis=0)
        return 10 ** (ordered[:, int(np.quantile(ranks, aim, method="higher"))] / 20) - 1


class Tuning:
    def __init__(self, asked: Problem, request: Yield) -> None:
        self._share = request.share
        self._errors = errors_for(asked, request)
        self._margins = Margins(asked, self._errors)
        self._aim = aim_for(request, self._errors.builds)
        self._enough = self._aim - _SHORT * (self._aim - request.share)
        self._ample = self._aim + _AMPLE * (self._aim - request.share)

    def estimated(self) -> Problem:
        """For a preview. Where the errors leave no room, the limits are left as they are."""
        depths = self._margins.needed(self._aim)
        return self._margins.lowered(depths if depths.max() < DEEPEST else np.zeros(depths.size))

    def _attempt(self, solver: Solver, depths: Real, warm: Attempt | None) -> Steps[Attempt]:
        lowered = self._margins.lowered(depths)
        solved = yield from solver(lowered, None if warm is None else warm.solved)
        weights, asked = solved.weights, self._margins.problem
        tally = yield from tally_steps(asked, weights, self._errors, TUNING)
        return Attempt(depths, solved, lowered.judge(weights), asked.judge(weights), tally)

    def _rank(self, attempt: Attempt) -> tuple[bool, bool, float, float]:
        """Larger is better. Shares within the room for uncertainty of nothing are all alike."""
        share, judgement = attempt.tally.share_met, attempt.asked
        counted = min(share, self._enough) if share > self._aim - self._share else 0.0
        return judgement.buildable, judgement.met, counted, judgement.objective_db

    def _is_hopeless(self, plain: Attempt) -> Steps[bool]:
        """From the weights with no margin, whose G0 is the highest over the error floor."""
        if not plain.asked.met:
            return True
        problem, weights = self._margins.problem, plain.solved.weights
        floor = yield from tally_steps(problem, weights, self._errors, TUNING, floor_only=True)
        return floor.share_met < self._share

    def _corrected(self, tried: list[Attempt]) -> Real:
        """A secant step for each limit, that stops halfway to a margin which was out of reach."""
        last, exposed = tried[-1], self._margins.exposure > 0
        over, slope = last.overshoot(self._aim), np.full(last.depths.size, _FIRST_SLOPE)
        if len(tried) > 1:
            moved = last.reached - tried[-2].reached
            clear = np.abs(moved) > 5 * _SMALLEST_STEP
            fallen = tried[-2].overshoot(self._aim) - over
            slope[clear] = np.clip(fallen[clear] / moved[clear], *_SLOPES)
        idle = (last.spare_db > _SLACK_DB) & (over <= 0)
        depths = np.where(idle, last.depths, last.reached + over / slope).clip(0, DEEPEST) * exposed
        missed = [a.depths for a in tried if not a.within_reach]
        kept = [a.depths for a in tried if a.within_reach]
        safe = max(kept, key=np.sum, default=np.zeros(depths.size))
        for too_deep in missed:
            if depths.sum() >= too_deep.sum() - _SMALLEST_STEP:
                depths = (safe + too_deep) / 2
        return depths

    def _round_the_top(self, tried: list[Attempt]) -> Real | None:
        """Too deep a margin costs so much G0 that the error floor rises, and the share falls again.
        Once that is seen, these depths halve the wider gap beside the best share."""
        ordered = sorted((a for a in tried if a.depths.any()), key=lambda a: a.depths.sum())
        shares = [attempt.tally.share_met for attempt in ordered]
        if not shares or not shares[-1] < max(shares) < self._enough or tried[-1].solved.states:
            return None
        top = int(np.argmax(shares))
        best = ordered[top].depths
        beside = ordered[top - 1].depths if top else _BACK_OFF * best, ordered[top + 1].depths
        return (best + max(beside, key=lambda depths: abs(depths.sum() - best.sum()))) / 2

    def _is_settled(self, tried: list[Attempt]) -> bool:
        """Whether the share is enough at no needless cost, or no longer follows the margin."""
        last = tried[-1]
        if last.tally.share_met < self._enough or not last.asked.met:
            shares = [attempt.tally.share_met for attempt in tried[-2:]]
            stuck = len(shares) == 2 and 0 < shares[0] == shares[1] < self._share
            return stuck and last.within_reach
        if last.solved.states is not None:
            return True
        flat = any(
            abs(other.asked.objective_db - last.asked.objective_db) < _NOT_WORTH_DB
            for other in tried[:-1]
            if other.within_reach
        )
        return last.within_reach and (flat or last.tally.share_met <= self._ample)

    def _improved(self, solver: Solver, tried: list[Attempt]) -> Steps[Attempt]:
        while len(tried) < _MOST_ATTEMPTS and not self._is_settled(tried):
            depths = self._round_the_top(tried)
            depths = self._corrected(tried) if depths is None else depths
            if any(np.abs(depths - other.depths).max() < _SMALLEST_STEP for other in tried):
                break
            # Weights for the limits as asked, or for ones out of reach, are a poor start.
            warm = [a for a in tried if a.depths.any() and a.within_reach]
            tried.append((yield from self._attempt(solver, depths, warm[-1] if warm else None)))
        return max(tried, key=self._rank)

    def steps(self, solver: Solver, coder: Solver | None) -> Steps[Solved]:
        """``coder`` solves for codes. It takes over once the margin is right for ideal weights."""
        depths, tried = self._margins.needed(self._aim), []
        if depths.max() < DEEPEST:
            tried.append((yield from self._attempt(solver, depths, None)))
        best = None
        if not (tried and tried[0].within_reach) and depths.any():
            tried.insert(0, (yield from self._attempt(solver, np.zeros(depths.size), None)))
            best = tried[0] if (yield from self._is_hopeless(tried[0])) else None
        best = best or (yield from self._improved(solver, tried))
        if coder is None:
            return best.solved
        coded = yield from self._attempt(coder, best.depths, best)
        if best.tally.share_met >= self._share:
            coded = yield from self._improved(coder, [coded])
        return coded.solved
