"""Plain tables from a chamber: an angle against levels or complex values, for one port or many."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import Complex, InputError, Ints, Real
from pgui.formats import files
from pgui.formats.patterns import gridding, name_parsing, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.readers.chamber_columns import (
    COMPONENTS,
    SWEEPS,
    Title,
    completed_by_name,
    is_header,
    parse_titles,
    words_in,
)
from pgui.formats.patterns.readers.chamber_values import Values, angles_deg, values_in
from pgui.formats.patterns.text import CUT_NUMBER, numbers_in
from pgui.formats.tables.cells import looks_numeric
from pgui.formats.tables.columns import TableChoices
from pgui.formats.tables.sheets import Heading, Sheet, find_heading
from pgui.formats.tables.table import Table, read_sheets, split_header, table_under
from pgui.formats.units import HERTZ

NAME = "Chamber table"
_BARE_HEADER = ["Angle (deg)", "1"]
"""As if titled by a port's number alone, so that the file's name may say what the values are."""
_RELATIVE = (
    "The levels are relative. For realized gain, calibrate them and write dBi in the header."
)
_FEWEST_BARE_ROWS = 7
_CROWDED = 0.1
"""Angles closer than this share of the steps beside them are one, measured twice."""
_HORIZON_SLACK_DEG = 0.5
"""A turntable that stops this short of ±90° has reached the horizon: sin θ is off by 4e-5."""


def _is_bare(lines: list[str]) -> bool:
    """Whether the lines are an angle in a steady sweep and one value, with no header."""
    rows = [numbers_in(line, 2) for line in lines]
    if len(rows) < _FEWEST_BARE_ROWS or None in rows:
        return False
    angles = np.array(rows)[:, 0]
    steps = np.diff(angles)
    return np.abs(angles).max() <= 360 and abs(np.sign(steps).sum()) == steps.size


def recognizes(lines: list[str]) -> bool:
    headers = (split_header(line[:5000].lstrip("#%! "))[0] for line in lines)
    return any(map(is_header, headers)) or _is_bare(lines[:-1])


def in_workbook(path: Path) -> bool:
    try:
        return any(find_heading(sheet, is_header) for sheet in read_sheets(path).values())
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


def _table(sheet: Sheet) -> Table | None:
    if heading := find_heading(sheet, is_header):
        return table_under(sheet, _with_merged_titles(sheet, heading))
    texts = sheet.text_before(len(sheet.records)).split("\n")
    if not _is_bare(texts):
        return None
    rows = [[repr(number) for number in numbers_in(text, 2) or ()] for text in texts]
    lines = [line for line, _ in sheet.records]
    return Table(sheet.source, _BARE_HEADER, rows, lines, _BARE_HEADER)


def _distinct(table: Table, rows: Ints, theta_deg: Real) -> tuple[Real, Ints]:
    """A cut's signed angles, ascending and each once, and the table's row for each."""
    inner = theta_deg[:-1] if theta_deg[0] == theta_deg[-1] else theta_deg  # a closed turn
    _, first = np.unique(inner, return_index=True)
    for again in np.setdiff1d(np.arange(inner.size), first)[:1]:
        raise InputError(
            f"{table.source}, line {table.lines[rows[again]]}: the angle {inner[again]:g}° comes "
            "again. Tell the sweeps apart by a column Port, Phi, Frequency or Polarization."
        )
    signed, first = np.unique(gridding.signed_deg(theta_deg), return_index=True)
    if signed.size > 3:
        gaps = np.pad(np.diff(signed), 1, constant_values=np.inf)
        kept = np.append(True, gaps[1:-1] >= _CROWDED * np.minimum(gaps[:-2], gaps[2:]))
        signed, first = signed[kept], first[kept]
    for end, horizon in ((0, -90.0), (-1, 90.0)):
        if 0 < 90 - signed[end] * np.sign(horizon) <= _HORIZON_SLACK_DEG:
            signed[end] = horizon
    return signed, rows[first]


class _Sweeps:
    """A table's rows, sorted into cuts by the variables other than the swept angle."""

    def __init__(self, table: Table, titles: list[Title]) -> None:
        self._table, self._titles, above = table, titles, table.above
        # Of two columns for one variable, the first with a unit: "Position" may count the rows.
        ranked = sorted(enumerate(titles), key=lambda column: not column[1].unit)
        self._places = {t.role: n for n, t in reversed(ranked) if not t.is_value}
        angles = {
            role: angles_deg(table, place, titles[place].unit)
            for role in SWEEPS
            if (place := self._places.get(role)) is not None
        }
        varied = [role for role, values in angles.items() if np.ptp(values) > 0]
        if "azimuth" in varied and "elevation" in varied:
            raise InputError(
                f"{table.source} sweeps both azimuth and elevation. Save one cut to a file, or "
                "the sphere against Theta and Phi."
            )
        swept = "theta" if "theta" in angles else next(iter(varied or angles))
        self.theta_deg = angles[swept]
        count = len(table.rows)
        stated_phi = angles.get("phi") if swept != "phi" else None
        self._phi_deg = (
            [name_parsing.plane_in(above)] * count if stated_phi is None else stated_phi.tolist()
        )
        self._frequency_hz = self._frequencies() or [self._frequency_above(above)] * count

    @staticmethod
    def _frequency_above(above: str) -> float | None:
        """From a title that gives one frequency, and not a range."""
        mentions = re.findall(r"[^\n]*?\d\W*[kmg]?hz", above.lower())
        mentions = [text for text in mentions if "freq" in text] or mentions
        stated = {name_parsing.frequencies_in([text])[0] for text in mentions}
        return stated.pop() if len(stated) == 1 else None

    def _frequencies(self) -> list[float | None]:
        if (place := self._places.get("frequency")) is None:
            return []
        values = np.clip(self._table.numbers(place), 0, port.BEYOND_ANY_HZ)
        unit = HERTZ.get(self._titles[place].unit) or name_parsing.hertz_per_unit(values.tolist())
        return np.round(values * unit, 3).tolist()

    def _texts(self, role: str) -> list[str]:
        place = self._places.get(role)
        return [""] * len(self._table.rows) if place is None else self._table.texts(place)

    def cuts(self) -> Iterator[tuple[Title, Real, Ints]]:
        """For each cut: what its rows say of it, its angles, and its rows."""
        rows: dict[tuple, list[int]] = defaultdict(list)
        columns = (
            self._texts("port"),
            self._texts("polarization"),
            self._frequency_hz,
            self._phi_deg,
        )
        for row, key in enumerate(zip(*columns, strict=True)):
            rows[key].append(row)
        for (label, polarization, frequency_hz, phi_deg), own in rows.items():
            component = COMPONENTS.get(next(iter(words_in(f"{polarization} pol")), ""), "")
            label = label if component else f"{label} {polarization}".strip()
            said = Title("", "", component, label, frequency_hz, phi_deg)
            yield said, *_distinct(self._table, np.array(own), self.theta_deg[own])


def _pattern(
    path: Path, name: str, said: Title, values: Values, theta: Real, rows: Ints
) -> PortPattern:
    """``said`` is what the cut's rows say, which a column's own title overrules."""
    title = values.title
    phi_deg = said.phi_deg if title.phi_deg is None else title.phi_deg
    scale = 1.0 if values.may_be_volts else np.sqrt(REALIZED_GAIN_OHMS)
    field: Complex = scale * values.field[rows, None]
    components = {said.component or title.component: field}
    return PortPattern(
        path,
        name,
        *gridding.on_axes(path, theta, np.array([phi_deg or 0.0]), components, uneven=True),
        title.frequency_hz or said.frequency_hz,
        part=values.part,
        absolute=values.is_gain,
        in_volts=values.may_be_volts,
        measured=True,
        level_is_guessed=values.level_is_guessed,
        states_phi=phi_deg is not None,
        why_relative=_RELATIVE,
        notes=values.notes,
    )


def _patterns(path: Path, stem: str, table: Table, choices: TableChoices) -> Iterator[PortPattern]:
    if re.search(r"rcs|dbsm", " ".join(table.titles).lower()):
        raise InputError(f"{table.source} {port.SCATTERED}")
    titles = completed_by_name(parse_titles(table.titles), stem)
    columns, cuts = values_in(table, titles, choices), list(_Sweeps(table, titles).cuts())
    columns.sort(key=lambda values: name_parsing.port_numbers_in(values.title.label))
    cuts.sort(key=lambda cut: files.natural_key(cut[0].label))
    many = len({values.title.label for values in columns}) > 1
    for said, theta_deg, rows in cuts:
        for values in columns:
            name = " ".join(filter(None, [stem, said.label, values.title.label * many]))
            pattern = _pattern(path, name, said, values, theta_deg, rows)
            yield replace(pattern, notes=(*pattern.notes, *table.notes))


def _refuse_cut_number(path: Path, table: Table) -> None:
    """A text that stops inside its last number would otherwise read as whole."""
    *others, last = (len(re.split(r"[.,]", f"{row[-1]}.")[1]) for row in table.rows)
    is_short = len(others) > 3 and last < min(others) and looks_numeric(table.rows[-1][-1])
    if is_short and files.read_text(path).endswith(table.rows[-1][-1].encode()):
        raise InputError(f"{path}, line {table.lines[-1]}: {CUT_NUMBER}")


def read(path: Path, choices: TableChoices | None = None) -> Iterator[PortPattern]:
    """The sheets of a workbook are read like files, each under its name."""
    choices, sheets = choices or TableChoices(), read_sheets(path)
    if chosen := [
        name for name in sheets if name and name.casefold() == (choices.sheet or "").casefold()
    ]:
        choices.used.add(choices.sheet or "")
        sheets = {chosen[0]: sheets[chosen[0]]}
    found = {name: each for name, sheet in sheets.items() if (each := _table(sheet))}
    if not found:
        raise InputError(
            f"{path} has no header with an angle and a level, such as Angle (deg), Gain (dBi)."
        )
    for name, table in found.items():
        _refuse_cut_number(path, table)
        stem = f"{path.stem} {name}" if len(found) > 1 else path.stem
        yield from _patterns(path, stem, table, choices)
