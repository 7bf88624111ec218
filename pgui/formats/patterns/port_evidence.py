"""Whether labels that differ are those of different ports. A label is one only on evidence."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pgui.formats.patterns import name_parsing
from pgui.formats.tables import vocabulary

_PORT_WORDS = {
    *f"{vocabulary.PORT} {vocabulary.ELEMENT} {vocabulary.CHANNEL} {vocabulary.CHIP}".split(),
    *("p", "e", "a", "s", "n", "rx", "tx", "rf", "aep", "eep", "beam", "dipole", "slot", "horn"),
    *("x", "y", "r", "c", "row", "col", "column", "tile", "board", "panel", "sub", "subarray"),
}
"""Before a number or a letter, these say that it counts ports or places in the array."""
_UNITS = {"deg", "c", "v", "dbm", "db", "mm", "cm", "m"}
"""After a number, these say that it is a setting."""
HOW_TO_ANSWER = "If they are ports, say so (--columns labels=ports)."


def _tokens(label: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", label.casefold())


def _counts_ports(tokens: Sequence[list[str]], place: int) -> bool:
    """Whether the token that varies at this place is a port's number or letter."""
    before = tokens[0][place - 1] if place else ""
    after, then = [*tokens[0][place + 1 :], "", ""][:2]
    is_setting = after in _UNITS and not (after in _PORT_WORDS and then.isdigit())  # as in r1c2
    if all(each[place].isdigit() for each in tokens):
        return not is_setting and (before in _PORT_WORDS or not before.isalpha())
    return before in _PORT_WORDS and len(before) > 1


def _numbered_as_ports(labels: Sequence[str]) -> bool:
    numbers = {name_parsing.port_numbers_in(label) for label in labels}
    return len(numbers - {()}) == len(labels)


def _varying(tokens: Sequence[list[str]]) -> list[int] | None:
    """The places at which the labels differ, or None if they are not built alike."""
    if len(set(map(len, tokens))) > 1:
        return None
    return [n for n, column in enumerate(zip(*tokens, strict=True)) if len(set(column)) > 1]


def _vary_as_ports(labels: Sequence[str]) -> bool:
    tokens = list(map(_tokens, labels))
    varying = _varying(tokens)
    return varying is not None and all(_counts_ports(tokens, place) for place in varying)


def columns_are_ports(labels: Sequence[str]) -> bool:
    """So are P1 and P2, or 1 and 2; but not Run 1 and Run 2, 0 and 90, or S21 and S12."""
    if len(labels) < 2:
        return True
    if set(labels) == {"e1", "e2"}:  # which may be the field's two components
        return False
    if all(re.fullmatch(r"[\d °]+", label) for label in labels):
        numbers = sorted(int(label) for label in labels if label.isdigit())
        return len(numbers) == len(labels) and numbers[-1] - numbers[0] == len(labels) - 1
    if all(re.fullmatch(r"s\d\d", label) for label in labels):  # one index is the probe's
        return any(len({label[place] for label in labels}) == 1 for place in (1, 2))
    return _numbered_as_ports(labels) or _vary_as_ports(labels)


def files_are_ports(names: Sequence[str]) -> bool:
    """Files picked as patterns are ports, unless two share a port's number: el1_a and el1_b."""
    if _numbered_as_ports(names) or _vary_as_ports(names):
        return True
    port_numbers = [each for name in names if (each := name_parsing.port_numbers_in(name))]
    shares_a_number = len(set(port_numbers)) < len(port_numbers)
    if shares_a_number and len(set(port_numbers)) > 1:
        return False
    tokens = list(map(_tokens, names))
    if (varying := _varying(tokens)) is None:
        return not shares_a_number
    # One word or number must tell all the files apart by itself. Beside a number that all of them
    # share, as that of an antenna, only another number will do.
    telling = [n for n in varying if len({each[n] for each in tokens}) == len(names)]
    if shares_a_number:
        return any(all(each[n].isdigit() for each in tokens) for n in telling)
    return bool(telling)
