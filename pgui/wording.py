"""A result's figures in words, the same in the window, the report and the command line."""

from __future__ import annotations

from pgui.result import Bound, Result
from pgui.synthesis.beam import Beam

_NOTABLE_LOSS_DB = 0.005
"""Less would be shown as 0.00 dB."""
_LEAST_GAP_DB = 0.001
"""Less would be shown as 0.000 dB, which no bound proves."""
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


def _margin_repeats_osll(result: Result) -> bool:
    design, beam = result.design, result.design.beam
    other_limits = beam.is_masked or beam.keep_outs or design.max_reflection_db is not None
    return result.met and not other_limits


def pattern_figures(result: Result, brief: bool = False) -> list[str]:
    """What an engineer would read off the pattern.

    ``brief`` is for a place beside the request and the oSLL, and leaves out what repeats those.
    """
    beam, margin = result.design.beam, result.margin
    figures = [f"peak {result.peak_dbi:z.2f} dBi", f"ripple {result.ripple_db:.2f} dB"]
    if result.hpbw_deg is not None:
        figures.append(f"-3 dB width {result.hpbw_deg:.1f}°")
    if result.back_db is not None and result.back_db > _NOTHING_DB:
        figures.append(f"back lobe {result.back_db:z.1f} dB")
    is_news = beam.transition_deg is None or not brief
    if is_news and result.sll_db is not None and result.transition_deg is not None:
        figures.append(_transition(beam, result.transition_deg))
    figures += [f"keep-out {n} at {db:.1f} dB" for n, db in enumerate(result.keep_out_db, 1)]
    is_news = not (brief and _margin_repeats_osll(result))
    if is_news and margin is not None and margin.level_db > _NOTHING_DB:
        # Builds can miss their share while the weights themselves have room to spare.
        nominal = " with no errors" * (result.design.yield_request is not None)
        figures.append(f"worst margin{nominal} {margin}")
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


def bound_text(bound: Bound) -> str:
    """For a place beside G0, which it does not repeat."""
    if bound.gap_db is None:
        return str(bound)
    gap_db = max(bound.gap_db, _LEAST_GAP_DB)
    return f"G0 is within {gap_db:.3f} dB of the best possible. {bound.note}".strip()


def sentence(parts: list[str]) -> str:
    text = ", ".join(parts)
    return f"{text[:1].upper()}{text[1:]}."
