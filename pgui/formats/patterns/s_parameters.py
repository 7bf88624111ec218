"""The S-parameters of an import: from the Touchstone file beside its patterns, or a picked one."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from pgui.antenna import checks
from pgui.antenna.imported import ImportedArray
from pgui.antenna.patterns import PatternSet
from pgui.common import Real
from pgui.formats import touchstone
from pgui.formats.patterns.loading import PatternFiles, StatedSet
from pgui.formats.touchstone import Attached, PortPowers

_ATTACHED: WeakKeyDictionary[PatternFiles, dict[object, Attached]] = WeakKeyDictionary()
"""The import preview asks again at every edit, and a large file takes seconds to read."""


def _radiated_w(patterns: PatternSet) -> Real:
    radiated = checks.radiated_power_w(patterns)
    return np.full(len(patterns.ports), np.nan) if radiated is None else radiated


def _shares(
    found: PatternFiles, stated: StatedSet, hertz: float, given_w: float | None
) -> PortPowers:
    """A power that is only assumed confirms nothing, so its shares stay unknown."""
    incident = stated.incident_power_w if given_w is None else given_w
    incident = np.where(np.greater(incident, 0), incident, np.nan) if found.in_volts else 1.0
    radiated = stated.radiated_power_w
    if not (radiated > 0).all():
        radiated = _radiated_w(stated.patterns)
    return PortPowers(hertz, stated.accepted_power_w / incident, radiated / incident)


def _attach(
    found: PatternFiles, picked: Path | None, hertz: float | None, given_w: float | None
) -> Attached:
    listing = found.listing
    folders = [path.parent for path in (listing.index_path, *listing.paths) if path]
    is_beside = any(touchstone.is_touchstone(p) for f in set(folders) for p in f.glob("*"))
    if not (picked or is_beside or listing.touchstone_name):
        return Attached()
    powers = [
        _shares(found, stated, at_hz, given_w)
        for stated in found.sets
        if (at_hz := stated.patterns.frequency_hz or hertz)
    ]
    return touchstone.attach(
        found.ports,
        powers,
        picked=picked,
        folders=folders,
        named=listing.touchstone_name,
        listed=bool(listing.entries),
    )


def attached_to(
    found: PatternFiles, picked: Path | None, frequency_hz: float | None, given_w: float | None
) -> Attached:
    """For all the files' ports. ``frequency_hz`` serves where the files state none."""
    key = (
        picked or found.listing.touchstone,
        None if found.frequencies_hz else frequency_hz,
        given_w,
    )
    known = _ATTACHED.setdefault(found, {})
    if key not in known:
        known[key] = _attach(found, *key)
    return known[key]


def with_attached(array: ImportedArray, attached: Attached) -> ImportedArray:
    """With S of the array's ports, and with these remarks in place of an earlier file's."""

    def kept(remarks: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(remark for remark in remarks if remark not in array.touchstone_remarks)

    place = {name: n for n, name in enumerate(array.file_ports)}
    whole = attached.scattering
    return replace(
        array,
        s_parameters=whole and whole.select([place[name] for name in array.ports]),
        notes=(*kept(array.notes), *attached.notes),
        warnings=(*kept(array.warnings), *attached.warnings),
        other_frequencies=tuple(
            replace(other, warnings=(*kept(other.warnings), *attached.warnings))
            for other in array.other_frequencies
        ),
        touchstone_remarks=(*attached.notes, *attached.warnings),
    )


def with_touchstone(array: ImportedArray, path: Path) -> ImportedArray:
    """An array that was imported earlier, with the S-parameters of this file."""
    names = array.file_ports
    places = [names.index(name) for name in array.ports]
    powers = []
    for held in array.held:
        unknown, radiated = np.full((2, len(names)), np.nan)
        radiated[places] = _radiated_w(held.patterns) / held.incident_power_w
        powers += [PortPowers(held.frequency_hz, unknown, radiated)] * bool(held.frequency_hz)
    return with_attached(array, touchstone.attach(names, powers, picked=path))
