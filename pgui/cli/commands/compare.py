"""The command that solves by several methods."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.cli.commands.shared import MET, NOT_MET, figures_of, methods_in, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.design import METHOD_LABELS, METHODS
from pgui.formats import figures
from pgui.studies.compare import compare_steps


def add_compare_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--methods", default=",".join(METHODS), metavar="A,B")
    parser.add_argument("--out", type=Path, metavar="FILE", help="the table, as CSV")


def compare(options: Namespace) -> int:
    rows = run(
        compare_steps(request_from(options).design, methods_in(options.methods)), log_stages=True
    )
    warn(*(row.refusal for row in rows if row.refusal))
    results = [row.result for row in rows if row.result is not None]
    write_all([(options.out, lambda file: file.write(figures.results_csv(results)))])
    lines = [f"{METHOD_LABELS[r.design.method]:<22}{r.solve_seconds:8.3f} s  {r}" for r in results]
    show(options, {result.design.method: figures_of(result) for result in results}, lines)
    return MET if any(result.met for result in results) else NOT_MET
