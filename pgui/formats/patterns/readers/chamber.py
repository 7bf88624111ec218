"""Plain tables from a chamber: an angle against levels or complex values, for one port or many."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import InputError, Mask, Real, list_some
from pgui.formats import files
from pgui.formats.patterns import gridding, name_parsing, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.readers.chamber_columns import (
    Title,
    completed_by_name,
    is_header,
    parse_titles,
)
from pgui.formats.patterns.readers.chamber_mapping import (
    PatternMapping,
    mapped_titles,
    mapping_in,
    places_of,
)
from pgui.formats.patterns.readers.chamber_matrix import (
    Matrix,
    find_matrix,
    heads_matrix,
    unrolled,
)
from pgui.formats.patterns.readers.chamber_sweeps import Sweeps
from pgui.formats.patterns.readers.chamber_values import Values, values_in, with_levels
from pgui.formats.patterns.text import CUT_NUMBER, numbers_in
from pgui.formats.tables.cells import looks_numeric
from pgui.formats.tables.choices import NO_COLUMN, TableChoices
from pgui.formats.tables.sheets import Heading, Sheet, any_heading, find_heading
from pgui.formats.tables.table import Table, read_sheets, split_header, table_under

NAME = "Chamber table"
_BARE_HEADER = ["Angle (deg)", "1"]
"""As if titled by a port's number alone, so that the file's name may say what the values are."""
_RELATIVE = (
    "The levels are relative. For realized gain, calibrate them and write dBi in the header, or "
    "say that they are dBi (--unit dBi)."
)
_FEWEST_BARE_ROWS = 7
_FEW_DROPPED, _HARMLESS_GAP_DEG = 1, 10.0
"""More dropped samples in a row than the first, over more than the second, are a real gap."""
_STEADY_COMPONENTS = ("co", "cross", "x", "y", "ex", "ey", "ez", "total")
"""Those that do not turn with φ at a pole."""


def _is_bare(lines: list[str]) -> bool:
    """Whether the lines are an angle in a steady sweep and one value, with no header."""
    rows = [numbers_in(line, 2) for line in lines]
    if len(rows) < _FEWEST_BARE_ROWS or None in rows:
        return False
    angles = np.array(rows)[:, 0]
    steps = np.diff(angles)
    return np.abs(angles).max() <= 360 and abs(np.sign(steps).sum()) == steps.size


def recognizes(lines: list[str]) -> bool:
    headers = [split_header(line[:5000].lstrip("#%! "))[0] for line in lines]
    return any(map(is_header, headers)) or any(map(heads_matrix, headers)) or _is_bare(lines[:-1])


def in_workbook(path: Path) -> bool:
    try:
        sheets = read_sheets(path).values()
        return any(find_heading(s, lambda row: is_header(row) or heads_matrix(row)) for s in sheets)
    except InputError:
        return False


def _own_or_left(left: str, own: str) -> str:
    return own or left


def _with_merged_titles(sheet: Sheet, heading: Heading) -> Heading:
    """Titles that repeat take what stands over them, which may span several: Port 1, Port 2."""
    titles = [title for title in heading.titles if title]
    places = range(max(heading.first - 3, 0), heading.first - 1)
    for index in reversed(places) if len(set(titles)) < len(titles) else ():
        over = list(accumulate(sheet.header(index)[0], _own_or_left))
        over += over[-1:] * (len(heading.titles) - len(over))
        merged = [f"{a} {b}".strip() for a, b in zip(over, heading.titles, strict=False)]
        merged[0] = heading.titles[0] or merged[0]
        if len(set(merged)) == len(merged) and is_header(merged):
            return replace(heading, titles=merged)
    return heading


def _bare_table(sheet: Sheet) -> Table | None:
    if not _is_bare(texts := sheet.text_before(len(sheet.records)).split("\n")):
        return None
    rows = [[repr(number) for number in numbers_in(text, 2) or ()] for text in texts]
    lines = [line for line, _ in sheet.records]
    return Table(sheet.source, _BARE_HEADER, rows, lines, _BARE_HEADER)


def _other_heading(sheet: Sheet, mapping: PatternMapping) -> Heading | None:
    """The header with the titles that the user names, or else whatever stands over the numbers."""
    named = [a.columns for a in mapping.answers if re.search(r"[^\d+ -]", a.columns)]
    named = [columns for columns in named if columns.casefold() != NO_COLUMN]

    def has_them(titles: list[str]) -> bool:
        return all(places_of(titles, columns) for columns in named)

    heading = (find_heading(sheet, has_them) if named else None) or any_heading(sheet)
    while heading and heading.first and not any(heading.titles):
        # With no header, a first row that is damaged must not pass for a line of text.
        above = sheet.header(heading.first - 1)[0]
        if len(above) < 2 or not looks_numeric(above[0]):
            break
        heading = replace(heading, first=heading.first - 1)
    return heading


def _layout(sheet: Sheet, mapping: PatternMapping, any_table: bool) -> Table | Matrix | None:
    """A sheet's table. With ``any_table``, its titles need not be understood."""
    heading = find_heading(sheet, is_header)
    if matrix := find_matrix(sheet, heading.first if heading else None, mapping):
        return matrix
    if heading:
        return table_under(sheet, _with_merged_titles(sheet, heading), gaps=True)
    if bare := _bare_table(sheet):
        return bare
    heading = _other_heading(sheet, mapping) if any_table else None
    return table_under(sheet, heading, gaps=True) if heading else None


def layouts_in(path: Path, choices: TableChoices, any_table: bool) -> dict[str, Table | Matrix]:
    """The tables of a file by their sheets' names: those that are understood, or else any."""
    sheets, mapping = read_sheets(path), mapping_in(choices)
    wanted = (choices.sheet or "").casefold()
    if chosen := [name for name in sheets if name and name.casefold() == wanted]:
        choices.used.add(choices.sheet or "")
        sheets = {chosen[0]: sheets[chosen[0]]}
    found: dict[str, Table | Matrix] = {}
    for lenient in (False, True)[: 1 + any_table]:
        found = found or {n: t for n, s in sheets.items() if (t := _layout(s, mapping, lenient))}
    return found


def _as_said(title: Title, mapping: PatternMapping) -> Title:
    """H and V as the cuts or the ports that the user says they are."""
    letter = title.component[:1] if title.component in ("h", "v", "hpol", "vpol") else ""
    if letter and mapping.hv == "cuts":
        return replace(title, component="co", phi_deg=0.0 if letter == "h" else 90.0)
    if letter and mapping.hv == "ports":
        return replace(title, component="co", label=f"{title.label} {letter}".strip())
    return title


def _pattern(path: Path, name: str, said: Title, values: Values, theta: Real) -> PortPattern:
    """``said`` is what the cut's rows say, which a column's own title overrules."""
    title = values.title
    phi_deg = said.phi_deg if title.phi_deg is None else title.phi_deg
    scale = 1.0 if values.may_be_volts else np.sqrt(REALIZED_GAIN_OHMS)
    taken = ~np.isnan(values.field)
    components = {said.component or title.component: scale * values.field[taken, None]}
    if not taken.any():
        raise InputError(f"{path}: a sweep of {name} holds no samples.")
    return PortPattern(
        path,
        name,
        *gridding.on_axes(path, theta[taken], np.array([phi_deg or 0.0]), components, uneven=True),
        title.frequency_hz or said.frequency_hz,
        part=values.part,
        absolute=values.is_gain,
        in_volts=values.may_be_volts,
        measured=True,
        level_is_guessed=values.level_is_guessed,
        states_phi=phi_deg is not None,
        why_relative=_RELATIVE,
        notes=values.notes,
        warnings=_gap_warnings(path, theta, taken),
        set_warnings=(port.NORMALIZED_APART,)
        * (title.role == "normalised" and _peaks_at_one(values)),
    )


def _gap_warnings(path: Path, theta_deg: Real, taken: Mask) -> tuple[str, ...]:
    """Of the widest stretch of dropped samples within a sweep, if a lobe could hide in it."""
    held = np.flatnonzero(taken)
    widths = np.diff(theta_deg[held]) * (np.diff(held) > _FEW_DROPPED + 1)
    if widths.max(initial=0) <= _HARMLESS_GAP_DEG:
        return ()
    low, high = theta_deg[held[widths.argmax() :][:2]]
    return (
        f"{path.name} has no samples between {low:g}° and {high:g}°. The pattern there is only "
        "interpolated: measure it again.",
    )


def _peaks_at_one(values: Values) -> bool:
    return bool(np.isclose(np.nanmax(np.abs(values.field)), 1, atol=1e-4))


def _dropped_notes(table: Table, columns: list[Values]) -> list[str]:
    dropped = np.flatnonzero(np.isnan([values.field for values in columns]).any(axis=0))
    lines = [str(line) for line in dict.fromkeys(table.lines[row] for row in dropped)]
    where = f"{table.source}, line{'s' * (len(lines) > 1)} {list_some(lines)}"
    return [f"{where}: dropped samples are passed over, and interpolated."] * bool(lines)


def _angle_notes(mapping: PatternMapping) -> list[str]:
    said = [
        f"broadside is at {mapping.broadside_deg:g}°" * bool(mapping.broadside_deg),
        "the swept angle counts the other way" * (mapping.angle_sign < 0),
        "φ counts the other way" * (mapping.phi_sign < 0),
        "a delay is a positive phase" * (mapping.phase_sign == -1),
    ]
    return [f"As given, {', and '.join(filter(None, said))}."] * any(said)


def _is_one_at_a_pole(columns: list[Values]) -> bool:
    """Whether every plane has the same values there. Eθ and Eφ with phase are turned later."""
    turning = [each for each in columns if each.title.component not in _STEADY_COMPONENTS]
    names = {each.title.component for each in turning if each.part == "field"}
    return not turning or names == {"theta", "phi"}


def _port_order(label: str) -> tuple[int, ...]:
    """Numbered ports come in the order of their numbers, and others in that of their columns."""
    return name_parsing.port_numbers_in(label) or tuple(map(int, re.findall(r"\d{1,9}", label)))


def _patterns(path: Path, stem: str, table: Table, choices: TableChoices) -> Iterator[PortPattern]:
    if re.search(r"rcs|dbsm", " ".join(table.titles).lower()):
        raise InputError(f"{table.source} {port.SCATTERED}")
    mapping = mapping_in(choices, use=True)
    titles = completed_by_name(mapped_titles(table, parse_titles(table.titles), mapping), stem)
    sweeps = Sweeps(table, titles, choices, mapping)
    columns = values_in(table, titles, choices, mapping)
    cuts = list(sweeps.cuts(shares_poles=_is_one_at_a_pole(columns)))
    columns = [replace(values, title=_as_said(values.title, mapping)) for values in columns]
    columns.sort(key=lambda values: _port_order(values.title.label))
    cuts.sort(key=lambda cut: files.natural_key(cut[0].label))
    many = len({values.title.label for values in columns}) > 1
    notes = (*table.notes, *sweeps.notes, *_dropped_notes(table, columns), *_angle_notes(mapping))
    for said, theta_deg, rows in cuts:
        said = _as_said(said, mapping)
        for values in with_levels([replace(each, field=each.field[rows]) for each in columns]):
            name = " ".join(filter(None, [stem, said.label, values.title.label * many]))
            pattern = _pattern(path, name, said, values, theta_deg)
            yield replace(pattern, notes=(*pattern.notes, *notes))


def _refuse_cut_number(path: Path, table: Table) -> None:
    """A text that stops inside its last number would otherwise read as whole."""
    *others, last = (len(re.split(r"[.,]", f"{row[-1]}.")[1]) for row in table.rows)
    is_short = len(others) > 3 and last < min(others) and looks_numeric(table.rows[-1][-1])
    if is_short and files.read_text(path).endswith(table.rows[-1][-1].encode()):
        raise InputError(f"{path}, line {table.lines[-1]}: {CUT_NUMBER}")


def read(path: Path, choices: TableChoices | None = None) -> Iterator[PortPattern]:
    """The sheets of a workbook are read like files, each under its name."""
    choices = choices or TableChoices()
    mapping = mapping_in(choices)
    found = layouts_in(path, choices, mapping.names_columns)
    if not found:
        raise InputError(
            f"{path} has no header with an angle and a level, such as Angle (deg), Gain (dBi)."
        )
    for name, layout in found.items():
        table = unrolled(layout, mapping) if isinstance(layout, Matrix) else layout
        _refuse_cut_number(path, table)
        stem = f"{path.stem} {name}" if len(found) > 1 else path.stem
        yield from _patterns(path, stem, table, choices)
