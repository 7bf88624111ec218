"""Measured beams, from any file that holds patterns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from pgui.antenna.frequencies import same_frequency
from pgui.common import InputError, Steps
from pgui.formats.patterns.loading import PatternFiles, read_patterns
from pgui.formats.patterns.power import incident_power
from pgui.formats.patterns.reading import listed
from pgui.formats.tables.choices import TableChoices
from pgui.formats.units import format_frequency
from pgui.studies.measured.measurement import MeasuredPattern


def patterns_in(
    found: PatternFiles,
    frequency_hz: float | None = None,
    array_hz: float | None = None,
    power_w: float | None = None,
) -> list[MeasuredPattern]:
    """Each pattern of a set that has been read, as a measured beam.

    Args:
        found: The set. What it calls ports are beams here.
        frequency_hz: The frequency to take, which the files must hold if they state any.
        array_hz: With no ``frequency_hz``, the one nearest to this is taken.
        power_w: The power that drove the whole array, for fields in volts.
    """
    if len(found.frequencies_hz) > 1 and not (frequency_hz or array_hz or found.listing.nominal_hz):
        raise InputError(
            f"{found.source} holds {listed(found.frequencies_hz)}. Choose one "
            "(--pattern-frequency)."
        )
    stated = found.nearest(frequency_hz or array_hz)
    held_hz = stated.patterns.frequency_hz
    if held_hz and frequency_hz and not same_frequency(held_hz, frequency_hz):
        raise InputError(
            f"{found.source} has no data at {format_frequency(frequency_hz)}, only at "
            f"{listed(found.frequencies_hz)}."
        )
    count = len(found.ports)
    power = incident_power(found, stated, list(range(count)), power_w)
    absolute = stated.patterns.absolute or (found.in_volts and power_w is not None)
    warnings = (*found.warnings, *[power.warning] * bool(power.warning))
    states_plane = not found.assumed_plane_note or stated.patterns.grid.shape[1] > 1
    patterns = []
    for number, watts in enumerate(power.watts):
        one = stated.patterns.select([number])
        scaled = {name: data / np.float32(watts**0.5) for name, data in one.components.items()}
        one = replace(
            one, components=scaled, absolute=absolute, frequency_hz=held_hz or frequency_hz
        )
        notes = [note for note in found.notes if note != found.assumed_plane_note]
        if found.in_volts and absolute:
            whence = "assumed" if power.assumed else "as stated"
            notes.append(f"The fields are for {watts:.4g} W into the whole array ({whence}).")
        name = found.source if count == 1 else found.ports[number]
        patterns.append(MeasuredPattern(name, one, tuple(notes), warnings, states_plane))
    return patterns


def read_measured_steps(
    paths: Sequence[Path],
    frequency_hz: float | None = None,
    array_hz: float | None = None,
    power_w: float | None = None,
    tables: TableChoices | None = None,
) -> Steps[list[MeasuredPattern]]:
    """Read these files as one set, in which several may be the cuts or the parts of one beam.

    ``tables`` answers what a table leaves unclear. The rest is as for :func:`patterns_in`.
    """
    found = yield from read_patterns(paths, frequency_hz or array_hz, tables)
    return patterns_in(found, frequency_hz, array_hz, power_w)
