"""HFSS reports saved as CSV or tab-delimited text, long or wide, with one port or many."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from pgui.common import Complex, InputError, Ints, Real
from pgui.formats import files
from pgui.formats.patterns import gridding
from pgui.formats.patterns.port import (
    BEYOND_ANY_HZ,
    MAX_FREQUENCIES,
    NORMALIZED_APART,
    Part,
    PortPattern,
)
from pgui.formats.patterns.readers.report_columns import (
    GRID_VARIABLES,
    Column,
    angle_scale,
    combine,
    has_level,
    parse_column,
)
from pgui.formats.patterns.readers.report_table import HOW_TO_EXPORT, is_header, read_table
from pgui.formats.tables.table import split_header
from pgui.formats.units import HERTZ, split_quantity

NAME = "HFSS report"
_GAIN_KINDS = ("realizedgain", "gain", "dir")
"""Best first."""
_LIKE_A_PHASE = re.compile(r"(c?ang\w*|arg|phase)(\(|$)")

Fixed: TypeAlias = tuple[tuple[str, str], ...]


def recognizes(lines: list[str]) -> bool:
    return any(map(is_header, lines))


def content(lines: list[str]) -> str:
    """A "report" of fields, a "gain report", a "phase report" or an "other report"."""
    columns = [parse_column(cell) for cell in split_header(next(filter(is_header, lines)))[0]]
    has_phase = any(column.is_phase for column in columns)
    levels = {column.kind for column in columns if column.part and not column.is_phase}
    if "re" in levels or (levels and has_phase):
        return "report"
    return "gain report" if levels else "phase report" if has_phase else "other report"


def _in_base_units(column: Column, values: Real) -> Real:
    """Hertz for the frequency, degrees for θ and φ."""
    if column.name == "freq":
        if column.unit not in HERTZ:
            raise InputError(f"the column {column.text!r} has no unit of frequency.")
        return np.clip(values, 0, BEYOND_ANY_HZ) * HERTZ[column.unit]
    return (
        values * np.degrees(angle_scale(column, "deg")) if column.name in GRID_VARIABLES else values
    )


def _ports_by_suffix(columns: list[Column]) -> list[Column]:
    """The columns, with suffixes that tell ports apart and nothing else.

    HFSS adds _1, _2 to a trace's name whenever it is taken, so one port's second cut gets a
    suffix too. Then the n-th trace of each cut is port n.
    """
    suffixes: dict[tuple[Fixed, str, str, str], list[str]] = defaultdict(list)
    for column in columns:
        if column.part:
            suffixes[column.fixed, column.kind, column.component, column.part].append(column.suffix)
    series = {tuple(sorted(each, key=files.natural_key)) for each in suffixes.values()}
    counts = {len(each) for each in series}
    if len(series) == 1 or len(counts) > 1:
        return columns

    def ranked(column: Column) -> Column:
        own = suffixes[column.fixed, column.kind, column.component, column.part]
        rank = sorted(own, key=files.natural_key).index(column.suffix)
        return replace(column, suffix=f"_{rank + 1}")

    return [ranked(column) if column.part else column for column in columns]


@dataclass(frozen=True, eq=False)
class _Trace:
    """One component of one port, over some directions."""

    theta_deg: Real
    phi_deg: Real
    values: Complex
    column: Column


_Port: TypeAlias = dict[Part, dict[str, list[_Trace]]]
"""A port's traces, by the part of the field and by component."""


class _Report:
    """A report's table, sorted into frequencies, ports and components."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._table = read_table(path)
        columns, rows = _ports_by_suffix(self._table.columns), self._table.rows
        # HFSS writes the swept variables first; a later plain name is an output variable.
        first_field = next(i for i, column in enumerate(columns) if column.part)
        try:
            self._variables = {
                column.name: _in_base_units(column, rows[:, i])
                for i, column in enumerate(columns)
                if column.is_variable and (i < first_field or column.tells_rows_apart)
            }
            self._fields = {key: combine(parts) for key, parts in self._group(columns).items()}
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        self._frequency_of = {key[0]: self._fixed(key[0], "freq") for key in self._fields}

    def _group(self, columns: list[Column]) -> dict[tuple, dict[str, tuple[Column, Real]]]:
        """The phases and the best kind of level, by (fixed variables, suffix, component)."""
        if any(c.part and not c.is_phase and not c.is_normalized for c in columns):
            columns = [replace(c, kind="", part="") if c.is_normalized else c for c in columns]
        levels = {column.kind for column in columns if not column.is_phase}
        kind = next((k for k in ("re", *_GAIN_KINDS) if k in levels), "re")
        groups: dict[tuple, dict[str, tuple[Column, Real]]] = defaultdict(dict)
        for i, column in enumerate(columns):
            if column.kind == "re" if column.is_phase else column.kind == kind:
                parts = groups[column.fixed, column.suffix, column.component]
                if column.part in parts:
                    raise InputError(f"the column {column.text!r} appears twice.")
                parts[column.part] = column, self._table.rows[:, i]
        unread = [c for c in columns if not c.part and _LIKE_A_PHASE.match(c.name)]
        if unread and not any(c.is_phase or c.part in ("re", "im") for c in columns):
            raise InputError(
                f"the phase in the column {unread[0].text!r} is of no known field. {HOW_TO_EXPORT}"
            )
        if not groups:
            raise InputError(f"it holds the phase of a gain, and no field. {HOW_TO_EXPORT}")
        return groups

    def _fixed(self, fixed: Fixed, name: str) -> float | None:
        text = dict(fixed).get(name)
        if text is None:
            return None
        value, unit = split_quantity(text) or (np.nan, "?")
        try:
            return float(_in_base_units(Column(f"{name}='{text}'", name, unit), np.array(value)))
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    @property
    def frequencies_hz(self) -> list[float | None]:
        """Ascending; one None if the report states none."""
        held = {hertz for hertz in self._frequency_of.values() if hertz is not None}
        held = held or set(np.unique(self._variables.get("freq", [])).tolist())
        if len(held) > MAX_FREQUENCIES:
            raise InputError(f"{self.path} holds more than {MAX_FREQUENCIES:,} frequencies.")
        return [*sorted(held)] or [None]

    def _angle(self, fixed: Fixed, name: str, rows: Ints) -> Real:
        if name in self._variables:
            return self._variables[name][rows]
        value = self._fixed(fixed, name)
        if value is None:
            raise InputError(
                f"{self.path} does not say at which {name.title()} its fields are. {HOW_TO_EXPORT}"
            )
        return np.full(rows.size, value)

    def _variations(self, frequency_hz: float | None) -> dict[str, Ints]:
        """The rows at this frequency, by the values of the other swept variables."""
        rows = np.arange(len(self._table.rows))
        if "freq" in self._variables:
            rows = rows[self._variables["freq"] == frequency_hz]
        if not rows.size:
            raise InputError(f"{self.path}: its rows and its columns name different frequencies.")
        others = {n: v[rows] for n, v in self._variables.items() if n not in GRID_VARIABLES}
        if any(name.startswith("iwave") and np.ptp(values) for name, values in others.items()):
            raise InputError(
                f"{self.path} sweeps an incident wave (IWaveTheta, IWavePhi), so it holds "
                f"scattered fields, not a port's pattern. {HOW_TO_EXPORT}"
            )
        # A column that differs in every row only counts the rows.
        swept = {
            n: values for n, values in others.items() if 1 < np.unique(values).size < rows.size
        }
        if not swept:
            return {"": rows}
        values, which = np.unique(np.column_stack([*swept.values()]), axis=0, return_inverse=True)
        parts = np.split(
            rows[np.argsort(which.ravel())], np.cumsum(np.bincount(which.ravel()))[:-1]
        )
        return {
            " ".join(map(self._table.setting, swept, row)): part
            for row, part in zip(values, parts, strict=True)
        }

    def ports(self, frequency_hz: float | None) -> dict[str, _Port]:
        """By label, in port order."""
        seen = defaultdict(set)
        for fixed, _, _ in self._fields:
            for name, value in fixed:
                seen[name].add(value)
        variations = self._variations(frequency_hz)
        ports: dict[str, _Port] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
        for (fixed, suffix, component), (values, part, column) in self._fields.items():
            if self._frequency_of[fixed] not in (None, frequency_hz):
                continue
            own = [
                f"{name}={value}"
                for name, value in fixed
                if name not in GRID_VARIABLES and len(seen[name]) > 1
            ]
            for label, rows in variations.items():
                theta, phi = (self._angle(fixed, name, rows) for name in ("theta", "phi"))
                name = " ".join(filter(None, [suffix, *own, label]))
                ports[name][part][component].append(_Trace(theta, phi, values[rows], column))
        if any("=" in name for name in ports):
            return ports
        return {name: ports[name] for name in sorted(ports, key=files.natural_key)}


def _pattern(path: Path, name: str, part: Part, traces: dict[str, list[_Trace]]) -> PortPattern:
    components: dict[str, Complex] = {}
    grids = []
    for component, group in traces.items():
        theta, phi, values = (
            np.concatenate([getattr(trace, what) for trace in group])
            for what in ("theta_deg", "phi_deg", "values")
        )
        grid, one = gridding.from_rows(path, theta, phi, {component: values}, part != "magnitude")
        components |= one
        grids.append(grid)
    if not all(grid.same_as(other) for other in grids):
        raise InputError(f"{path}: its components are not sampled at the same angles.")
    columns = [trace.column for group in traces.values() for trace in group]
    kind, absolute = columns[0].kind, all(map(has_level, columns))
    notes = []
    if "=" in name.removeprefix(path.stem):
        notes.append("Each value of the report's swept variable is taken as one port.")
    is_normalized = any(column.is_normalized for column in columns)
    if is_normalized:
        notes.append("The report is normalized, so its levels are relative.")
        peaks = [np.abs(trace.values).max() for group in traces.values() for trace in group]
        if len(components) > 1 and np.allclose(peaks, peaks[0], rtol=1e-4):
            raise InputError(
                f"{path}: each component is normalized to its own peak, which loses the level "
                "between them. Export them as they are."
            )
    elif kind in ("gain", "dir"):
        notes.append("Gain and directivity leave out mismatch, so realized gain is not offered.")
    return PortPattern(
        path,
        name,
        grid,
        components,
        part=part,
        absolute=absolute,
        in_volts=kind == "re" and absolute,
        notes=tuple(notes),
        set_warnings=(NORMALIZED_APART,) * is_normalized,
    )


def read(path: Path) -> Iterator[PortPattern]:
    report = _Report(path)
    for frequency_hz in report.frequencies_hz:
        ports = report.ports(frequency_hz)
        for label, parts in ports.items():
            name = (
                re.sub(" _", "_", f"{path.stem} {label}").strip() if len(ports) > 1 else path.stem
            )
            for part, traces in parts.items():
                if part == "field" or "field" not in parts:
                    yield replace(_pattern(path, name, part, traces), frequency_hz=frequency_hz)
