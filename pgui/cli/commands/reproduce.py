"""The command that reproduces the paper's tables."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui import examples
from pgui.antenna.arrays import AnyArray
from pgui.cli.commands.shared import MET, methods_in
from pgui.cli.console import run, warn
from pgui.design import METHODS
from pgui.formats.patterns.assembly import ImportChoices, import_steps
from pgui.formats.tables.table import read_table
from pgui.studies.comparison import paper


def _paper_cases() -> list[paper.Case]:
    table = read_table(
        examples.RESOURCES / "paper_tables.csv", lambda keys: "method" in keys, "method"
    )
    cases: dict[tuple[str, ...], paper.Case] = {}
    for array, width, dsll, method, g0, sll in table.rows:
        case = paper.Case(array, float(width), float(dsll) if dsll else None, {})
        cases.setdefault((array, width, dsll), case).printed[method] = (
            float(g0),
            float(sll) if sll else None,
        )
    return list(cases.values())


def add_reproduce_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--patterns", type=Path, metavar="FOLDER", help="the 41 HFSS element reports"
    )
    parser.add_argument("--methods", default=",".join(METHODS), metavar="A,B")


def reproduce(options: Namespace) -> int:
    methods = methods_in(options.methods)
    arrays: dict[str, AnyArray] = {
        name: examples.paper_array(name) for name in ("uniform41", "nonuniform41")
    }
    folder = options.patterns
    if folder is None and os.environ.get("PGUI_SAMPLES"):
        folder = Path(os.environ["PGUI_SAMPLES"]) / "hfss-csv-line41"
    if folder is None:
        warn("The HFSS patterns are not shipped. Give --patterns for our side of the last table.")
    else:
        arrays["aep41"] = run(import_steps([folder], ImportChoices()))
    print(run(paper.table_steps(_paper_cases(), arrays, methods), log_stages=True))
    return MET
