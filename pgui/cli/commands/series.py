"""What the commands that give several results share."""

from __future__ import annotations

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.cli.commands.shared import MET, NOT_MET
from pgui.formats.design_file import SavedDesign, write_to
from pgui.formats.files import Writer
from pgui.result import STATUS_LABELS, Result
from pgui.studies.saving.records import Record
from pgui.studies.series import Series
from pgui.studies.tables import Cells, series_cells
from pgui.wording import main_figures, table_lines


def add_output_flags(parser: ArgumentParser, table: str) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"{table}, as CSV")
    parser.add_argument(
        "--save", type=Path, metavar="DESIGN.pgui", help="the design, with this study in it"
    )


def saving(request: SavedDesign, record: Record) -> Writer:
    """Writes the design with this study, beside any weights and other studies that it came with."""
    state = replace(request, studies=request.studies.keeping(record))
    return lambda file: write_to(file, state.design, state.result(), state)


def headline(result: Result) -> str:
    g0, *others = main_figures(result)
    return f"{STATUS_LABELS[result.status]}: " + ", ".join([f"{g0} ({result.gain_label})", *others])


def lines_of(study: Series, cells: Cells) -> list[str]:
    """The table of ``cells``, the kind of gain that it holds, and the notes of ``study``."""
    gains = " or ".join(dict.fromkeys(result.gain_label for result in study.results))
    lines = [*table_lines(cells.header, cells.rows), *[f"Gain meant: {gains}."] * bool(gains)]
    return lines + [f"Note: {note}" for note in study.notes]


def table_of(study: Series, title: str) -> list[str]:
    """A line for each result, with the margin of each of its rows. ``title`` heads their names."""
    return lines_of(study, series_cells(study, title))


def verdict_of(study: Series) -> dict[str, Any]:
    return {key: getattr(study, key) for key in ("met", "status", "warnings", "notes")}


def exit_code(study: Series) -> int:
    return MET if study.met else NOT_MET
