"""A measured pattern, with the weights that were set for it. Importing this loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.patterns import PatternSet
from pgui.common import InputError
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.studies.beams.settings import MEASUREMENTS, differing
from pgui.studies.saving.saved_result import Kept


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    """A cut or a sphere of one beam, at one frequency.

    Attributes:
        name: Its file's name, or its column's.
        patterns: The samples, as one port. An absolute level is that for 1 W into the array.
        notes: What was assumed in reading it.
        warnings: What is in doubt about the file.
        states_plane: Whether its file gives its φ. If not, it is one cut, in the beam's own plane.
    """

    name: str
    patterns: PatternSet
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    states_plane: bool = True

    def __post_init__(self) -> None:
        shapes = {data.shape for data in self.patterns.components.values()}
        if shapes != {(1, *self.patterns.grid.shape)}:
            raise InputError(f"{self.name} must hold one pattern, on its own grid.")
        if not any(data.any() for data in self.patterns.components.values()):
            raise InputError(f"{self.name} holds no field: every sample is zero.")

    def beside_cut(self, phi_deg: float) -> MeasuredPattern:
        """Laid in the plane ``phi_deg``, unless it states its own."""
        if self.states_plane:
            return self
        grid = AngleGrid(self.patterns.grid.theta_deg, np.array([phi_deg]))
        note = f"It states no plane, so its angle is taken as θ along the cut φ = {phi_deg:g}°."
        return replace(self, patterns=replace(self.patterns, grid=grid), notes=(note, *self.notes))


@dataclass(frozen=True, eq=False)
class Measurement:
    """A ``pattern``, and the ``beam`` that the hardware was set to while it was measured.

    The beam keeps its own request, weights and calibration, so the measurement stays true when
    the design moves on. ``path`` tells a receive beam from the transmit beams of its list (see
    :func:`path_of`). Only the measurements of one path are fitted together.
    """

    pattern: MeasuredPattern
    beam: Kept
    path: str = ""


def path_of(beam: NamedBeam, beams: BeamList) -> str:
    """The name of the first of the ``beams`` that has this beam's own calibration and states.

    It is empty if the ``beam`` has the design's.
    """
    if not (own := set(beam.own) & set(MEASUREMENTS)):
        return ""
    alike = (each for each in beams if own <= set(each.own))
    return next(each.name for each in alike if not differing(each.design, beam.design, own))
