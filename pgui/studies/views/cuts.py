"""The gain of weights along a cut, for plots and for the pattern export."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pgui.antenna.directions import (
    azimuth_elevation,
    from_azimuth_elevation,
    spherical_angles,
    unit_vectors,
)
from pgui.common import Complex, InputError, Real, decibels
from pgui.design import Design
from pgui.solving import radiator_of, spectrum_of
from pgui.studies.views.limit_lines import LimitLine
from pgui.studies.views.tracing import GainsAt, traced
from pgui.studies.views.zone_outlines import Span, laid_along, laid_on_cut
from pgui.synthesis.margin import Margin
from pgui.synthesis.regions.cut import FineCut

_STEP_DEG = 0.1
_ON_CUT_DEG = 0.25
"""A direction this near to a cut is marked on it."""


@dataclass(frozen=True, eq=False)
class Cut:
    """Gain against signed θ in the plane ``phi_deg``, or with an ``elevation_deg``, against the
    azimuth at that elevation over the plane. With an ``azimuth_deg`` it is against the elevation at
    that azimuth. ``theta_deg`` holds whichever angle it is.

    ``cross_dbi`` is None where the elements have no cross polarization. ``spans`` are where the
    mainlobe, the sidelobes and the keep-outs cross this cut, and ``limits`` all the floors and
    ceilings along it. ``margin`` is the worst of a finished result, if it is to be marked.
    """

    phi_deg: float
    gain: str
    theta_deg: Real
    gain_dbi: Real
    cross_dbi: Real | None
    spans: list[Span]
    elevation_deg: float = 0.0
    limits: list[LimitLine] = field(default_factory=list)
    margin: Margin | None = None
    azimuth_deg: float | None = None
    envelope_dbi: Real | None = None
    """Over a band, the lowest and the highest gain (2, M)."""
    gains_at: GainsAt | None = None
    """The gains at any further angles, if the cut is traced through its dips and peaks."""

    @property
    def traces_dbi(self) -> Real:
        """The gain, and under it the cross-polar gain if there is one (1 or 2, M)."""
        return np.array([gain for gain in (self.gain_dbi, self.cross_dbi) if gain is not None])

    @property
    def reach_deg(self) -> int:
        """180 if it goes on behind the array, and otherwise 90."""
        return 180 if np.abs(self.theta_deg).max() > 90 + _STEP_DEG else 90

    @property
    def margin_angle_deg(self) -> float | None:
        """Where the worst margin lies along the cut; None if it lies off it."""
        margin = self.margin
        if margin is None or margin.theta_deg is None or not self.limits:
            return None
        if margin.phi_deg is None:
            return margin.theta_deg
        place = unit_vectors(margin.theta_deg, margin.phi_deg)
        azimuth_deg, elevation_deg = azimuth_elevation(place, self.phi_deg)
        angle_deg = azimuth_deg if self.azimuth_deg is None else elevation_deg
        near = np.linalg.norm(self.vectors(angle_deg) - place) <= np.radians(_ON_CUT_DEG)
        return float(angle_deg) if near and abs(angle_deg) <= self.reach_deg else None

    @property
    def symbol(self) -> str:
        """Of the angle that runs along the cut."""
        if self.azimuth_deg is not None:
            return "el"
        return "az" if self.elevation_deg else "θ"

    @property
    def label(self) -> str:
        """Of an axis that runs along the cut."""
        if self.azimuth_deg is not None:
            return f"Elevation (°) at azimuth {self.azimuth_deg:.4g}°"
        if self.elevation_deg:
            return f"Azimuth (°) at elevation {self.elevation_deg:.4g}°"
        return f"θ (°) at φ = {self.phi_deg:g}°"

    def vectors(self, angles_deg: Real) -> Real:
        """The unit vectors (M, 3) of angles (M,) along the cut."""
        if self.azimuth_deg is not None:
            return from_azimuth_elevation(self.azimuth_deg, angles_deg, self.phi_deg)
        return from_azimuth_elevation(angles_deg, self.elevation_deg, self.phi_deg)

    def lowest_in_mainlobe(self) -> float:
        """About G0, for drawing a solve in progress; the peak if the cut misses the mainlobe."""
        over_floors = [
            (np.interp(line.angles_deg, self.theta_deg, self.gain_dbi) - line.levels_db).min()
            for line in self.limits
            if line.kind == "floor"
        ]
        return float(min(over_floors, default=self.gain_dbi.max()))


def directions_through_beam(design: Design, angles_deg: Real) -> tuple[Real, Real]:
    """The θ and φ of angles along the cut through the beam's centre.

    That cut follows the azimuth at the beam's elevation: the beamwidth and the centre are
    measured along it, and it becomes the design's own plane as the elevation goes to zero.
    """
    if not design.beam.elevation_deg:
        return angles_deg, np.full(angles_deg.size, design.phi_deg)
    elevation_deg = design.beam.elevation_deg
    return spherical_angles(from_azimuth_elevation(angles_deg, elevation_deg, design.phi_deg))


def _even_angles_deg(design: Design, phi_deg: float, step_deg: float) -> Real:
    patterns = design.array.patterns
    held = (-90.0, 90.0) if patterns is None else patterns.grid.cut_range_deg(phi_deg)
    if design.beam.whole_sphere and (
        patterns is None or phi_deg == design.phi_deg or patterns.grid.covers_up_to(180)
    ):
        held = -180.0, 180.0
    if held is None:
        raise InputError(f"The patterns hold no cut at φ = {phi_deg:g}°.")
    return np.linspace(*held, round((held[1] - held[0]) / step_deg) + 1)


def cut_of(
    design: Design,
    active: Complex,
    phi_deg: float | None = None,
    step_deg: float | None = None,
    cross: bool = True,
    reach: Real | None = None,
    rough: bool = False,
) -> Cut:
    """The cut through the beam's centre, or the plane at ``phi_deg``.

    ``active`` are the weights of the ports that are on, and ``reach`` is their result's. The cut
    passes through the pattern's true dips and peaks, unless it has an even ``step_deg`` or is
    ``rough``, as will do for weights that still move.
    """
    radiator, fine = radiator_of(design), spectrum_of(design).own.kept(FineCut)
    elevation_deg = design.beam.elevation_deg if phi_deg is None else 0.0
    phi_deg = design.phi_deg if phi_deg is None else phi_deg
    own_plane = phi_deg == design.phi_deg
    on_fine_grid = own_plane and step_deg is None
    angles = (
        fine.theta_deg if on_fine_grid else _even_angles_deg(design, phi_deg, step_deg or _STEP_DEG)
    )
    if elevation_deg:
        theta, phi = directions_through_beam(design, angles)
    else:
        theta, phi = angles, np.full(angles.size, phi_deg)

    tabulated, radiated = on_fine_grid and not elevation_deg, radiator.radiated(active)
    co = fine.probe.power(active) if tabulated else radiator.intensity(active, theta, phi)
    cross_dbi = None
    if cross and (other := radiator.cross_polarization):
        cross_dbi = decibels(np.abs(radiator.field(active, theta, phi, other)) ** 2 / radiated)

    if design.beam.on_cut:
        spans, limits = laid_on_cut(design, reach) if own_plane else ([], [])
    else:
        path = partial(from_azimuth_elevation, elevation_deg=elevation_deg, phi_deg=phi_deg)
        spans, limits = laid_along(design, path, reach, round_back=True)
    gain_dbi = decibels(co / radiated)
    cut = Cut(phi_deg, radiator.gain, angles, gain_dbi, cross_dbi, spans, elevation_deg, limits)
    return cut if rough or step_deg is not None else traced(cut, radiator, active)
