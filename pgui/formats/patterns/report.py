"""HFSS reports saved as CSV or tab-delimited text, long or wide, with one port or many."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pgui.common import Complex, InputError, Real, list_some
from pgui.formats import files
from pgui.formats.patterns import port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.report_columns import (
    Column,
    angle_scale,
    combine,
    has_level,
    parse_column,
)
from pgui.formats.patterns.text import PatternText
from pgui.formats.table import split_header
from pgui.formats.units import HERTZ, split_quantity

HOW_TO_EXPORT = (
    "In HFSS, make a Far Fields data table of re and im of rETheta and rEPhi against Theta and "
    "Phi, and export it as CSV."
)
_GRID = ("freq", "theta", "phi")


def _is_header(line: str) -> bool:
    columns = [parse_column(cell) for cell in split_header(line[:5000])[0]]
    return any(c.part for c in columns) or sum(c.name in _GRID for c in columns if c.unit) > 0


def recognizes(lines: list[str]) -> bool:
    return any(map(_is_header, lines))


def content(lines: list[str]) -> str:
    """Either "report" with fields, "gain report" with gains alone, or "other report"."""
    kinds = {parse_column(cell).kind for cell in split_header(next(filter(_is_header, lines)))[0]}
    return "report" if "re" in kinds else "gain report" if kinds - {""} else "other report"


def _read_table(path: Path) -> tuple[list[Column], Real]:
    text = PatternText(path)
    text.skip(lambda line: not _is_header(line))
    header = text.line()
    if header is None:
        raise InputError(f"{path} has no header of an HFSS report. {HOW_TO_EXPORT}")
    cells, delimiter = split_header(header)
    if "" in cells[: len(cells) - next(i for i, cell in enumerate(reversed(cells)) if cell)]:
        raise text.error("a column has no name.")
    columns = [parse_column(cell) for cell in cells if cell]
    if not any(column.part for column in columns):
        raise InputError(
            f"{path} holds no far field, only {list_some([c.text for c in columns])}. "
            f"{HOW_TO_EXPORT}"
        )
    blocks = [text.rows(len(columns), delimiter=delimiter)]
    while text.peek() == header and len(blocks) < 10_000:  # reports appended to one file
        text.line()
        blocks.append(text.rows(len(columns), delimiter=delimiter))
    rows = np.vstack(blocks) if len(blocks) > 1 else blocks[0]
    if text.peek() is not None or not len(rows):
        raise text.bad_row(len(columns))
    return columns, rows


def _in_base_units(column: Column, values: Real) -> Real:
    """Hertz for the frequency, degrees for θ and φ."""
    if column.name == "freq":
        if column.unit not in HERTZ:
            raise InputError(f"the column {column.text!r} has no unit of frequency.")
        return values * HERTZ[column.unit]
    return values * np.degrees(angle_scale(column, "deg")) if column.name in _GRID else values


@dataclass(frozen=True, eq=False)
class _Trace:
    """One component of one port, over some directions."""

    theta_deg: Real
    phi_deg: Real
    field: Complex
    has_phase: bool
    column: Column


class _Report:
    def __init__(self, path: Path, frequency_hz: float | None) -> None:
        self.path = path
        columns, self._rows = _read_table(path)
        self.notes: list[str] = []
        # HFSS writes the swept variables first; a later plain name is an output variable.
        first_field = next(i for i, column in enumerate(columns) if column.part)
        try:
            self._variables = {
                column.name: _in_base_units(column, self._rows[:, i])
                for i, column in enumerate(columns)
                if column.is_variable and (i < first_field or column.name in _GRID)
            }
            self._groups = self._group(columns)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        held = {self._fixed(key[0], "freq") for key in self._groups} - {None}
        held = held or set(np.unique(self._variables.get("freq", [])).tolist())
        self.frequencies_hz = tuple(sorted(hertz for hertz in held if hertz is not None))
        chosen = port.choose_frequency(path, self.frequencies_hz, frequency_hz)
        self.frequency_hz = self.frequencies_hz[chosen] if held else None

    def _group(self, columns: list[Column]) -> dict[tuple, dict[str, tuple[Column, Real]]]:
        """The parts of the best kind, by (fixed variables, suffix, component)."""
        kinds = {column.kind for column in columns}
        kind = next(k for k in ("re", "realizedgain", "gain", "dir") if k in kinds)
        groups: dict[tuple, dict[str, tuple[Column, Real]]] = defaultdict(dict)
        for i, column in enumerate(columns):
            if column.kind == kind:
                parts = groups[column.fixed, column.suffix, column.component]
                if column.part in parts:
                    raise InputError(f"the column {column.text!r} appears twice.")
                parts[column.part] = column, self._rows[:, i]
        return groups

    def _fixed(self, fixed: tuple[tuple[str, str], ...], name: str) -> float | None:
        text = dict(fixed).get(name)
        if text is None:
            return None
        value, unit = split_quantity(text) or (np.nan, "?")
        try:
            return float(_in_base_units(Column(f"{name}='{text}'", name, unit), np.array(value)))
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _angle(self, fixed: tuple[tuple[str, str], ...], name: str) -> Real:
        if name in self._variables:
            return self._variables[name]
        value = self._fixed(fixed, name)
        if value is None:
            raise InputError(
                f"{self.path} does not say at which {name.title()} its fields are. {HOW_TO_EXPORT}"
            )
        return np.full(len(self._rows), value)

    def _variations(self) -> dict[str, np.ndarray]:
        """The rows at the chosen frequency, by the values of the other swept variables."""
        rows = np.arange(len(self._rows))
        if "freq" in self._variables:
            rows = rows[self._variables["freq"] == self.frequency_hz]
        swept = {
            name: values[rows]
            for name, values in self._variables.items()
            if name not in _GRID and rows.size and np.ptp(values[rows]) > 0
        }
        if not swept:
            return {"": rows}
        if any(name.startswith("iwave") for name in swept):
            raise InputError(
                f"{self.path} sweeps an incident wave (IWaveTheta, IWavePhi), so it holds "
                f"scattered fields, not a port's pattern. {HOW_TO_EXPORT}"
            )
        values, which = np.unique(np.column_stack([*swept.values()]), axis=0, return_inverse=True)
        parts = np.split(
            rows[np.argsort(which.ravel())], np.cumsum(np.bincount(which.ravel()))[:-1]
        )
        return {
            " ".join(f"{name}={value:g}" for name, value in zip(swept, row, strict=True)): part
            for row, part in zip(values, parts, strict=True)
        }

    def traces(self) -> dict[str, dict[str, list[_Trace]]]:
        """By port label and component."""
        seen = defaultdict(set)
        for fixed, _, _ in self._groups:
            for name, value in fixed:
                seen[name].add(value)
        variations = self._variations()
        ports: dict[str, dict[str, list[_Trace]]] = defaultdict(lambda: defaultdict(list))
        for (fixed, suffix, component), parts in self._groups.items():
            if self._fixed(fixed, "freq") not in (None, self.frequency_hz):
                continue
            try:
                field, has_phase, column = combine(parts)
            except InputError as error:
                raise InputError(f"{self.path}: {error}") from None
            theta, phi = self._angle(fixed, "theta"), self._angle(fixed, "phi")
            own = [
                f"{name}={value}"
                for name, value in fixed
                if name not in _GRID and len(seen[name]) > 1
            ]
            for label, rows in variations.items():
                name = " ".join(filter(None, [suffix, *own, label]))
                ports[name][component].append(
                    _Trace(theta[rows], phi[rows], field[rows], has_phase, column)
                )
        return ports


def _port(report: _Report, name: str, traces: dict[str, list[_Trace]], many: bool) -> PortPattern:
    phased = {key: group for key, group in traces.items() if all(t.has_phase for t in group)}
    components, grids = {}, []
    for component, group in (phased or traces).items():
        theta, phi, field = (
            np.concatenate([getattr(trace, what) for trace in group])
            for what in ("theta_deg", "phi_deg", "field")
        )
        grid, order = port.arrange(report.path, theta, phi)
        components[component] = field[order]
        grids.append(grid)
    if not all(grid.same_as(other) for other in grids):
        raise InputError(f"{report.path}: its components are not sampled at the same angles.")
    columns = [trace.column for group in (phased or traces).values() for trace in group]
    notes = []
    if many and "=" in name:
        notes.append("Each value of the report's swept variable is taken as one port.")
    if columns[0].kind in ("gain", "dir"):
        notes.append("Gain and directivity leave out mismatch, so realized gain is not offered.")
    return PortPattern(
        re.sub(" _", "_", f"{report.path.stem} {name}").strip() if many else report.path.stem,
        grid,
        components,
        report.frequency_hz,
        report.frequencies_hz,
        absolute=all(map(has_level, columns)),
        has_phase=bool(phased),
        notes=tuple(notes),
    )


def read(path: Path, frequency_hz: float | None) -> list[PortPattern]:
    report = _Report(path, frequency_hz)
    ports = report.traces()
    names = (
        sorted(ports, key=files.natural_key) if all("=" not in name for name in ports) else ports
    )
    return [_port(report, name, ports[name], len(ports) > 1) for name in names]
