"""What the columns of an HFSS report mean, and how they combine into a complex field."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.common import Complex, InputError, Real
from pgui.formats.patterns.port import Part
from pgui.formats.units import VOLTS

_HEADER = re.compile(
    r"(?P<name>.*?)\s*(?:\[(?P<unit>[^\[\]]*)\](?P<tail>_\d+)?)?(?:\s+-\s+(?P<at>.*))?"
)
_QUANTITY = re.compile(
    r"(?P<outer>(?:[a-z_0-9]+\()*)(?P<kind>re|realizedgain|gain|dir)"
    r"(?P<component>theta|phi|l3x|l3y|lhcp|rhcp|total|x|y|z)(?P<inner>_\d+)?(?P<close>\)*)(?P<tail>_\d+)?"
)
GRID_VARIABLES = ("freq", "theta", "phi")
_COMPONENTS = {"l3x": "x", "l3y": "y", "x": "ex", "y": "ey", "z": "ez"}
_PARTS = {
    "re(": "re",
    "real(": "re",
    "im(": "im",
    "imag(": "im",
    "": "mag",
    "mag(": "mag",
    "abs(": "mag",
    "db(": "db",
    "db20(": "db20",
    "db10(": "db10",
    "db(mag(": "db",
    "log10(mag(": "log",
    "angdeg(": "deg",
    "cangdeg(": "deg",
    "angdegval(": "deg",
    "cangdegval(": "deg",
    "angrad(": "rad",
    "cangrad(": "rad",
}
_TO_RADIANS = {"deg": np.pi / 180, "°": np.pi / 180, "rad": 1.0}


@dataclass(frozen=True)
class Column:
    """A header cell. A field or gain has a ``part``; any other column is a variable or ignored.

    ``fixed`` holds the variables of a wide report's column, such as ("phi", "90deg").
    """

    text: str
    name: str
    unit: str
    fixed: tuple[tuple[str, str], ...] = ()
    kind: str = ""
    component: str = ""
    part: str = ""
    suffix: str = ""
    is_normalized: bool = False

    @property
    def is_phase(self) -> bool:
        return self.part in ("deg", "rad")

    @property
    def names_port(self) -> bool:
        return bool(re.fullmatch(r"\$?(port|source|element|feed|channel)(_?name)?", self.name))

    @property
    def tells_rows_apart(self) -> bool:
        return self.name in GRID_VARIABLES or self.names_port

    @property
    def is_variable(self) -> bool:
        return not self.part and not self.fixed and bool(re.fullmatch(r"\$?\w+", self.name))


def parse_column(cell: str) -> Column:
    header = _HEADER.fullmatch(unicodedata.normalize("NFKC", cell).strip().replace("\n", " "))
    assert header is not None
    name, unit = header["name"].lower().replace(" ", ""), (header["unit"] or "").strip().lower()
    pairs = re.findall(r"([\w$]+)\s*=\s*'([^']*)'", header["at"] or "")
    fixed = tuple((key.lower(), value) for key, value in pairs)
    found = _QUANTITY.fullmatch(name)
    outer = found["outer"].replace("_", "") if found else ""
    is_normalized = "normalize(" in outer
    # dB10normalize(x) is dB10 of x over its peak, and normalize(x) is that ratio itself.
    outer = re.sub(r"(?<!\w)normalize\(|normalize", "", outer)
    if outer in ("phase(", "ang(", "arg(") and unit:  # these do not name their unit themselves
        outer = "angdeg("
    if not found or outer not in _PARTS or found["outer"].count("(") != len(found["close"]):
        return Column(cell, name, unit, fixed)
    return Column(
        cell,
        name,
        unit,
        fixed,
        found["kind"],
        _COMPONENTS.get(found["component"], found["component"]),
        _PARTS[outer],
        found["inner"] or found["tail"] or header["tail"] or "",
        is_normalized,
    )


def angle_scale(column: Column, default: str) -> float:
    """Radians for each unit of an angle column."""
    if (column.unit or default) not in _TO_RADIANS:
        raise InputError(f"the column {column.text!r} is in neither deg nor rad.")
    return _TO_RADIANS[column.unit or default]


def _volts(column: Column) -> float:
    unit = column.unit.removeprefix("db") if column.part.startswith("db") else column.unit
    if column.kind != "re" or not unit:
        return 1.0
    if unit not in VOLTS:
        raise InputError(f"the column {column.text!r} is not in volts (V, mV, uV).")
    return VOLTS[unit]


def _magnitude(column: Column, values: Real) -> Real:
    """In volts; a gain becomes the field that 1 W would give."""
    if column.part == "mag" and values.min() < 0:
        raise InputError(f"the column {column.text!r} is a magnitude, but holds negative numbers.")
    decade = {"db": 20 if column.kind == "re" else 10, "db20": 20, "db10": 10, "log": 1}
    if column.part in decade:
        values = 10 ** np.minimum(values / decade[column.part], 40)
    return values * _volts(column) if column.kind == "re" else np.sqrt(values * REALIZED_GAIN_OHMS)


def has_level(column: Column) -> bool:
    """Whether the column gives an absolute level. HFSS takes dB and log10 of volts."""
    if column.is_normalized:
        return False
    if column.kind == "re":
        return bool(column.unit) or column.part in ("db", "db20", "db10", "log")
    return column.kind == "realizedgain"


def combine(parts: dict[str, tuple[Column, Real]]) -> tuple[Complex, Part, Column]:
    """One component from its columns: its values, which part they are, and its level's column."""
    if "re" in parts and "im" in parts:
        (real, x), (imag, y) = parts["re"], parts["im"]
        if bool(real.unit) != bool(imag.unit):
            raise InputError(f"only one of {real.text!r} and {imag.text!r} has a unit.")
        return x * _volts(real) + 1j * y * _volts(imag), "field", real
    size = next((parts[p] for p in ("mag", "db", "db20", "db10", "log") if p in parts), None)
    for column, angle in parts.values():
        if column.is_phase:
            phasors = np.exp(1j * angle * angle_scale(column, column.part))
            if size is None:
                return phasors, "phase", column
            return _magnitude(*size) * phasors, "field", size[0]
    if size is not None:
        return _magnitude(*size) + 0j, "magnitude", size[0]
    ((column, values),) = parts.values()
    if column.part == "re":
        return values * _volts(column) + 0j, "re", column
    return 1j * values * _volts(column), "im", column
