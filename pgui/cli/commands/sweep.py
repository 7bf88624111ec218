"""The command that solves along one quantity."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.formats.ranges import parse_list
from pgui.formats.results import figures
from pgui.studies.saving.records import SweepRecord
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.studies.sweeping.sweeps import Sweep, sweep_steps


def add_sweep_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--over", choices=tuple(QUANTITIES), required=True)
    parser.add_argument("--values", required=True, metavar="FROM:TO:STEP|A,B,C")
    series.add_output_flags(parser, "the table")


def sweep(options: Namespace) -> int:
    values = parse_list(options.values, "--values")
    request = request_from(options, values[0] if options.over == "beamwidth" else None)
    results = run(sweep_steps(request.design, options.over, values), log_stages=True)
    study = Sweep(options.over, results)
    warn(*(study.warnings if options.json else study.cautions))
    write_all([
        (options.out, lambda file: file.write(figures.results_csv(results))),
        (options.save, series.saving(request, SweepRecord.of(study))),
    ])  # fmt: skip
    points, key = list(zip(values, results, strict=True)), QUANTITIES[options.over].key
    data = {"points": [{key: value} | figures_of(result) for value, result in points]}
    lines = series.table_of(study, QUANTITIES[options.over].label)
    show(options, data | series.verdict_of(study), [*lines, str(study)])
    return series.exit_code(study)
