"""What the report states in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple

from pgui import requirements, wording
from pgui.antenna.polarization import LABELS
from pgui.design import METHOD_LABELS
from pgui.formats.units import format_frequency
from pgui.hardware.measured import StateTable
from pgui.hardware.spec import Hardware
from pgui.result import Bound, Result
from pgui.solving import spectrum_of
from pgui.studies.saving.requests import array_text, beam_text
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import COLUMNS, Mask
from pgui.ui.files.report.pages import Pages

_GAINS = {
    "directivity": (
        "Directivity: against the power radiated over the whole sphere. Losses are not in it."
    ),
    "realized": (
        "Realized gain: against the power incident on the ports. Mismatch and losses are in it."
    ),
    "cut-directivity": (
        "Cut directivity: as if this cut were turned round the array's axis. It "
        "is not the gain of the real antenna."
    ),
}


def _keep_outs(beam: Beam) -> Iterator[tuple[str, str]]:
    for number, keep in enumerate(beam.keep_outs, 1):
        where = "at the horizon" if keep.horizon else f"at {keep.center_deg:g}°"
        where += f", elevation {keep.elevation_deg:g}°" * (not beam.on_cut and not keep.horizon)
        yield (
            f"Keep-out {number}",
            f"{keep.width_deg:g}° wide {where}, at most {keep.level_db:g} dB.",
        )


def _band(result: Result) -> str:
    if (band_hz := result.design.band_hz) is None:
        return ""
    count = len(spectrum_of(result.design).frequencies_hz)
    return (
        f"{' to '.join(map(format_frequency, band_hz))}, judged at {count} of its frequencies. "
        "The figures are the band's worst; maps are at the array's own frequency."
    )


def facts_of(result: Result, bound: Bound | None, notes: list[str]) -> Iterator[tuple[str, str]]:
    design, beam = result.design, result.design.beam
    yield "Array", f"{array_text(design)}."
    yield "Request", f"{beam_text(design)}."
    yield "Corners", ", ".join(f"({az:g}°, {el:g}°)" for az, el in beam.corners_deg)
    yield from _keep_outs(beam)
    yield "Band", _band(result)
    yield "Hardware", wording.sentence([str(design.hardware)])
    yield "Method", "" if result.loaded_from else f"{METHOD_LABELS[design.method]}."
    yield "Gain meant", _GAINS[result.gain]
    yield "Polarization", f"{LABELS[result.polarization]}." if result.polarization else ""
    shaped = result.design.beam.shape != "flat" or result.design.beam.has_own_floor
    g0 = "lowest gain in the mainlobe" + ", less the floor's level there" * shaped
    yield "Levels", f"G0 is the {g0}; levels in dB are relative to it."
    yield "Pattern", wording.sentence(wording.pattern_figures(result))
    yield "Weights", wording.sentence(wording.weight_facts(result))
    yield "Yield", result.share_text
    yield "Bound", wording.bound_text(bound) if bound else "Unfinished when this was written."
    for note in (*result.notes, *notes):
        yield "Note", note
    yield "Import", " ".join(design.array.notes)


def add_compliance(pages: Pages, result: Result) -> None:
    """The compliance table, and the warnings that its rows do not state."""
    if result.requirements:
        pages.table(requirements.COLUMNS, [row.cells for row in result.requirements])
    pages.pairs(("Warning", warning) for warning in result.cautions)


def mask_table(mask: Mask) -> tuple[list[str], list[list[str]]]:
    rows = [["" if cell is None else f"{cell:g}" for cell in astuple(row)] for row in mask.rows]
    return [f"{mask.axis}_deg", *COLUMNS], rows


def _measured(tables: tuple[StateTable, ...]) -> str:
    whose = "for all channels" if len(tables) == 1 else f"for each of {len(tables)} channels"
    states = " to ".join(map(str, sorted({f(len(t.codes) for t in tables) for f in (min, max)})))
    return f"Those of a measured table of {states} states {whose}, which also sets their direction."


def _amplitude_codes(hardware: Hardware) -> str:
    if hardware.amplitude_states:
        return _measured(hardware.amplitude_states)
    if not hardware.codes_amplitude:
        return ""
    law = f"linear in amplitude, from 0 to {hardware.linear_gain_codes}"
    if hardware.attenuator_step_db is not None:
        law = f"{hardware.attenuator_step_db:g} dB a step"
    return f"A larger code gives more {hardware.code_direction}: {law}."


def _phase_codes(hardware: Hardware) -> str:
    if hardware.phase_states:
        return _measured(hardware.phase_states)
    if hardware.phase_bits is None:
        return ""
    does = "adds" if hardware.phase_sign > 0 else "removes"
    step_deg = 360 / 2**hardware.phase_bits
    return f"Each step {does} {step_deg:g}° of phase (phase sign {hardware.phase_sign:+d})."


def weight_conventions(result: Result) -> Iterator[tuple[str, str]]:
    """All that must be known to set the table's weights on hardware."""
    hardware = result.design.hardware
    yield "Phase", "As fed to the ports, for the time factor exp(+jωt): a positive phase leads."
    if result.states is not None:
        yield "Amplitude codes", _amplitude_codes(hardware)
        yield "Phase codes", _phase_codes(hardware)
    elif hardware.quantized:
        yield "Codes", "None: these weights were not quantized."
    if hardware.calibration:
        yield "Calibration", "The settings allow for each channel's measured gain and phase."
