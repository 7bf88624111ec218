"""An off-axis envelope as ceilings in dBi, laid out round the beam's centre."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pgui.antenna.radiator import Radiator
from pgui.common import InputError, Real
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import PLANES, EnvelopeSegment
from pgui.synthesis.off_axis.wedges import RIGHT_ANGLE_DEG, Wedges, off_axis_deg, plane_frame
from pgui.synthesis.regions.extents import Interval, Patch
from pgui.synthesis.regions.kinds import Region
from pgui.synthesis.regions.zones import Demand, Zone, Zones

DEMAND_NAMES = {
    "along": "the off-axis level along the arc",
    "across": "the off-axis level across the arc",
    "cross-along": "the cross-polar off-axis level along the arc",
    "cross-across": "the cross-polar off-axis level across the arc",
}
_SAME_ANGLE_DEG = 1e-6


def is_cross_polar(plane: str) -> bool:
    return plane.startswith("cross-")


def skew_of(envelope: OffAxisEnvelope, plane: str) -> float:
    """The direction of one of ``PLANES`` at the beam's centre."""
    return envelope.skew_deg + (RIGHT_ANGLE_DEG if plane.endswith("across") else 0.0)


def lies_on_cut(envelope: OffAxisEnvelope, plane: str) -> bool:
    """Whether the cut is that plane, at some skew within the tolerance."""
    off_cut_deg = abs((skew_of(envelope, plane) + 90) % 180 - 90)
    return off_cut_deg <= envelope.skew_tolerance_deg + _SAME_ANGLE_DEG


def _level_on_cut(segment: EnvelopeSegment, centre_deg: float, theta_deg: Real) -> Real:
    return segment.level_db(np.abs((theta_deg - centre_deg + 180) % 360 - 180))


def _level_on_sky(segment: EnvelopeSegment, centre: Real, vectors: Real) -> Real:
    return segment.level_db(off_axis_deg(centre, vectors))


def _intervals(segment: EnvelopeSegment, centre_deg: float) -> Iterator[Interval]:
    """The segment on both sides of the centre, within θ = ±180°."""
    for low, high in ((segment.from_deg, segment.to_deg), (-segment.to_deg, -segment.from_deg)):
        yield from Interval(centre_deg + low, centre_deg + high).wrapped()


def _patches(
    segment: EnvelopeSegment, frame: Real, half_deg: float, whole_sphere: bool
) -> Iterator[Patch]:
    """The segment in front of the array and behind it, where it reaches there."""
    for behind in (False,) if whole_sphere else (False, True):
        held_frame = frame * [1, 1, -1] if behind else frame
        wedges = Wedges(held_frame, segment.from_deg, segment.to_deg, half_deg)
        patch = Patch(inside=(wedges,), behind=behind, whole_sphere=whole_sphere)
        if patch.edges(step=1.0):
            yield patch


def _zones(
    envelope: OffAxisEnvelope, segment: EnvelopeSegment, region: Region, demand: int
) -> list[Zone]:
    extents: list[Interval] | list[Patch]
    if region.on_cut:
        extents = list(_intervals(segment, region.azimuth_deg))
        profile = partial(_level_on_cut, segment, region.azimuth_deg)
    else:
        skew_deg = skew_of(envelope, segment.plane)
        frame = plane_frame(region.azimuth_deg, region.elevation_deg, region.phi_deg, skew_deg)
        extents = list(_patches(segment, frame, envelope.skew_tolerance_deg, region.whole_sphere))
        profile = partial(_level_on_sky, segment, frame[0])
    to_gain_db = -envelope.gain_to_level_db
    if not segment.b_db:
        return [Zone(demand, extent, segment.a_db + to_gain_db) for extent in extents]
    return [Zone(demand, extent, to_gain_db, profile) for extent in extents]


def held_planes(envelope: OffAxisEnvelope, radiator: Radiator, on_cut: bool) -> list[str]:
    """The envelope's planes that can be judged on this array and region."""
    asked = {segment.plane for segment in envelope.held_segments}
    return [
        plane
        for plane in PLANES
        if plane in asked
        and (radiator.cross_polarization is not None or not is_cross_polar(plane))
        and (not on_cut or lies_on_cut(envelope, plane))
    ]


def with_envelope(zones: Zones, envelope: OffAxisEnvelope | None, radiator: Radiator) -> Zones:
    """A beam's zones, with a demand added at the end for each of the envelope's planes."""
    if envelope is None:
        return zones
    if radiator.gain == "cut-directivity":
        raise InputError(
            "An off-axis envelope needs the gain in dBi, and cut directivity only compares "
            "directions on one cut. Choose another gain, or import patterns with an absolute level."
        )
    planes = held_planes(envelope, radiator, zones.on_cut)
    if not planes and held_planes(envelope, radiator, on_cut=False):
        raise InputError(
            f"At a skew of {envelope.skew_deg:g}° the off-axis envelope does not lie on the cut. "
            "Choose the region cone, or a skew that puts one of its planes on the cut."
        )
    if not planes:
        raise InputError("A cross-polar off-axis envelope needs patterns with two polarizations.")
    demands, added = list(zones.demands), []
    for plane in planes:
        for segment in envelope.held_segments:
            if segment.plane == plane:
                added += _zones(envelope, segment, zones.region, len(demands))
        demands.append(Demand(DEMAND_NAMES[plane], "cap", cross_polar=is_cross_polar(plane)))
    if not (radiator.reaches_behind or any(zone.extent.in_front for zone in added)):
        raise InputError(
            "The off-axis envelope lies wholly behind the array, where the element tells nothing."
        )
    return replace(zones, demands=tuple(demands), zones=(*zones.zones, *added))
