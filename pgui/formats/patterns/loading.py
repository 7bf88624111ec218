"""Read a whole set of pattern files into one PatternSet, with what the files say about it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna.geometry import MAX_PORTS
from pgui.antenna.patterns import PatternSet
from pgui.antenna.polarization import to_spherical
from pgui.common import Complex, InputError, Progress, Real, Steps, list_some
from pgui.formats import files
from pgui.formats.patterns import discovery, index
from pgui.formats.patterns.port import PortPattern, same_frequency
from pgui.formats.units import format_frequency

MAX_SAMPLES = 600_000_000
"""Ports × directions × components: 4,096 ports on a 1° sphere, in 4.8 GB."""


@dataclass(frozen=True, eq=False)
class PatternFiles:
    """A set as read, before any choice. Per-port values are (N,) and NaN where not stated."""

    patterns: PatternSet
    source: str
    format_name: str
    frequencies_hz: tuple[float, ...]
    positions_m: Real | None
    incident_power_w: Real
    radiated_power_w: Real
    terminals: bool
    skipped: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def _canonical(path: Path, pattern: PortPattern) -> PortPattern:
    """With Eθ and Eφ where the components allow it."""
    components, notes = pattern.components, pattern.notes
    if not all(np.abs(data).max() < 1e15 for data in components.values()):
        raise InputError(f"{path} holds fields over 10¹⁵ V. It is damaged.")
    grid = pattern.grid
    whole = to_spherical(components, grid.theta_deg, grid.phi_deg) if pattern.has_phase else None
    if whole is None and {"ex", "ey", "ez"} & components.keys():
        components = {name.removeprefix("e"): d for name, d in components.items() if name[0] == "e"}
        components |= {name: d for name, d in pattern.components.items() if name[0] != "e"}
        notes += (
            "Cartesian components stand for the polarization. rEX is exactly Ludwig-3 x on the cut "
            "φ = 90°, and rEY is y on φ = 0°; on other cuts they fall short of it by up to cos θ.",
        )
    return replace(pattern, components=whole or components, notes=notes)


def _require_alike(first_path: Path, first: PortPattern, path: Path, other: PortPattern) -> None:
    def differ(what: str, mine: object, theirs: object) -> InputError:
        return InputError(
            f"{path} has {what} {mine}, but {first_path.name} has {theirs}. All ports must be "
            "exported alike, and no file may be cut short."
        )

    def content(pattern: PortPattern) -> str:
        kind = "" if pattern.has_phase else " without phase"
        return ", ".join(sorted(pattern.components)) + kind + " (relative)" * (not pattern.absolute)

    if not other.grid.same_as(first.grid):
        raise differ("the grid", other.grid, first.grid)
    if content(other) != content(first):
        raise differ("the components", content(other), content(first))
    if not same_frequency(other.frequency_hz or 0, first.frequency_hz or 0):
        names = [
            format_frequency(p.frequency_hz) if p.frequency_hz else "none" for p in (other, first)
        ]
        raise differ("the frequency", *names)


def _are_terminals(listing: discovery.Listing, ports: Sequence[str]) -> bool:
    """HFSS names terminals …_T1, and modes …:1."""
    return bool(listing.entries) and all(re.search(r"_T\d+$", port) for port in ports)


def _port_names(
    listing: discovery.Listing, found: list[PortPattern], paths: list[Path]
) -> list[str]:
    names = [entry.port for entry in listing.entries] or [pattern.name for pattern in found]
    if not listing.entries and len(set(names)) < len(names):
        names = [
            f"{path.parent.name}/{path.name} {name}"
            for path, name in zip(paths, names, strict=True)
        ]
    names = [re.sub(r"[\x00-\x1f\ud800-\udfff]", "?", name) for name in names]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{paths[0].parent}: more than one port is named {list_some(twice)}.")
    return names


def read_patterns(picked: Sequence[Path], frequency_hz: float | None = None) -> Steps[PatternFiles]:
    """The set at one frequency: the first, if none is given."""
    listing = yield from discovery.discover(picked)
    reader = discovery.READERS[listing.format]
    found: list[PortPattern] = []
    sources: list[Path] = []
    samples: dict[str, Complex] = {}
    for number, path in enumerate(listing.paths):
        yield Progress(f"Reading {path.name}", number / len(listing.paths))
        in_file = [_canonical(path, pattern) for pattern in reader.read(path, frequency_hz)]
        if not found:
            first, frequency_hz = in_file[0], in_file[0].frequency_hz or frequency_hz
        expected = len(found) + len(in_file) + len(listing.paths) - number - 1
        if expected > len(next(iter(samples.values()), ())):
            samples = _grown(samples, first, expected, path)
        for pattern in in_file:
            _require_alike(listing.paths[0], first, path, pattern)
            for name, data in pattern.components.items():
                samples[name][len(found)] = data
            found.append(replace(pattern, components={}))
            sources.append(path)
    names = _port_names(listing, found, sources)
    patterns = PatternSet(
        first.grid, samples, tuple(names), frequency_hz, first.absolute, first.has_phase
    )
    incident = [pattern.incident_power_w for pattern in found]
    radiated = [pattern.radiated_power_w for pattern in found]
    positions = None
    if listing.entries:
        incident = [index.power_at(entry.incident_w, frequency_hz) for entry in listing.entries]
        radiated = [index.power_at(entry.radiated_w, frequency_hz) for entry in listing.entries]
        positions = np.array([entry.position_m for entry in listing.entries])
    elif all(p.origin_m for p in found) and len({p.origin_m for p in found}) > 1:
        positions = np.array([pattern.origin_m for pattern in found])
    everywhere = [
        hertz
        for hertz in first.frequencies_hz
        if all(
            any(same_frequency(hertz, other) for other in held)
            for held in {p.frequencies_hz for p in found}
        )
    ]
    return PatternFiles(
        patterns,
        files.decode(picked[0].resolve().name.encode(errors="replace"))
        if len(picked) == 1
        else f"{len(picked)} files",
        discovery.FORMAT_NAMES[listing.format],
        tuple(everywhere),
        positions,
        np.array(incident, float),
        np.array(radiated, float),
        _are_terminals(listing, names),
        tuple(listing.skipped),
        tuple(dict.fromkeys([*listing.notes, *(note for p in found for note in p.notes)])),
        tuple(listing.warnings),
    )


def _grown(
    samples: dict[str, Complex], first: PortPattern, ports: int, path: Path
) -> dict[str, Complex]:
    """Room for this many ports, refused before it is allocated if it is beyond the limits."""
    size = ports * first.grid.shape[0] * first.grid.shape[1] * len(first.components)
    if ports > MAX_PORTS or size > MAX_SAMPLES:
        raise InputError(
            f"{path.parent}: {ports:,} ports with {first.grid} exceed the limits of "
            f"{MAX_PORTS:,} ports and {MAX_SAMPLES:,} samples. Export a cut, or a wider step."
        )
    grown = {name: np.empty((ports, *first.grid.shape), np.complex64) for name in first.components}
    for name, data in samples.items():
        grown[name][: len(data)] = data
    return dict(grown)
