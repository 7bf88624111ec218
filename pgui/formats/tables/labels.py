"""The columns that say which port a row is for, and the numbers in them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from pgui.common import Ints
from pgui.formats.tables import vocabulary
from pgui.formats.tables.cells import parse_number
from pgui.formats.tables.columns import Columns
from pgui.formats.tables.quantities import Quantity

_OF_LABEL = "rf tx rx antenna ant array"
"""Words that leave a label what it is, as in ``Tx channel``."""
PORT = Quantity("port", vocabulary.PORT, qualifiers=_OF_LABEL)
ELEMENT = Quantity("element", vocabulary.ELEMENT, qualifiers=_OF_LABEL)
CHIP = Quantity(
    "chip",
    vocabulary.CHIP,
    qualifiers="address addr select",
)
CHANNEL = Quantity("channel", vocabulary.CHANNEL, qualifiers=f"{_OF_LABEL} chip")
NAME = Quantity("label", "name label designator ref ref_des refdes", exact=True)
_COUNTER = Quantity("number", "number num no nr n index idx id", exact=True)
LABELS = (PORT, ELEMENT, CHIP, CHANNEL, NAME, _COUNTER)
"""The columns that may say which port a row is for."""
_FEWEST_TO_TELL = 3
"""In fewer rows, any column may hold 1 and 0 by chance."""


def numbers_in(cells: Sequence[str]) -> list[int] | None:
    """Whole numbers, bare or each within the same text, as in ``E1`` or ``port 2``."""
    values = [parse_number(cell) for cell in cells]
    if all(value is not None and value == int(value) for value in values):
        return [int(value or 0) for value in values]
    parts = [re.split(r"([0-9]{1,9})", re.sub(r"\s", "", cell.casefold())) for cell in cells]
    if len({len(each) for each in parts}) != 1:
        return None
    columns = list(zip(*parts, strict=True))
    varying = [n for n, column in enumerate(columns) if len(set(column)) > 1] or [1]
    if len(varying) > 1 or varying[0] % 2 == 0 or len(columns) < 2:
        return None
    return [int(text) for text in columns[varying[0]]]


def counted_places(numbers: list[int] | None, count: int) -> list[int] | None:
    """Places from 0, if the numbers are all those from 0 or from 1."""
    if numbers is None or set(numbers) not in (set(range(count)), set(range(1, count + 1))):
        return None
    first = min(numbers)
    return [number - first for number in numbers]


def taken_in_order(columns: Columns) -> bool:
    """Whether the user has asked for the rows to be taken as listed."""
    chosen = [quantity for quantity in LABELS if columns.chosen(quantity)]
    return PORT in chosen and not any(quantity in columns for quantity in chosen)


def refuse_hidden_labels(columns: Columns) -> None:
    """Before rows are taken as listed: a column with an unknown title may number them otherwise."""
    count = len(columns.table.rows)
    if count < _FEWEST_TO_TELL or any(map(columns.chosen, LABELS)):
        return
    for place in columns.unread:
        order = counted_places(numbers_in(columns.table.texts(place)), count)
        if order is not None and order != sorted(order):
            columns.ask(
                f": does the column {columns.table.title(place)} number the ports? Choose it "
                f"(--columns port={place + 1}), or take the rows in order (--columns port=none).",
                PORT,
            )


def only_counts_rows(columns: Columns, labels: Sequence[Quantity] = LABELS) -> bool:
    """Whether the one label is a running number, which may count the rows and not the ports."""
    return [quantity for quantity in labels if quantity in columns] == [_COUNTER]


def own_order(columns: Columns) -> Ints:
    """The rows of a table that defines its ports: by their numbers, or else as listed.

    Any names will do here, since there are none yet to match.
    """
    count = len(columns.table.rows)
    present = [q for q in LABELS if q in columns and not taken_in_order(columns)]
    present = [q for q in present if columns.chosen(q)] or present
    wiring = (CHIP, CHANNEL) if CHIP in columns else ()  # which is the channel map's to say
    places = [columns.places[q.name][0] for q in present if q not in wiring]
    numbered = {place: numbers_in(columns.table.texts(place)) for place in places}
    if not present or only_counts_rows(columns):
        refuse_hidden_labels(columns)
    for numbers in numbered.values():
        if order := counted_places(numbers, count):
            return np.argsort(order)
    for place in places:
        *above, last = columns.table.texts(place)
        unlike = counted_places(numbers_in(above), count - 1) or (all(above) and not last)
        if numbered[place] is None and len(above) > 1 and unlike:
            columns.ask(
                f", line {columns.table.lines[-1]}: {last[:40]!r} is not labelled like the rows "
                "above. Remove the row if it is no element, or take the rows in order "
                "(--columns port=none).",
                PORT,
            )
    for place in [place for place, numbers in numbered.items() if numbers][:1]:
        columns.notes.append(
            f"{columns.source}: {columns.table.title(place)} does not count from 0 or 1 without "
            f"gaps, so the elements are numbered 1 to {count} as they are listed."
        )
    return np.arange(count)
