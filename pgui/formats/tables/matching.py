"""The one way in which a table's rows find their ports: by name, number, or chip and channel.

Row order serves only where a table has no labels. Labels that fit no port are refused.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import NoReturn

import numpy as np

from pgui.common import InputError, Ints, list_some
from pgui.formats.tables.cells import parse_number, unguard_text
from pgui.formats.tables.columns import Columns
from pgui.formats.tables.labels import (
    CHANNEL,
    CHIP,
    ELEMENT,
    LABELS,
    NAME,
    PORT,
    counted_places,
    numbers_in,
    only_counts_rows,
    refuse_hidden_labels,
    taken_in_order,
)
from pgui.formats.tables.quantities import Quantity


@dataclass(frozen=True)
class PortList:
    """What rows are matched to. ``places`` is each one's (chip, channel), where that is known.

    A table may also list the ``left_out`` names, whose rows are then not used.
    """

    names: tuple[str, ...]
    places: tuple[tuple[int, int], ...] = ()
    left_out: tuple[str, ...] = ()


def _exact(name: str) -> str:
    return name.strip().casefold()


def _loose(name: str) -> str:
    """Without HFSS's first mode or terminal, and without blanks: ``Port 1:1`` is ``port1``."""
    return re.sub(r"[\s_]", "", re.sub(r"(:1|_t1)$", "", _exact(name)))


class _Matcher:
    """Each method gives every row's port, or None where the labels are not of its kind.

    A port that was left out counts on from the last one in use.
    """

    def __init__(self, columns: Columns, ports: PortList) -> None:
        self.columns, self.table, self.ports = columns, columns.table, ports
        self.count = len(ports.names)

    def cells(self, place: int) -> list[str]:
        return [unguard_text(cell) for cell in self.table.texts(place)]

    def refuse(self, place: int, cause: str) -> NoReturn:
        self.columns.ask(
            f", column {self.table.title(place)}: {cause}. The ports are "
            f"{list_some(self.ports.names, 4)}. Label the rows with these, or with numbers from 0 "
            "or 1, or take them in order (--columns port=none).",
            PORT,
        )

    def by_name(self, place: int) -> list[int] | None:
        cells, names = self.cells(place), (*self.ports.names, *self.ports.left_out)
        unknown = cells
        for plain in (str.strip, _exact, _loose):
            known = {plain(name): port for port, name in enumerate(names)}
            if len(known) == len(names):
                unknown = [cell for cell in cells if plain(cell) not in known]
                if not unknown:
                    return [known[plain(cell)] for cell in cells]
        if len(unknown) < len(cells) and self.in_words(place):
            self.refuse(place, f"no port is named {list_some([repr(c[:40]) for c in unknown])}")
        return None

    def by_number(self, place: int, of_names: bool) -> list[int] | None:
        """A number is the port's place in the array, or the number in the port's name.

        Where both fit and differ, ``of_names`` decides.
        """
        numbers, title = numbers_in(self.cells(place)), self.table.title(place)
        if numbers is None:
            return None
        counted, named = counted_places(numbers, self.count), None
        own = numbers_in([*self.ports.names, *self.ports.left_out]) or []
        known = {number: port for port, number in enumerate(own)}
        if own and len(known) == len(own) and set(own[: self.count]) <= set(numbers) <= set(own):
            named = [known[number] for number in numbers]
        if counted and named and counted != named:
            meant = "the number in a port's name" if of_names else "a port's place in the array"
            self.columns.notes.append(f"{self.table.source}: {title} is taken as {meant}.")
        found = (named or counted) if of_names else (counted or named)
        if found is None:
            distinct = len(set(numbers))
            self.refuse(
                place,
                f"{distinct} different numbers from {min(numbers)} to {max(numbers)} do not count "
                f"{self.count} ports",
            )
        return found

    def by_place(self) -> list[int]:
        chip, channel = self.columns.place(CHIP), self.columns.place(CHANNEL)
        chips, channels = numbers_in(self.cells(chip)), numbers_in(self.cells(channel))
        if chips is None or channels is None:
            self.refuse(channel if chips else chip, "chips and channels must be numbered")
        pairs = list(zip(chips, channels, strict=True))
        places = self.ports.places
        if not places:
            places = tuple(product(sorted(set(chips)), sorted(set(channels))))[: self.count]
            self.columns.notes.append(
                f"{self.table.source}: the ports are taken as wired in the order of their chips "
                "and channels. If they are not, give a channel map (--channel-map)."
            )
        first_chip, first_channel = (min(each) for each in zip(*places, strict=True))
        shifts = (first_chip - min(chips), first_channel - min(channels))
        shifted = [(a + shifts[0], b + shifts[1]) for a, b in pairs]
        known = {place: port for port, place in enumerate(places)}
        counts_otherwise = max(map(abs, shifts)) <= 1 and set(shifted) == set(places)
        for line, pair in zip(self.table.lines, pairs, strict=True):
            if pair not in known and not counts_otherwise:  # from 0, where the other is from 1
                self.columns.ask(
                    f", line {line}: no port is on chip {pair[0]}, channel {pair[1]}. Give the "
                    "board's channel map (--channel-map)."
                )
        return [known[pair] for pair in (shifted if counts_otherwise else pairs)]

    def by_channel(self, place: int) -> list[int] | None:
        """A channel with no chip follows the wiring, which is clear only on a single chip."""
        places = self.ports.places
        if list(places) == sorted(places) or numbers_in(self.cells(place)) is None:
            return self.by_number(place, of_names=False)
        if len({chip for chip, _ in places}) > 1:
            self.columns.ask(
                f": with a channel map, {self.table.title(place)} could count the elements or the "
                "chips' channels. Add a column chip, or say that it is the element (--columns)."
            )
        wired = sorted(range(self.count), key=places.__getitem__)
        ranks = counted_places(numbers_in(self.cells(place)), self.count)
        if ranks is None:
            self.refuse(place, f"these are not the chip's {self.count} channels")
        return [wired[rank] for rank in ranks]

    def by_label(self, quantity: Quantity, place: int) -> list[int] | None:
        if quantity is CHIP:
            return self.by_place() if CHANNEL in self.columns else self.by_number(place, False)
        if quantity is CHANNEL:
            return self.by_channel(place)
        return self.by_number(place, of_names=quantity in (PORT, NAME))

    def in_words(self, place: int) -> bool:
        return any(parse_number(cell) is None for cell in self.cells(place))

    def _names_of_another_array(self, label: tuple[Quantity, int]) -> bool:
        """Numbers within such names say less than a column that counts the elements."""
        return label[0] is PORT and ELEMENT in self.columns and self.in_words(label[1])

    def _note_other_numbers(self, place: int, ports: list[int]) -> None:
        """Where the ports have no names of their own, ``port`` may well be a beamformer's."""
        columns, nameless = self.columns, tuple(str(n + 1) for n in range(self.count))
        if self.ports.names == nameless and ELEMENT in columns and not columns.chosen(PORT):
            other = columns.places[ELEMENT.name][0]
            if counted_places(numbers_in(self.cells(other)), self.count) not in (None, ports):
                columns.notes.append(
                    f"{self.table.source}: {self.table.title(place)} and {self.table.title(other)} "
                    "number the rows differently, and the first is followed (--columns)."
                )

    def match(self, labels: Sequence[Quantity]) -> list[int] | None:
        columns = self.columns
        chosen = [
            quantity for quantity in labels if columns.chosen(quantity) and quantity in columns
        ]
        if CHIP in chosen or CHANNEL in chosen:
            chosen = [quantity for quantity in labels if quantity in (*chosen, CHIP, CHANNEL)]
        found = [(q, place) for q in chosen or labels for place in columns.places.get(q.name, [])]
        for quantity, place in found:
            if (quantity is PORT or self.in_words(place)) and (ports := self.by_name(place)):
                self._note_other_numbers(place, ports)
                return ports
        names = set(map(_loose, self.ports.names))
        for place in columns.unread:
            cells = self.cells(place)
            if set(map(_loose, cells)) == names and self.in_words(place):
                return self.by_name(place)
        for quantity, place in sorted(found, key=self._names_of_another_array):
            if ports := self.by_label(quantity, place):
                if place != found[0][1]:
                    columns.notes.append(
                        f"{self.table.source}: {self.table.title(found[0][1])} names other ports, "
                        f"so the rows are matched by {self.table.title(place)}."
                    )
                return ports
        if found:
            cells = [repr(cell[:40]) for cell in self.cells(found[0][1])]
            self.refuse(found[0][1], f"no port is named {list_some(cells, 3)}")
        return None


def ports_of_rows(
    columns: Columns, ports: PortList, labels: Sequence[Quantity] = LABELS
) -> Ints | None:
    """Each row's port, or None for a table with no labels. Ports may have several rows."""
    found = None if taken_in_order(columns) else _Matcher(columns, ports).match(labels)
    if found is None:
        return None
    if missing := sorted(set(range(len(ports.names))) - set(found)):
        names = list_some([ports.names[port] for port in missing])
        raise InputError(f"{columns.source} has no row for the port {names}.")
    return np.array(found)


def rows_of_ports(columns: Columns, ports: PortList, labels: Sequence[Quantity] = LABELS) -> Ints:
    """The one row of each port."""
    table, count = columns.table, len(ports.names)
    if not count <= len(table.rows) <= count + len(ports.left_out):
        raise InputError(f"{table.source} has {len(table.rows)} rows for {count} elements.")
    found = ports_of_rows(columns, ports, labels)
    if found is None or only_counts_rows(columns, labels):
        refuse_hidden_labels(columns)
    if found is None:
        if len(table.rows) != count:
            raise InputError(f"{table.source} has {len(table.rows)} rows for {count} elements.")
        return np.arange(count)
    rows = np.argsort(found, kind="stable")
    for first, second in pairwise(rows):
        if found[first] == found[second]:
            name = (*ports.names, *ports.left_out)[found[first]]
            raise InputError(
                f"{table.source}, lines {table.lines[first]} and {table.lines[second]}: both are "
                f"for the port {name}."
            )
    return rows[:count]


def rows_of_chosen(columns: Columns, ports: PortList, chosen: Sequence[int]) -> Ints:
    """The row of each chosen port, in a table for all the ports or for the chosen ones."""
    if len(columns.table.rows) == len(ports.names):
        return rows_of_ports(columns, ports)[list(chosen)]
    names = tuple(ports.names[port] for port in chosen)
    left_out = tuple(name for port, name in enumerate(ports.names) if port not in set(chosen))
    return rows_of_ports(columns, replace(ports, names=names, left_out=left_out))
