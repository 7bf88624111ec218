"""The beam as an MSI (Planet) file: its peak gain, and the loss under it along two cuts.

On the mast, +z is the boresight and +y is up. Horizontal angles run clockwise from the boresight,
seen from above, which is towards -x. Vertical angles run down from the horizon.
"""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import ArrayLike

from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import covers_hemisphere
from pgui.common import InputError, Progress, Real, Steps, decibels
from pgui.formats.beam_files.radiation import BeamFile, Radiation, frequencies_of
from pgui.formats.units import format_frequency
from pgui.result import Result

MAX_LOSS_DB = 60.0
"""Stands for a null, and for the directions of which nothing is known."""
NEAR_PEAK_DB = 0.5
"""Planning tools add the two losses, so the cuts must cross near the peak. But a flat beam often
peaks at its rim, where a cut would miss most of it: within this, the centre is preferred."""
TOP_DB = 3.0
"""The part of the beam in which the sum of the two losses is held against the true gain."""
NOTABLE_ERROR_DB = 1.0
NARROWEST_LOBE_DEG = 2.0
"""The format's whole degrees put fewer than two samples into a narrower lobe."""
_CIRCLE = np.arange(360)
_FRONT = np.arange(-90, 91)


def _towards(horizontal_deg: ArrayLike, vertical_deg: ArrayLike) -> Real:
    return from_azimuth_elevation(np.negative(horizontal_deg), np.negative(vertical_deg), 0)


def _gain_dbi(radiation: Radiation, horizontal_deg: ArrayLike, vertical_deg: ArrayLike) -> Real:
    return decibels(radiation.gain(*spherical_angles(_towards(horizontal_deg, vertical_deg))))


def _crossing(result: Result, front_dbi: Real) -> tuple[int, int]:
    """The row and column of ``front_dbi`` (vertical, horizontal) in which the cuts cross."""
    beam = result.design.beam
    centre = from_azimuth_elevation(beam.center_deg, beam.elevation_deg, result.design.phi_deg)
    nearness = _towards(_FRONT, _FRONT[:, None]) @ centre
    nearness[front_dbi < front_dbi.max() - NEAR_PEAK_DB] = -np.inf
    return divmod(int(nearness.argmax()), _FRONT.size)


def _shape_notes(radiation: Radiation, front_dbi: Real, row: int, column: int) -> list[str]:
    """Where two cuts in whole degrees cannot tell the beam."""
    notes, peak_dbi = [], front_dbi.max()
    rebuilt_dbi = front_dbi[row] + front_dbi[:, column, None] - peak_dbi
    rebuilt_dbi = np.maximum(rebuilt_dbi, peak_dbi - MAX_LOSS_DB)
    error_db = np.abs(rebuilt_dbi - front_dbi)[front_dbi > peak_dbi - TOP_DB].max()
    if error_db > NOTABLE_ERROR_DB:
        notes.append(
            f"Off the two cuts, a tool that adds their losses errs by up to {error_db:.0f} dB "
            f"within the beam's top {TOP_DB:g} dB. The ffd file holds every direction."
        )
    if radiation.lobe_deg < NARROWEST_LOBE_DEG:
        notes.append(
            f"The format's steps of 1° are coarse for lobes {radiation.lobe_deg:.2g}° wide."
        )
    return notes


def _table(title: str, loss_db: Real) -> list[str]:
    losses = np.clip(loss_db, 0, MAX_LOSS_DB)
    return [f"{title} 360", *(f"{angle} {loss:.2f}" for angle, loss in enumerate(losses))]


def msi_steps(result: Result, name: str) -> Steps[BeamFile]:
    """In the beam's polarization, at the array's own frequency or the band's nearest to it.

    ``name`` is the antenna's.
    """
    array = result.design.array
    if array.patterns is not None and not covers_hemisphere(array):
        raise InputError(
            "An MSI file needs a horizontal and a vertical cut through the beam's peak, and the "
            f"patterns cover only {array.patterns.grid}. Export them over the whole sphere."
        )
    own_hz = array.frequency_hz or 0
    hertz = min(frequencies_of(result.design), key=lambda hz: abs(hz - own_hz), default=None)
    radiation, front_dbi = Radiation(result, hertz), np.empty((_FRONT.size, _FRONT.size))
    for row, vertical in enumerate(_FRONT):
        yield Progress("Finding the beam's peak", row / _FRONT.size)
        front_dbi[row] = _gain_dbi(radiation, _FRONT, vertical)
    row, column = _crossing(result, front_dbi)
    horizontal_dbi = _gain_dbi(radiation, _CIRCLE, _FRONT[row])
    vertical_dbi = _gain_dbi(radiation, _FRONT[column], _CIRCLE)
    peak_dbi = round(max(front_dbi.max(), horizontal_dbi.max(), vertical_dbi.max()), 2)
    polarization = f" ({LABELS[result.polarization]})" if result.polarization else ""
    notes = [
        f"The gain{polarization} is for +z as the boresight and +y up; horizontal angles run "
        "clockwise from above, towards -x.",
        f"The cuts cross at horizontal {_FRONT[column] % 360}°, vertical {_FRONT[row] % 360}°.",
        *radiation.level_notes(),
        *radiation.back_notes(f"a loss of {MAX_LOSS_DB:g} dB"),
    ]
    lines = [
        "NAME " + (re.sub(r"[^!-~]+", "_", name) or "beam"),
        *([f"FREQUENCY {hertz / 1e6:.9g}"] if hertz else []),
        f"GAIN {peak_dbi:.2f} dBi",
        "TILT ELECTRICAL",
        "COMMENT " + " ".join(notes[:2]).replace("°", " deg"),
        *_table("HORIZONTAL", peak_dbi - horizontal_dbi),
        *_table("VERTICAL", peak_dbi - vertical_dbi),
    ]
    notes += _shape_notes(radiation, front_dbi, row, column)
    if hertz and result.design.band_hz:
        notes.append(f"The format holds one frequency of the band: {format_frequency(hertz)}.")
    if not hertz:
        notes.append("The array has no frequency, so the file states none. Most tools need one.")
    return BeamFile("\r\n".join([*lines, ""]).encode("ascii"), tuple(notes))
