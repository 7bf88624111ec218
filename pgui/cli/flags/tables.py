"""The flags that answer what a table leaves unclear. They serve every table of a command."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from pgui.cli import paths
from pgui.common import InputError
from pgui.formats.tables.choices import PATTERN_PREFIX, TableChoices

_NO_OTHER_TABLE = ("patterns", "pattern", "element", "second_element", "touchstone")
_LABELS = "port element channel"
_SIGNALS = f"{_LABELS} gain amplitude power phase real imag complex frequency"
_ANGLES = "angle theta phi azimuth elevation"
_SHARED_NAMES = dict.fromkeys(("positions", "groups", "channel_map"), _LABELS)
_SHARED_NAMES |= dict.fromkeys(("weights", "states", "calibration"), _SIGNALS)
_SHARED_NAMES |= dict.fromkeys(("mask", "polygon"), _ANGLES)


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("tables").add_argument
    add("--unit", action="append", help="for columns that state none: mm, wl, dB, linear, rad…")
    add(
        "--columns",
        action="append",
        metavar="x=TITLE,y=3",
        help="which column holds what, by its title or number; port=none takes rows in order; "
        "for patterns, such as theta=1,gain_dbi=3",
    )
    add("--sheet", metavar="NAME", help="which sheet of a workbook")


def _columns(texts: list[str]) -> dict[str, str]:
    columns = {}
    for pair in (pair for text in texts for pair in text.split(",")):
        name, _, column = pair.partition("=")
        if not name.strip() or not column.strip():
            raise InputError(f"--columns takes pairs such as x=2,y=Height, not {pair!r}.")
        columns[name.strip().lower()] = column.strip()
    return columns


def _contested(options: Namespace) -> frozenset[str]:
    """The names of quantities that the command's other tables share with tables of patterns."""
    given = [flag for flag in paths.input_flags(options) if flag not in _NO_OTHER_TABLE]
    every = " ".join(_SHARED_NAMES.values())
    return frozenset(name for flag in given for name in _SHARED_NAMES.get(flag, every).split())


def choices_of(options: Namespace) -> TableChoices:
    """The same value for the whole command, so that it learns which answers were needed."""
    given = vars(options)
    if "table_choices" not in given:
        units = [unit for text in given.get("unit") or () for unit in text.split(",")]
        columns = _columns(given.get("columns") or [])
        options.table_choices = TableChoices(
            units, columns, given.get("sheet"), contested=_contested(options)
        )
    choices: TableChoices = options.table_choices
    return choices


def without_effect(options: Namespace) -> list[str]:
    """A sentence for each answer that no table asked for."""
    choices = choices_of(options)
    has_patterns = any(flag in _NO_OTHER_TABLE[:-1] for flag in paths.input_flags(options))
    sentences = []
    for answer in choices.unused:
        if answer in choices.units:
            sentences.append(f"--unit {answer} had no effect: no column lacks a unit of its kind.")
        elif answer in choices.columns:
            hint = f" For the patterns, write {PATTERN_PREFIX}{answer}."
            sentences.append(
                f"--columns {answer} had no effect: no table has such a quantity."
                + hint * (answer in choices.contested and has_patterns)
            )
        else:
            sentences.append(f"--sheet {answer} had no effect: no table has such a sheet.")
    return sentences
