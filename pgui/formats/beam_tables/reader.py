"""A table of beams as people write it, in a text file, a workbook or the clipboard."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

from pgui.common import InputError, list_some
from pgui.design import Design
from pgui.formats.beam_tables.cells import Files
from pgui.formats.beam_tables.rows import design_with_cells
from pgui.formats.beam_tables.titles import (
    BEAM_NAME,
    BEAM_NUMBER,
    LAYOUT,
    QUANTITIES,
    ask_about_unread,
)
from pgui.formats.beam_tables.units import cells_of
from pgui.formats.tables.cells import looks_numeric, unguard_text
from pgui.formats.tables.columns import (
    Columns,
    TableChoices,
    candidates,
    read_columns,
    the_one,
)
from pgui.formats.tables.quantities import naming
from pgui.formats.tables.sheets import Sheet
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam, require_room

_MOST_FAULTS = 10
"""A message lists this many bad rows, and counts the rest."""


@dataclass(frozen=True)
class LoadedBeams:
    """The ``beams`` of a table, and ``notes`` on what was assumed in reading it."""

    beams: BeamList
    notes: tuple[str, ...]


def _names(columns: Columns) -> list[str]:
    """A row with no name is named after its number."""
    count = len(columns.table.rows)
    names, numbers = (
        columns.table.texts(columns.place(quantity)) if quantity in columns else [""] * count
        for quantity in (BEAM_NAME, BEAM_NUMBER)
    )
    given = [unguard_text(name or number) for name, number in zip(names, numbers, strict=True)]
    return [
        f"Beam {name or row + 1}" if not name or (name.isdecimal() and not names[row]) else name
        for row, name in enumerate(given)
    ]


def _beam(
    name: str, texts: dict[str, str], base: Design, before: NamedBeam | None, files: Files
) -> NamedBeam:
    """A beam that was in the design under this name keeps its weights, as after an edit."""
    design = design_with_cells(base, texts, files, before.design if before else None)
    own = tuple(settings.differing(base, design, settings.COMMON))
    if before is None:
        return NamedBeam(name, design, own)
    return replace(before.with_design(design), name=name, own=own)


def _beams_in(columns: Columns, into: BeamList, folder: Path, has_beamwidth: bool) -> LoadedBeams:
    try:
        require_room(len(columns.table.rows))
    except InputError as error:
        raise InputError(f"{columns.source}: {error}") from None
    ask_about_unread(columns)
    by_key = cells_of(columns)
    files, base = Files(folder, columns.choices), into.common_design
    has_beamwidth &= not base.beam.is_difference
    earlier = {beam.name.casefold(): beam for beam in into}
    beams, faults, lines = [], [], dict[str, int]()
    for row, (line, name) in enumerate(zip(columns.table.lines, _names(columns), strict=True)):
        texts, key = {key: cells[row] for key, cells in by_key.items()}, name.casefold()
        try:
            if lines.setdefault(" ".join(key.split()), line) != line:
                raise InputError(f"Line {lines[' '.join(key.split())]} has this name too.")
            beams.append(beam := _beam(name, texts, base, earlier.get(key), files))
            is_given = texts.get("beamwidth_deg") or "beamwidth_deg" in beam.design.beam.fixed
            if not (has_beamwidth or is_given):
                raise InputError("It has no beamwidth, and neither has the design (--beamwidth).")
        except InputError as error:
            faults.append(f"{columns.source}, line {line} ({name[:40]}): {error}")
    if faults:
        more = [f"{len(faults) - _MOST_FAULTS} more rows are bad."] * (len(faults) > _MOST_FAULTS)
        raise InputError("\n".join(faults[:_MOST_FAULTS] + more))
    notes = columns.notes + files.notes + _remarks(columns, beams[-1].name)
    return LoadedBeams(BeamList(tuple(beams)), tuple(dict.fromkeys(notes)))


def _remarks(columns: Columns, last_name: str) -> list[str]:
    titles = [
        columns.table.title(columns.place(QUANTITIES[key]))
        for key in ("beamwidth_deg", "height_deg")
        if QUANTITIES[key] in columns
    ]
    half_power = [title for title in titles if re.search(r"hpbw|half|3 ?db", title.casefold())]
    text = (
        f"{columns.source}: {list_some(half_power)} is taken as the width of the mainlobe, over "
        "which G0 is the lowest gain. The -3 dB width may come out wider."
    )
    total = f"{columns.source}: the last row, {last_name}, is taken as a beam and not as a total."
    return [text] * bool(half_power) + [total] * ("total" in last_name.casefold())


def read_beams(
    path: Path, into: BeamList, choices: TableChoices | None = None, has_beamwidth: bool = True
) -> LoadedBeams:
    """The beams of a table, to take the place of those of ``into``. No row is read unless all are.

    An empty cell takes the selected beam's value. Without ``has_beamwidth`` that beam's width is
    only a stand-in, and so every row needs its own.
    """
    return _beams_in(read_columns(path, LAYOUT, choices), into, path.parent, has_beamwidth)


def has_header(text: str) -> bool:
    """Whether pasted text begins with the titles of a table of beams, and not with its cells."""
    titles, *rows = (line.split("\t") for line in text.splitlines() or [""])
    named = [t for t in titles if any(naming(t, q).rank for q in LAYOUT.quantities)]
    return bool(rows) and len(named) > 1 and not any(map(looks_numeric, titles))


def pasted_beams(text: str, into: BeamList, choices: TableChoices) -> LoadedBeams:
    """As ``read_beams``, for a table with its header from the clipboard."""
    source = "The pasted table"
    sheets = {"": Sheet(source, text.replace("\r\n", "\n"))}
    columns = the_one(candidates(sheets, source, LAYOUT, choices), source)
    return _beams_in(columns, into, Path(), has_beamwidth=True)
