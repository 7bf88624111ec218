"""From pattern files and the user's choices to an array, with what was assumed and found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import index
from pathlib import Path

import numpy as np

from pgui.antenna import checks
from pgui.antenna.base import as_positions
from pgui.antenna.frequencies import HeldFrequency, same_frequency
from pgui.antenna.imported import ImportedArray
from pgui.antenna.phase_centres import Slopes
from pgui.common import LIGHT_SPEED, InputError, Progress, Real, Steps, list_some, require_range
from pgui.formats.inputs.positions import Positions
from pgui.formats.patterns import placement, s_parameters, symmetry
from pgui.formats.patterns.loading import PatternFiles, StatedSet, read_patterns
from pgui.formats.patterns.placement import Evidence, Placement
from pgui.formats.patterns.power import incident_power, power_warnings
from pgui.formats.patterns.reading import listed
from pgui.formats.tables.columns import TableChoices
from pgui.formats.tables.labels import LABELS
from pgui.formats.units import format_frequency


@dataclass(frozen=True)
class ImportChoices:
    """Overrides; None leaves a matter to the files.

    ``ports`` are indices into the files' order. ``positions`` has a row for each of the files'
    ports, or for each chosen one. With no ``frequency_hz``, the array is at the frequency nearest
    the middle of ``band_hz``. ``tables`` answers what a chamber's table leaves unclear. With
    ``mirror``, one port's quadrant or half is completed by its mirror images.
    """

    ports: tuple[int, ...] | None = None
    positions: Positions | None = None
    includes_phase: bool | None = None
    incident_power_w: float | None = None
    frequency_hz: float | None = None
    terminals: bool | None = None
    band_hz: tuple[float, float] | None = None
    touchstone: Path | None = None
    tables: TableChoices | None = None
    mirror: bool = False

    def __post_init__(self) -> None:
        for hertz in (self.frequency_hz, *(self.band_hz or ())):
            if hertz is not None:
                require_range("The frequency", hertz, 1e3, 1e15, " Hz")

    @property
    def near_hz(self) -> float | None:
        return self.frequency_hz or (sum(self.band_hz) / 2 if self.band_hz else None)


def _chosen_ports(found: PatternFiles, choices: ImportChoices) -> list[int]:
    every = range(len(found.ports))
    ports = [index(port) for port in (every if choices.ports is None else choices.ports)]
    if not ports or len(set(ports)) < len(ports) or not set(ports) <= set(every):
        raise InputError(f"Choose ports from 1 to {len(every)}, each at most once.")
    return ports


def _chosen_set(found: PatternFiles, choices: ImportChoices) -> StatedSet:
    stated = found.nearest(choices.near_hz)
    held_hz, wanted_hz = stated.patterns.frequency_hz, choices.frequency_hz
    if held_hz and wanted_hz and not same_frequency(held_hz, wanted_hz):
        by_name = " (by the files' names)" * found.frequency_is_named
        raise InputError(
            f"{found.source} has no data at {format_frequency(wanted_hz)}, only at "
            f"{listed(found.frequencies_hz)}{by_name}. Choose a frequency that all the files hold."
        )
    return stated


class _Assembly:
    """The chosen ports of a set, placed at the chosen frequency and checked at each."""

    def __init__(self, found: PatternFiles, choices: ImportChoices) -> None:
        self._found, self._choices = found, choices
        self.ports = _chosen_ports(found, choices)
        self.chosen = _chosen_set(found, choices)
        self._frequency_hz = self.chosen.patterns.frequency_hz or choices.frequency_hz
        self.given = choices.positions and choices.positions.for_ports(found.ports, self.ports)
        self._chosen_evidence = self._evidence(self.chosen)
        self.placement: Placement = placement.place(self._chosen_evidence, found.source)

    def _scale(self, stated: StatedSet) -> float:
        """A length in wavelengths at this set's frequency, for one at the chosen frequency."""
        hertz = stated.patterns.frequency_hz
        return hertz / self._frequency_hz if hertz and self._frequency_hz else 1.0

    def _in_wavelengths(self, metres: Real | None, stated: StatedSet) -> Real | None:
        if metres is None or len(self.ports) == 1:
            return None
        if self._frequency_hz is None:
            raise InputError(
                f"{self._found.source} gives positions in metres and no frequency. Give it "
                "(--frequency)."
            )
        return metres[self.ports] * self._frequency_hz * self._scale(stated) / LIGHT_SPEED

    def _evidence(self, stated: StatedSet) -> Evidence:
        found, choices = self._found, self._choices
        patterns = replace(
            stated.patterns.select(self.ports),
            frequency_hz=stated.patterns.frequency_hz or self._frequency_hz,
            absolute=stated.patterns.absolute
            or (found.in_volts and choices.incident_power_w is not None),
        )
        references_m = stated.references_m
        if references_m is None and any(each.references_m is not None for each in found.sets):
            references_m = np.zeros((len(found.ports), 3))
        given_wl = self.given.in_wavelengths(self._frequency_hz) if self.given else None
        said = choices.includes_phase
        return Evidence(
            patterns,
            Slopes(patterns),
            None if given_wl is None else given_wl * self._scale(stated),
            self._in_wavelengths(found.positions_m, stated) if given_wl is None else None,
            self._in_wavelengths(references_m, stated),
            found.listing.includes_phase if said is None else said,
        )

    def held(self, stated: StatedSet) -> HeldFrequency:
        """One frequency's data, with the warnings that concern it."""
        found, ports = self._found, self.ports
        evidence = self._chosen_evidence if stated is self.chosen else self._evidence(stated)
        patterns, includes = evidence.patterns, self.placement.includes_phase
        positions_wl = self.placement.positions_wl * self._scale(stated)
        references_wl = evidence.references_wl if evidence.applies_references else None
        added_wl = 0 if includes else positions_wl if references_wl is None else references_wl
        power = incident_power(found, stated, ports, self._choices.incident_power_w)
        warnings = [
            *found.warnings,
            *(found.set_warnings if len(ports) > 1 else ()),
            *power_warnings(patterns, power, stated.radiated_power_w[ports], found.in_volts),
            *checks.duplicates(patterns, positions_wl, includes),
            *checks.spikes(patterns),
            *(checks.broadside(patterns) if found.measured else ()),
            *placement.doubts(evidence, positions_wl, includes),
            *checks.sampling(patterns, evidence.slopes, positions_wl, positions_wl - added_wl),
        ]
        references = () if references_wl is None else as_positions(references_wl)
        return HeldFrequency(patterns, tuple(power.watts.tolist()), tuple(warnings), references)

    @property
    def terminals(self) -> bool:
        return self._found.terminals if self._choices.terminals is None else self._choices.terminals

    def notes(self, own: HeldFrequency, others: Sequence[HeldFrequency]) -> list[str]:
        found, choices, count = self._found, self._choices, len(self.ports)
        listing, patterns = found.listing, own.patterns
        notes = [f"{listing.format_name}: {count} port{'s' * (count > 1)}, {patterns.grid}."]
        if self._frequency_hz is not None:
            notes.append(f"The frequency is {format_frequency(self._frequency_hz)}.")
        if others:
            notes.append(f"Also kept, for a band: {listed(o.frequency_hz for o in others)}.")
        if doubted := [o.frequency_hz for o in others if set(o.warnings) - set(own.warnings)]:
            notes.append(f"The checks find something more at {listed(doubted)}.")
        notes += [*self.placement.notes, *(self.given.notes if self.given else ())]
        if choices.includes_phase is not None and (count == 1 or not patterns.has_phase):
            why = "there is one port" if count == 1 else "the files hold no phase"
            notes.append(f"The choice of position phase has no effect (--position-phase): {why}.")
        notes.append(incident_power(found, self.chosen, self.ports, choices.incident_power_w).note)
        if not patterns.absolute:
            notes.append(found.why_relative)
        if listing.entries or choices.terminals is not None:
            kind = "terminals, set in incident volts" if self.terminals else "modal, set in watts"
            notes.append(f"For HFSS's Edit Sources, the ports are taken as {kind}.")
        notes += found.notes
        if count == 1 and symmetry.is_one_sided(patterns.grid):
            notes.append(symmetry.ONE_SIDED)
        if listing.skipped:
            notes.append(f"Passed over: {list_some(listing.skipped, 12)}.")
        return [note for note in notes if note]


def _mirrored(found: PatternFiles, choices: ImportChoices) -> PatternFiles:
    if len(_chosen_ports(found, choices)) > 1:
        raise InputError(
            "Only a single element can be mirrored (--mirror): a port's pattern within an array "
            "is not symmetric. Take one port, or export the whole patterns."
        )
    done = [symmetry.mirrored(each.patterns) for each in found.sets]
    sets = tuple(replace(s, patterns=whole) for s, (whole, _) in zip(found.sets, done, strict=True))
    return replace(found, sets=sets, notes=(*found.notes, done[0][1]))


def assemble_steps(found: PatternFiles, choices: ImportChoices) -> Steps[ImportedArray]:
    """The array at the chosen frequency, or else at the nominal or the first, with all the rest."""
    yield Progress("Checking the patterns")
    found = _mirrored(found, choices) if choices.mirror else found
    assembly = _Assembly(found, choices)
    own, others = assembly.held(assembly.chosen), []
    for number, stated in enumerate(found.sets):
        if stated is not assembly.chosen:
            yield Progress("Checking the other frequencies", number / len(found.sets))
            others.append(assembly.held(stated))
    taken = set(assembly.ports)
    array = ImportedArray(
        own.patterns,
        assembly.placement.positions_wl,
        assembly.placement.includes_phase,
        own.incident_power_w,
        enabled=assembly.given.enabled if assembly.given else (),
        terminals=assembly.terminals,
        source=found.source,
        notes=tuple(assembly.notes(own, others)),
        warnings=own.warnings,
        references_wl=own.references_wl,
        other_frequencies=tuple(others),
        left_out=tuple(name for n, name in enumerate(found.ports) if n not in taken),
        file_places=tuple(assembly.ports),
    )
    yield Progress("Looking for S-parameters")
    attached = s_parameters.attached_to(
        found, choices.touchstone, array.frequency_hz, choices.incident_power_w
    )
    return s_parameters.with_attached(array, attached)


def import_steps(picked: Sequence[Path], choices: ImportChoices) -> Steps[ImportedArray]:
    """Read and assemble with no one to ask, so a choice of frequency must have been made."""
    tables = choices.tables
    if tables is not None and choices.positions is not None:  # whose table has labels too
        tables = replace(tables, contested=tables.contested | {label.name for label in LABELS})
    found = yield from read_patterns(picked, choices.near_hz, tables)
    if len(found.frequencies_hz) > 1 and not (choices.near_hz or found.listing.nominal_hz):
        raise InputError(
            f"{found.source} holds {listed(found.frequencies_hz)}. Choose one (--frequency)."
        )
    return (yield from assemble_steps(found, choices))
