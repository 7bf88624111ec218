"""Writing all beams to one file. No such file ever holds a stale beam, or a list with a gap."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pgui.common import InputError, list_some
from pgui.formats import files
from pgui.formats.beamformer.files import c_header_text, matrix_csv, readmemh_text
from pgui.formats.beamformer.table import table_of
from pgui.formats.results.weights import codebook_csv
from pgui.studies.beams.solving import BeamSet
from pgui.ui.kit import dialogs
from pgui.ui.state.solver import Solver


@dataclass(frozen=True)
class Export:
    """``file_name`` is the one that is offered. A file that ``holds_weights`` may reach a board."""

    file_name: str
    make: Callable[[BeamSet, Path], bytes]
    filters: str = "CSV (*.csv)"
    holds_weights: bool = True


def _compliance_csv(solved: BeamSet, _: Path) -> bytes:
    from pgui.formats.beam_tables.writer import compliance_csv  # too slow to load at start-up

    return compliance_csv(solved)


EXPORTS = {
    "Matrix of codes": Export("matrix.csv", lambda solved, _: matrix_csv(table_of(solved))),
    "Matrix of codes, in hex": Export(
        "matrix.csv", lambda solved, _: matrix_csv(table_of(solved), hexadecimal=True)
    ),
    "$readmemh file": Export(
        "beams.mem", lambda solved, _: readmemh_text(table_of(solved)), "Memory (*.mem *.hex)"
    ),
    "C header": Export(
        "beams.h", lambda solved, path: c_header_text(table_of(solved), path), "C header (*.h)"
    ),
    "Weights of all beams": Export(
        "all-weights.csv", lambda solved, _: codebook_csv(solved.results, solved.names)
    ),
    "Compliance table": Export("compliance.csv", _compliance_csv, holds_weights=False),
}


def all_solved(solver: Solver) -> BeamSet:
    """Every beam's result, or a refusal that names the stale ones."""
    if (solved := solver.beams.final) is None:
        names = list_some([beam.name for beam in solver.beams.stale])
        raise InputError(
            f"Nothing was written, since these beams are stale: {names}. Wait until they are "
            "solved, or press F5 if the solve was stopped."
        )
    return solved


def _may_export(window: QWidget, title: str, solved: BeamSet) -> bool:
    unmet = solved.unmet
    doubts = [f"These beams do not meet their requests: {list_some(unmet)}."] * bool(unmet)
    doubts += solved.own_warnings
    return not doubts or bool(dialogs.choose(window, title, "\n\n".join(doubts), "Export anyway"))


def _contents(solved: BeamSet) -> list[tuple[str, bytes]]:
    pairs = zip(solved.names, solved.results, strict=True)
    return [(name, result.weights.tobytes()) for name, result in pairs]


def export(window: QWidget, solver: Solver, name: str, tell: Callable[[str], object]) -> None:
    """Write the one of ``EXPORTS`` that has this ``name``. ``tell`` gets a line when it is done."""
    kind, title = EXPORTS[name], f"Export: {name}"
    with dialogs.reporting(window, title):
        solved = all_solved(solver)
        kind.make(solved, Path(kind.file_name))  # a refusal comes before any question
        if kind.holds_weights and not _may_export(window, title, solved):
            return
        if (path := dialogs.ask_save(window, title, kind.file_name, kind.filters)) is None:
            return
        if _contents(all_solved(solver)) != _contents(solved):
            raise InputError("The design changed meanwhile, so nothing was written.")
        files.write_bytes(path, kind.make(solved, path))
        tell(f"Wrote {path}")
