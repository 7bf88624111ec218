"""What an engineer should know about a result beyond its figures, the gravest first.

The first sentence of each is short, as it may stand in the headline. None gives advice that has
not been tried: that is for ``studies/advice``.
"""

from __future__ import annotations

from pgui.antenna.scattering import ActiveMatch
from pgui.result import Result
from pgui.solving.concerns import data, pattern, weights
from pgui.solving.concerns.weights import HEAVY_COST, NULL_DBI
from pgui.synthesis.problem import Judgement, Problem

__all__ = ["NULL_DBI", "concerns_of", "has_heavy_cost"]


def has_heavy_cost(result: Result) -> bool:
    return any(warning.startswith(HEAVY_COST) for warning in result.warnings)


def concerns_of(
    result: Result, problem: Problem, verdict: Judgement, matches: dict[float | None, ActiveMatch]
) -> tuple[str, ...]:
    design, heavy = result.design, list(weights.heavy_cost(result, problem, verdict))
    return (
        *weights.misses(result),
        *data.suspect_data(problem),
        *weights.returned_power(result, matches),
        *weights.superdirective(result, verdict),
        *design.hardware.concerns,
        *pattern.lobe_in_gap(result, problem, verdict),
        *data.unseen(problem),
        *data.unseen_mask(result, problem),
        *data.too_few_frequencies(problem),
        *heavy,
        *pattern.repeats(result, problem, verdict, strained=bool(heavy) or not verdict.met),
        *pattern.ripple(result),
        *pattern.both_polarizations(problem),
    )
