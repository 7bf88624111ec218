"""A result's figures in words, the same in the window, the report and the command line."""

from __future__ import annotations

from collections.abc import Sequence

from pgui.requirements import COLUMNS
from pgui.result import Bound, Result
from pgui.synthesis.beam import Beam

_NOTABLE_LOSS_DB = 0.005
"""Less would be shown as 0.00 dB."""
_NOTHING_DB = -150.0
"""Under this there is only rounding, as behind a ground plane."""


def main_figures(result: Result, about: str = "") -> list[str]:
    """G0, oSLL and EIRP. ``about`` goes before each number that is only rough."""
    sidelobes = "no sidelobes" if result.sll_db is None else f"oSLL {about}{result.sll_db:.2f} dB"
    figures = [f"G0 {about}{result.g0_dbi:.2f} dBi"]
    if result.sll_db is not None or not about:  # a preview does not look for lobes in a mask's gaps
        figures.append(sidelobes)
    if result.eirp_dbm is not None:
        figures.append(f"EIRP {about}{result.eirp_dbm:.2f} dBm")
    return figures


def _transition(beam: Beam, widths_deg: tuple[float, float]) -> str:
    if beam.transition_deg is not None:
        return f"transition {beam.transition_deg:g}°"
    widths = dict.fromkeys(f"{width_deg:.1f}°" for width_deg in widths_deg)
    return "transition " + (" and " if beam.on_cut else " to ").join(widths)


def _widths(result: Result) -> list[str]:
    widths_deg = {
        "": result.hpbw_deg,
        " in azimuth": result.hpbw_azimuth_deg,
        " in elevation": result.hpbw_elevation_deg,
    }
    known = [f"{deg:.1f}°{plane}" for plane, deg in widths_deg.items() if deg is not None]
    return [f"-3 dB width {' and '.join(known)}"] * bool(known)


def _shape(result: Result) -> list[str]:
    """The mainlobe's own figures."""
    if result.difference is None:
        figures = [f"ripple {result.ripple_db:.2f} dB", *_widths(result)]
    else:
        figures = result.difference.phrases
    if result.axial_ratio_db is not None:
        figures.append(f"axial ratio {result.axial_ratio_db:.2f} dB")
    if result.g_over_t_db is not None:
        figures.append(f"G/T {result.g_over_t_db:.2f} dB/K")
    return [f"peak {result.peak_dbi:z.2f} dBi", *figures]


def pattern_figures(result: Result) -> list[str]:
    """What an engineer would read off the pattern, beyond the rows of the compliance table."""
    figures = _shape(result)
    if result.sll_peak_db is not None:
        figures.append(f"sidelobes {result.sll_peak_db:z.2f} dB from the peak")
    if result.back_db is not None and result.back_db > _NOTHING_DB:
        figures.append(f"back lobe {result.back_db:z.1f} dB")
    if result.sll_db is not None and result.transition_deg is not None:
        figures.append(_transition(result.design.beam, result.transition_deg))
    return figures


def _scope(result: Result) -> list[str]:
    """The band that the figures hold for, and where the weights come from."""
    facts = []
    if (band_hz := result.design.band_hz) is not None:
        facts.append(f"the worst from {band_hz[0] / 1e9:.6g} to {band_hz[1] / 1e9:.6g} GHz")
    if result.loaded_from:
        facts.append(f"weights from {result.loaded_from}")
    if result.ideal is not None:
        facts.append(f"quantized (ideal: {result.ideal.g0_dbi:.2f} dBi)")
    return facts


def _worst_reflection(result: Result) -> list[str]:
    level_db = result.reflection_db
    return [] if level_db is None else [f"worst active reflection {level_db:z.1f} dB"]


def short_figures(result: Result) -> str:
    """One line for under a headline: the mainlobe's shape, and what the figures refer to."""
    shape = sentence([*_shape(result), *_worst_reflection(result)])
    return f"{shape} {sentence([result.gain_label, *_scope(result)])}"


def weight_facts(result: Result) -> list[str]:
    """The band that the figures hold for, where the weights come from, and what they lose."""
    facts = [*_scope(result), f"taper loss {result.taper_loss_db:.1f} dB"]
    if result.efficiency_loss_db > _NOTABLE_LOSS_DB:
        facts.append(f"efficiency loses {result.efficiency_loss_db:.2f} dB more")
    facts += _worst_reflection(result)
    if result.tarc_db is not None:
        facts.append(f"TARC {result.tarc_db:z.1f} dB")
    return facts


def bound_text(bound: Bound) -> str:
    """For a place beside G0, which it does not repeat."""
    return bound.short_text


def in_ghz(hz: float | None) -> str:
    return f"{(hz or 0) / 1e9:.6g} GHz"


def table_lines(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """A table in plain text, with its columns lined up. A column that no row fills is left out."""
    columns = [cells for cells in zip(header, *rows, strict=True) if any(cells[1:])]
    padded = [[cell.ljust(max(map(len, cells))) for cell in cells] for cells in columns]
    return ["  ".join(line).rstrip() for line in zip(*padded, strict=True)]


def requirement_lines(result: Result) -> list[str]:
    """The compliance table in plain text. There are no lines if nothing is required."""
    return table_lines(COLUMNS, [row.cells for row in result.requirements])


def sentence(parts: list[str]) -> str:
    text = ", ".join(parts)
    return f"{text[:1].upper()}{text[1:]}."
