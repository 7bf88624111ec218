"""The command that solves by several methods."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.design import METHODS
from pgui.formats.results import figures
from pgui.studies.comparison.compare import Comparison, compare_steps
from pgui.studies.comparison.methods import LABELS, TAPER_LABELS
from pgui.studies.saving.records import ComparisonRecord
from pgui.studies.tables import comparison_cells

_GROUPS = {"all": LABELS, "classic": TAPER_LABELS}


def add_compare_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--methods",
        default=",".join(METHODS),
        metavar="A,B",
        help=f"by default {', '.join(METHODS)}; also {', '.join(TAPER_LABELS)}, classic for "
        "those four, and all",
    )
    series.add_output_flags(parser, "the table")


def compare(options: Namespace) -> int:
    request, words = request_from(options), options.methods.lower().replace(" ", "").split(",")
    methods = list(dict.fromkeys(name for word in words for name in _GROUPS.get(word, [word])))
    rows = run(compare_steps(request.design, methods), log_stages=True)
    study = Comparison(request.design, rows)
    warn(*(study.warnings if options.json else study.cautions))
    write_all([
        (options.out, lambda file: file.write(figures.comparison_csv(study))),
        (options.save, series.saving(request, ComparisonRecord.of(study))),
    ])  # fmt: skip
    data = {
        row.method: figures_of(row.result) | ({"settings": row.settings} if row.settings else {})
        for row in rows
        if row.result is not None
    }
    show(options, data, [*series.lines_of(study, comparison_cells(study)), str(study)])
    return series.exit_code(study)
