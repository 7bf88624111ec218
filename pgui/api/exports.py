"""Writing weights, studies, masks and beams."""

from __future__ import annotations

from pathlib import Path

from pgui.api.arguments import AnyPath
from pgui.common import finish
from pgui.result import Result
from pgui.synthesis.mask import Mask


def write_weights(path: AnyPath, result: Result) -> None:
    """Write the weights as CSV, with their codes if the hardware has any.

    Args:
        path: The file to write. It is written whole or not at all.
        result: The weights with their design, from `solve` or `evaluate`.
    """
    from pgui.formats import files
    from pgui.formats.results import weights

    files.write_bytes(Path(path), weights.weights_csv(result))


def write_study(path: AnyPath, study: object) -> None:
    """Write a study's table as CSV, as its command does. A codebook's holds the weights.

    Args:
        path: The file to write. It is written whole or not at all.
        study: A finished study, such as `sweep` or `codebook` gives.
    """
    from pgui.formats import files
    from pgui.formats.results import figures, weights
    from pgui.studies.beams.solving import BeamSet

    if isinstance(study, BeamSet):
        files.write_bytes(Path(path), weights.codebook_csv(study.results, study.names))
    else:
        files.write_bytes(Path(path), figures.study_csv(study))


def write_ffd(path: AnyPath, result: Result) -> tuple[str, ...]:
    """Write the beam as HFSS far-field data, for 1 W incident in all. Returns what was assumed.

    Args:
        path: The file to write. It is written whole or not at all.
        result: The weights with their design, from `solve` or `evaluate`.
    """
    from pgui.formats import beam_files, files

    made = finish(beam_files.ffd_steps(result))
    files.write_bytes(Path(path), made.data)
    return made.notes


def write_msi(path: AnyPath, result: Result) -> tuple[str, ...]:
    """Write the beam as an MSI (Planet) file. Returns what was assumed.

    Args:
        path: The file to write. It is written whole or not at all.
        result: The weights with their design, from `solve` or `evaluate`.
    """
    from pgui.formats import beam_files, files

    made = finish(beam_files.msi_steps(result, Path(path).stem))
    files.write_bytes(Path(path), made.data)
    return made.notes


def write_mask(path: AnyPath, mask: Mask) -> None:
    """Write a mask as the CSV table that `read_mask` reads.

    Args:
        path: The file to write. It is written whole or not at all.
        mask: The floors and ceilings.
    """
    from pgui.formats import files
    from pgui.formats.inputs import masks

    files.write_bytes(Path(path), masks.mask_csv(mask))
