"""Every beam's codes for every channel, in the board's order, and their layout in a word."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Ints, Real, list_some
from pgui.formats.results.weights import columns_of
from pgui.hardware.spec import Hardware
from pgui.studies.beams.named import BeamList
from pgui.studies.beams.solving import BeamSet

_EQUAL_WITHIN_DB = 1e-6
"""Settings this close are one level, for which a board needs no attenuator."""
_MEASURED = "the code of a measured state"
_NO_PHASE_CODES = (
    "The phase has no codes, so it cannot be written as bits. Give the phase shifter's bits "
    "(--phase-bits), or write the matrix, which takes plain settings."
)
_NO_AMPLITUDE_CODES = (
    "The amplitude has no codes, so it cannot be written as bits. Give the attenuator's step "
    "(--attenuator-step) or an amplitude range of 0 dB, or write the matrix, which takes plain "
    "settings."
)


@dataclass(frozen=True)
class BitField:
    """``bits`` of a channel's word, of which the lowest is bit ``shift``."""

    name: str
    shift: int
    bits: int
    meaning: str

    @property
    def span(self) -> str:
        """As Verilog writes it."""
        return f"[{self.shift + self.bits - 1}:{self.shift}]"


@dataclass(frozen=True, eq=False)
class BeamformerTable:
    """``values`` has, for each quantity, an array (beams, channels) in the board's order.

    Codes and switches are integers. ``ports`` are the channels' ports, counted from 1, and
    ``labels`` the channels' names, such as "chip2_ch3", or "port7" on a board with no chips.
    """

    names: list[str]
    labels: list[str]
    ports: list[int]
    values: dict[str, Ints | Real]
    hardware: list[Hardware]

    def bit_fields(self) -> list[BitField]:
        """From the lowest bit up. They depend on the parts, and not on the codes in use."""
        if "phase_deg" in self.values:
            raise InputError(_NO_PHASE_CODES)
        if "amplitude_db" in self.values:
            raise InputError(_NO_AMPLITUDE_CODES)
        found: list[BitField] = []
        for name, (highest, meaning) in self._ranges().items():
            if name in self.values:
                shift = sum(field.bits for field in found)
                found.append(BitField(name, shift, max(int(highest).bit_length(), 1), meaning))
        return found

    def _ranges(self) -> dict[str, tuple[int, str]]:
        phases, amplitudes = (
            [rule(hardware) for hardware in self.hardware] for rule in (_phase, _amplitude)
        )
        return {
            "phase_code": _widest(phases),
            "amplitude_code": _widest(amplitudes),
            "attenuator": (1, "1 switches the step attenuator in"),
            "enabled": (1, "0 switches the channel off"),
        }

    def words(self) -> Ints:
        """Each channel's fields as one number (beams, channels)."""
        shifted = [self.values[f.name].astype(np.int64) << f.shift for f in self.bit_fields()]
        return np.asarray(np.bitwise_or.reduce(shifted))


def _widest(ranges: list[tuple[int, str]]) -> tuple[int, str]:
    meanings = dict.fromkeys(meaning for _, meaning in ranges if meaning)
    return max(highest for highest, _ in ranges), ", or in some beams ".join(meanings)


def _phase(hardware: Hardware) -> tuple[int, str]:
    """The highest code, and what a code means."""
    steps = 2 ** int(hardware.phase_bits or 0)
    if hardware.phase_states:
        return max(steps - 1, *(max(table.codes) for table in hardware.phase_states)), _MEASURED
    verb = "adds" if hardware.phase_sign > 0 else "removes"
    return steps - 1, f"each step {verb} {360 / steps:.10g} degrees"


def _amplitude(hardware: Hardware) -> tuple[int, str]:
    highest, meaning = 0, ""
    full = "the highest code" if hardware.code_direction == "gain" else "0"
    if hardware.linear_gain_codes is not None:
        highest, meaning = hardware.linear_gain_codes, f"linear in amplitude; {full} is full gain"
    elif (step_db := hardware.attenuator_step_db) is not None:
        highest = int(hardware.attenuator_range_db / step_db + 1e-9)
        meaning = f"{step_db:g} dB a step; {highest if full != '0' else 0} is full gain"
    if hardware.amplitude_states:
        return max(highest, *(max(table.codes) for table in hardware.amplitude_states)), _MEASURED
    return highest, meaning


def require_bits(beams: BeamList) -> None:
    """Refuse, before they are solved, beams whose settings could not be written as bits."""
    for hardware in (beam.design.hardware for beam in beams):
        if not hardware.codes_phase:
            raise InputError(_NO_PHASE_CODES)
        if not hardware.codes_amplitude and hardware.amplitude_range_db != 0:
            raise InputError(_NO_AMPLITUDE_CODES)


def _require_codes(solved: BeamSet) -> None:
    pairs = zip(solved.names, solved.results, strict=True)
    if uncoded := [n for n, r in pairs if r.design.hardware.quantized and r.states is None]:
        raise InputError(
            f"The weights of {list_some(uncoded)} were loaded, and have no codes. Lock them "
            "(--lock), which takes the nearest codes, or solve those beams."
        )
    for part in ("amplitude", "phase"):
        coded = [getattr(result.design.hardware, f"codes_{part}") for result in solved.results]
        if len(set(coded)) > 1:
            with_codes, without = (solved.names[coded.index(has)] for has in (True, False))
            raise InputError(
                f"“{with_codes}” has codes for its {part} and “{without}” has none, so they fit "
                "no one table. Give every beam measured states, or the hardware's steps."
            )


def _quantities(solved: BeamSet) -> dict[str, Ints | Real]:
    """Arrays (beams, ports). A part that has no codes gets the setting that it should make."""
    beams = [columns_of(result) for result in solved.results]
    array = solved.results[0].design.array

    def stacked(*names: str) -> Real:
        """Of each beam, the first of these columns that it has."""
        absent = np.zeros(len(array), int)
        return np.array([next((beam[n] for n in names if n in beam), absent) for beam in beams])

    found = {}
    levels_db = stacked("setting_db", "amplitude_db")
    if "amplitude_code" in beams[0]:
        found["amplitude_code"] = stacked("amplitude_code")
    elif "phase_code" not in beams[0] or levels_db[:, array.active].min() < -_EQUAL_WITHIN_DB:
        found["amplitude_db"] = levels_db
    if "phase_code" in beams[0]:
        found["phase_code"] = stacked("phase_code")
    else:
        found["phase_deg"] = stacked("setting_phase_deg", "phase_deg")
    if any("attenuator" in beam for beam in beams):
        found["attenuator"] = stacked("attenuator")
    if not all(array.enabled):  # the weakest code still radiates
        found["enabled"] = np.tile(np.array(array.enabled, int), (len(beams), 1))
    for name in ("amplitude_volts", "phase_volts"):
        if all(name in beam for beam in beams):
            found[name] = stacked(name).astype(float)
    return found


def table_of(solved: BeamSet) -> BeamformerTable:
    """The board's order is by chip and then by channel, or with no chips, that of the ports."""
    _require_codes(solved)
    design = solved.results[0].design
    count = len(design.array)
    places = design.hardware.places(count)
    order = sorted(range(count), key=places.__getitem__) if places else list(range(count))
    labels = [
        f"chip{places[port][0]}_ch{places[port][1]}" if places else f"port{port + 1}"
        for port in order
    ]
    values = {name: each[:, order] for name, each in _quantities(solved).items()}
    hardware = {id(r.design.hardware): r.design.hardware for r in solved.results}
    ports = [port + 1 for port in order]
    return BeamformerTable(solved.names, labels, ports, values, list(hardware.values()))
