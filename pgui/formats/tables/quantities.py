"""What a column may hold, and how well a title as people write it names that."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from pgui.formats.tables import vocabulary
from pgui.formats.units import ANGLE_UNITS, FREQUENCY_UNITS, LEVEL_UNITS, unit_named

EXACT, QUALIFIED = 2, 1
"""A title names a quantity by itself (``X Position``), or among other words (``feed_x``)."""
UNKNOWN_UNIT, ALTERED_UNIT = "?", "!"
_ALTERED = re.compile(
    r"/ ?(\d|pi|π)|^[x× ]*(0?\.\d+|10\^|1e)[-+\d ]*(?![kmg]hz)[^\d\s.-]|(?<![a-z])(pi|π) ?rad|"
    r"\b(lag|delay|down|steps?|lsb|corr|corrections?)\b"
)
"""In brackets, this scales a unit or turns its sign: (λ/2), (0.1 deg), (dB down)."""
_NEUTRAL_WORDS = (
    "pos position positions loc location coord coordinate measured meas actual value weight "
    "weights excitation w wn s21 in of part number num no nr index idx id name "
    f"{vocabulary.RELATIVE}"
)
"""Words that change nothing of what a title means."""
_OTHER_THING_WORDS = (
    "error err std sigma rms tol tolerance min max size width length spacing pitch step delta code "
    "state bit bits setting set nominal ideal target correction corr offset rotation rot scan "
    "steer steering beam total count"
)
"""Words that make a title mean something else: a phase error is no phase."""
_NEUTRAL, _OTHER_THING = set(_NEUTRAL_WORDS.split()), set(_OTHER_THING_WORDS.split())


@dataclass(frozen=True)
class Quantity:
    """``spellings`` are titles between blanks, each with _ between its words.

    ``units`` are those that it may have. With ``exact``, other words in a title rule it out.
    With ``qualifiers``, all other words than these do.
    """

    name: str
    spellings: str
    units: tuple[str, ...] = ()
    exact: bool = False
    qualifiers: str = ""

    def allows(self, words: set[str]) -> bool:
        """Whether a title with these words besides a spelling may still name this quantity."""
        if self.qualifiers:
            return words <= set(self.qualifiers.split())
        return not self.exact and words.isdisjoint(_OTHER_THING)


@dataclass(frozen=True)
class Naming:
    """How well a title names a quantity, and the unit that it states."""

    rank: int
    unit: str | None


def _words(text: str) -> list[str]:
    return vocabulary.words_of(text.replace("#", " no "))


@lru_cache(maxsize=4096)
def naming(title: str, quantity: Quantity) -> Naming:
    """Rank 0 is no match. Brackets hold a unit, known or not, except as in ``abs(w)``."""
    title = re.sub(r"\|(w|wn|s21|weight)\|", " magnitude ", title[:200], flags=re.IGNORECASE)
    title = re.sub(r"(?<=\w)\((w|wn|[sS]21)\)", " ", title)
    brackets = r"[\[(]([^\])]*)[\])]"
    bracketed = re.findall(brackets, title)
    inside = _words(" ".join(bracketed))
    outside = _words(re.sub(brackets, " ", title))
    if len(outside) > 2 and outside[-2] == "in":  # x in mm
        del outside[-2]
    stated = [unit_named(word) for word in inside] + [
        unit_named(word) for word in outside if word != "w" or "power" in outside
    ]
    units = [unit for unit in stated if unit in quantity.units]
    unit = "dB" if "dB" in units else units[-1] if units else None
    contradicted = len(set(units) - {"in"}) > 1 and ("dB" not in units or "linear" in units)
    if contradicted or (unit is None and set(inside) - _NEUTRAL):
        unit = UNKNOWN_UNIT
    if quantity.units and any(_ALTERED.search(text.casefold()) for text in bracketed):
        unit = ALTERED_UNIT
    words = [word for word in outside if word == "w" or unit_named(word) not in quantity.units]
    if not units and {"dB", "deg", "rad", "mm"} & set(stated):
        return Naming(0, unit)
    rank = 0
    for spelling in quantity.spellings.split():
        parts = spelling.split("_")
        others = set(words) - set(parts) - _NEUTRAL
        if set(parts) <= set(words) and not others:
            rank = EXACT
        elif set(parts) <= set(words) and quantity.allows(others):
            rank = max(rank, QUALIFIED)
    if not rank and units and set(words) <= {"s21", "weight", "weights", "w"}:
        rank = QUALIFIED * (unit.casefold() in quantity.spellings.split() if unit else 0)
    return Naming(rank, unit)


def unit_said_in(text: str, quantity: Quantity) -> str | None:
    """The one unit that a remark gives this quantity, as in "Units: mm" or "amplitudes in dB"."""
    subjects = "|".join(["unit", "dimension", "coordinate", *quantity.spellings.split()])
    ends = r"(?= *(?:[^\w ]|$))(?![:=,;\t ]+[-+]?\d)"  # and no value follows, as in "Gain in dB: 9"
    saying = rf"\b(?:{subjects})s?(?: (?:are|is))?(?: in |\W*[:=]\W*)([^\W\d_]+){ends}"
    said = {unit_named(word) for word in re.findall(saying, text, re.IGNORECASE | re.MULTILINE)}
    units = said & set(quantity.units)
    return units.pop() if len(units) == 1 else None


def _of_signal(name: str, spellings: str, units: tuple[str, ...]) -> Quantity:
    """Only words known to be harmless may be added: a phase lag or a gain reduction is not one."""
    harmless = (
        "element elem port channel ch feed source antenna array tx rx transmit receive input "
        "output out insertion transmission response cal calibration complex signal drive applied "
        "final optimized level attenuator shifter vga dsa ps"
    )
    return Quantity(name, spellings, units, qualifiers=harmless)


_SIZES = f"{vocabulary.AMPLITUDE} {vocabulary.GAIN} {vocabulary.LEVEL} taper voltage db linear"
AMPLITUDE = _of_signal("amplitude", f"{_SIZES} amplitude_taper voltage_amplitude", LEVEL_UNITS)
GAIN = _of_signal("gain", f"{_SIZES} gain_error amplitude_error log_mag", LEVEL_UNITS)
ATTENUATION = _of_signal(
    "attenuation",
    "attenuation atten attn att loss insertion_loss amplitude_attenuation attenuator_level "
    "dsa_level back_off backoff",
    ("dB",),
)
POWER = _of_signal("power", f"{vocabulary.POWER} power_taper", ("W", "mW", "dB", "linear", "%"))
PHASE = _of_signal("phase", f"{vocabulary.PHASE} phase_shift phase_angle deg rad", ANGLE_UNITS)
FREQUENCY = Quantity("frequency", vocabulary.FREQUENCY, FREQUENCY_UNITS, exact=True)
ENABLED = Quantity("enabled", "enabled enable en active on on_off", exact=True)
REAL = Quantity("real", vocabulary.REAL, exact=True)
IMAG = Quantity("imag", vocabulary.IMAG, exact=True)
