"""What the commands that give several results share."""

from __future__ import annotations

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.cli.commands.shared import MET, NOT_MET
from pgui.formats.design_file import SavedDesign, write_to
from pgui.formats.files import Writer
from pgui.result import Result
from pgui.studies.saving.records import Record
from pgui.studies.series import Series


def add_output_flags(parser: ArgumentParser, table: str) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"{table}, as CSV")
    parser.add_argument(
        "--save", type=Path, metavar="DESIGN.pgui", help="the design, with this study in it"
    )


def saving(request: SavedDesign, record: Record) -> Writer:
    """Writes the design with this study, beside any weights and other studies that it came with."""
    state = replace(request, studies=request.studies.keeping(record))
    return lambda file: write_to(file, state.design, state.result(), state)


def line_of(result: Result) -> str:
    widths = " and ".join(dict.fromkeys(f"{width:.3g}°" for width in result.transition_deg or ()))
    line = f"{result}" + f", transition {widths}" * bool(widths)
    if result.reflection_db is not None:
        line += f", worst reflection {result.reflection_db:.1f} dB, TARC {result.tarc_db:.1f} dB"
    return line


def verdict_of(study: Series) -> dict[str, Any]:
    return {"met": study.met, "status": study.status, "warnings": study.warnings}


def exit_code(study: Series) -> int:
    return MET if study.met else NOT_MET
