"""The files that a result can be written to."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from pgui.cli import paths
from pgui.cli.console import check_outputs, run, warn, write_all
from pgui.formats import beam_files, design_file
from pgui.formats.files import Writer
from pgui.formats.inputs.masks import mask_csv
from pgui.formats.results import figures, weights
from pgui.formats.results.edit_sources import edit_sources_text
from pgui.formats.results.off_axis import off_axis_csv
from pgui.result import Result
from pgui.synthesis.masking.own_mask import mask_for_file


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="FILE", help="the weights, as CSV")
    add("--save", type=Path, metavar="DESIGN.pgui")
    add("--edit-sources", type=Path, metavar="FILE", help="for HFSS; .txt uses tabs")
    add("--pattern-out", type=Path, metavar="FILE", help="the pattern, as CSV")
    add("--mask-out", type=Path, metavar="FILE", help="the request as a mask, to edit for --mask")
    add("--ffd-out", type=Path, metavar="FILE", help="the beam's far field, for HFSS")
    add("--msi-out", type=Path, metavar="FILE", help="the beam as MSI (Planet), for planning tools")
    add("--off-axis-out", type=Path, metavar="FILE", help="the levels under an off-axis envelope")
    add("--bound", action="store_true", help="also prove how far the best possible can be")


def check(options: Namespace) -> None:
    """Refuse, before the work, an output that cannot be written or is an input."""
    inputs, outputs = paths.inputs(options), paths.outputs(options)
    save = outputs.pop("save", None)  # which may be the design that was opened
    check_outputs([*outputs.values()], [*inputs, options.design])
    check_outputs([save], [*inputs, *outputs.values()])


def _mask_file(result: Result) -> tuple[bytes, list[str]]:
    design = result.design
    transition_deg = result.transition_deg or (design.transition_deg,) * 2
    mask, notes = mask_for_file(design.beam, transition_deg, design.off_axis is not None)
    return mask_csv(mask), notes


def write(
    options: Namespace,
    result: Result,
    opened: design_file.SavedDesign | None = None,
    more: Sequence[tuple[Path | None, Writer]] = (),
) -> None:
    """Every file that the flags ask for and a command's ``more``, or none of them.

    A saved design keeps what else was ``opened``.
    """
    sources = options.edit_sources
    ffd = options.ffd_out and run(beam_files.ffd_steps(result))
    msi = options.msi_out and run(beam_files.msi_steps(result, options.msi_out.stem))
    mask, mask_notes = _mask_file(result) if options.mask_out else (b"", [])
    write_all([
        (options.mask_out, lambda file: file.write(mask)),
        (options.out, lambda file: file.write(weights.weights_csv(result))),
        (sources, lambda file: file.write(edit_sources_text(result, sources))),
        (options.pattern_out, lambda file: file.write(figures.pattern_csv(result))),
        (options.save, lambda file: design_file.write_to(file, result.design, result, opened)),
        (options.ffd_out, lambda file: file.write(ffd.data)),
        (options.msi_out, lambda file: file.write(msi.data)),
        (options.off_axis_out, lambda file: file.write(off_axis_csv(result))),
        *more,
    ])  # fmt: skip
    warn(*mask_notes, prefix="")
    warn(*dict.fromkeys(note for made in (ffd, msi) if made for note in made.notes), prefix="")
