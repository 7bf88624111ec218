"""What the titles in a chamber's table mean. With no standard, they are read word by word."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pgui.formats.patterns import name_parsing
from pgui.formats.tables import vocabulary
from pgui.formats.units import DECIBEL_WORDS, HERTZ, unit_named


def _meanings(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


def _unit(word: str) -> str:
    """The unit that a word spells, in lower case and with the reference of dB; or nothing."""
    if word in DECIBEL_WORDS or word in HERTZ:
        return DECIBEL_WORDS.get(word, word)
    unit = unit_named(word)
    return unit if unit in ("deg", "rad", "linear") else ""


_VARIABLES = _meanings(
    theta="theta θ",
    phi="phi φ roll cut plane",
    azimuth="az azi azim azimuth",
    angle="angle angles ang position pos turntable rotation winkel",
    frequency=vocabulary.FREQUENCY,
    port=f"{vocabulary.PORT} {vocabulary.ELEMENT} {vocabulary.CHANNEL}",
    elevation="el elev elevation",
    polarization="pol polarization polarisation component",
)
_VALUES = _meanings(
    phase=vocabulary.PHASE,
    re=vocabulary.REAL,
    im=vocabulary.IMAG,
    normalised=vocabulary.RELATIVE,
    gain=f"{vocabulary.GAIN} realized realised",
    directivity="directivity dir",
    power=f"{vocabulary.POWER} rssi",
    amplitude=f"{vocabulary.AMPLITUDE} field",
    level=f"{vocabulary.LEVEL} pattern value response signal",
)
COMPONENTS = _meanings(
    theta="theta etheta eth θ eθ",
    phi="phi ephi eph φ eφ",
    co="co copol copolar",
    cross="cross crosspol crosspolar cx xp xpol",
    x="l3x",
    y="l3y",
    hpol="hpol",
    vpol="vpol",
    ex="ex",
    ey="ey",
    ez="ez",
    rhcp="rhcp rhc rcp",
    lhcp="lhcp lhc lcp",
    total="total",
)
_H_OR_V = _meanings(h="h hor horiz horizontal", v="v ver vert vertical")
_FILLERS = {"e", "part", "pol", "polar", "complex", "no", "number", "name", "scan", "axis", "in"}
_FILLERS |= {"lag", "delay", "wrapped", "unwrapped", "cells"}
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
LEVELS = ("gain", "directivity", "power", "amplitude", "level", "normalised")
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


_RESPELLINGS = tuple(
    (re.compile(pattern), word)
    for pattern, word in (
        (r"\b([hvx])(?:or\w*|ert\w*)? ?pol\w*", r"\1pol"),  # H-pol, vertical polarization
        (r"\bpol\w* ([hv])(?:or\w*|ert\w*)?\b", r"\1pol"),  # Pol H
        (r"(?<!co )(?<!cross )\bpol[a-z]* (\d+)\b", r"pol\1"),  # Pol 1, which numbers no port
        (r"\br?e([hv])\b", r"\1pol"),  # EH, rEV
        (r"\be (h|v(?=er))(?:or\w*|er\w*)?\b(?! plane)", r"\1pol"),  # E horizontal
        (r"\b(?:re|e ?)([xyz])\b", r"e\1"),  # E_x, rEX
        (r"\b(?:l3|ludwig ?3) ?([xy])\b", r"l3\1"),
        (rf"(?<![a-z])({'|'.join(_VALUES)})(?=\d)", r"\1 "),  # re00, gain1
    )
)
"""Each turns the ways of writing one thing, in words between blanks, into one of them."""


def words_in(text: str) -> list[str]:
    """A title's words, with each field component as one: E_x is ex, and H-pol or EH is hpol."""
    text = re.sub(r"\|([^|]+)\|", r" mag \1 ", text[:200])
    text = re.sub(r"(?i)db\d*(?=normali)", " db ", text)
    text = re.sub(r"(?i)normali[sz](?:ed|e|ation)", " normalised ", text)
    text = re.sub(r"(?i)(?<=\d)(?=[hvx][_-]?pol)", " ", text)
    text = re.sub(r"(?i)(?<![a-z])e[_.]([hv])(?![a-z])", r"e\1", text)  # but "E (V)" is in volts
    text = " ".join(vocabulary.words_of(text))
    for pattern, word in _RESPELLINGS:
        text = pattern.sub(word, text)
    return text.split()


def h_or_v(label: str) -> tuple[str, str]:
    """The "h" or "v" that a label holds, or nothing; and the label without it."""
    words = re.findall(
        r"\d+|[^\W\d_]+", re.sub(r"(?i)[a-z]+[ _-]*(plane|cut)", "", label).casefold()
    )
    found = {_H_OR_V[word] for word in words if word in _H_OR_V}
    rest = " ".join(word for word in words if word not in _H_OR_V)
    return (found.pop(), rest) if len(found) == 1 else ("", label)


def _variable(words: list[str], unit: str) -> str | None:
    """The variable that these words name, if they name nothing else."""
    roles = {_VARIABLES.get(word) for word in words if word in _VARIABLES or word not in _FILLERS}
    if None in roles or unit.startswith("db") or unit == "linear":
        return None
    if not roles:
        return "angle" if unit in ("deg", "rad") else "frequency" if unit in HERTZ else None
    return next(role for role in (*SWEEPS[:2], "elevation", "phi", *roles) if role in roles)


def _unit_among(words: list[str]) -> str:
    """The last one, but a reference of dB before plain dB."""
    units = [unit for word in reversed(words) if (unit := _unit(word))]
    references = [unit for unit in units if unit.startswith("db") and unit != "db"]
    return [*references, *units, ""][0]


def title_of(text: str, principal_phi_deg: float | None = None) -> Title:
    """What a title says. ``principal_phi_deg`` is the plane of its E-plane or H-plane, if known."""
    all_words = words_in(text)
    unit = _unit_among(all_words)
    if role := _variable([word for word in all_words if not _unit(word)], unit):
        return Title(role, unit)
    frequency_hz, phi_deg = name_parsing.frequencies_in([text])[0], name_parsing.plane_in(text)
    words = words_in(name_parsing.without_marks(text, principal_phi_deg is not None))
    unit = _unit_among(words)
    is_reflection = any(re.fullmatch(r"s(\d)\1", word) for word in words)
    if is_reflection or _NO_PATTERN & set(words) or not all_words:
        return Title("")
    named = {_VALUES[word] for word in words if word in _VALUES}
    role = next((role for role in _VALUES.values() if role in named), "")
    if role == "normalised" and unit in ("deg", "rad"):
        role = "phase"
    if not role and unit:
        role = "phase" if unit in ("deg", "rad") else "" if unit in HERTZ else "level"
    known = {*filter(_unit, words), *_VALUES, *COMPONENTS, *_FILLERS}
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
    components = components or {h_or_v(name_parsing.without_marks(name))[0]} - {""}
    values = [title for title in titles if title.is_value]
    said: dict[str, Any] = {}
    if len(components) == 1 and all(title.component == "co" for title in values):
        said["component"] = components.pop()
    is_untitled = all(title.may_be_complex for title in values)
    if len(parts) == 1 and parts <= _NAMED_PARTS and is_untitled:
        said["role"] = parts.pop()
    titles = [replace(title, **said) if title.is_value else title for title in titles]
    if "normalised" in parts:  # a name cannot overrule a column that states dBi
        return [
            replace(t, unit="dbr") if t.role in LEVELS and t.unit == "db" else t for t in titles
        ]
    return titles


def parse_titles(texts: Sequence[str]) -> list[Title]:
    plain = list(map(title_of, texts))
    of_values = [text if title.is_value else "" for text, title in zip(texts, plain, strict=True)]
    titles = list(map(title_of, texts, name_parsing.principal_planes_in(of_values)))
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
