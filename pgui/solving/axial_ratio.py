"""The axial ratio in a result: its figure, its row, and what to say where weights cannot help."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pgui.antenna.polarization import LABELS, LINEAR_DB
from pgui.requirements import Requirement, RequirementKind
from pgui.solving.evidence import Evidence
from pgui.synthesis.limits.axial_ratio import OTHER_HAND, as_axial_ratio, axial_ratio_of, is_fixed
from pgui.synthesis.margin import MET_TOLERANCE_DB, Margin

_FIXED = (
    "No weights can change the axial ratio: every port has the same polarization pattern. "
    "Dual-polarized pairs can, and so can linear elements that are rolled against each other."
)


def _margin(evidence: Evidence) -> Margin | None:
    limit_db = evidence.design.beam.axial_ratio_db
    if (held := evidence.verdict.margin(OTHER_HAND)) is not None:
        return as_axial_ratio(held, limit_db)
    return axial_ratio_of(evidence.problem.layers, evidence.active, limit_db)


def figures(evidence: Evidence) -> dict[str, Any]:
    """The mainlobe's worst axial ratio, for a beam in circular polarization."""
    margin = _margin(evidence)
    return {} if margin is None else {"axial_ratio_db": margin.level_db}


def rows(evidence: Evidence) -> Iterator[Requirement]:
    """The limit on the axial ratio, whether or not the solver could hold it."""
    limit_db = evidence.design.beam.axial_ratio_db
    if limit_db is not None and (margin := _margin(evidence)) is not None:
        kind, place = RequirementKind.AXIAL_RATIO, margin.worst_at
        yield Requirement.at_most(kind, "Axial ratio", limit_db, margin.level_db, "dB", place)


def _misses_limit(evidence: Evidence) -> bool:
    limit_db, achieved_db = evidence.design.beam.axial_ratio_db, evidence.result.axial_ratio_db
    if limit_db is None or achieved_db is None:
        return False
    return achieved_db > limit_db + MET_TOLERANCE_DB


def warnings(evidence: Evidence) -> Iterator[str]:
    """Why the limit is missed, where the weights are not to blame."""
    if _misses_limit(evidence) and is_fixed(evidence.problem.radiator):
        yield _FIXED


def notes(evidence: Evidence) -> Iterator[str]:
    """How to read the figure."""
    result = evidence.result
    if result.axial_ratio_db is None:
        return
    if result.axial_ratio_db >= LINEAR_DB - MET_TOLERANCE_DB:
        yield (
            f"Somewhere in the mainlobe the field is linear, or turns against "
            f"{LABELS[result.polarization or '']}. Its axial ratio is given as {LINEAR_DB:g} dB."
        )
    if is_fixed(evidence.problem.radiator) and not _misses_limit(evidence):
        yield _FIXED
