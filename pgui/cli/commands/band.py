"""The commands that view one set of weights across frequency."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, result_of, show
from pgui.cli.commands.single import loaded_result
from pgui.cli.console import warn, write_all
from pgui.cli.flags.band import band_in
from pgui.cli.flags.values import refuse
from pgui.common import InputError
from pgui.formats.design_file import SavedDesign
from pgui.formats.results import band_tables
from pgui.formats.results.band_tables import Row
from pgui.result import Result
from pgui.studies.band.ports import NO_SCATTERING, port_match
from pgui.studies.band.response import band_response
from pgui.studies.band.span import SpanHz, checked_span


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--view", metavar="LOW,HIGH", help="the frequencies to view; it changes no weight")
    add("--weights", type=Path, metavar="FILE", help="default: the saved ones, or solve")
    add("--beam", type=int, metavar="N", help="which beam of a codebook")
    add("--out", type=Path, metavar="FILE", help="the table, as CSV")


def _weights_and_span(options: Namespace, request: SavedDesign) -> tuple[Result, SpanHz | None]:
    span_hz = band_in(options.view, "--view")
    span_hz = span_hz and checked_span(request.design, span_hz)
    if options.weights:
        return loaded_result(options, request.design), span_hz
    refuse(options, ("beam",), "goes with --weights")
    return result_of(request), span_hz


def _aligned(rows: list[Row]) -> list[str]:
    titles, cells = band_tables.for_reading(rows)
    widths = [max(map(len, column)) for column in zip(titles, *cells, strict=True)]
    return ["  ".join(map(str.rjust, line, widths)).rstrip() for line in (titles, *cells)]


def _deliver(
    options: Namespace, result: Result, key: str, rows: list[Row], lines: list[str]
) -> int:
    """The verdict and the exit code are those of the request, whatever span is viewed."""
    warn(*result.warnings)
    write_all([(options.out, lambda file: file.write(band_tables.rows_csv(rows)))])
    show(options, figures_of(result) | {key: rows}, [*lines, f"The request itself. {result}."])
    return MET if result.met else NOT_MET


def band(options: Namespace) -> int:
    result, span_hz = _weights_and_span(options, request_from(options))
    response = band_response(result.design, result.weights[result.design.array.active], span_hz)
    rows = band_tables.response_rows(response)
    return _deliver(options, result, "frequencies", rows, [*_aligned(rows), str(response)])


def match(options: Namespace) -> int:
    request = request_from(options)
    if request.design.array.scattering is None:
        raise InputError(NO_SCATTERING)
    result, span_hz = _weights_and_span(options, request)
    ports = port_match(result.design, result.weights[result.design.array.active], span_hz)
    warn(*ports.notes)
    lines = [*_aligned(band_tables.worst_port_rows(ports)), str(ports)]
    return _deliver(options, result, "ports", band_tables.port_rows(ports), lines)
