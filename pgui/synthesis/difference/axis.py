"""The line of directions through a difference beam's null and its two lobes.

Distance along it is counted in lobes: the change of direction cosine times the aperture's length.
In that unit a difference beam looks nearly the same on every array and at every steering angle.
Importing this module loads no solver.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pgui.antenna.arrays import AnyArray
from pgui.antenna.directions import from_azimuth_elevation, spherical_angles
from pgui.antenna.radiator import Radiator
from pgui.common import InputError, Real
from pgui.synthesis.beam import Beam
from pgui.synthesis.regions.aperture import apertures_towards, lengths_along_wl

_ELEMENT_WL = 0.5
"""The aperture of one element, which keeps the width of a lobe finite across a line."""
_SHORTEST_WL = 0.1
"""Ports that spread over less than this along the axis cannot form a difference beam."""
_TRACED = 4001
"""Directions at which the axis is traced from horizon to horizon."""
_PEAK_LOBES, _PEAK_PER_FALL, _UNTAPERED_PEAK_LOBES = 0.54, 0.2, 0.66
"""Where the lobes peak: a fit to the best lines from -20 to -60 dB, against the fall acosh(R)/π of
a Chebyshev beam. The last is the peak of weights that rise linearly across the aperture."""
_LEAST_WINDOW_LOBES, _BEYOND_PEAK_LOBES = 1.1, 0.25
"""The peaks are looked for at least so far from the null, and so far beyond their expected place.
That is short of the first null of any difference pattern in use, which lies at 1.43 or beyond."""
_BEFORE_SIDELOBE_LOBES = 0.5
"""A steered mainlobe may reach this much further on its inner side, and still hold no sidelobe."""


def expected_peak_lobes(sll_db: float | None) -> float:
    """About how far from the null the lobes of the best beam with this dSLL peak."""
    fall = 0.0 if sll_db is None else math.acosh(10 ** (-sll_db / 20)) / math.pi
    return max(_PEAK_LOBES + _PEAK_PER_FALL * fall, _UNTAPERED_PEAK_LOBES)


def window_lobes(beam: Beam) -> float:
    """How far from the null a peak counts as one of the beam's two lobes."""
    return max(expected_peak_lobes(beam.sll_db) + _BEYOND_PEAK_LOBES, _LEAST_WINDOW_LOBES)


@dataclass(frozen=True, eq=False)
class Axis:
    """A straight line in (u, v) through the beam's centre, along the cut or across it.

    Its places are direction cosines along ``heading`` (3,). ``centre`` (3,) is the beam's, and
    ``aperture`` (3, 3) the array's size, as ``regions.aperture`` holds it. A line that runs
    ``on_cut`` at ``phi_deg`` gives signed θ.
    """

    centre: Real
    heading: Real
    aperture: Real
    phi_deg: float
    on_cut: bool

    @classmethod
    def of(cls, array: AnyArray, beam: Beam, phi_deg: float, along: str | None = None) -> Axis:
        """The axis of the beam's difference, or that ``along`` "azimuth" or "elevation"."""
        turn_deg = 0 if (along or beam.difference_axis) == "azimuth" else 90
        centre = from_azimuth_elevation(beam.center_deg, beam.elevation_deg, phi_deg)
        heading = from_azimuth_elevation(90, 0, phi_deg + turn_deg)
        if beam.whole_sphere:  # elements that face away from the beam do not count
            radiator = Radiator(array, phi_deg, on_cut=beam.on_cut)
            aperture = apertures_towards(radiator, *spherical_angles(centre[None]))[0]
        else:
            positions = array.elements.coordinates_wl[array.elements.active]
            aperture = 12 * np.cov(positions.T, bias=True) + _ELEMENT_WL**2 * np.diag([1, 1, 0])
        return cls(centre, heading, aperture, phi_deg, beam.on_cut)

    @property
    def centre_place(self) -> float:
        return float(self.centre @ self.heading)

    @property
    def horizon(self) -> float:
        """The place, either way, at which the line meets the horizon."""
        return math.hypot(self.centre_place, self.centre[2])

    def vectors(self, places: Real) -> Real:
        """The unit vectors (M, 3) of places (M,). Those beyond the horizon land on it."""
        places = np.clip(places, -self.horizon, self.horizon)
        vectors = self.centre + np.outer(places - self.centre_place, self.heading)
        vectors[:, 2] = np.sqrt(np.maximum(self.horizon**2 - places**2, 0))
        return vectors

    def angles_deg(self, places: Real) -> tuple[Real, Real]:
        """The θ and φ (M,) of places (M,)."""
        if not self.on_cut:
            return spherical_angles(self.vectors(places))
        return np.degrees(np.arcsin(np.clip(places, -1, 1))), np.full(places.size, self.phi_deg)

    def offsets_deg(self, places: Real) -> Real:
        """The signed angles (M,) from the centre to places (M,)."""
        chords = np.linalg.norm(self.vectors(places) - self.centre, axis=1)
        return np.sign(places - self.centre_place) * np.degrees(2 * np.arcsin(chords / 2))

    @cached_property
    def _traced(self) -> tuple[Real, Real]:
        """Places from horizon to horizon, and each one's signed distance from the centre."""
        places = self.horizon * np.sin(np.linspace(-np.pi / 2, np.pi / 2, _TRACED))
        steps = np.diff(self.vectors(places), axis=0)
        lobes = np.append(0, lengths_along_wl(self.aperture[None], steps).cumsum())
        return places, lobes - np.interp(self.centre_place, places, lobes)

    def places_at(self, lobes: Real) -> Real:
        """The places (M,) that lie so many lobes (M,) from the centre, or else on the horizon."""
        places, distances = self._traced
        return np.interp(lobes, distances, places)

    def lobes_at(self, places: Real) -> Real:
        """The inverse of :meth:`places_at`."""
        return np.interp(places, *self._traced)

    @property
    def length_wl(self) -> float:
        """The aperture's length along the axis, without that of one element."""
        return math.sqrt(max(self.heading @ self.aperture @ self.heading - _ELEMENT_WL**2, 0))

    def half_width_deg(self, lobes: float) -> float:
        """The half width of a mainlobe that is centred on the null and so many lobes wide."""
        sides = np.array([-1.0, 1.0])
        needed_deg = np.abs(self.offsets_deg(self.places_at(lobes * sides)))
        allowed_deg = self.offsets_deg(self.places_at((lobes + _BEFORE_SIDELOBE_LOBES) * sides))
        return float(min(needed_deg.mean(), np.abs(allowed_deg).min()))


def mainlobe_beam(array: AnyArray, beam: Beam, phi_deg: float) -> Beam:
    """The flat beam whose mainlobe holds a difference beam's two lobes, with all its other limits.

    The transition and the sidelobes are laid out round it, as for any beam. Off a cut it is a box,
    since the aperture may be longer one way than the other.

    Args:
        array: The array, whose aperture sets the width of the lobes.
        beam: The request. Any other shape of beam is returned as it is.
        phi_deg: The cut along which azimuth runs.
    """
    if not beam.is_difference:
        return beam
    if beam.steering_deg >= 90:
        raise InputError("A difference beam must be centred in front of the array, towards +z.")
    if Axis.of(array, beam, phi_deg).length_wl < _SHORTEST_WL:
        raise InputError(
            f"The array has no length along {beam.difference_axis}, so it cannot form a difference "
            "beam that way. Choose the other axis, or turn the cut."
        )

    def width_deg(along: str, centre_deg: float, scale: float = 1.0) -> float:
        half_deg = Axis.of(array, beam, phi_deg, along).half_width_deg(window_lobes(beam))
        return 2 * min(half_deg / scale, 90 - abs(centre_deg))

    azimuth_deg = width_deg("azimuth", beam.center_deg, math.cos(math.radians(beam.elevation_deg)))
    flat = replace(beam, shape="flat", null_db=None)
    if beam.on_cut:
        return replace(flat, beamwidth_deg=azimuth_deg)
    height_deg = width_deg("elevation", beam.elevation_deg)
    return replace(flat, region="box", beamwidth_deg=azimuth_deg, height_deg=height_deg)
