"""The kinds of cell in a table of beams: each turns a setting into text, and back."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pgui.common import InputError
from pgui.design import Design
from pgui.formats.inputs.hardware_files import load_hardware
from pgui.formats.inputs.masks import read_mask
from pgui.formats.inputs.polygons import read_polygon
from pgui.formats.storage.values import Decoder
from pgui.formats.tables.cells import parse_number, parse_switch
from pgui.formats.tables.choices import TableChoices
from pgui.formats.units import parse_frequency, parse_numbers, split_quantity, unit_named
from pgui.synthesis.beam import KeepOut
from pgui.synthesis.mask import AXES, Mask, MaskRow

T = TypeVar("T")
NONE_WORDS = ("none", "auto", "-", "–", "—", "n/a", "na", "free")
"""In a cell, these ask for no limit, or leave the choice to the solver."""
_FREE_LEVEL = "_"
"""In a mask's row, a limit that is not set."""


def number_text(value: float) -> str:
    """The shortest text that gives this very number back."""
    return repr(float(value) + 0.0).removesuffix(".0")


@dataclass
class Files:
    """The files that cells name, each read once. A relative path starts from ``folder``."""

    folder: Path = field(default_factory=Path)
    choices: TableChoices = field(default_factory=TableChoices)
    notes: list[str] = field(default_factory=list)
    _read: dict[tuple[object, ...], Any] = field(default_factory=dict)

    def path(self, text: str) -> Path:
        """A table may have been written on Windows."""
        path = self.folder / text.strip()
        return path if path.exists() else self.folder / text.strip().replace("\\", "/")

    def once(self, key: tuple[object, ...], read: Callable[[], T]) -> T:
        if key not in self._read:
            self._read[key] = read()
            self.notes += self._read[key].notes
        loaded: T = self._read[key]
        return loaded


class Cell:
    """``empty`` is the value for which one of ``NONE_WORDS`` stands, if it ``may_be_empty``."""

    empty: Any = None
    may_be_empty = True

    def text(self, value: Any) -> str:
        """Of a value that is not ``empty``."""
        return str(value)

    def value(self, text: str, design: Design, files: Files) -> Any:
        """What this text asks of a beam that is otherwise ``design``."""
        raise NotImplementedError


@dataclass
class Number(Cell):
    unit: str = ""
    may_be_empty: bool = True
    whole: bool = False

    def text(self, value: float) -> str:
        return number_text(value)

    def value(self, text: str, design: Design, files: Files) -> float:
        digits, unit = re.fullmatch(r"(.*?)\s*([^\d.,\s]*)", text).groups()  # type: ignore[union-attr]
        is_own_unit = unit.casefold() in ("", self.unit.casefold())
        is_degrees = self.unit == "°" and unit_named(unit) == "deg"
        number = parse_number(digits)
        if number is None or not (is_own_unit or is_degrees):
            wanted = "a number of degrees" if self.unit == "°" else f"a number of {self.unit}"
            raise InputError(f"{text[:40]!r} is not {wanted if self.unit else 'a number'}.")
        if self.whole and number != int(number):
            raise InputError(f"{text[:40]!r} is not a whole number.")
        return int(number) if self.whole else number


@dataclass
class Choice(Cell):
    """One of the keys of ``labels``, by its key, its label or one of the ``others``."""

    labels: Mapping[str, str]
    others: Mapping[str, str] = field(default_factory=dict)
    may_be_empty: bool = False

    def value(self, text: str, design: Design, files: Files) -> str:
        known = {label.casefold(): key for key, label in self.labels.items()}
        known |= {**self.others, **{key: key for key in self.labels}}
        if text.casefold() not in known:
            raise InputError(f"{text[:40]!r} is not one of {', '.join(self.labels)}.")
        return known[text.casefold()]


class Switch(Cell):
    empty = False

    def text(self, value: bool) -> str:
        return "yes"

    def value(self, text: str, design: Design, files: Files) -> bool:
        if (is_on := parse_switch(text)) is None:
            raise InputError(f"{text[:40]!r} is neither yes nor no.")
        return is_on


class Band(Cell):
    """Such as "9.5 to 10.5 GHz"."""

    def text(self, value: tuple[float, float]) -> str:
        is_exact = all(hz / 1e9 * 1e9 == hz for hz in value)
        scale, unit = (1e9, "GHz") if is_exact else (1, "Hz")
        return f"{number_text(value[0] / scale)} to {number_text(value[1] / scale)} {unit}"

    def value(self, text: str, design: Design, files: Files) -> tuple[float, float]:
        ends = re.split(r"\s*(?:\bto\b|\.\.+|(?<![eE])[-–:;])\s*", text)
        ends = ends if len(ends) > 1 else text.split(",")
        quantities = [quantity for end in ends if (quantity := split_quantity(end))]
        if not len(ends) == len(quantities) == 2:
            raise InputError(f"{text[:40]!r} is not a band. Write it like 9.5 to 10.5 GHz.")
        low = ends[0] if quantities[0][1] else ends[0] + quantities[1][1]
        return parse_frequency(low), parse_frequency(ends[1])


def _groups(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _numbers_text(values: Any) -> str:
    return " ".join(_FREE_LEVEL if value is None else number_text(value) for value in values)


def _spaced_numbers(text: str, what: str, *counts: int) -> list[float]:
    """Commas stand between the numbers, unless blanks alone do and commas are decimal marks."""
    if re.search(r"\d,\d", text) and re.search(r"[^,\s]\s+[^,\s]", text):
        text = text.replace(",", ".")
    return parse_numbers(text.replace("−", "-"), what, *counts)


class KeepOuts(Cell):
    """Each as "centre width level", with an elevation or not, or as "horizon width level"."""

    empty = ()

    def text(self, value: tuple[KeepOut, ...]) -> str:
        def one(each: KeepOut) -> str:
            if each.horizon:
                return f"horizon {_numbers_text((each.width_deg, each.level_db))}"
            return _numbers_text(astuple(each)[: 4 if each.elevation_deg else 3])

        return "; ".join(map(one, value))

    def value(self, text: str, design: Design, files: Files) -> tuple[KeepOut, ...]:
        def one(part: str) -> KeepOut:
            if part.casefold().startswith("horizon"):
                numbers = part[len("horizon") :].lstrip(" ,:")
                width_deg, level_db = _spaced_numbers(numbers, "A keep-out along the horizon", 2)
                return KeepOut(0.0, width_deg, level_db, horizon=True)
            return KeepOut(*_spaced_numbers(part, "A keep-out (centre, width, dB)", 3, 4))  # type: ignore[arg-type]

        return tuple(map(one, _groups(text)))


class Corners(Cell):
    """A polygon's file, or its corners, each as "azimuth elevation"."""

    empty = ()

    def text(self, value: tuple[tuple[float, float], ...]) -> str:
        return "; ".join(map(_numbers_text, value))

    def value(self, text: str, design: Design, files: Files) -> Any:
        if ";" in text:
            return tuple(tuple(_spaced_numbers(part, "A corner", 2)) for part in _groups(text))
        path, phi_deg = files.path(text), design.cut_phi_deg or 0.0
        loaded = files.once((path, phi_deg), lambda: read_polygon(path, phi_deg, files.choices))
        return loaded.corners_deg


class MaskCell(Cell):
    """A mask's file, or its axis and its rows, as in "theta: -10 0 _ _; 10 0 _ _"."""

    def text(self, value: Mask) -> str:
        return f"{value.axis}: " + "; ".join(_numbers_text(astuple(row)) for row in value.rows)

    def value(self, text: str, design: Design, files: Files) -> Mask:
        axis, _, rows = text.partition(":")
        if axis not in AXES:
            path = files.path(text)
            return files.once(("mask", path), lambda: read_mask(path, files.choices)).mask
        number = Number()
        levels: Any = [
            [None if word == _FREE_LEVEL else number.value(word, design, files) for word in words]
            for words in map(str.split, _groups(rows))
        ]
        if any(len(row) != len(fields(MaskRow)) for row in levels):
            raise InputError("A mask's row is an angle, a floor, a ceiling and a ceiling in dBi.")
        return Mask(levels, axis)


def _plain_text(value: Any) -> str:
    if isinstance(value, tuple):
        return " | ".join(" ".join(map(_plain_text, astuple(each))) for each in value)
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    return value if isinstance(value, str) else number_text(value)


def _plain_value(text: str) -> Any:
    """A number, true, false or null, or else the text itself."""
    if (number := parse_number(text, decimal_comma=False)) is not None:
        return number
    return {"true": True, "false": False, "null": None}.get(text, text)


@dataclass
class Record(Cell):
    """A dataclass of this ``kind``, as "field=value; field=value". Other fields take defaults.

    A field that lists dataclasses has the values of each in their order, with | between them.
    """

    kind: Any

    def text(self, value: Any) -> str:
        given = [(f.name, getattr(value, f.name), f.default) for f in fields(value) if f.init]
        pairs = [pair for *pair, default in given if pair[1] != default]
        pairs = pairs or [list(given[0][:2])]  # with no field at all, the cell would be empty
        return "; ".join(f"{name}={_plain_text(each)}" for name, each in pairs)

    def _node(self, name: str, text: str) -> Any:
        hint = get_type_hints(self.kind)[name]
        if get_origin(hint) is not tuple:
            return _plain_value(text)
        names = [each.name for each in fields(get_args(hint)[0])]
        items = [re.findall(r"[^\s,]+", item) for item in text.split("|")]
        return [{names[n]: _plain_value(word) for n, word in enumerate(item)} for item in items]

    def value(self, text: str, design: Design, files: Files) -> Any:
        try:
            pairs = ([word.strip() for word in part.split("=")] for part in _groups(text))
            node = {name: self._node(name, given) for name, given in pairs}
            return Decoder(node, self._no_array).decode(node, self.kind)
        except InputError:
            raise
        except (TypeError, ValueError, LookupError):
            names = ", ".join(each.name for each in fields(self.kind))
            raise InputError(f"{text[:40]!r} is not field=value; … for {names}.") from None

    @staticmethod
    def _no_array(description: object) -> Any:
        raise TypeError("a cell holds no array")


@dataclass
class Measurement(Cell):
    """The file of a calibration, or of the measured states of one part or of both."""

    name: str
    empty = ()

    def value(self, text: str, design: Design, files: Files) -> Any:
        path, is_calibration = files.path(text), self.name == "calibration"
        states, calibration = ([], path) if is_calibration else ([path], None)
        loaded = files.once(
            (is_calibration, path),
            lambda: load_hardware(
                design.hardware, design.array, None, states, calibration, files.choices
            ),
        )
        if not (value := getattr(loaded.hardware, self.name)):
            raise InputError(f"{path} holds no {self.name.replace('_', ' ')}.")
        return value
