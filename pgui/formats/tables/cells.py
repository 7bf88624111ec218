"""One line or cell of a table: splitting it, and reading a number from it."""

from __future__ import annotations

import cmath
import csv
import math
import re

DELIMITERS = "\t;,|"
_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"[-+]?{_UNSIGNED}")
_IMAGINARY = rf"(?:{_UNSIGNED}\*?[ij]|[ij]\*?{_UNSIGNED}|[ij])"
_CARTESIAN = re.compile(rf"([-+]?{_UNSIGNED}(?=[-+]))?(?:\+(?=-))?([-+]?)({_IMAGINARY})")
_POLAR = re.compile(rf"({_UNSIGNED})[∠<@]([-+]?{_UNSIGNED})(?:°|deg)")
_SWITCH = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "on"), True)
_SWITCH |= dict.fromkeys(("0", "0.0", "0,0", "false", "no", "off"), False)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def split_line(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line. The delimiter " " stands for any run of blanks."""
    line = line.replace("\0", "")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells if cell or delimiter != " "]


def split_header(line: str) -> tuple[list[str], str]:
    """A header's cells, and the delimiter that gives the most of them."""
    bare = re.sub(r'"[^"]*"', "", line)
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|'[^']*'|\|\w+\|(?![\w ]*\|)", "", bare)
    delimiter = next((d for d in DELIMITERS if d in bare), " ")
    if delimiter == " " and '"' not in line:  # a blank before a unit joins, not separates
        return re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])*", line), " "
    return split_line(line, delimiter), delimiter


def column_key(cell: str) -> str:
    """``X [mm]``, ``x (mm)`` and ``x_mm`` all as ``x_mm``."""
    return "_".join(re.findall(r"[^\W_]+|[°%]", cell.casefold()))


def looks_numeric(cell: str) -> bool:
    """Whether a cell begins as a number does, with a unit or an imaginary part or not."""
    return re.match(r"\(?[-+−]? ?[.,]?[0-9]", cell) is not None


def parse_number(text: str, decimal_comma: bool = True) -> float | None:
    """A finite number, or None."""
    plain = text.strip().replace("−", "-")
    plain = plain.replace(",", ".") if decimal_comma else plain
    value = float(plain) if _NUMBER.fullmatch(plain) else math.nan
    return value if math.isfinite(value) else None


def parse_complex(text: str) -> complex | None:
    """A finite number such as ``0.5``, ``1 - 2i``, ``(1+2j)``, ``1+j2`` or ``0.5∠30°``, or None."""
    plain = text.strip().removeprefix("(").removesuffix(")").lower().replace("−", "-")
    if "," in plain and text.lstrip().startswith("("):  # (1,5) may be a pair
        return None
    plain = re.sub(r"\s*([-+*∠<@ij°]|deg)\s*", r"\1", plain).replace(",", ".")
    value = complex(math.nan)
    if _NUMBER.fullmatch(plain):
        value = complex(float(plain))
    elif match := _CARTESIAN.fullmatch(plain):
        value = complex(float(match[1] or 0), float(match[2] + (match[3].strip("ij*") or "1")))
    elif (match := _POLAR.fullmatch(plain)) and math.isfinite(float(match[2])):
        value = cmath.rect(float(match[1]), math.radians(float(match[2])))
    return value if cmath.isfinite(value) else None


def parse_switch(text: str) -> bool | None:
    return _SWITCH.get(text.lower())


def guard_text(text: str) -> str:
    """Text that a spreadsheet will not run: a leading apostrophe marks it as text."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def unguard_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and guard_text(cell[1:]) == cell else cell
