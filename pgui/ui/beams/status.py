"""How the beams of the list stand, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from pgui.studies.beams.named import NamedBeam
from pgui.studies.tables import VERDICTS
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver

STALE, REFUSED = "stale", "refused"
LABELS = VERDICTS | {STALE: "○ Stale", REFUSED: "✕ Refused"}


def status_of(beam: NamedBeam, solver: Solver) -> str:
    """One of the keys of ``LABELS``."""
    if (result := solver.beams.result_of(beam)) is not None:
        return result.status
    return REFUSED if solver.beams.refusal_of(beam) else STALE


def tally_of(statuses: Iterable[str]) -> str:
    """Such as "7 of 10 beams met, 1 not met, 2 stale"."""
    count = Counter(statuses)
    parts = [f"{count['met'] + count['check']} of {count.total()} beams met"]
    parts += [f"{count[state]} {state}" for state in ("not met", REFUSED, STALE) if count[state]]
    return ", ".join(parts)


def tally(document: Document, solver: Solver) -> str:
    return tally_of(status_of(beam, solver) for beam in document.state.beam_list)
