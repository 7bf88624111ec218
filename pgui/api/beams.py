"""Named beams: reading, solving, saving and exporting a list of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from pgui.api.arguments import AnyPath
from pgui.common import InputError, Progress, finish, list_some
from pgui.design import Design
from pgui.studies.beams.named import FIRST_NAME, BeamList

if TYPE_CHECKING:
    from pgui.formats.beam_tables.reader import LoadedBeams
    from pgui.studies.beams.solving import BeamSet


def _as_list(beams: BeamList | Mapping[str, Design]) -> BeamList:
    found = beams if isinstance(beams, BeamList) else BeamList.of(beams)
    if not found:
        raise InputError("Give at least one beam.")
    return found


def read_beams(
    path: AnyPath,
    design: Design | BeamList,
    unit: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | None = None,
) -> LoadedBeams:
    """Read a table with a row for each beam. It gives `beams`, and `notes` on what was assumed.

    Args:
        path: The table, as text or xlsx.
        design: The array and the hardware, and the value of every empty cell. Given an earlier
            list, a beam keeps the weights that it has there if its request is the same.
        unit: The unit of angles that state none, "deg" or "rad".
        columns: For a setting such as "center" or "sll", its column's title or number from 1.
        sheet: The name of a workbook's sheet.
    """
    from pgui.formats.beam_tables import reader
    from pgui.formats.tables.choices import TableChoices

    into = _as_list(design if isinstance(design, BeamList) else {FIRST_NAME: design})
    return reader.read_beams(Path(path), into, TableChoices.of(unit, columns, sheet))


def solve_beams(
    beams: BeamList | Mapping[str, Design], progress: Callable[[Progress], object] | None = None
) -> BeamSet:
    """Solve named beams, on several cores if there are many. `solved["name"]` is a beam's result.

    Args:
        beams: A design for each name, all on one array and one board; or a list from `read_beams`
            or `open_beams`, in which beams that have weights are judged and not solved again.
        progress: Called with each step of the work.
    """
    from pgui.studies.beams.solving import beams_steps

    return finish(beams_steps(_as_list(beams)), progress)


def open_beams(path: AnyPath) -> BeamList:
    """Open a design file's named beams, each with its request and any weights.

    Args:
        path: The .pgui file. A design with one unnamed beam gives a list of one.
    """
    from pgui.formats.design_file import read_design

    return read_design(Path(path)).beam_list


def write_beams(path: AnyPath, beams: BeamList | Mapping[str, Design]) -> None:
    """Write the beams' requests as the table that `read_beams` reads.

    Args:
        path: The file to write: a workbook if it ends in .xlsx, and otherwise CSV.
        beams: A list of beams, or a design for each name.
    """
    from pgui.formats import files
    from pgui.formats.beam_tables.writer import table_bytes

    files.write_bytes(Path(path), table_bytes(_as_list(beams), Path(path)))


def write_beamformer(
    path: AnyPath, solved: BeamSet, hexadecimal: bool = False, allow_unmet: bool = False
) -> None:
    """Write every beam's codes, in the board's order of channels.

    Args:
        path: The file to write: for `$readmemh` if it ends in .mem, .memh or .hex, a C header if
            in .h or .hpp, and otherwise the matrix as CSV.
        solved: The beams, from `solve_beams`.
        hexadecimal: Whether the matrix gives its codes in hexadecimal.
        allow_unmet: Whether to write the file although some beams do not meet their requests.
    """
    from pgui.formats import files
    from pgui.formats.beamformer.files import file_bytes
    from pgui.formats.beamformer.table import table_of

    if solved.unmet and not allow_unmet:
        raise InputError(
            f"Not met: {list_some(solved.unmet)}. To write the table anyway, give allow_unmet=True."
        )
    files.write_bytes(Path(path), file_bytes(table_of(solved), Path(path), hexadecimal))
