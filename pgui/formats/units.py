"""Units as files and people write them."""

from __future__ import annotations

import re

from pgui.common import InputError, require_range

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6, "in": 0.0254}
METRES |= {"meter": 1.0, "metre": 1.0, "inch": 0.0254, "mil": 2.54e-5, "ft": 0.3048}
VOLTS = {"kv": 1e3, "v": 1.0, "mv": 1e-3, "uv": 1e-6, "µv": 1e-6, "μv": 1e-6, "nv": 1e-9}
VOLTS |= {"pv": 1e-12, "fv": 1e-15}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?)\s*([^\d\s.,]*)\s*")


def split_quantity(text: str) -> tuple[float, str] | None:
    """``3.5GHz`` as (3.5, "ghz"), or None if the text is no number with a unit."""
    match = _QUANTITY.fullmatch(text)
    return (float(match[1].replace(",", ".")), match[2].lower()) if match else None


def parse_frequency(text: str) -> float:
    """Hertz from ``3.5GHz``, ``3500 MHz`` or ``3.5e9``."""
    value, unit = split_quantity(text) or (0.0, "?")
    if (
        (unit or "hz") not in HERTZ
        or (not unit and value < 1e5)
        or re.search(r",\d{3}(?!\d)", text)
    ):
        raise InputError(f"{text!r} is not a frequency. Write it like 3.5GHz.")
    require_range("The frequency", value * HERTZ[unit or "hz"], 1e3, 1e15, " Hz")
    return value * HERTZ[unit or "hz"]


def format_frequency(hertz: float) -> str:
    return f"{hertz / 1e9:.9g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.9g} MHz"


def parse_numbers(text: str, what: str, *counts: int) -> list[float]:
    """Numbers between commas, colons or blanks; as many as one of ``counts``, if any are given."""
    parts = re.split(r"\s*[,;:]\s*|\s+", text.strip())
    found = [split_quantity(part) for part in parts]
    values = [pair[0] for pair in found if pair and not pair[1]]
    if len(values) < len(parts) or (counts and len(values) not in counts):
        wanted = " or ".join(map(str, counts)) or "a list of"
        raise InputError(f"{what} takes {wanted} numbers, not {text!r}.")
    return values


LENGTH_UNITS = ("mm", "wl", "m", "cm", "um", "in", "mil", "ft")
LEVEL_UNITS = ("dB", "linear", "%", "V", "mV", "W", "mW")
ANGLE_UNITS = ("deg", "rad")
FREQUENCY_UNITS = ("GHz", "MHz", "kHz", "Hz")
"""The units of a table's columns, the usual ones first. W and mW are powers, not amplitudes."""
DIPOLE_DBI = 2.15
_REFERENCES = {
    "db": "db db10 db20 decibel decibels",
    "dbi": "dbi dbic dbil",
    "dbd": "dbd",
    "dbr": "dbr dbc dbfs",
    "dbm": "dbm",
    "dbw": "dbw",
    "dbv": "dbv",
    "dbmv": "dbmv",
    "dbuv": "dbuv dbµv dbμv",
}
DECIBEL_WORDS = {word: unit for unit, words in _REFERENCES.items() for word in words.split()}
"""Each spelling of dB, and the reference that it names. dbr is relative to a level of its own."""
_SPELLINGS = {
    "wl": "λ λ0 lambda lambda0 lambdas wavelength wavelengths",
    "m": "meter meters metre metres",
    "mm": "millimeter millimeters millimetre millimetres",
    "cm": "centimeter centimeters centimetre centimetres",
    "um": "μm micron microns",
    "in": "inch inches",
    "mil": "mils thou",
    "ft": "foot feet",
    "dB": " ".join(DECIBEL_WORDS),
    "linear": "lin ratio",
    "%": "percent pct",
    "V": "volt volts",
    "W": "watt watts",
    "deg": "° º degs degree degrees",
    "rad": "rads radian radians",
}
UNIT_KINDS = (LENGTH_UNITS, LEVEL_UNITS, ANGLE_UNITS, FREQUENCY_UNITS)
_UNITS = {unit.casefold(): unit for kind in UNIT_KINDS for unit in kind}
_UNITS |= {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}


def unit_named(word: str) -> str | None:
    """The column unit that this word spells, as ``deg`` for ``Degrees``."""
    return _UNITS.get(word.strip().casefold())
