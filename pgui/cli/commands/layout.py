"""The commands that find the array for a specification, and the lowest dSLL for a G0."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray
from pgui.cli import outputs
from pgui.cli.commands.shared import NOT_MET, figures_of, request_from, show
from pgui.cli.commands.single import deliver
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags.layout import length_wl
from pgui.common import InputError, Steps
from pgui.formats.design_file import SavedDesign
from pgui.formats.inputs.positions import positions_csv
from pgui.formats.ranges import parse_list, parse_ports
from pgui.formats.results.layouts import layouts_csv
from pgui.notices import kind_of
from pgui.studies.layouts.record import LayoutRecord
from pgui.studies.layouts.request import TOOLS, LayoutRequest
from pgui.studies.layouts.specification import beams_on_layout
from pgui.studies.layouts.study import LayoutPoint, LayoutProgress, LayoutStudy
from pgui.studies.layouts.tables import layout_cells, point_figures
from pgui.studies.lowest_sll import lowest_sll_steps
from pgui.studies.saving.saved_result import Kept
from pgui.wording import table_lines


def add_layout_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the search").add_argument
    add("--by", choices=tuple(TOOLS), required=True)
    add("--count", type=int, metavar="N", help="the best N ports or elements; default: the fewest")
    add("--min-spacing", metavar="WL", help="default 0.5; or such as 15mm, with a frequency")
    add("--max-spacing", metavar="WL", help="for size")
    add("--max-aperture", metavar="WL|X,Y", help="from the first element to the last")
    add("--aperture-shape", choices=geometry.OUTLINES, help="the outline, for positions")
    add("--symmetric", action="store_true", help="keep mirror symmetry in x and in y")
    add("--pin", metavar="PORTS", help="these stay on, or stay in place")
    add("--pin-off", metavar="PORTS", help="these must be off, for thinning")
    add("--scan", metavar="FROM:TO:STEP|A,B,C", help="serve the beam at each of these centres")
    add("--scan-elevation", metavar="FROM:TO:STEP|A,B,C", help="and at each of these elevations")
    add("--positions-out", type=Path, metavar="FILE", help="the new array, for --positions")
    add("--points-out", type=Path, metavar="FILE", help="gain against the number of elements")
    outputs.add_flags(parser)


def _request(options: Namespace, array: AnyArray) -> LayoutRequest:
    def length(text: str | None, flag: str) -> float | None:
        return None if text is None else length_wl(text, flag, array.frequency_hz)[0]

    def angles(text: str | None, flag: str) -> tuple[float, ...]:
        return () if text is None else tuple(parse_list(text, flag))

    def ports(text: str | None, flag: str) -> tuple[str, ...]:
        return tuple(parse_ports(text or "", array.ports, flag))

    sides: Any = options.max_aperture
    if sides is not None:
        sides = [length(side, "--max-aperture") for side in sides.split(",")]
    return LayoutRequest(
        options.by,
        options.count,
        length(options.min_spacing, "--min-spacing"),
        length(options.max_spacing, "--max-spacing"),
        sides,
        options.aperture_shape,
        options.symmetric,
        ports(options.pin, "--pin"),
        ports(options.pin_off, "--pin-off"),
        angles(options.scan, "--scan"),
        angles(options.scan_elevation, "--scan-elevation"),
    )


def _until_interrupted(steps: Steps[LayoutStudy]) -> LayoutStudy:
    """Ctrl+C ends the search, and keeps what it has found if any layout would do."""
    latest: list[LayoutStudy] = []
    stages: set[str] = set()

    def watched() -> Steps[LayoutStudy]:
        try:
            while True:
                if isinstance(progress := next(steps), LayoutProgress):
                    latest[:] = [progress.study]
                if progress.stage not in stages:  # a log would hold each dozens of times
                    stages.add(progress.stage)
                    yield progress
        except StopIteration as end:
            return end.value
        finally:
            steps.close()

    try:
        return run(watched(), log_stages=True)
    except KeyboardInterrupt:
        if not latest or latest[0].best is None:
            raise
        return replace(latest[0], stopped=True)


def _saved_with(opened: SavedDesign, study: LayoutStudy, point: LayoutPoint) -> SavedDesign:
    """What was opened, on the new layout, with the study and with each beam's new weights."""
    saved = replace(opened, studies=opened.studies.keeping(LayoutRecord.of(study)))
    if not opened.beams:
        return saved
    beams = beams_on_layout(opened.beams, point.array)
    if not study.request.is_scanned:
        solved = zip(beams, point.results, strict=True)
        kept = (replace(beam, design=r.design, kept=Kept.of(r)) for beam, r in solved)
        beams = replace(beams, beams=tuple(kept))
    return saved.with_beams(beams)


def _figures(study: LayoutStudy, point: LayoutPoint) -> dict[str, Any]:
    """The JSON keys beside those of the main beam's result."""
    figures = point_figures(point)
    data = {key: figures[key] for key in figures if key not in ("g0_dbi", "eirp_dbm", "missed")}
    data |= {"by": study.request.by, "status": point.status, "warnings": point.warnings}
    data |= {"layout_notes": study.warnings + study.notes, "stopped": study.stopped}
    if len(point.results) > 1:
        named = zip(point.names, point.results, strict=True)
        data["beams"] = [{"name": name} | figures_of(result) for name, result in named]
        data["warning_kinds"] = [kind_of(text) for text in point.warnings]
    if study.lattice is not None:
        data |= {"lattice": point_figures(study.lattice), "over_lattice_db": study.over_lattice_db}
    return data


def layout(options: Namespace) -> int:
    from pgui.studies.layouts.search import layout_steps  # no other command needs its optimizer

    opened = request_from(options)
    request = _request(options, opened.design.array)
    study = _until_interrupted(layout_steps(opened.beams or opened.design, request))
    cells, point = layout_cells(study), study.best
    lines = [*table_lines(cells.header, cells.rows), str(study)]
    points = {"points": [point_figures(each) for each in study.points]}
    table = (options.points_out, lambda file: file.write(layouts_csv(study)))
    if point is None:
        assert study.nearest is not None
        missed = [{"beam": name} | row.as_dict() for name, row in study.nearest.misses]
        warn(*[str(study)] * options.json, prefix="")
        write_all([table])
        show(options, {"met": False, "by": options.by, "stopped_by": missed} | points, lines)
        return NOT_MET
    lines += [f"Note: {note}" for note in study.notes]
    warn(*study.warnings)
    warn(*study.notes * options.json, prefix="")
    if len(point.results) > 1:
        warn(*(text for text in point.warnings if text not in point.result.warnings))
    positions = (options.positions_out, lambda file: file.write(positions_csv(point.array)))
    saved, data = _saved_with(opened, study, point), _figures(study, point) | points
    return deliver(options, point.result, saved, data, lines, [positions, table])


def add_lowest_sll_flags(parser: ArgumentParser) -> None:
    outputs.add_flags(parser)
    parser.add_argument("--g0", type=float, metavar="DBI", help="default: the required G0")


def lowest_sll(options: Namespace) -> int:
    opened = request_from(options)
    g0_dbi = opened.design.required_g0_dbi if options.g0 is None else options.g0
    if g0_dbi is None:
        raise InputError("Give the G0 that the beam must keep: --g0 DBI.")
    result = run(lowest_sll_steps(opened.design, g0_dbi), log_stages=True)
    if result is None:
        show(options, {"met": False}, [f"No dSLL, however high, meets this at {g0_dbi:g} dBi."])
        return NOT_MET
    sll_db = result.design.beam.sll_db
    saved = opened.with_design(result.design)
    return deliver(options, result, saved, {"dsll_db": sll_db}, [f"Lowest dSLL: {sll_db:g} dB."])
