"""Lists and ranges of numbers, as they are typed in the window and on the command line."""

from __future__ import annotations

import re
from collections.abc import Sequence

from pgui.common import InputError
from pgui.formats.units import parse_numbers
from pgui.studies.sweeping.quantities import MAX_POINTS, steps_between


def parse_list(text: str, what: str) -> list[float]:
    """The numbers in ``text``: single ones and ranges FROM:TO:STEP, between commas, semicolons or
    blanks. ``what`` names the flag or the field in a refusal.

    ``-60, -30:30:30`` is -60, -30, 0 and 30.
    """
    values: list[float] = []
    joined = re.sub(r"\s*:\s*", ":", text.strip().replace("\N{MINUS SIGN}", "-"))
    for part in re.split(r"\s*[,;]\s*|\s+", joined):
        try:
            numbers = parse_numbers(part, what, 1, 3)
        except InputError:
            raise InputError(
                f"{what} takes numbers such as -30,0,30, or a range FROM:TO:STEP, not {text!r}."
            ) from None
        try:
            values += numbers if len(numbers) == 1 else steps_between(*numbers)
        except InputError as error:
            raise InputError(f"{what}, in the range {part}: {error}") from None
        if len(values) > MAX_POINTS:
            raise InputError(f"{what} takes at most {MAX_POINTS} values.")
    return values


def parse_ports(text: str, ports: Sequence[str], what: str) -> list[str]:
    """The ports listed in ``text``: names among ``ports``, numbers, and ranges of numbers.

    A name may itself hold commas or blanks, as ``A[1,2]`` does. ``what`` names the flag or the
    field in a refusal. Whether a number is that of a port is left to the caller.
    """
    names = "|".join(map(re.escape, sorted(ports, key=len, reverse=True)))
    known, found = {port.casefold() for port in ports}, []
    joined = re.sub(r"(?<=\d)\s*:\s*(?=\d)", ":", text)
    for word in re.findall(rf"(?:{names})(?![^\s,;])|[^\s,;]+", joined, re.IGNORECASE):
        is_range = ":" in word and word.casefold() not in known
        found += [f"{number:g}" for number in parse_list(word, what)] if is_range else [word]
    return found
