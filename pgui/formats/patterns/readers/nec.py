"""NEC-2's output listing: for each frequency and excitation, its sources and radiation patterns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pgui.common import InputError, Real
from pgui.formats.patterns import gridding, port
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.text import PatternText

NAME = "NEC-2 listing"
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d\d?)?")
"""Fortran's columns may touch, as in 1.2E-02-2.7E-03."""
_PATTERN_ROW = re.compile(r"\dE[-+]\d+ +-?\d*\.\d\d +\d\.\d+E[-+]\d|LINEAR|RIGHT|LEFT")
_HEADING = re.compile(r"^[\s-]*-[\s-]+([A-Z][A-Z ]+[A-Z])[\s-]+-\s*$")
_SOURCE_COLUMNS, _PATTERN_COLUMNS = 11, 11
_WIDEST_LINE = 200
"""NEC-2 prints for paper of 132 columns."""
_MATCHED = "NEC-2's gain leaves out mismatch. It is taken as realized, as if the feed were matched."
_LOADED = "The resistance on each driven segment is taken as its generator's, for realized gain."
_SHORTED = (
    "The NEC-2 model has no resistance on its driven segments, so the ports not driven are "
    "shorted. Load every feed (LD 4, such as 50 Ω) in every run, for active element patterns."
)


@dataclass
class _Run:
    """One excitation at one frequency. A row of ``sources`` is as the listing prints it."""

    frequency_hz: float
    loads: list[list[float]]
    sources: list[list[float]] = field(default_factory=list)
    tables: list[list[list[float]]] = field(default_factory=list)

    @property
    def driven(self) -> tuple[int, ...]:
        """The segments with a voltage."""
        return tuple(int(row[1]) for row in self.sources if row[2] or row[3])


def recognizes(lines: list[str]) -> bool:
    return any(re.match(r"\W*numerical electromagnetics code", line.lower()) for line in lines)


def _numbers(line: str) -> list[float] | None:
    """The line's numbers, if it holds nothing else but the polarization's sense."""
    line = re.sub("LINEAR|RIGHT|LEFT", " ", line)
    return None if _NUMBER.sub("", line).strip() else list(map(float, _NUMBER.findall(line)))


class _Listing:
    """Follows the listing's sections, and gathers its runs."""

    def __init__(self, path: Path) -> None:
        self._text = PatternText(path)
        self.runs: list[_Run] = []
        self.first_segment: dict[int, int] = {}
        """By tag: the loads count segments within a tag, and the sources in the whole structure."""
        self._section, self._frequency_hz = "", 0.0
        self._loads: list[list[float]] = []
        self._range_factor = 1.0, 0.0
        ended = False
        while (line := self._text.line()) is not None:
            line = line[:_WIDEST_LINE].upper()
            ended = bool(re.search(r"RUN TIME|CARD.* EN ", line)) or (ended and not _numbers(line))
            if heading := _HEADING.match(line):
                self._begin(heading[1])
            elif self._section != "COMMENTS":
                self._take(line)
        if not ended:
            raise InputError(f"{path} stops before NEC-2's last line. It is cut short.")

    def _begin(self, section: str) -> None:
        self._section = section
        if section == "STRUCTURE IMPEDANCE LOADING":
            self._loads = []
        elif section == "ANTENNA INPUT PARAMETERS":
            self.runs.append(_Run(self._frequency_hz, self._loads))
        elif section == "RADIATION PATTERNS":
            if not self.runs or self.runs[-1].frequency_hz != self._frequency_hz:
                raise self._text.error("the pattern has no voltage source (EX 0) before it.")
            self.runs[-1].tables.append([])
            self._range_factor = 1.0, 0.0

    def _take(self, line: str) -> None:
        numbers = _numbers(line)
        loose = [float(number) for number in _NUMBER.findall(line)]
        if re.search(r"PLANE WAVE|CROSS SECTION", line):
            raise InputError(f"{self._text.path} {port.SCATTERED}")
        if re.search(r"FREQUENCY\s*[:=].*MHZ", line) and loose:
            self._frequency_hz = loose[0] * 1e6
        elif self._section == "SEGMENTATION DATA" and numbers:
            self.first_segment.setdefault(int(numbers[-1]), int(numbers[0]))
        elif self._section == "STRUCTURE IMPEDANCE LOADING" and re.search("FIXED|SERIES", line):
            if len(loose) == 4 or (len(loose) == 5 and not loose[4]):  # a resistance alone
                self._loads.append(loose)
        elif self._section == "ANTENNA INPUT PARAMETERS" and re.match(r"\s*\d", line):
            if len(loose) != _SOURCE_COLUMNS:
                raise self._text.error(f"expected a source's {_SOURCE_COLUMNS} numbers.")
            self.runs[-1].sources.append(loose)
        elif self._section == "RADIATION PATTERNS" and "EXP(-JKR)/R" in line and len(loose) == 2:
            self._range_factor = loose[0] or 1.0, loose[1]
        elif self._section == "RADIATION PATTERNS" and (numbers or _PATTERN_ROW.search(line)):
            self._take_direction(numbers, line)

    def _take_direction(self, numbers: list[float] | None, line: str) -> None:
        if numbers is None or len(numbers) != _PATTERN_COLUMNS:
            raise self._text.error(
                f"expected a pattern's {_PATTERN_COLUMNS} numbers, found {line.strip()[:80]!r}."
            )
        (size, phase), (e_theta, turn_theta, e_phi, turn_phi) = self._range_factor, numbers[7:]
        self.runs[-1].tables[-1].append(
            [*numbers[:2], e_theta / size, turn_theta - phase, e_phi / size, turn_phi - phase]
        )

    def generator_ohms(self, run: _Run, segment: int) -> float | None:
        """The resistance that loads this segment and no other."""
        for tag, first, last, ohms, *_ in run.loads:
            offset = self.first_segment.get(int(tag), 1) - 1 if tag else 0
            if first == last == segment - offset and ohms > 0:
                return ohms
        return None


def _directions(run: _Run) -> Real:
    """Rows (M, 6) of θ, φ, and magnitude and phase of rEθ and rEφ.

    Of several tables, the largest sweep of θ is taken, with the others of the same θ.
    """
    tables = [np.array(table) for table in run.tables if table]
    sweeps = [np.unique(table[:, 0]) for table in tables]
    best = max(range(len(tables)), key=lambda n: (sweeps[n].size > 2, len(tables[n])))
    return np.vstack(
        [t for t, s in zip(tables, sweeps, strict=True) if np.array_equal(s, sweeps[best])]
    )


def _pattern(path: Path, listing: _Listing, run: _Run, many: bool) -> PortPattern:
    rows = _directions(run)
    sources = [row for row in run.sources if row[2] or row[3]]
    volts = np.array([complex(row[2], row[3]) for row in sources])
    ohms = [listing.generator_ohms(run, segment) for segment in run.driven]
    loaded = all(ohms)
    if loaded:
        watts = float(np.sum(np.abs(volts) ** 2 / (8 * np.array(ohms))))
    else:
        watts = sum(row[-1] for row in sources)
    if not watts > 0:
        raise InputError(f"{path}: its sources take no power.")
    fields = {
        name: rows[:, at] * np.exp(1j * (np.radians(rows[:, at + 1]) - np.angle(volts[0])))
        for name, at in (("theta", 2), ("phi", 4))
    }
    return PortPattern(
        path,
        f"{path.stem} segment {'+'.join(map(str, run.driven))}" if many else path.stem,
        *gridding.from_rows(path, rows[:, 0], rows[:, 1], fields),
        run.frequency_hz,
        incident_power_w=watts,
        notes=(_LOADED if loaded else _MATCHED,),
        set_warnings=() if loaded else (_SHORTED,),
    )


def read(path: Path) -> Iterator[PortPattern]:
    """Each excitation is a port."""
    listing = _Listing(path)
    runs = [run for run in listing.runs if any(run.tables) and run.driven]
    if not runs:
        raise InputError(f"{path} holds no radiation pattern. Add an RP card, and run NEC-2 again.")
    many = len({run.driven for run in runs}) > 1
    for run in runs:
        yield _pattern(path, listing, run, many)
