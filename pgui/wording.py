"""A result's figures in words, the same in the window, the report and the command line."""

from __future__ import annotations

from pgui.result import Result
from pgui.synthesis.beam import Beam

_NOTABLE_LOSS_DB = 0.005
"""Less would be shown as 0.00 dB."""
_NOTHING_DB = -150.0
"""Under this there is only rounding, as behind a ground plane."""


def main_figures(result: Result, about: str = "") -> list[str]:
    """G0, oSLL and, where it is the aim, EIRP. ``about`` goes before each rough number."""
    sidelobes = "no sidelobes" if result.sll_db is None else f"oSLL {about}{result.sll_db:.2f} dB"
    figures = [f"G0 {about}{result.g0_dbi:.2f} dBi"]
    if result.sll_db is not None or not about:  # a preview does not look for lobes in a mask's gaps
        figures.append(sidelobes)
    if result.design.hardware.objective == "eirp" and result.eirp_dbm is not None:
        figures.append(f"EIRP {about}{result.eirp_dbm:.2f} dBm")
    return figures


def _transition(beam: Beam, widths_deg: tuple[float, float]) -> str:
    if beam.transition_deg is not None:
        return f"transition {beam.transition_deg:g}°"
    widths = dict.fromkeys(f"{width_deg:.1f}°" for width_deg in widths_deg)
    return "transition " + (" and " if beam.on_cut else " to ").join(widths)


def pattern_figures(result: Result) -> list[str]:
    """What an engineer would read off the pattern."""
    figures = [f"peak {result.peak_dbi:z.2f} dBi", f"ripple {result.ripple_db:.2f} dB"]
    if result.hpbw_deg is not None:
        figures.append(f"-3 dB width {result.hpbw_deg:.1f}°")
    if result.back_db is not None and result.back_db > _NOTHING_DB:
        figures.append(f"back lobe {result.back_db:z.1f} dB")
    if result.sll_db is not None and result.transition_deg is not None:
        figures.append(_transition(result.design.beam, result.transition_deg))
    figures += [f"keep-out {n} at {db:.1f} dB" for n, db in enumerate(result.keep_out_db, 1)]
    if result.margin is not None and result.margin.level_db > _NOTHING_DB:
        figures.append(f"worst margin {result.margin}")
    return figures


def weight_facts(result: Result) -> list[str]:
    """The band that the figures hold for, where the weights come from, and what they lose."""
    facts = []
    if (band_hz := result.design.band_hz) is not None:
        facts.append(f"the worst from {band_hz[0] / 1e9:.6g} to {band_hz[1] / 1e9:.6g} GHz")
    if result.loaded_from:
        facts.append(f"weights from {result.loaded_from}")
    if result.ideal is not None:
        facts.append(f"quantized (ideal: {result.ideal.g0_dbi:.2f} dBi)")
    facts.append(f"taper loss {result.taper_loss_db:.1f} dB")
    if result.efficiency_loss_db > _NOTABLE_LOSS_DB:
        facts.append(f"efficiency loses {result.efficiency_loss_db:.2f} dB more")
    if result.reflection_db is not None and result.tarc_db is not None:
        facts.append(f"worst active reflection {result.reflection_db:z.1f} dB")
        facts.append(f"TARC {result.tarc_db:z.1f} dB")
    return facts


def sentence(parts: list[str]) -> str:
    text = ", ".join(parts)
    return f"{text[:1].upper()}{text[1:]}."
