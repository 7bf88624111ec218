"""What the name of a file or a column says: a frequency, the plane of a cut, a port's number."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence

from pgui.formats.units import HERTZ

_NUMBER = r"\d{1,12}(?:[.,p]\d{1,12})?"
_UNIT = r"[kmgt]?hz(?![a-z])"
_KEYED_FREQUENCY = re.compile(
    rf"(?<![a-z])(?:f\s*=\s*|f_?(?=\d+[.p]\d)|freq(?:uency)?[\s=_]*)'?(?P<value>{_NUMBER})"
    rf"(?![\d.,]*\d|_\d+{_UNIT})(?:[\s_]*(?P<unit>{_UNIT}))?",
    re.IGNORECASE,
)
_FREQUENCY = re.compile(rf"(?<!\d)(?P<value>{_NUMBER})[\s_]*(?P<unit>{_UNIT})", re.IGNORECASE)
_SHORT_FREQUENCIES = tuple(
    re.compile(rf"(?<![a-z\d.]){form}(?![a-z\d])", re.IGNORECASE)
    for form in (
        r"f?(?P<whole>\d{1,3})(?P<prefix>g)(?P<part>\d{0,3})",
        r"f?(?P<whole>\d{1,3})[.p](?P<part>\d{1,3})(?P<prefix>g)",
        r"f?(?P<whole>[1-9]\d{2,4})(?P<prefix>m)",
        r"f(?P<whole>[1-9]\d{2,4})",
        r"(?P<whole>[1-9]\d{2,3}0)",
    )
)
_PLANE = re.compile(
    rf"(?<![a-z])(?:phi(?:[\s=_']+(?P<minus>-)?|-)?(?P<value>{_NUMBER})\s*(?:deg|°)?"
    r"|(?P<axes>xo?z|zx|yo?z|zy)(?![a-z])(?:[\s_-]*plane)?)",
    re.IGNORECASE,
)
_PRINCIPAL_PLANE = re.compile(
    r"(?<![a-z])(?:(?P<first>e[\s_-]*plane|az(?:imuth)?)|h[\s_-]*plane|el(?:ev(?:ation)?)?)"
    r"(?![a-z]|[\s_-]*\d+(?![\d.p]*[\s_]*[kmgt]hz))",
    re.IGNORECASE,
)
_PORT = re.compile(
    r"(?:(?<![a-z])(?:port|element|elem|el|antenna|ant|channel|ch|feed|source|beam|p|e)[\s_#-]*|\[)"
    r"(\d{1,9})",
    re.IGNORECASE,
)
_COMBINED = re.compile(r"(\d+)(?:\(\d+\))?\[[^\[\]]*,[^\[\]]*\]")


def _value(text: str) -> float:
    return float(re.sub("[,pP]", ".", text))


def hertz_per_unit(values: Sequence[float], near_hz: float | None = None) -> float:
    """CST writes (f=3) in the project's unit, and leaves the unit out."""
    if near_hz is not None:
        return min(HERTZ.values(), key=lambda unit: abs(math.log(values[0] * unit / near_hz)))
    # Arrays are built from some 300 MHz to 300 GHz.
    return 1e9 if max(values) < 300 else 1e6 if max(values) < 300_000 else 1.0


def _shared_lead(names: Sequence[str], found: Sequence[re.Match[str] | None]) -> str:
    """The ``2_`` of ``2_4GHz`` or the ``2-`` of ``2-18GHz``, if it cannot be a port's number."""
    leads = set()
    for name, match in zip(names, found, strict=True):
        before = name[: match.start()] if match and match.re is _FREQUENCY else ""
        lead = re.search(r"(?<![a-z\d])\d+[_-]$", before, re.IGNORECASE)
        is_port = re.search(r"(port|element|el|ch)[\s_-]\d+[_-]$", before, re.IGNORECASE)
        leads.add(lead[0] if lead and not is_port else "")
    return leads.pop() if len(leads) == 1 else ""


def _short_frequencies(names: Sequence[str]) -> list[float | None]:
    """From 2G4, 28G, 2400M, f2400 or a round 2400, which could all mean something else.

    So they count only where each name has one, and they sort the names into equal sets.
    """
    for form in _SHORT_FREQUENCIES:
        found = [match for name in names if (match := form.search(name))]
        counts = Counter(match[0] for match in found)
        if len(found) == len(names) and len(counts) > 1 and len(set(counts.values())) == 1:
            unit = HERTZ[f"{found[0].groupdict().get('prefix', 'm').lower()}hz"]
            hertz = [unit * float(f"{m['whole']}.{m.groupdict().get('part', '')}") for m in found]
            if min(counts.values()) > 1 and min(hertz) > 0:
                return [round(each, 3) for each in hertz]
    return [None] * len(names)


def frequencies_in(names: Sequence[str], near_hz: float | None = None) -> list[float | None]:
    """The frequency that each name gives. ``near_hz`` settles a unit that is left out."""
    found = [
        _KEYED_FREQUENCY.search(name) or next(reversed([*_FREQUENCY.finditer(name)]), None)
        for name in names
    ]
    if not any(found):
        return _short_frequencies(names)
    lead = _shared_lead(names, found)
    if lead.endswith("-"):  # the antenna's band, not this pattern's frequency
        return [None] * len(names)
    bare = [_value(m["value"]) for m in found if m and not m["unit"] and _value(m["value"])]
    unit = hertz_per_unit(bare, near_hz) if bare else 0.0

    def hertz(match: re.Match[str]) -> float | None:
        whole = lead.replace("_", ".") if match["value"].isdigit() else ""
        value = _value(whole + match["value"]) * HERTZ.get((match["unit"] or "").lower(), unit)
        return round(value, 3) if 1e3 <= value <= 1e15 else None

    return [match and hertz(match) for match in found]


def plane_in(name: str) -> float | None:
    """φ in degrees, from ``phi90``, ``phi=-45`` or ``yz``."""
    match = _PLANE.search(name)
    if match is None:
        return None
    if match["axes"]:
        return 0.0 if "x" in match["axes"].lower() else 90.0
    return _value(match["value"]) * (-1 if match["minus"] else 1)


def principal_planes_in(names: Sequence[str]) -> list[float | None]:
    """φ = 0° for an E-plane or azimuth and 90° for an H-plane or elevation, if both are named."""
    found = [_PRINCIPAL_PLANE.search(name) for name in names]
    planes = [match and (0.0 if match["first"] else 90.0) for match in found]
    return planes if {0.0, 90.0} <= set(planes) else [None] * len(names)


def without_marks(name: str, principal_planes: bool = False) -> str:
    """The name without its frequency and its plane."""
    for mark in (_KEYED_FREQUENCY, _FREQUENCY, _PLANE, *[_PRINCIPAL_PLANE] * principal_planes):
        name = mark.sub("", name)
    return tidied(name)


def tidied(name: str) -> str:
    """Without the empty brackets and doubled separators that remain when a mark is cut out."""
    name = re.sub(r"\(\s*\)|\[\s*\]", "", name)
    return re.sub(r"([\s_-])[\s_-]+", r"\1", name).strip(" _-.,@'")


def port_numbers_in(name: str) -> tuple[int, ...]:
    """The numbers that are plainly a port's, as in ``port_3`` or CST's ``[3]``."""
    return tuple(int(number) for number in _PORT.findall(without_marks(name)))


def combined_ports_in(name: str) -> tuple[int, ...]:
    """The ports of a run that CST names like ``[1[1,0]+2[1,90]]``; none for any other name."""
    ports = tuple(int(number) for number in _COMBINED.findall(name))
    return ports if len(ports) > 1 else ()
