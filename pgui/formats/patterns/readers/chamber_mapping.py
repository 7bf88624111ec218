"""The user's answers about a table of patterns: which column is which, and how its angles count.

An answer's name is read like a column's title, so ``gain_dbi=3`` says that column 3 is as if it
were titled "Gain (dBi)". One mapping serves every table of an import.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pgui.common import InputError
from pgui.formats.patterns.readers.chamber_columns import LEVELS, SWEEPS, Title, title_of
from pgui.formats.tables.cells import parse_number
from pgui.formats.tables.choices import NO_COLUMN, PATTERN_PREFIX, TableChoices
from pgui.formats.tables.columns import UnclearTableError, chosen_place
from pgui.formats.tables.table import Table

SKIP = "skip"
OPTIONS = {
    "angle_sign": ("1", "-1"),
    "phi_sign": ("1", "-1"),
    "phase_sign": ("1", "-1"),
    "hv": ("spherical", "ludwig", "cuts", "ports"),
    "levels": ("dbi", "relative"),
    "labels": ("ports",),
}
"""The answers that name no column, and what each may be."""
ACROSS = ("theta", "phi", "angle", "azimuth", "elevation", "frequency", "port")
_ANGLES = ("deg", "rad")


def unclear(text: str) -> UnclearTableError:
    """A question that a mapping can answer."""
    return UnclearTableError(text, None)


@dataclass(frozen=True)
class ColumnAnswer:
    """The user's ``name`` for some ``columns``, and the ``title`` that it stands for."""

    name: str
    title: Title
    columns: str


@dataclass(frozen=True)
class PatternMapping:
    """``across`` titles the numbers in a matrix's header, and ``cells`` those under them.

    The swept angle is ``angle_sign`` × (the table's - ``broadside_deg``). ``hv`` says what H and V
    are, ``levels`` what plain dB are, and ``labels`` that unknown labels are ports.
    """

    answers: tuple[ColumnAnswer, ...] = ()
    across: str = ""
    cells: str = ""
    broadside_deg: float = 0.0
    angle_sign: int = 1
    phi_sign: int = 1
    phase_sign: int | None = None
    hv: str = ""
    levels: str = ""
    labels: str = ""

    @property
    def names_columns(self) -> bool:
        return bool(self.answers or self.across or self.cells)


def _setting(name: str, text: str) -> dict[str, Any] | None:
    """The field of a mapping that this answer sets, or None if it names columns."""
    if name in OPTIONS:
        if (word := text.casefold().removeprefix("+")) not in OPTIONS[name]:
            raise InputError(f"{name} must be {' or '.join(OPTIONS[name])}, not {text!r}.")
        return {name: int(word) if name.endswith("_sign") else word}
    if name == "broadside":
        if (degrees := parse_number(text)) is None or abs(degrees) > 360:
            raise InputError(f"broadside must be an angle in degrees, not {text!r}.")
        return {"broadside_deg": degrees}
    if name == "across" and title_of(text).role not in ACROSS:
        raise InputError(f"across must be one of {', '.join(ACROSS)}, not {text!r}.")
    if name == "cells" and not _names_values(text):
        raise InputError(f"cells must be a quantity such as gain_dbi or phase_deg, not {text!r}.")
    return {name: text} if name in ("across", "cells") else None


def _names_values(name: str) -> bool:
    """Not so ``phase_code`` or ``x``, which belong to other kinds of table."""
    title = title_of(name)
    is_known = title.is_value and (not title.may_be_complex or "complex" in name)
    return is_known and bool(re.fullmatch(r"((p|port) ?\d+)?", title.label))


def _own_answers(choices: TableChoices) -> dict[str, tuple[str, str]]:
    """By the name as given: the name without its prefix, and the answer."""
    return {
        given: (given.removeprefix(PATTERN_PREFIX), str(answer).strip())
        for given, answer in choices.columns.items()
        if given not in choices.contested
    }


def mapping_in(choices: TableChoices, use: bool = False) -> PatternMapping:
    """The answers that concern patterns. With ``use``, they are marked as needed."""
    settings: dict[str, Any] = {"levels": "dbi"} if choices.in_dbi else {}
    answers = []
    for given, (name, text) in _own_answers(choices).items():
        title = Title("") if name == SKIP else title_of(name)
        if (setting := _setting(name, text)) is not None:
            settings |= setting
        elif name == SKIP or _names_values(name) or (title.role and not title.is_value):
            answers.append(ColumnAnswer(name, title, text))
        else:
            continue
        choices.used.update([given] * use)
    choices.used.update(["dB"] * (use and choices.in_dbi))
    return PatternMapping(tuple(answers), **settings)


def places_of(titles: Sequence[str], columns: str) -> list[int] | None:
    """From a title or a number, a range such as ``2-5``, or several joined by +."""
    if (place := chosen_place(list(titles), columns)) is not None:
        return [place]
    places = []
    for part in columns.split("+"):
        span = re.fullmatch(r"\s*(\d{1,6})-(\d{1,6})\s*", part)
        each = [str(n) for n in range(int(span[1]), int(span[2]) + 1)] if span else [part]
        places += [chosen_place(list(titles), one) for one in each]
    return None if None in places or not places else [place or 0 for place in places]


def _kind(title: Title) -> str:
    """Columns of one kind are alternatives: once the user names one, the others are not read."""
    if title.role in (*LEVELS, "values"):
        return "level"
    return "sweep" if title.role in SWEEPS[:-1] else title.role


def _as_answered(table: Table, place: int, own: Title, said: Title) -> Title:
    """What the user says of a column, with whatever else its own title states."""
    is_angle = said.role in (*SWEEPS, "phase")
    if own.unit and said.role and own.role and (own.unit in _ANGLES) != is_angle:
        raise unclear(f"{table.source}: {table.title(place)} is in the wrong unit for that.")
    if not said.role:
        return said
    if not said.is_value:
        return replace(said, unit=own.unit or said.unit)
    # Plain dB leave room for the user's dBi.
    unit = said.unit if own.unit == "db" and said.unit.startswith("db") else own.unit or said.unit
    return Title(
        "normalised" if own.role == "normalised" and said.role in LEVELS else said.role,
        unit,
        said.component if own.component == "co" else own.component,
        said.label,
        own.frequency_hz or said.frequency_hz,
        said.phi_deg if own.phi_deg is None else own.phi_deg,
    )


def mapped_titles(table: Table, titles: Sequence[Title], mapping: PatternMapping) -> list[Title]:
    """The table's own ``titles``, with the user's answers in their place."""
    mapped: dict[int, Title] = {}
    for answer in mapping.answers:
        if answer.columns.casefold() == NO_COLUMN:
            continue
        places = places_of(table.titles, answer.columns)
        if places is None:
            raise unclear(
                f"{table.source} has no column {answer.columns} for {answer.name}. It has "
                f"{table.listed_titles}."
            )
        if len(places) > 1 and answer.title.role and not answer.title.is_value:
            raise unclear(f"{table.source}: only one column can be {answer.name}.")
        alike: dict[Title, list[int]] = defaultdict(list)
        for place in places:
            if place in mapped:
                raise unclear(f"{table.source}: {table.title(place)} is given two meanings.")
            mapped[place] = _as_answered(table, place, titles[place], answer.title)
            alike[replace(mapped[place], unit="")].append(place)
        for title, own in alike.items():  # columns that nothing else tells apart are ports
            for number, place in enumerate(own if title.is_value and own[1:] else (), 1):
                mapped[place] = replace(mapped[place], label=f"p{number}")
    answered = {_kind(answer.title) for answer in mapping.answers}
    # A phase that is not named goes with the level whose label it shares.
    labels = {titles[n].label: title.label for n, title in mapped.items() if title.is_value}

    def unanswered(title: Title) -> Title:
        if _kind(title) in answered or (title.is_value and labels and title.label not in labels):
            return Title("")
        return replace(title, label=labels.get(title.label, title.label))

    return [mapped.get(place) or unanswered(title) for place, title in enumerate(titles)]
