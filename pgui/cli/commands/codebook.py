"""The command that solves a set of beams."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pgui.cli.commands.shared import MET, NOT_MET, figures_of, request_from, show, values_in
from pgui.cli.console import run, warn, write_all
from pgui.common import InputError
from pgui.formats import weights
from pgui.formats.units import parse_numbers
from pgui.studies.codebook import codebook_steps, tile


def add_codebook_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--centers", metavar="FROM:TO:STEP|A,B,C")
    parser.add_argument(
        "--sector", metavar="FROM,TO", help="tiled with beams, unless --centers is given"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="every beam's weights, as one CSV")


def codebook(options: Namespace) -> int:
    design, sector = request_from(options).design, None
    if options.sector is not None:
        low, high = parse_numbers(options.sector, "--sector", 2)
        sector = low, high
    if options.centers is not None:
        centers = values_in(options.centers, "--centers")
    elif sector is not None:
        centers = tile(*sector, design.beam.beamwidth_deg)
    else:
        raise InputError("Give --centers, or a --sector to tile.")
    book = run(codebook_steps(design, centers, sector), log_stages=True)
    warn(*book.warnings)
    write_all([(options.out, lambda file: file.write(weights.codebook_csv(book.results)))])
    beams = list(zip(centers, book.results, strict=True))
    met = all(result.met for result in book.results)
    data = {"met": met, "worst_dbi": book.worst_dbi, "worst_at_deg": book.worst_at_deg}
    listed = [{"center_deg": center} | figures_of(result) for center, result in beams]
    show(options, data | {"beams": listed}, [*(f"{c:g}°: {r}" for c, r in beams), str(book)])
    return MET if met else NOT_MET
