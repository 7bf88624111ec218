"""What the titles in a chamber's table mean. With no standard, they are read word by word."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pgui.formats.patterns import name_parsing
from pgui.formats.units import HERTZ


def _meanings(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


_UNITS = _meanings(
    db="db",
    dbi="dbi dbic dbil",
    dbd="dbd",
    dbm="dbm dbfs dbc",
    dbw="dbw",
    dbv="dbv",
    dbmv="dbmv",
    dbuv="dbuv dbµv dbμv",
    deg="deg degs degree degrees °",
    rad="rad radian radians",
    linear="lin linear",
) | {unit: unit for unit in HERTZ}
_VARIABLES = _meanings(
    theta="theta θ",
    phi="phi φ roll cut plane",
    azimuth="az azi azim azimuth",
    elevation="el elev elevation",
    angle="angle angles ang position pos turntable rotation winkel",
    frequency="f freq frequency",
    port="port element channel ch antenna feed",
    polarization="pol polarization polarisation",
)
_VALUES = _meanings(
    phase="phase pha ph phs arg angle ang",
    re="re real i",
    im="im imag imaginary q",
    normalised="norm normalised normalized relative rel",
    gain="gain realized realised",
    power="power directivity dir rssi",
    amplitude="amplitude amp ampl mag magnitude abs field",
    level="level logmag pattern value response signal",
)
COMPONENTS = _meanings(
    theta="theta etheta eth θ eθ",
    phi="phi ephi eph φ eφ",
    co="co copol copolar",
    cross="cross crosspol crosspolar cx xp xpol",
    x="hpol",
    y="vpol",
    rhcp="rhcp",
    lhcp="lhcp",
    total="total",
)
_FILLERS = {"e", "part", "pol", "polar", "complex", "no", "number", "name", "scan", "axis", "in"}
_NO_PATTERN = {"axial", "ratio", "ar", "xpd", "floor", "ceiling", "mask", "limit", "vswr", "tilt"}
_NO_PATTERN |= {"efficiency", "uncertainty", "error", "noise", "snr", "loss", "temperature", "time"}
_NO_PATTERN |= {"attenuation", "atten"}
_NAMED_COMPONENTS = {
    word: name for word, name in COMPONENTS.items() if word not in _VARIABLES and word != "total"
}
"""In a file's name, theta is rather the angle that was swept."""
_NAMED_PARTS = {"phase", "re", "im"}
SWEEPS = ("theta", "azimuth", "angle", "elevation", "phi")
"""The roles of a column that may be the swept angle, likeliest first."""
LEVELS = ("gain", "power", "amplitude", "level", "normalised")
"""The roles of a column of levels, best first."""


@dataclass(frozen=True)
class Title:
    """A column's ``role`` is a variable, a part of the field, or "" where it is unknown.

    A column of values may name its ``component``, its frequency, its plane and, with whatever
    words remain as its ``label``, its port.
    """

    role: str
    unit: str = ""
    component: str = "co"
    label: str = ""
    frequency_hz: float | None = None
    phi_deg: float | None = None

    @property
    def is_value(self) -> bool:
        return self.role in _VALUES.values() or self.may_be_complex

    @property
    def may_be_complex(self) -> bool:
        return self.role == "values"

    @property
    def is_transmission(self) -> bool:
        return bool(re.search(r"\bs\d\d\b", self.label))


def words_in(text: str) -> list[str]:
    text = re.sub(r"\|([^|]+)\|", r" mag \1 ", text[:200])
    text = re.sub(r"dB[imd]?(?![a-zµμVW])", lambda unit: f" {unit[0].lower()} ", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).casefold()
    text = re.sub(r"\b([hvx])(?:or\w*|ert\w*)?[\s_-]*pol\w*", r"\1pol", text)
    text = re.sub(rf"(?<![a-z])({'|'.join(_VALUES)})(?=\d)", r"\1 ", text)
    return re.findall(r"[^\W_]+|°", text)


def _variable(words: list[str], unit: str) -> str | None:
    """The variable that these words name, if they name nothing else."""
    roles = {_VARIABLES.get(word) for word in words if word in _VARIABLES or word not in _FILLERS}
    if None in roles or unit.startswith("db") or unit == "linear":
        return None
    if not roles:
        return "angle" if unit in ("deg", "rad") else "frequency" if unit in HERTZ else None
    return next(role for role in (*SWEEPS[:2], "elevation", "phi", *roles) if role in roles)


def _title(text: str, principal_phi_deg: float | None) -> Title:
    all_words = words_in(text)
    unit = next((_UNITS[word] for word in reversed(all_words) if word in _UNITS), "")
    if role := _variable([word for word in all_words if word not in _UNITS], unit):
        return Title(role, unit)
    frequency_hz, phi_deg = name_parsing.frequencies_in([text])[0], name_parsing.plane_in(text)
    words = words_in(name_parsing.without_marks(text, principal_phi_deg is not None))
    unit = next((_UNITS[word] for word in reversed(words) if word in _UNITS), "")
    is_reflection = any(re.fullmatch(r"s(\d)\1", word) for word in words)
    if is_reflection or _NO_PATTERN & set(words) or not all_words:
        return Title("")
    named = {_VALUES[word] for word in words if word in _VALUES}
    role = next((role for role in _VALUES.values() if role in named), "")
    if not role and unit:
        role = "phase" if unit in ("deg", "rad") else "" if unit in HERTZ else "level"
    known = _UNITS.keys() | _VALUES.keys() | COMPONENTS.keys() | _FILLERS
    # The V of "Field [V]" is a unit, and that of "1 V (dB)" a port's polarization.
    volts = set(re.findall(r"[\[(]\s*([mµμu]?[vw])(?:/(m))?\s*[\])]", text.casefold()))
    label = " ".join(w for w in words if w not in known and not any(w in unit for unit in volts))
    return Title(
        role or "values",
        next((each for each, _ in volts if unit in ("", "linear")), unit),
        next((COMPONENTS[word] for word in words if word in COMPONENTS), "co"),
        label,
        frequency_hz,
        principal_phi_deg if phi_deg is None else phi_deg,
    )


def completed_by_name(titles: Sequence[Title], name: str) -> list[Title]:
    """With what the name of the file or sheet adds, as in ``port1_phase`` or ``port1_xpol``."""
    words = words_in(name_parsing.without_marks(name))
    components = {_NAMED_COMPONENTS[word] for word in words if word in _NAMED_COMPONENTS}
    parts = {_VALUES[word] for word in words if word in _VALUES and word not in _VARIABLES}
    values = [title for title in titles if title.is_value]
    said: dict[str, Any] = {}
    if len(components) == 1 and all(title.component == "co" for title in values):
        said["component"] = components.pop()
    is_untitled = all(title.may_be_complex for title in values)
    if len(parts) == 1 and parts <= _NAMED_PARTS and is_untitled:
        said["role"] = parts.pop()
    return [replace(title, **said) if title.is_value else title for title in titles]


def parse_titles(texts: Sequence[str]) -> list[Title]:
    plain = [_title(text, None) for text in texts]
    of_values = [text if title.is_value else "" for text, title in zip(texts, plain, strict=True)]
    titles = list(map(_title, texts, name_parsing.principal_planes_in(of_values)))
    for place, title in enumerate(titles[1:], 1):
        before = titles[place - 1]
        swept_already = any(other.role in SWEEPS for other in titles[:place])
        is_bare_phase = title == Title("phase", title.unit) or (
            title.role == "angle" and swept_already
        )
        if is_bare_phase and before.role in LEVELS[:-1]:  # it is the phase of that level
            titles[place] = replace(before, role="phase", unit=title.unit)
    return titles


def is_header(texts: Sequence[str]) -> bool:
    """An angle, and a column that is named as a value, a port, a plane or a frequency."""
    titles = parse_titles(texts)

    def is_pattern(title: Title) -> bool:
        if not title.may_be_complex:
            return title.is_value
        is_numbered = bool(re.fullmatch(r"[a-z]{0,8} ?\d+ ?[a-z]?", title.label))
        return is_numbered or not title.label

    return any(title.role in SWEEPS for title in titles) and any(map(is_pattern, titles))
