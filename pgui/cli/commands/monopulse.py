"""The command that sets a difference beam against a sum beam."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui import solving
from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags.tables import choices_of
from pgui.cli.flags.values import refuse
from pgui.design import Design
from pgui.formats.design_file import SavedDesign
from pgui.formats.inputs.ports import read_weights
from pgui.formats.results.monopulse import monopulse_csv
from pgui.result import Result
from pgui.studies.monopulse.record import MonopulseRecord
from pgui.studies.monopulse.study import monopulse_steps, pencil_design


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--sum", metavar="NAME", help="a named beam of the design; default: a pencil beam")
    add("--sum-weights", type=Path, metavar="FILE", help="the sum beam's weights, in place of that")
    add("--difference", metavar="NAME", help="a named beam; default: the design's selected one")
    series.add_output_flags(parser, "Δ/Σ and both patterns")


def _named(request: SavedDesign, name: str) -> Design | Result:
    beam = request.beam_list[request.beam_list.index_of(name)]
    return beam.design if beam.kept is None else beam.kept.result()


def _sum_beam(
    options: Namespace, request: SavedDesign, difference: Design | Result
) -> tuple[Design | Result | None, str]:
    if options.sum_weights is None:
        return (None, "") if options.sum is None else (_named(request, options.sum), options.sum)
    refuse(options, ("sum",), "does not go with --sum-weights")
    design = pencil_design(difference.design if isinstance(difference, Result) else difference)
    path = options.sum_weights
    loaded = read_weights(path, design.array, None, design.hardware, choices_of(options))
    warn(*loaded.warnings)
    return solving.evaluate(design, loaded.weights, path.name), path.name


def monopulse(options: Namespace) -> int:
    request = request_from(options)
    if options.difference is None:
        difference = request.result() or request.design
    else:
        difference = _named(request, options.difference)
    study = run(monopulse_steps(difference, *_sum_beam(options, request, difference)))
    warn(*(study.warnings if options.json else study.cautions))
    write_all([
        (options.out, lambda file: file.write(monopulse_csv(study))),
        (options.save, series.saving(request, MonopulseRecord.of(study))),
    ])  # fmt: skip
    beams = {"difference": figures_of(study.difference), "sum": figures_of(study.sum)}
    lines = [*series.table_of(study, "Beam"), str(study)]
    show(options, study.figures() | beams | series.verdict_of(study), lines)
    return series.exit_code(study)
