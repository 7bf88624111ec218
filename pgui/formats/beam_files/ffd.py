"""The beam as HFSS far-field data: rE in peak volts, for 1 W incident on all ports together."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pgui.antenna.patterns import REALIZED_GAIN_OHMS
from pgui.antenna.radiator import covers_hemisphere
from pgui.common import Progress, Real, Steps
from pgui.formats.beam_files.radiation import BeamFile, Radiation, frequencies_of
from pgui.result import Result

STEPS_DEG = (1.0, 0.5, 0.25)
"""The widest that resolves the lobes is used. The last makes 45 MB for each frequency."""
SAMPLES_PER_LOBE = 4
"""Cubic interpolation then keeps a lobe's top within 0.02 dB."""
_DIRECTIONS_AT_ONCE = 8000


def _grid(radiation: Radiation) -> tuple[Real, Real, list[str]]:
    """θ and φ, over the sphere or else the solved cut, and notes on them."""
    needed_deg = radiation.lobe_deg / SAMPLES_PER_LOBE
    step = next((step for step in STEPS_DEG if step <= needed_deg), STEPS_DEG[-1])
    notes = []
    if step > needed_deg:
        notes.append(f"Steps of {step:g}° are coarse for lobes {radiation.lobe_deg:.2g}° wide.")

    def axis(low: float, high: float, step_deg: float = step) -> Real:
        return np.linspace(low, high, int(np.ceil((high - low) / step_deg)) + 1)

    if covers_hemisphere(radiation.array):
        return axis(0, 180), axis(0, 360), notes + radiation.back_notes("no field")
    phi_deg = radiation.radiator.cut_phi_deg
    notes.append(
        f"The patterns hold no sphere, so the file holds only the cut at φ = {phi_deg:g}°. It can "
        "be plotted, but cannot serve as a source in a placement study."
    )
    return axis(*radiation.radiator.full_cut_range_deg, STEPS_DEG[-1]), np.array([phi_deg]), notes


def ffd_steps(result: Result) -> Steps[BeamFile]:
    """One block for each frequency of the design, all on the grid that the highest needs."""
    frequencies: Sequence[float | None] = frequencies_of(result.design) or [None]
    yield Progress("Computing the far field", 0)
    highest = Radiation(result, frequencies[-1])
    theta, phi, grid_notes = _grid(highest)
    text = [f"{axis[0]:.9g} {axis[-1]:.9g} {axis.size}\n" for axis in (theta, phi)]
    text += [f"Frequencies {len(frequencies)}\n"] if frequencies[0] else []
    parts = np.array_split(theta, 1 + theta.size * phi.size // _DIRECTIONS_AT_ONCE)
    for block, hertz in enumerate(frequencies):
        radiation = highest if hertz == frequencies[-1] else Radiation(result, hertz)
        text += [f"Frequency {hertz:.9e}\n"] if hertz else []
        for done, part in enumerate(parts, block * len(parts)):
            yield Progress("Computing the far field", done / (len(parts) * len(frequencies)))
            volts = np.stack(radiation.spherical(part, phi), axis=-1) * np.sqrt(REALIZED_GAIN_OHMS)
            values = volts.view(float).ravel().round(9) + 0.0
            text.append("%.6g %.6g %.6g %.6g\n" * (values.size // 4) % tuple(values.tolist()))
    notes = ["The fields are for 1 W incident in all.", *highest.level_notes()]
    notes += [*highest.polarization_notes(), *grid_notes]
    if not frequencies[0]:
        notes.append("The array has no frequency, so the file states none.")
    return BeamFile("".join(text).encode(), tuple(notes))
