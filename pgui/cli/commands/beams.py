"""The command that solves a design's named beams, and writes the beamformer's table."""

from __future__ import annotations

import io
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.cli.commands import series
from pgui.cli.commands.shared import figures_of, request_from, show
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags.tables import choices_of
from pgui.cli.request import request_changes
from pgui.common import InputError, list_some
from pgui.formats.beam_tables.reader import read_beams
from pgui.formats.beam_tables.writer import compliance_csv, table_bytes
from pgui.formats.beamformer import files as beamformer
from pgui.formats.beamformer.table import require_bits, table_of
from pgui.formats.design_file import SavedDesign, write_to
from pgui.formats.files import Writer
from pgui.formats.results.weights import codebook_csv
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam, naming
from pgui.studies.beams.solving import BeamSet, beams_steps

_STAND_IN_WIDTH_DEG = 0.0
"""The design's beamwidth where only the table's rows give one. No row is left with it."""


def add_flags(parser: ArgumentParser) -> None:
    def add_file(flag: str, about: str) -> None:
        parser.add_argument(flag, type=Path, metavar="FILE", help=about)

    add_file("--table", "a row for each beam, as CSV or xlsx; a saved design needs none")
    for flag, about in (
        ("--lock", "keep this beam's weights through later changes; repeatable"),
        ("--unlock", "let later changes solve this beam again; repeatable"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar="NAME", help=about)
    parser.add_argument("--select", metavar="NAME", help="the beam that other commands work on")
    series.add_output_flags(parser, "every beam's weights")
    add_file("--matrix-out", "a row for each beam, and columns for each channel's codes")
    parser.add_argument("--hex", action="store_true", help="the matrix's codes in hexadecimal")
    add_file("--memh-out", "the codes for Verilog's $readmemh")
    add_file("--header-out", "the codes as a C header")
    add_file("--table-out", "the beams' requests, as CSV or xlsx, to edit for --table")
    add_file("--compliance-out", "every requirement of every beam, worst first, as CSV")


def _with_flags(options: Namespace, beam: NamedBeam) -> NamedBeam:
    """The flags have reached this saved beam only in what it shares with the selected one."""
    with naming(beam.name), redirect_stderr(io.StringIO()):  # their notes have been shown once
        changes = request_changes(options, beam.design, beam.design.array)
        changes = {name: value for name, value in changes.items() if name not in settings.COMMON}
        design = replace(beam.design, **changes)
        if options.objective is not None:
            design = settings.with_settings(design, {"objective": options.objective})
    return beam.with_design(design)


def _beams_asked(options: Namespace, request: SavedDesign) -> BeamList:
    before = request.beam_list
    if options.table is None:
        if not options.design:
            raise InputError("Give a table of beams (--table), or a saved design.")
        return replace(before, beams=tuple(_with_flags(options, beam) for beam in before))
    has_beamwidth = bool(options.design) or options.beamwidth is not None
    has_beamwidth |= request.design.beam.beamwidth_deg != _STAND_IN_WIDTH_DEG
    loaded = read_beams(options.table, before, choices_of(options), has_beamwidth)
    warn(*loaded.notes, prefix="")
    kept = {name.casefold() for name in loaded.beams.names}
    if lost := [beam.name for beam in before if beam.locked and beam.name.casefold() not in kept]:
        warn(f"The table leaves out the locked beams {list_some(lost)}.")
    return loaded.beams


def _with_locks(options: Namespace, beams: BeamList) -> BeamList:
    """A beam that has no weights yet is passed over, to be locked once it is solved."""
    asked = {beams.index_of(name): False for name in options.unlock}
    asked |= {beams.index_of(name): True for name in options.lock}
    return beams.replacing(
        {i: beams[i].with_lock(lock) for i, lock in asked.items() if beams[i].kept}
    )


def _writing(data: bytes) -> Writer:
    return lambda file: file.write(data)


def _outputs(options: Namespace, solved: BeamSet) -> list[tuple[Path | None, Writer]]:
    makers = (
        (options.out, lambda: codebook_csv(solved.results, solved.names)),
        (options.matrix_out, lambda: beamformer.matrix_csv(table_of(solved), options.hex)),
        (options.memh_out, lambda: beamformer.readmemh_text(table_of(solved))),
        (
            options.header_out,
            lambda: beamformer.c_header_text(table_of(solved), options.header_out),
        ),
        (options.table_out, lambda: table_bytes(solved.beams, options.table_out)),
        (options.compliance_out, lambda: compliance_csv(solved)),
    )
    return [(path, _writing(make())) for path, make in makers if path]


def _figures(solved: BeamSet) -> dict[str, Any]:
    beams = [
        {"name": name, "center_deg": result.design.beam.center_deg}
        | ({} if result.design.beam.on_cut else {"elevation_deg": result.design.beam.elevation_deg})
        | figures_of(result)
        for name, result in zip(solved.names, solved.results, strict=True)
    ]
    return series.verdict_of(solved) | {"beams": beams}


def beams(options: Namespace) -> int:
    if options.hex and options.matrix_out is None:
        raise InputError("--hex goes with --matrix-out.")
    request = request_from(options, _STAND_IN_WIDTH_DEG)
    asked = _with_locks(options, _beams_asked(options, request))
    if options.select is not None:
        asked = asked.selecting(asked.index_of(options.select))
    if options.memh_out or options.header_out:
        require_bits(asked)
    solved = run(beams_steps(asked), log_stages=True)
    warn(*(solved.warnings if options.json else solved.cautions))
    state = request.with_beams(_with_locks(options, solved.with_weights))
    selected = solved.results[asked.selected]
    write_all([
        *_outputs(options, solved),
        (options.save, lambda file: write_to(file, state.design, selected, state)),
    ])  # fmt: skip
    show(options, _figures(solved), [*series.table_of(solved, "Beam"), str(solved)])
    return series.exit_code(solved)
