"""The study of failed elements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from pgui.common import InputError, finish
from pgui.design import Design
from pgui.result import Result
from pgui.studies.beams.named import FIRST_NAME, BeamList, NamedBeam
from pgui.studies.beams.solving import BeamSet
from pgui.studies.saving.saved_result import Kept

if TYPE_CHECKING:
    from pgui.studies.failures.study import Failures


def _beam_list(beams: object) -> BeamList:
    match beams:
        case Design():
            return BeamList.of({FIRST_NAME: beams})
        case Result():
            return BeamList((NamedBeam(FIRST_NAME, beams.design, kept=Kept.of(beams)),))
        case BeamSet():
            return beams.with_weights
        case BeamList() if len(beams):
            return beams
        case Mapping() if beams:
            return BeamList.of(beams)
    raise InputError("The failures of a design, a result or some named beams can be studied.")


def failures(
    beams: Design | Result | BeamSet | BeamList | Mapping[str, Design],
    failed: Iterable[str | int] = (),
    *,
    beam: str | None = None,
    rank: bool = True,
) -> Failures:
    """Rank single failures by the margin that they cost, and show what new weights win back.

    Args:
        beams: A design, a result, or named beams on one array. What has no weights is solved.
        failed: The failed ports, by name or by number from 1. By default, the costliest one.
        beam: The name of the beam to show and solve again. By default, the one that loses most.
        rank: Whether to rank every single failure, which judges each beam once for each port.
    """
    from pgui.studies.failures.study import failure_steps

    ports = [failed] if isinstance(failed, str | int) else failed
    return finish(failure_steps(_beam_list(beams), ports, beam, rank))
