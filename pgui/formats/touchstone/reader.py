"""One Touchstone file, of version 1 or 2, as S-parameters.

scikit-rf's Touchstone class parses the numbers. Its ``Network(path)`` is never used, since that
first tries to unpickle the file.
"""

from __future__ import annotations

import io
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pgui.antenna.geometry import MAX_PORTS
from pgui.antenna.scattering import Scattering
from pgui.common import Complex, InputError
from pgui.formats import files

USUAL_OHMS = 50.0
MAX_FILE_BYTES = 2**29
"""The parser takes about five times a file's size in memory."""
_SUFFIX = re.compile(r"\.(?:[syz](\d{1,9})p|ts)", re.IGNORECASE)
_OPTION_LINE = re.compile(r"^[ \t]*#([^!\n]*)", re.MULTILINE)
_OPTION_WORDS = {
    "unit": ("ghz", "mhz", "khz", "hz"),
    "parameter": ("s", "y", "z"),
    "form": ("ma", "db", "ri"),
}
"""The first of each is the default."""
_HFSS_NAME = re.compile(r"^\s*!\s*Port\s*\[?(\d{1,9})\]?\s*[=:][ \t]*(.*\S)", re.I | re.M)
_CST_NAME = re.compile(r"^\s*!\s*Touchstone port\s*(\d{1,9})\s*=.*?\bport\s*(\d+)", re.I | re.M)
_WAVES = re.compile(r"S-parameter uses the (power|pseudo|traveling) definition", re.IGNORECASE)
_PARSER_FAULTS = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, Warning)


@dataclass(frozen=True, eq=False)
class TouchstoneFile:
    """``names`` is empty where the file gives none. ``ohms`` (F, N) are the reference impedances;
    with ``own_impedances`` they are those of HFSS's ports, not renormalized. ``waves`` is the
    definition of S in scikit-rf's words, which matters where those impedances are complex."""

    scattering: Scattering
    names: tuple[str, ...]
    ohms: Complex
    own_impedances: bool
    waves: str = "power"
    from_hfss: bool = False

    def renormalized(self, ohms: float) -> TouchstoneFile:
        from skrf.network import renormalize_s

        new = np.full(self.ohms.shape, ohms, complex)
        matrices = renormalize_s(
            self.scattering.matrices, self.ohms.copy(), new.copy(), self.waves, self.waves
        )
        scattering = replace(self.scattering, matrices=matrices)
        return replace(self, scattering=scattering, ohms=new, own_impedances=False)


def is_touchstone(path: Path) -> bool:
    """By its name, which in version 1 is all that tells the number of ports."""
    return _SUFFIX.fullmatch(path.suffix) is not None


def ports_in_name(path: Path) -> int | None:
    found = _SUFFIX.fullmatch(path.suffix)
    return int(found[1]) if found and found[1] else None


def _keyword(text: str, name: str) -> str | None:
    found = re.search(rf"^[ \t]*\[{name}\][ \t]*([^!\n]*)", text, re.IGNORECASE | re.MULTILINE)
    return found[1].strip().lower() if found else None


def _options(path: Path, text: str) -> dict[str, str]:
    """The option line's words, which may come in any order or not at all."""
    line = _OPTION_LINE.search(text)
    if line is None:
        raise InputError(f"{path} is no Touchstone file: it has no line like '# GHz S MA R 50'.")
    options = {name: words[0] for name, words in _OPTION_WORDS.items()} | {"ohms": "50"}
    for word in re.findall(r"r(?:\s*\(?[\d.][\d.e+\-j)]*)+|\S+", line[1].lower()):
        name = next((name for name, words in _OPTION_WORDS.items() if word in words), None)
        if name is not None:
            options[name] = word
        elif re.match(r"r\s*[(\d.]", word):
            options["ohms"] = word[1:]
        elif word == "r" and re.search(r"(?im)^\s*!\s*port impedance", text):
            continue  # scikit-rf writes no ohms here when the ports' own follow as comments
        else:
            number = text.count("\n", 0, line.start()) + 1
            raise InputError(
                f"{path}, line {number}: {word[:40]!r} is no option that can be read. Expected a "
                "unit of frequency, S, Y or Z, then MA, DB or RI, and R with the ohms."
            )
    return options


def _port_count(path: Path, text: str) -> int:
    stated = _keyword(text, "number of ports")
    count = int(stated) if stated and re.fullmatch(r"\d{1,9}", stated) else ports_in_name(path)
    if count is None:
        raise InputError(
            f"{path} does not tell its number of ports. Name it like array.s4p for 4 ports."
        )
    if not 1 <= count <= MAX_PORTS:
        raise InputError(f"{path} has {count:,} ports; there must be 1 to {MAX_PORTS:,}.")
    return count


def _for_parser(text: str, options: dict[str, str]) -> str:
    """The text without what scikit-rf stumbles over, and with every line where it was.

    Y and Z are passed off as S, since scikit-rf scales the Y of version 1 as if it were Z.
    """
    line = f"# {options['unit']} s {options['form']} r {options['ohms']}"
    text = _OPTION_LINE.sub(line, text, count=1)
    text = re.sub(
        r"(?is)\[begin information\].*?\[end information\]", lambda m: "\n" * m[0].count("\n"), text
    )
    text = re.sub(r"(?im)^[ \t]*![ \t]*port impedance(?=\s*[-+.\d])", "!! port impedance", text)
    text = re.sub(r"(?m)^[ \t]*!(?!! port impedance|[-+.\deE \t]+$).*", "!", text)
    text = text.replace("!! port impedance", "! port impedance ")
    if _keyword(text, "matrix format") in ("upper", "lower"):  # a triangle has no other order
        text = re.sub(r"(?i)(\[two-port data order\]).*", r"\1 12_21", text)
    return text


def _count_numbers(path: Path, text: str, ports: int) -> None:
    """Name the line of a word that is no number, or of a matrix that is not whole."""
    triangle = _keyword(text, "matrix format") in ("upper", "lower")
    size = 1 + (ports * (ports + 1) if triangle else 2 * ports**2)
    count, start, in_data = 0, 0, _keyword(text, "version") is None
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("!")[0].split()
        if words and words[0][0] == "[":
            in_data = "network data" in line.lower()
        elif words and in_data and words[0][0] != "#":
            for word in words:
                if not _is_number(word):
                    raise InputError(f"{path}, line {number}: {word[:40]!r} is not a number.")
            start = start if count % size else number
            if count % size + len(words) > size:
                count = -1
                break
            count += len(words)
    if count % size:
        raise InputError(
            f"{path}, line {start}: the frequency that starts here does not have the {size - 1} "
            f"numbers of {ports} ports. The file is cut short, or has another number of ports."
        )


def _is_number(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False


def _parse(path: Path, text: str, ports: int) -> Any:
    from skrf.io.touchstone import Touchstone

    stream = io.StringIO(text)
    stream.name = f"network.s{ports}p"
    try:
        with np.errstate(all="ignore"):
            parsed = Touchstone(stream)
        if not (np.isfinite(parsed.s).all() and np.isfinite(parsed.f).all()):
            raise ValueError("it holds values that are not numbers")
        if not parsed.f.size:
            raise ValueError("it holds no frequencies")
        if (falls := np.flatnonzero(np.diff(parsed.f) <= 0)).size:
            raise ValueError(f"the frequencies do not rise after {parsed.f[falls[0]]:.9g} Hz")
        if parsed.noise is not None and parsed.noise.shape[1] != 5:
            raise ValueError(f"the frequencies do not rise after {parsed.f[-1]:.9g} Hz")
        if parsed.frequency_nb not in (None, parsed.f.size):
            raise ValueError(f"it holds {parsed.f.size} of {parsed.frequency_nb} frequencies")
        if parsed.z0.shape != parsed.s.shape[:2]:
            raise ValueError("its port impedances are not one for each port and frequency")
    except _PARSER_FAULTS as error:
        _count_numbers(path, text, ports)
        raise InputError(f"{path} cannot be read: {str(error).strip().rstrip('.')}.") from None
    return parsed


def _from_immittance(values: Complex, ohms: Complex, parameter: str, version_1: bool) -> Any:
    """S and its reference from Y or Z (F, N, N), which version 1 holds normalized to ``ohms``."""
    from skrf.network import y2s, z2s

    if version_1:
        scale = np.sqrt(ohms[:, :, None] * ohms[:, None, :])
        values = values * scale if parameter == "z" else values / scale
    if (ohms == 1).all():  # R 1 is how a file says that its values are plain ohms or siemens
        ohms = np.full(ohms.shape, USUAL_OHMS, complex)
    return (z2s if parameter == "z" else y2s)(values, ohms.copy()), ohms


def _names(text: str, ports: int) -> tuple[str, ...]:
    """HFSS's names, or the numbers of CST's ports, if every port has one of its own."""
    for pattern in (_HFSS_NAME, _CST_NAME):
        named = {int(number): name for number, name in pattern.findall(text)}
        if named.keys() == set(range(1, ports + 1)) and len(set(named.values())) == ports:
            return tuple(named[number] for number in sorted(named))
    return ()


def read_touchstone(path: Path) -> TouchstoneFile:
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        raise InputError(f"{path} is over {MAX_FILE_BYTES >> 20} MiB. Export fewer frequencies.")
    text = files.decode(files.read_text(path))
    options, ports = _options(path, text), _port_count(path, text)
    if _keyword(text, "mixed-mode order") is not None:
        raise InputError(f"{path} holds mixed-mode parameters. Export those of the single ports.")
    parsed = _parse(path, _for_parser(text, options), ports)
    matrices, ohms = parsed.s, parsed.z0.astype(complex)
    own = parsed.has_hfss_port_impedances and options["parameter"] == "s"
    # A wave port under its cut-off has an impedance with no real part.
    if not (np.isfinite(ohms).all() and (own or (ohms.real > 0).all())):
        raise InputError(f"{path}: its reference impedance must be above 0 Ω.")
    try:
        if options["parameter"] != "s":
            version_1 = not parsed.version.startswith("2")
            if version_1:
                ohms = np.broadcast_to(np.array(parsed.resistance, complex), ohms.shape)
            matrices, ohms = _from_immittance(matrices, ohms, options["parameter"], version_1)
        scattering = Scattering(parsed.f, matrices, path.name)
    except ValueError as error:
        raise InputError(f"{path} cannot be read: {str(error).rstrip('.')}.") from None
    varies = not np.allclose(ohms, ohms[0, 0].real)
    from_hfss = own or re.search(r"(?i)hfss|ansys|ansoft", text[:5000]) is not None
    stated = _WAVES.search(text)
    waves = stated[1].lower() if stated else "traveling" if own else "power"  # HFSS's travel
    return TouchstoneFile(scattering, _names(text, ports), ohms, own and varies, waves, from_hfss)
