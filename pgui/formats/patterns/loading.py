"""Read a whole set of pattern files into a PatternSet for each frequency, with what they state."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from pgui.antenna.frequencies import same_frequency
from pgui.antenna.patterns import PatternSet
from pgui.common import InputError, Progress, Real, Steps, list_some
from pgui.formats import files
from pgui.formats.patterns import discovery, grouping, index, joining, port_evidence, sums
from pgui.formats.patterns.components import canonical, mend_signs
from pgui.formats.patterns.detection import READERS
from pgui.formats.patterns.grouping import Source
from pgui.formats.patterns.listing import Listing
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.readers.chamber_mapping import mapping_in, unclear
from pgui.formats.patterns.reading import ASSUMED_PLANE, listed, read_pieces
from pgui.formats.tables.columns import TableChoices

_ByFrequency: TypeAlias = dict[float | None, list[PortPattern]]
"""Every port's pattern, by ascending frequency."""
_MENDED = "Eθ and Eφ changed sign at broadside in the files. They are made continuous."
_GUESSED_GAIN = (
    "The table's dB name no reference, and are taken as dBi only because they peak like a gain. "
    "Say whether they are dBi (--unit dBi) or relative (--columns levels=relative)."
)


@dataclass(frozen=True, eq=False)
class StatedSet:
    """One frequency's patterns. The powers are (N,), and NaN where the files state none.

    ``references_m`` (N, 3) are the ports' phase references, where the files state that they differ.
    """

    patterns: PatternSet
    incident_power_w: Real
    accepted_power_w: Real
    radiated_power_w: Real
    references_m: Real | None


@dataclass(frozen=True, eq=False)
class PatternFiles:
    """A set as read, before any choice. ``sets`` ascend in frequency.

    ``frequencies_hz`` lists theirs, and those for which there was no room. ``positions_m`` (N, 3)
    are those of a txt index, which does not say whether the patterns hold their phase.
    The other fields are as in PortPattern.
    """

    sets: tuple[StatedSet, ...]
    source: str
    listing: Listing
    frequencies_hz: tuple[float, ...]
    positions_m: Real | None
    in_volts: bool
    measured: bool
    frequency_is_named: bool
    why_relative: str
    terminals: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    set_warnings: tuple[str, ...]

    @property
    def assumed_plane_note(self) -> str:
        """The one of ``notes`` that takes a cut as φ = 0°, if the files state no plane."""
        return ASSUMED_PLANE if ASSUMED_PLANE in self.notes else ""

    @property
    def ports(self) -> tuple[str, ...]:
        return self.sets[0].patterns.ports

    def nearest(self, frequency_hz: float | None) -> StatedSet:
        """The set nearest this frequency; with None, the nominal one or else the first."""
        wanted = frequency_hz or self.listing.nominal_hz or 0.0
        return min(self.sets, key=lambda each: abs((each.patterns.frequency_hz or 0.0) - wanted))


def _port_names(listing: Listing, ports: Sequence[Source]) -> tuple[str, ...]:
    names = [entry.port for entry in listing.entries] or [port.name for port in ports]
    if not listing.entries and len(set(names)) < len(names):
        paths = [port.pieces[0].path for port in ports]
        names = [f"{p.parent.name}/{p.name} {name}" for p, name in zip(paths, names, strict=True)]
    names = [re.sub(r"[\x00-\x1f\ud800-\udfff]", "?", name) for name in names]
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        folder = listing.paths[0].parent
        raise InputError(f"{folder}: more than one port is named {list_some(twice)}.")
    return tuple(names)


def _indexed_ports(
    listing: Listing, sources: list[Source], wanted_hz: float | None
) -> list[Source]:
    """A port for each entry. Files with no frequency have the one of the index's powers."""
    by_path = {source.pieces[0].path: source for source in sources}
    stated_hz = {hertz for entry in listing.entries for hertz in entry.incident_w}
    fitting = {hertz for hertz in stated_hz if same_frequency(hertz, wanted_hz or 0)} or stated_hz
    default_hz = fitting.pop() if len(fitting) == 1 else None
    return [
        Source(
            entry.port,
            [
                replace(piece, frequency_hz=piece.frequency_hz or default_hz)
                for piece in by_path[path].pieces
            ],
        )
        for entry, path in zip(listing.entries, listing.paths, strict=True)
    ]


def _by_frequency(
    ports: Sequence[Source],
) -> tuple[_ByFrequency, list[str]]:
    """Each port's whole pattern at the frequencies that all hold, and a note on any others."""
    common = ports[0].frequencies_hz
    for port in ports:
        if not common & port.frequencies_hz:
            raise grouping.mismatch(ports[0], port)
        common &= port.frequencies_hz
    patterns: _ByFrequency = {hz: [] for hz in sorted(common, key=lambda hz: hz or 0)}
    partial: set[float | None] = set()
    for port in ports:
        pieces = defaultdict(list)
        for piece in port.pieces:
            pieces[piece.frequency_hz].append(piece)
        for hertz, at_frequency in patterns.items():
            at_frequency.append(canonical(joining.joined(pieces.pop(hertz))))
            _require_alike(at_frequency[0], at_frequency[-1])
        partial |= pieces.keys()
    note = f"Only some ports hold {listed(filter(None, partial))}, which is left out."
    return patterns, [note] * bool(partial)


def _require_alike(first: PortPattern, other: PortPattern) -> None:
    if not other.grid.same_as(first.grid):
        raise joining.unlike("the grid", other, other.grid, first, first.grid)
    if other.content != first.content or other.in_volts != first.in_volts:
        raise joining.unlike("the components", other, other.content, first, first.content)


def _is_sum_of(listing: Listing, stray: Path, ports: Sequence[PortPattern]) -> bool:
    try:
        pieces = READERS[listing.format].read(stray)
        at = [p for p in pieces if p.frequency_hz in (None, ports[0].frequency_hz)]
        return bool(at) and sums.is_sum(canonical(joining.joined(at)), ports)
    except InputError:
        return False


def _stated_set(listing: Listing, names: tuple[str, ...], ports: list[PortPattern]) -> StatedSet:
    """The ports' samples are moved into the set, so that they are never held twice."""
    first, hertz = ports[0], ports[0].frequency_hz
    samples = {}
    for name in list(first.components):
        samples[name] = np.empty((len(ports), *first.grid.shape), np.complex64)
        for number, port in enumerate(ports):
            samples[name][number] = port.components.pop(name)
    incident = [port.incident_power_w for port in ports]
    accepted = [port.accepted_power_w for port in ports]
    radiated = [port.radiated_power_w for port in ports]
    references = [port.origin_m for port in ports]
    if entries := listing.entries or listing.entries_beside:
        incident = [index.power_at(entry.incident_w, hertz) for entry in entries]
        accepted = [index.power_at(entry.accepted_w, hertz) for entry in entries]
        radiated = [index.power_at(entry.radiated_w, hertz) for entry in entries]
    if listing.states_references:
        references = [entry.position_m for entry in listing.entries]
    return StatedSet(
        PatternSet(first.grid, samples, names, hertz, first.absolute, first.has_phase),
        np.array(incident, float),
        np.array(accepted, float),
        np.array(radiated, float),
        np.array(references) if all(references) and len(set(references)) > 1 else None,
    )


def _without_sums(
    listing: Listing, names: tuple[str, ...], patterns: _ByFrequency
) -> tuple[Listing, tuple[str, ...], _ByFrequency]:
    """With the sums of ports taken out and noted, and a warning of the strays that are none."""
    first = next(iter(patterns.values()))
    summed = [] if listing.entries else sums.sums_among(first)
    kept = [n for n in range(len(names)) if n not in summed]
    ports = [first[n] for n in kept]
    strays = [path for path in listing.strays if not _is_sum_of(listing, path, ports)]
    whole_arrays = [names[n] for n in summed]
    whole_arrays += [path.name for path in (*listing.sums, *listing.strays) if path not in strays]
    note = f"{list_some(whole_arrays)}: the sum of other ports, so it is passed over."
    warning = (
        f"{list_some([path.name for path in strays])}: named unlike the other patterns, so not "
        "taken as ports. Pick the files themselves to include them."
    )
    listing = replace(
        listing,
        entries_beside=listing.entries_beside and [listing.entries_beside[n] for n in kept],
        notes=listing.notes + [note] * bool(whole_arrays),
        warnings=listing.warnings + [warning] * bool(strays),
    )
    remaining = {hertz: [each[n] for n in kept] for hertz, each in patterns.items()}
    return listing, tuple(names[n] for n in kept), remaining


def _source_name(picked: Sequence[Path]) -> str:
    if len(picked) > 1:
        return f"{len(picked)} files"
    return files.decode(picked[0].resolve().name.encode(errors="replace"))


def _sorted_patterns(
    listing: Listing, pieces: list[PortPattern], wanted_hz: float | None
) -> tuple[Listing, tuple[str, ...], _ByFrequency]:
    """The listing with notes on the sorting, the ports' names, and their patterns."""
    sources = grouping.sources_of(joining.at_common_angles(pieces))
    ports, on_ports = (
        (_indexed_ports(listing, sources, wanted_hz), [])
        if listing.entries
        else grouping.ports_of(sources)
    )
    patterns, on_frequencies = _by_frequency(ports)
    listing = replace(listing, notes=[*on_ports, *on_frequencies, *listing.notes])
    return _without_sums(listing, _port_names(listing, ports), patterns)


def _ask_unless_ports(listing: Listing, names: Sequence[str], tables: TableChoices) -> None:
    """Tables do not say what they hold, so two files of one port's number may be anything."""
    mapping = mapping_in(tables)
    if len(listing.paths) == 1 or mapping.labels or mapping.hv == "ports":
        return
    if not port_evidence.files_are_ports(names):
        raise unclear(
            f"{listing.paths[0].parent}: nothing says that {list_some(names, 4)} are different "
            "ports. Name components, cuts and frequencies as in el1_xpol, el1_phi90 and el1_3GHz, "
            f"or pick one file for each port. {port_evidence.HOW_TO_ANSWER}"
        )


def read_patterns(
    picked: Sequence[Path], frequency_hz: float | None = None, tables: TableChoices | None = None
) -> Steps[PatternFiles]:
    """The set at all its frequencies, or at those nearest ``frequency_hz`` if it is very large.

    ``tables`` answers what a chamber's table leaves unclear.
    """
    tables = tables or TableChoices()
    listing = yield from discovery.discover(picked, tables)
    near_hz = frequency_hz or listing.nominal_hz
    pieces, dropped_hz = yield from read_pieces(listing, near_hz, tables)
    yield Progress("Sorting the patterns")
    listing, names, patterns = _sorted_patterns(listing, pieces, near_hz)
    if pieces[0].measured:
        _ask_unless_ports(listing, names, tables)
    del pieces  # they share the samples, which are about to be moved
    sets = tuple(_stated_set(listing, names, each) for each in patterns.values())
    everything = [port for each in patterns.values() for port in each]
    notes = [*listing.notes, *(note for port in everything for note in port.notes)]
    notes += [_MENDED for each in sets if mend_signs(each.patterns)]
    held_hz = [hertz for hertz in patterns if hertz is not None]
    dropped_hz = {hz for hz in dropped_hz if not any(same_frequency(hz, held) for held in held_hz)}
    if dropped_hz:
        notes.append(
            f"To save memory, {listed(dropped_hz)} are left out: the furthest frequencies."
        )
    set_warnings = [*listing.set_warnings, *(w for port in everything for w in port.set_warnings)]
    is_guessed = any(port.level_is_guessed and port.absolute for port in everything)
    warnings = [*listing.warnings, *(w for port in everything for w in port.warnings)]
    warnings += [_GUESSED_GAIN] * is_guessed
    has_txt_index = listing.entries and not listing.states_references
    return PatternFiles(
        sets=sets,
        source=_source_name([path for path in picked if path != listing.touchstone]),
        listing=listing,
        frequencies_hz=tuple(sorted([*held_hz, *dropped_hz])),
        positions_m=np.array([e.position_m for e in listing.entries]) if has_txt_index else None,
        in_volts=everything[0].in_volts,
        measured=everything[0].measured,
        frequency_is_named=everything[0].frequency_is_named,
        why_relative=everything[0].why_relative,
        # HFSS names terminals …_T1, and modes …:1.
        terminals=bool(listing.entries) and all(re.search(r"_T\d+$", name) for name in names),
        notes=tuple(dict.fromkeys(notes)),
        warnings=tuple(dict.fromkeys(warnings)),
        set_warnings=tuple(dict.fromkeys(set_warnings)),
    )
