"""What the driver asks of a back end, and what they hand each other."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pgui.common import Complex, Progress, Steps
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.ties import best_of_equals
from pgui.synthesis.transition import Transition

LOYALTY_DB = 0.05
"""In a drag the last weights are kept unless a fresh start is better by this, so that the beam
does not jump."""
_SAME_OPTIMUM = 0.98
"""Weights that correlate this well would be refined to the same place."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """Unrefined weights (N,), with an estimate of the objective that they can be refined to."""

    estimate_db: float
    weights: Complex


@dataclass(frozen=True, eq=False)
class Multistart:
    """The ``candidates`` that are left of so many ``starts``, in the order to refine them."""

    candidates: list[Candidate]
    starts: int


class BackEnd(Protocol):
    """An optimizer that is set up for one problem, and runs from many starts."""

    name: str

    @property
    def work(self) -> int:
        """Samples × ports: what one iteration of one start costs."""

    def multistart(self, seed: int, progress: Progress) -> Steps[Multistart]:
        """Short runs from many starts, of which the weakest are dropped along the way."""

    def follow(self, warm: Complex | None, progress: Progress) -> Steps[Complex]:
        """Rough weights (N,) at once: from the ``warm`` ones, unless a fresh start does better."""


def distinct(candidates: list[Candidate]) -> list[Candidate]:
    """Best first, and without those that would be refined to the same place as a better one."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda candidate: -candidate.estimate_db):
        unit = candidate.weights.conj() / np.linalg.norm(candidate.weights)
        if all(abs(unit @ k.weights) < _SAME_OPTIMUM * np.linalg.norm(k.weights) for k in kept):
            kept.append(candidate)
    return kept


@dataclass(frozen=True, eq=False)
class Found:
    """Refined weights (N,), judged with every sidelobe.

    The sidelobes of ``problem`` begin where the ``transition`` ends. That is None with no dSLL.
    """

    problem: Problem
    weights: Complex
    judgement: Judgement
    transition: Transition | None


def best_found(options: list[Found]) -> Found:
    """The best of these by ``Judgement.rank``, with ties broken by EIRP."""
    standing = max(found.judgement.rank[:2] for found in options)
    rivals = [found for found in options if found.judgement.rank[:2] == standing]
    if rivals[0].problem.amplitude.eirp:
        return max(rivals, key=lambda found: found.judgement.merit_db)
    return best_of_equals(rivals, lambda found: (found.judgement.merit_db, found.judgement.eirp_db))
