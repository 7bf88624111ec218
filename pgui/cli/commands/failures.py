"""The command that shows what failed ports cost, and what new weights win back."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.common import InputError
from pgui.formats.ranges import parse_ports
from pgui.formats.results import figures, weights
from pgui.studies.failures.record import FailureRecord
from pgui.studies.failures.study import Failures, failure_steps
from pgui.studies.failures.tables import ranking_cells
from pgui.wording import table_lines

_PRINTED = 10
"""So many of the costliest failures are printed. --out and --json have them all."""


def add_failure_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--failed", metavar="A,B,C", help="ports, by name or number; default: the costliest one")
    add("--in-beam", metavar="NAME", help="the beam to show; default: the one that loses most")
    add("--no-ranking", action="store_true", help="skip the ranking of single failures")
    series.add_output_flags(parser, "the ranking")
    add("--weights-out", type=Path, metavar="FILE", help="the re-optimized weights, as CSV")
    add("--pattern-out", type=Path, metavar="FILE", help="the three patterns on the cut, as CSV")


def _figures(study: Failures) -> dict[str, Any]:
    data = series.verdict_of(study) | {"failed_ports": study.ports, "beam": study.beam}
    data |= {key: figures_of(getattr(study, key)) for key in ("healthy", "failed", "reoptimized")}
    data["ranking"] = [
        asdict(each) | {"worst": each.worst and each.worst.as_dict()} for each in study.ranking
    ]
    return data


def _lines(study: Failures) -> list[str]:
    cells, lines = ranking_cells(study), []
    if cells.rows:
        shown = min(_PRINTED, len(cells.rows))
        lines = [f"The {shown} costliest of {len(cells.rows)} single failures:"]
        lines += [*table_lines(cells.header, cells.rows[:shown]), ""]
    return [*lines, *series.table_of(study, "State"), str(study)]


def failures(options: Namespace) -> int:
    request = request_from(options)
    if options.no_ranking and options.out:
        raise InputError("--out writes the ranking, so it does not go with --no-ranking.")
    ports = parse_ports(options.failed or "", request.design.array.ports, "--failed")
    steps = failure_steps(request.beam_list, ports, options.in_beam, not options.no_ranking)
    study = run(steps, log_stages=True)
    warn(*(study.warnings if options.json else study.cautions))
    write_all([
        (options.out, lambda file: file.write(figures.failures_csv(study))),
        (options.weights_out, lambda file: file.write(weights.weights_csv(study.reoptimized))),
        (options.pattern_out, lambda file: file.write(figures.failure_patterns_csv(study))),
        (options.save, series.saving(request, FailureRecord.of(study))),
    ])  # fmt: skip
    show(options, _figures(study), _lines(study))
    return series.exit_code(study)
