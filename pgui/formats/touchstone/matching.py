"""Which port of a Touchstone file belongs to each pattern."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pgui.common import InputError, list_some


@dataclass(frozen=True)
class Match:
    """The file's port, from 0, for each pattern. ``doubt`` says why that may be wrong, if so."""

    indices: list[int]
    how: str
    doubt: str = ""


def _plain(name: str) -> str:
    """HFSS names a port's first mode with or without ``:1``."""
    return name.strip().casefold().removesuffix(":1")


def _numbers(names: Sequence[str]) -> list[int] | None:
    """The one number in which names differ that are otherwise alike, such as Port1 and Port2."""
    parts = [re.split(r"([0-9]{1,9})", _plain(name)) for name in names]
    if len({tuple(part[::2]) for part in parts}) > 1:
        return None
    columns = list(zip(*(map(int, part[1::2]) for part in parts), strict=True))
    varying = [column for column in columns if len(set(column)) > 1]
    return list(varying[0]) if len(varying) == 1 and len(set(varying[0])) == len(names) else None


def _by_name(source: str, names: Sequence[str], ports: Sequence[str]) -> Match | None:
    place = {_plain(name): index for index, name in enumerate(names)}
    missing = [port for port in ports if _plain(port) not in place]
    if len(missing) == len(ports):
        return None
    if missing:
        raise InputError(f"{source} has no port {list_some(missing)}. It has {list_some(names)}.")
    indices = [place[_plain(port)] for port in ports]
    return Match(indices, "by name") if len(set(indices)) == len(ports) else None


def _by_number(names: Sequence[str], count: int, ports: Sequence[str]) -> Match | None:
    wanted, numbered = _numbers(ports), _numbers(names) if names else None
    if wanted is None:
        return None
    held = numbered or list(range(1, count + 1))
    if 0 in wanted and 0 not in held:  # files count from 0, ports from 1
        wanted = [number + 1 for number in wanted]
    elif len(ports) < count and not names and count not in wanted and set(wanted) <= set(held):
        doubt = "it is not known whether the patterns count from 0 or, as assumed, from 1"
        return Match([number - 1 for number in wanted], "by number", doubt)
    if not set(wanted) <= set(held):
        return None
    doubt = f"it names them otherwise ({list_some(names, 2)})" if names and not numbered else ""
    return Match([held.index(number) for number in wanted], "by number", doubt)


def match_ports(
    source: str, names: Sequence[str], count: int, ports: Sequence[str], listed: bool
) -> Match:
    """Match the patterns' ``ports`` to the file's ``count`` ports, whose ``names`` may be empty.

    ``listed`` tells that an index gave the patterns their order, and not their files' names.
    """
    if count < len(ports):
        raise InputError(f"{source} has {count} ports, and there are {len(ports)} patterns.")
    if match := _by_name(source, names, ports) or _by_number(names, count, ports):
        return match
    unnamed = not names or list(names) == [str(number + 1) for number in range(count)]
    if count == len(ports) and (unnamed or count == 1):
        doubt = "" if listed or count == 1 else "neither names nor numbers tie them to the patterns"
        return Match(list(range(count)), "in their order", doubt)
    raise InputError(
        f"{source}: its {count} ports ({list_some(names, 3) or 'without names'}) cannot be matched "
        f"to the {len(ports)} patterns ({list_some(ports, 3)}). Name them in the file, with a line "
        f"like '! Port[1] = {ports[0]}' for each."
    )
