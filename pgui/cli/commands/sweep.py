"""The command that solves along one quantity."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, show, values_in
from pgui.cli.console import run, write_all
from pgui.formats import figures
from pgui.studies import sweeps


def add_sweep_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--over", choices=("center", "beamwidth", "sll"), required=True)
    parser.add_argument("--values", required=True, metavar="FROM:TO:STEP|A,B,C")
    parser.add_argument("--out", type=Path, metavar="FILE", help="the table, as CSV")


def sweep(options: Namespace) -> int:
    values = values_in(options.values, "--values")
    design = request_from(options, values[0] if options.over == "beamwidth" else None).design
    results = run(sweeps.sweep_steps(design, options.over, values), log_stages=True)
    write_all([(options.out, lambda file: file.write(figures.results_csv(results)))])
    points = list(zip(values, results, strict=True))
    key = "dsll_db" if options.over == "sll" else sweeps.QUANTITIES[options.over]
    data = {"points": [{key: value} | figures_of(result) for value, result in points]}
    show(options, data, [f"{options.over} {value:g}: {result}" for value, result in points])
    return MET if all(result.met for result in results) else NOT_MET
