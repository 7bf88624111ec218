"""What the weights miss, and what they cost."""

from __future__ import annotations

from collections.abc import Iterator

from pgui.antenna.scattering import ActiveMatch
from pgui.hardware.spec import Hardware
from pgui.result import HEAVY_COST_DB, Result
from pgui.solving.concerns.data import in_ghz
from pgui.synthesis.figures import cost_of_limits_db
from pgui.synthesis.margin import RequirementKind
from pgui.synthesis.metric import MAX_SUPERGAIN
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.zones import MAIN

NULL_DBI = -100.0
"""A G0 under this is a null in the mainlobe."""
HEAVY_COST = "Met at a heavy cost"


def misses(result: Result) -> Iterator[str]:
    for row in sorted(result.requirements, key=lambda row: row.rank):
        if not row.met and row.kind is not RequirementKind.YIELD:
            yield row.miss_text


def superdirective(result: Result, verdict: Judgement) -> Iterator[str]:
    if not verdict.buildable:
        yield (
            f"The weights are superdirective. Σ|w|² is {result.supergain:.3g} times the radiated "
            f"power, and over {MAX_SUPERGAIN:g} they are hard to build."
        )


def heavy_cost(result: Result, problem: Problem, verdict: Judgement) -> Iterator[str]:
    hardware = result.design.hardware
    plain = Hardware(objective=hardware.objective, element_power_dbm=hardware.element_power_dbm)
    limited = problem.layers.limited[MAIN + 1 :].any() or problem.port_limits or hardware != plain
    if result.met and limited:
        cost_db = cost_of_limits_db(problem, verdict.objective_db, HEAVY_COST_DB)
        if cost_db >= HEAVY_COST_DB:
            what = "EIRP" if problem.amplitude.eirp else "G0"
            yield f"{HEAVY_COST}: {what} is {cost_db:.1f} dB lower than with no limits."


def returned_power(result: Result, matches: dict[float | None, ActiveMatch]) -> Iterator[str]:
    if result.design.max_reflection_db is None and (result.reflection_db or 0) > 0:
        hz, match = max(matches.items(), key=lambda entry: entry[1].worst_db)
        port, at = result.design.array.ports[match.worst_port], f" at {in_ghz(hz)}" if hz else ""
        yield f"Port {port} gets back {match.worst_db:.1f} dB more than it is fed{at}."
