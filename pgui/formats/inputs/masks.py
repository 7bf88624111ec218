"""Mask files: an angle, and on each row a floor and ceilings, any of which may be empty."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.common import InputError, Real, list_some
from pgui.formats.tables.columns import Columns, Layout, TableChoices, read_columns
from pgui.formats.tables.quantities import Quantity, naming
from pgui.formats.tables.table import csv_bytes
from pgui.formats.units import ANGLE_UNITS, LEVEL_UNITS
from pgui.synthesis.mask import COLUMNS, Mask, MaskError, MaskRow

_THETA = Quantity("theta", "theta θ angle ang off_axis_angle off_axis azimuth az", ANGLE_UNITS)
_ELEVATION = Quantity("elevation", "elevation elev el elevation_angle", ANGLE_UNITS)
_FLOOR = Quantity("floor", "floor low lower lower_limit min minimum min_gain", LEVEL_UNITS)
_CEILING = Quantity(
    "ceiling", "ceiling ceil high upper upper_limit max maximum max_gain", LEVEL_UNITS
)
_CAP = Quantity("ceiling_dbi", "ceiling_abs ceiling_absolute", LEVEL_UNITS)
_LIMITS = (_FLOOR, _CEILING, _CAP)
_LAYOUT = Layout(
    (_THETA, _ELEVATION, *_LIMITS),
    lambda found: bool(found & {"theta", "elevation"}) and bool(found - {"theta", "elevation"}),
    "theta_deg (or elevation_deg for a box), and floor_db, ceiling_db or ceiling_dbi",
)
_INFINITY = r"(inf(inity)?|∞)"
_FREE = r"|[-–—]+|nan|none|free|#?n/?a"
_OTHER_LIMITS = {
    r"atten|loss|rejection|suppression": "counts downwards. Give levels of gain, such as -25",
    r"cross|x-?pol|xpd": "is cross-polar, and a mask is not. Give it by itself (--cross-polar)",
    r"eirp|db[mw]": "is a power. Give it in dB relative to G0, or in dBi",
}
"""Titles of what would be misread as a limit on the gain."""
_LOW_RATIO = 0.5
"""A lowest ceiling between 0 and this, with no unit, is likelier a ratio than so small a ripple."""


@dataclass(frozen=True)
class LoadedMask:
    """``lines`` holds each row's line in the ``source``."""

    mask: Mask
    notes: tuple[str, ...]
    source: str
    lines: tuple[int, ...]

    def placed(self, error: InputError) -> InputError:
        """An error that the mask caused in a beam, with its place in the file."""
        return _placed(error, self.source, self.lines)


def _placed(error: InputError, source: str, lines: tuple[int, ...]) -> InputError:
    if isinstance(error, MaskError):
        return InputError(f"{source}, line {lines[error.row]} (row {error.row + 1}): {error.cause}")
    return InputError(f"{source}: {error}")


def _is_dbi(columns: Columns, place: int) -> bool:
    texts = (columns.table.titles[place], *columns.table.texts(place))
    return any(re.search("dbi(?![a-z])", text.casefold()) for text in texts)


def _tell_ceilings_apart(columns: Columns) -> None:
    """To other tables dBi is just dB. Here it makes a ceiling another limit."""
    if columns.chosen(_CAP) and columns.chosen(_CEILING):
        return
    titles = columns.table.titles
    named = [place for place in columns.unread if naming(titles[place], _CEILING).rank]
    if not columns.chosen(_CEILING):
        named += columns.places.pop(_CEILING.name, [])
    for place in sorted(named):
        quantity = _CAP if _is_dbi(columns, place) else _CEILING
        if not columns.chosen(quantity):
            columns.places.setdefault(quantity.name, []).append(place)


def _ask_about_unread(columns: Columns) -> None:
    """A limit that was passed over would give a plausible wrong beam."""
    open_limits = [q for q in _LIMITS if q not in columns and not columns.chosen(q)]
    for place in columns.unread:
        title, cells = columns.table.title(place), columns.table.texts(place)
        if not any(re.match(r"[-+]?[.,]?\d", cell) for cell in cells):
            continue
        if naming(columns.table.titles[place], _THETA).unit in ANGLE_UNITS:
            raise InputError(
                f"{columns.source}: the column {title} is a second angle. A mask has one, so give "
                "a range as two rows: where it begins, and where it ends."
            )
        like_limit = not all(cells) or re.search("db|limit|mask|level|gain", title.casefold())
        if open_limits and like_limit:
            columns.ask(
                f": the column {title} may be a limit. Say which, or that there is no "
                f"{' and no '.join(q.name for q in open_limits)} (--columns).",
                open_limits[0],
            )
        columns.notes.append(f"{columns.source}: the column {title} is not read.")


def _levels_db(columns: Columns, quantity: Quantity) -> Real:
    """NaN where the limit is free."""
    if quantity not in columns:
        return np.full(len(columns.table.rows), np.nan)
    place = columns.place(quantity)
    where = f"{columns.source}, column {columns.table.title(place)}"
    if quantity is not _CAP and _is_dbi(columns, place):
        raise InputError(
            f"{where}: the {quantity.name} is in dB relative to G0, not in dBi. G0 is what the "
            "solver finds; subtract the gain that you need of it."
        )
    title = columns.table.titles[place].casefold()
    for words, cause in _OTHER_LIMITS.items():
        if re.search(words, title):
            raise InputError(f"{where}: this limit {cause}.")
    if "peak" in title:
        columns.notes.append(f"{where}: the levels are taken relative to G0, and not to the peak.")
    sign = "[-−]" if quantity is _FLOOR else "[+]?"  # the other infinity could never be met
    free = re.compile(f"{_FREE}|{sign}{_INFINITY}", re.IGNORECASE)
    levels, unit = columns.values(quantity, place, np.nan, lambda cell: bool(free.fullmatch(cell)))
    if unit is None and quantity is _CEILING and 0 < np.fmin.reduce(levels) < _LOW_RATIO:
        columns.ask_unit(quantity, place)
    if unit not in (None, "dB"):
        raise InputError(f"{where}: a mask's levels must be in dB, not {unit}.")
    return levels


def _lone_levels(mask: Mask, columns: Columns) -> Iterator[str]:
    """A spreadsheet's user may expect a limit to run on across empty cells. One level alone is
    usual only for a floor, of a pencil beam."""
    for name in COLUMNS:
        levels = [None, *(getattr(row, name) for row in mask.rows), None]
        lone = [
            str(line)
            for number, line in enumerate(columns.table.lines)
            if levels[number + 1] is not None and levels[number] is levels[number + 2] is None
        ]
        if len(lone) > (name == "floor_db"):
            yield (
                f"{columns.source}, line {list_some(lone)}: {name} holds at that angle alone, "
                "since it is empty in the rows on both sides."
            )


def read_mask(path: Path, choices: TableChoices | None = None) -> LoadedMask:
    columns = read_columns(path, _LAYOUT, choices)
    if _THETA in columns and _ELEVATION in columns:
        columns.ask(" has two angles, and a mask runs along one. Say which (--columns).", _THETA)
    _tell_ceilings_apart(columns)
    _ask_about_unread(columns)
    angle = _THETA if _THETA in columns else _ELEVATION
    if (steps := np.diff(columns.values(angle)[0])).any() and (steps <= 0).all():
        columns.table = columns.table.only(reversed(range(len(columns.table.rows))))
    cells = np.column_stack([columns.degrees(angle), *(_levels_db(columns, q) for q in _LIMITS)])
    lines = tuple(columns.table.lines)
    try:
        mask = Mask(tuple(MaskRow(*row) for row in cells.tolist()), angle.name)
    except InputError as error:
        raise _placed(error, columns.source, lines) from None
    notes = (*columns.notes, *_lone_levels(mask, columns))
    return LoadedMask(mask, tuple(dict.fromkeys(notes)), columns.source, lines)


def mask_csv(mask: Mask) -> bytes:
    names = COLUMNS if mask.lines("ceiling_dbi") else COLUMNS[:2]
    rows = ([row.angle_deg, *(getattr(row, name) for name in names)] for row in mask.rows)
    return csv_bytes([f"{mask.axis}_deg", *names], rows)
