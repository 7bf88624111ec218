"""The rows of a chamber's table, sorted into cuts: a swept angle, with all else held still."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pgui.common import InputError, Ints, Real, list_some
from pgui.formats.patterns import gridding, name_parsing, port, port_evidence
from pgui.formats.patterns.readers.chamber_columns import COMPONENTS, SWEEPS, Title, words_in
from pgui.formats.patterns.readers.chamber_mapping import PatternMapping, unclear
from pgui.formats.patterns.readers.chamber_values import angles_deg
from pgui.formats.tables.columns import TableChoices
from pgui.formats.tables.table import Table
from pgui.formats.units import FREQUENCY_UNITS, HERTZ, format_frequency

_CROWDED = 0.1
"""Angles closer than this share of the steps beside them are one, measured twice."""
_PLANE_SCATTER_DEG = 0.25
"""A positioner reads one plane within this, and planes are set in multiples of it."""
_FEWEST_ANGLES = 3
"""Fewer are no sweep."""
_HORIZON_SLACK_DEG = 0.5
"""A turntable that stops this short of ±90° has reached the horizon: sin θ is off by 4e-5."""


def _distinct(table: Table, rows: Ints, theta_deg: Real) -> tuple[Real, Ints]:
    """A cut's signed angles, ascending and each once, and the table's row for each."""
    inner = theta_deg[:-1] if theta_deg[0] == theta_deg[-1] else theta_deg  # a closed turn
    _, first = np.unique(inner, return_index=True)
    for again in np.setdiff1d(np.arange(inner.size), first)[:1]:
        raise unclear(
            f"{table.source}, line {table.lines[rows[again]]}: the angle {inner[again]:g}° comes "
            "again. Tell the sweeps apart by a column Port, Phi, Frequency or Polarization, or say "
            "which column does (--columns)."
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


def _on_planes(phi_deg: Real) -> Real:
    """Readings of φ that scatter closely round a few planes, each moved to its plane."""
    values, which = np.unique(phi_deg, return_inverse=True)
    planes = np.split(values, np.flatnonzero(np.diff(values) > _PLANE_SCATTER_DEG) + 1)
    if len(planes) == values.size or max(map(np.ptp, planes)) > _PLANE_SCATTER_DEG:
        return phi_deg
    centres = [round(float(np.median(plane)) / _PLANE_SCATTER_DEG) for plane in planes]
    return np.repeat(centres, list(map(len, planes)))[which] * _PLANE_SCATTER_DEG


class Sweeps:
    """``notes`` say what was assumed of the angles and the frequencies."""

    def __init__(
        self, table: Table, titles: list[Title], choices: TableChoices, mapping: PatternMapping
    ) -> None:
        self._table, self._titles, self._mapping = table, titles, mapping
        self.notes: list[str] = []
        # Of two columns for one variable, the first with a unit: "Position" may count the rows.
        ranked = sorted(enumerate(titles), key=lambda column: not column[1].unit)
        self._places = {t.role: n for n, t in reversed(ranked) if not t.is_value}
        angles = {role: self._angles(role) for role in SWEEPS if role in self._places}
        if not angles:
            raise unclear(
                f"{table.source} has no column of angles. Its columns are {table.listed_titles}. "
                "Say which it is (--columns angle=1)."
            )
        varied = [role for role, values in angles.items() if np.ptp(values) > 0]
        if "azimuth" in varied and "elevation" in varied:
            raise unclear(
                f"{table.source} sweeps both azimuth and elevation. Save one cut to a file. If "
                "they are the sphere's θ and φ, say which is which (--columns theta=1,phi=2)."
            )
        swept = "theta" if "theta" in angles else next(iter(varied or angles))
        self.theta_deg = mapping.angle_sign * (angles[swept] - mapping.broadside_deg)
        count = len(table.rows)
        self._phi_deg: list[float | None] = [name_parsing.plane_in(table.above)] * count
        if "phi" in angles and swept != "phi":
            self._phi_deg = (mapping.phi_sign * _on_planes(angles["phi"]) + 0.0).tolist()
        above_hz = self._frequency_above(table.above)
        self._frequency_hz = self._frequencies(choices) or [above_hz] * count

    def _angles(self, role: str) -> Real:
        place = self._places[role]
        degrees, notes = angles_deg(self._table, place, self._titles[place].unit)
        self.notes += notes
        return degrees

    @staticmethod
    def _frequency_above(above: str) -> float | None:
        """From a title that gives one frequency, and not a range."""
        mentions = re.findall(r"[^\n]*?\d\W*[kmg]?hz", above.lower())
        mentions = [text for text in mentions if "freq" in text] or mentions
        stated = {name_parsing.frequencies_in([text])[0] for text in mentions}
        return stated.pop() if len(stated) == 1 else None

    def _frequencies(self, choices: TableChoices) -> list[float | None]:
        if (place := self._places.get("frequency")) is None:
            return []
        values = np.clip(self._table.numbers(place), 0, port.BEYOND_ANY_HZ)
        unit = HERTZ.get(self._titles[place].unit)
        for given in () if unit else set(choices.units) & set(FREQUENCY_UNITS):
            choices.used.add(given)
            unit = HERTZ[given.lower()]
        if unit is None and (unit := name_parsing.hertz_per_unit(values.tolist())) > 1:
            taken = format_frequency(values[0] * unit)
            self.notes.append(f"The frequencies have no unit: {values[0]:g} is taken as {taken}.")
        return np.round(values * unit, 3).tolist()

    def _texts(self, role: str) -> list[str]:
        place = self._places.get(role)
        return [""] * len(self._table.rows) if place is None else self._table.texts(place)

    def cuts(self, shares_poles: bool) -> Iterator[tuple[Title, Real, Ints]]:
        """For each cut: what its rows say of it, its angles, and its rows.

        With ``shares_poles``, a pole that is given once, at φ = 0°, serves every plane.
        """
        rows: dict[tuple, list[int]] = defaultdict(list)
        columns = (
            self._texts("port"),
            self._texts("polarization"),
            self._frequency_hz,
            self._phi_deg,
        )
        for row, key in enumerate(zip(*columns, strict=True)):
            rows[key].append(row)
        self._refuse_scattered(rows)
        components = self._components({polarization for _, polarization, _, _ in rows})
        for (label, polarization, frequency_hz, phi_deg), own in rows.items():
            component = components[polarization]
            label = label if component else f"{label} {polarization}".strip()
            if shares_poles and not polarization and phi_deg:
                own = self._with_poles(own, rows.get((label, "", frequency_hz, 0.0), []))
            said = Title("", "", component, label, frequency_hz, phi_deg)
            yield said, *_distinct(self._table, np.array(own), self.theta_deg[own])

    def _with_poles(self, own: list[int], first_plane: list[int]) -> list[int]:
        held = set(self.theta_deg[own].tolist())
        poles = [row for row in first_plane if self.theta_deg[row] in {0, 180} - held]
        return [*poles, *own] if min(held) > 0 else own

    def _components(self, cells: set[str]) -> dict[str, str]:
        """The component that each cell of the column of polarizations names, or nothing."""
        named = {c: COMPONENTS.get([*words_in(f"{c} pol"), ""][0], "") for c in sorted(cells)}
        unknown = [repr(cell) for cell, component in named.items() if not component]
        if unknown and len(named) > 1 and not self._mapping.labels:
            raise unclear(
                f"{self._table.source}: the polarizations {list_some(unknown)} are not known. Name "
                f"them Theta and Phi, Co and Cross, or H and V. {port_evidence.HOW_TO_ANSWER}"
            )
        return named

    def _refuse_scattered(self, rows: dict[tuple, list[int]]) -> None:
        planes = set(self._phi_deg)
        if len(planes) > 1 and min(map(len, rows.values())) < _FEWEST_ANGLES <= len(
            set(self.theta_deg)
        ):
            count = len(set(zip(self.theta_deg, self._phi_deg, strict=True)))
            raise InputError(
                f"{self._table.source}: its {count:,} directions form no grid of θ and φ. Measure "
                "or export the same sweep of θ on every plane of φ."
            )
