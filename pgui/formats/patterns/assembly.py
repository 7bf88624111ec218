"""From pattern files and the user's choices to an array, with what was assumed and found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from pgui.antenna import checks
from pgui.antenna.arrays import ImportedArray
from pgui.antenna.phase_centres import PositionFinding, Slopes, find_positions
from pgui.common import LIGHT_SPEED, InputError, Progress, Real, Steps, list_some
from pgui.formats.patterns.loading import PatternFiles, read_patterns
from pgui.formats.positions import Positions
from pgui.formats.units import format_frequency

_ASSUMED = "assumed, as for HFSS modal ports"


@dataclass(frozen=True)
class ImportChoices:
    """Overrides; None leaves a matter to the files.

    ``ports`` are indices into the files' order. ``positions`` has a row for each of the files'
    ports, or for each chosen one.
    """

    ports: tuple[int, ...] | None = None
    positions: Positions | None = None
    includes_phase: bool | None = None
    incident_power_w: float | None = None
    frequency_hz: float | None = None
    terminals: bool | None = None


def _given_positions(
    found: PatternFiles, choices: ImportChoices, ports: list[int], frequency_hz: float | None
) -> tuple[Real | None, str]:
    total = len(found.patterns.ports)
    if choices.positions is not None:
        given = choices.positions.in_wavelengths(frequency_hz)
        if len(given) not in (total, len(ports)):
            raise InputError(
                f"{choices.positions.source} has {len(given)} positions for {total} ports."
            )
        return given[ports] if len(given) == total else given, "Positions are as given."
    if found.positions_m is None:
        return None, "Positions are estimated from the phase slopes; they affect no gain."
    if frequency_hz is None:
        raise InputError(
            f"{found.source} gives positions in metres and no frequency. Give it (--frequency)."
        )
    return found.positions_m[ports] * frequency_hz / LIGHT_SPEED, "Positions are from the files."


def _incident_power(
    found: PatternFiles, choices: ImportChoices, ports: list[int]
) -> tuple[Real, str]:
    stated = found.incident_power_w[ports]
    if choices.incident_power_w is not None:
        return np.full(len(ports), choices.incident_power_w), "as given"
    if np.isnan(stated).all():
        return np.ones(len(ports)), _ASSUMED
    if not (stated > 0).all():
        port = found.patterns.ports[ports[int(np.argmin(stated > 0))]]
        raise InputError(
            f"{found.source} states no incident power for {port}. Give it (--incident-power)."
        )
    return stated, "from the files"


def _phase_note(finding: PositionFinding, includes: bool, has_phase: bool) -> str:
    if not has_phase:
        return (
            "The files hold magnitudes only. All phase is taken from the positions, so phase "
            "differences between elements, from coupling or feeds, are missing."
        )
    how = "found from the phase slopes" if includes == finding.includes_phase else "set by you"
    if includes:
        return f"The files hold the position phase ({how})."
    return f"The files leave the position phase out ({how}); it is added from the positions."


def assemble(found: PatternFiles, choices: ImportChoices) -> ImportedArray:
    ports = list(range(len(found.patterns.ports)) if choices.ports is None else choices.ports)
    if (
        not ports
        or len(set(ports)) < len(ports)
        or not set(ports) <= set(range(len(found.patterns.ports)))
    ):
        raise InputError(f"Choose ports from 1 to {len(found.patterns.ports)}, each at most once.")
    frequency_hz = found.patterns.frequency_hz or choices.frequency_hz
    patterns = replace(found.patterns.select(ports), frequency_hz=frequency_hz)
    given, position_note = _given_positions(found, choices, ports, frequency_hz)
    slopes = Slopes(patterns)
    finding = find_positions(slopes, given)
    includes = finding.includes_phase if choices.includes_phase is None else choices.includes_phase
    includes = includes and patterns.has_phase
    if given is None and not includes and len(ports) > 1:
        raise InputError(
            f"{found.source}: the patterns hold no position phase, and no positions are given. "
            "Pick the export's index file, or give the positions (--positions)."
        )
    power, power_source = _incident_power(found, choices, ports)
    notes = [f"{found.format_name}: {len(ports)} port{'s' * (len(ports) > 1)}, {patterns.grid}."]
    if frequency_hz is not None:
        notes.append(f"The frequency is {format_frequency(frequency_hz)}.")
    if len(ports) > 1:
        notes += [position_note, _phase_note(finding, includes, patterns.has_phase)]
    else:
        notes.append("One pattern can serve as the element of an array (--element).")
        if not patterns.has_phase:
            notes.append("The file holds magnitudes only; all phase is taken from the positions.")
    if patterns.absolute:
        watts = " to ".join(dict.fromkeys(f"{w:.4g}" for w in (power.min(), power.max())))
        notes.append(f"The incident power is {watts} W for each port ({power_source}).")
    terminals = found.terminals if choices.terminals is None else choices.terminals
    if found.positions_m is not None or choices.terminals is not None:
        kind = "terminals, set in volts" if terminals else "modal, set in watts"
        notes.append(f"For HFSS's Edit Sources, the ports are taken as {kind}.")
    notes += found.notes
    if found.skipped:
        notes.append(f"Passed over: {list_some(found.skipped, 12)}.")
    warnings = [
        *found.warnings,
        *checks.power(patterns, power, found.radiated_power_w[ports], power_source == _ASSUMED),
        *checks.duplicates(patterns, finding.positions_wl, includes),
        *checks.spikes(patterns),
        *(checks.positions(patterns, finding, includes) if len(ports) > 1 else []),
        *checks.sampling(patterns, slopes, finding.positions_wl, includes),
    ]
    return ImportedArray(
        patterns,
        finding.positions_wl,
        includes,
        tuple(power),
        terminals=terminals,
        source=found.source,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def import_steps(picked: Sequence[Path], choices: ImportChoices) -> Steps[ImportedArray]:
    """Read and assemble with no one to ask, so a choice of frequency must have been made."""
    found = yield from read_patterns(picked, choices.frequency_hz)
    if choices.frequency_hz is None and len(found.frequencies_hz) > 1:
        listed = list_some([format_frequency(hertz) for hertz in found.frequencies_hz], 12)
        raise InputError(f"{found.source} holds {listed}. Choose one (--frequency).")
    yield Progress("Checking the patterns")
    return assemble(found, choices)
