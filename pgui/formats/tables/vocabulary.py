"""The words by which titles name things, for tables of every kind. Their units are in ``units``.

Each constant lists spellings between blanks.
"""

from __future__ import annotations

import re

AMPLITUDE = "amplitude amplitudes amp ampl magnitude mag abs modulus"
GAIN = "gain"
LEVEL = "level logmag"
POWER = "power pwr pout"
PHASE = "phase phases phs ph pha angle ang arg"
REAL = "real re i"
IMAG = "imag im imaginary q"
RELATIVE = "relative rel norm normalized normalised normalize normalise"
FREQUENCY = "frequency freq f"
PORT = "port ports source terminal feed"
ELEMENT = "element elements elem el ele antenna ant radiator patch"
CHANNEL = "channel ch chan"
CHIP = "chip ic device dev bfic beamformer adar adar1000 module"


def words_of(text: str) -> list[str]:
    """A title's words and numbers in lower case: ``GaindBi`` is gain and dbi."""
    text = re.sub(r"dB[imd]?(?![a-zµμVWF])", lambda unit: f" {unit[0].lower()} ", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\b[xyzXYZ])(?=[A-Z][a-z])", " ", text)
    text = re.sub(r"(?i)\b([xyz])(mm|cm|wl)\b", r"\1 \2", text)
    return re.findall(r"[^\W_º]+|[°º%]", text.casefold())
