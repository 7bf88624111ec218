"""A board's files read together: its channel map, its measured states and its calibration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pgui.antenna.arrays import AnyArray
from pgui.common import InputError
from pgui.formats.inputs.ports import LoadedHardware, load_calibration, load_channel_map
from pgui.formats.inputs.state_networks import in_sets
from pgui.formats.inputs.states import load_states
from pgui.formats.tables.columns import TableChoices
from pgui.hardware.spec import Hardware


def _refuse_replaced(path: Path, before: Hardware, after: Hardware) -> None:
    """Two files for one part would silently leave only the second."""
    new_amplitude = after.amplitude_states is not before.amplitude_states
    if before.amplitude_states if new_amplitude else before.phase_states:
        raise InputError(f"{path} has states for a part that an earlier file has too.")


def load_hardware(
    hardware: Hardware,
    array: AnyArray,
    channel_map: Path | None,
    states: Sequence[Path],
    calibration: Path | None,
    choices: TableChoices,
) -> LoadedHardware:
    """What a file gives takes the place of what ``hardware`` held of that kind."""
    notes: list[str] = []

    def taken(loaded: LoadedHardware) -> Hardware:
        notes.extend(loaded.notes)
        return loaded.hardware

    if states:
        hardware = replace(hardware, amplitude_states=(), phase_states=())
    if calibration:
        hardware = replace(hardware, calibration=())
    if channel_map:  # first, since the other tables may be labelled by chip and channel
        before, hardware = hardware, taken(load_channel_map(channel_map, array, hardware, choices))
        if hardware.measured_by_port and before.places(len(array)) != hardware.channel_map:
            notes.append(
                "The earlier measurements stay with their ports. If they are listed by chip and "
                "channel, give them again with the new map."
            )
    for paths in in_sets(states):
        before, hardware = hardware, taken(load_states(paths, array, hardware, choices))
        _refuse_replaced(paths[0], before, hardware)
    if calibration:
        hardware = taken(load_calibration(calibration, array, hardware, choices))
    return LoadedHardware(hardware, tuple(notes))
