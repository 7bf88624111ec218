"""The command that solves a set of beams."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.common import InputError
from pgui.formats.ranges import parse_list
from pgui.formats.results import figures, weights
from pgui.formats.units import parse_numbers
from pgui.studies.codebooks.codebook import Codebook, codebook_steps
from pgui.studies.saving.records import CodebookRecord

_PERCENTILES = (5, 10, 50, 90, 95)


def add_codebook_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--centers", metavar="FROM:TO:STEP|A,B,C")
    add("--sector", metavar="FROM,TO", help="tiled with beams, unless --centers is given")
    add("--elevations", metavar="FROM:TO:STEP|A,B,C", help="a row of cones or boxes at each")
    add("--elevation-sector", metavar="FROM,TO", help="tiled too, unless --elevations is given")
    series.add_output_flags(parser, "every beam's weights")
    add("--coverage-out", type=Path, metavar="FILE", help="the best beam's gain over the sector")
    add("--cdf-out", type=Path, metavar="FILE", help="that gain's cumulative distribution")


def _span(text: str | None, flag: str) -> tuple[float, float] | None:
    if text is None:
        return None
    low, high = parse_numbers(text, flag, 2)
    return low, high


def _figures(book: Codebook) -> dict[str, Any]:
    data = series.verdict_of(book) | {
        "worst_dbi": book.worst_dbi,
        "worst_at_deg": book.worst_at_deg,
    }
    data["sector_deg"], aim = book.sector.azimuth_deg, ["center_deg"]
    if not book.results[0].design.beam.on_cut:
        data["elevation_sector_deg"] = book.sector.elevation_deg
        data["worst_elevation_deg"] = book.worst_elevation_deg
        aim.append("elevation_deg")
    data["percentiles_dbi"] = {p: float(book.coverage.percentile_dbi(p)) for p in _PERCENTILES}
    data["beams"] = [
        {key: getattr(result.design.beam, key) for key in aim} | figures_of(result)
        for result in book.results
    ]
    return data


def codebook(options: Namespace) -> int:
    request = request_from(options)
    if options.centers is None and options.sector is None:
        raise InputError("Give --centers, or a --sector to tile.")
    steps = codebook_steps(
        request.design,
        None if options.centers is None else parse_list(options.centers, "--centers"),
        _span(options.sector, "--sector"),
        None if options.elevations is None else parse_list(options.elevations, "--elevations"),
        _span(options.elevation_sector, "--elevation-sector"),
    )
    book = run(steps, log_stages=True)
    warn(*(book.warnings if options.json else book.cautions))
    write_all([
        (options.out, lambda file: file.write(weights.codebook_csv(book.results))),
        (options.coverage_out, lambda file: file.write(figures.coverage_csv(book))),
        (options.cdf_out, lambda file: file.write(figures.distribution_csv(book))),
        (options.save, series.saving(request, CodebookRecord.of(book))),
    ])  # fmt: skip
    show(options, _figures(book), [*series.table_of(book, "Beam"), str(book)])
    return series.exit_code(book)
