"""Saving and opening designs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pgui.api.arguments import AnyPath
from pgui.common import InputError, finish
from pgui.design import Design
from pgui.result import Result


def save_design(
    path: AnyPath, design: Design, result: Result | None = None, studies: Iterable[object] = ()
) -> None:
    """Save a design as a .pgui file, with its imported patterns.

    Args:
        path: The file to write. It is written whole or not at all.
        design: The array and the request.
        result: Its weights. They are saved only if they belong to this very design.
        studies: Finished studies, such as `sweep` and `codebook` give, and one of each kind.
            The beams from `solve_beams` may be among them, and `design` is then one of those.
    """
    from pgui.formats.design_file import SavedDesign, write_design
    from pgui.studies.beams.solving import BeamSet
    from pgui.studies.saving.records import Studies, record_of

    kept, state, studies = Studies(), SavedDesign(design), list(studies)
    for solved in (study for study in studies if isinstance(study, BeamSet)):
        state = state.with_beams(solved.with_weights.selecting(solved.place_of(design)))
        result = result or solved.results[state.beams.selected]
    for record in (record_of(study) for study in studies if not isinstance(study, BeamSet)):
        if record.kind in kept.records:
            raise InputError(
                f"A design holds one study of each kind, and not two of {record.kind}."
            )
        kept = kept.keeping(record)
    write_design(Path(path), design, result, replace(state, studies=kept))


def open_design(path: AnyPath) -> tuple[Design, Result | None]:
    """Open a .pgui file. It gives the design, and its result if it was solved.

    Args:
        path: The file, saved by this or any earlier version.
    """
    from pgui.formats.design_file import read_design

    saved = read_design(Path(path))
    return saved.design, saved.result()


def open_studies(path: AnyPath) -> dict[str, Any]:
    """Open a design file's studies, by kind. Each is for the request that it was run for.

    Args:
        path: The .pgui file.
    """
    from pgui.formats.design_file import read_design

    return finish(read_design(Path(path)).studies.outcome_steps())
