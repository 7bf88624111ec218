"""Seeded random requests of the ordinary kind, and their figures by the oracle."""

from dataclasses import replace
from functools import partial

import numpy as np

import pgui
from tests import oracle
from tests.linear_program import Line

HARDWARE = [
    pgui.Hardware(),
    pgui.Hardware(),
    pgui.Hardware(),
    pgui.Hardware(amplitude_range_db=25),
    pgui.Hardware(objective="eirp"),
    pgui.Hardware().with_preset("generic-6bit"),
]


def _element(random):
    return pgui.Isotropic() if random.random() < 0.5 else pgui.Cosine(random.choice([1, 1.5, 2]))


def _transition(random):
    return None if random.random() < 0.75 else round(random.uniform(8, 40), 1)


def line(seed):
    random = np.random.default_rng(seed)
    count = int(np.exp(random.uniform(np.log(4), np.log(65))))
    array = pgui.Array.uniform(count, random.choice([0.45, 0.5, 0.5]), element=_element(random))
    width, center = random.uniform(2, 60), random.choice([0, 1, 1]) * random.uniform(-35, 35)
    beam = pgui.Beam(
        round(width), round(center), round(random.uniform(-32, -15)), _transition(random)
    )
    return pgui.Design(array, beam, HARDWARE[seed % len(HARDWARE)])


def panel(seed):
    random = np.random.default_rng(seed)
    nx, ny = [(8, 8), (6, 6), (10, 4), (4, 12), (10, 10), (12, 6)][random.integers(6)]
    azimuth, elevation = (random.choice([0, 1]) * round(random.uniform(-25, 25)) for _ in range(2))
    beam = pgui.Beam(
        round(random.uniform(10, 50)), azimuth, round(random.uniform(-28, -15)),
        _transition(random), str(random.choice(["cone", "box"])), elevation,
        round(random.uniform(10, 40)),
    )  # fmt: skip
    array = pgui.Array.grid(nx, ny, element=_element(random))
    return pgui.Design(array, beam, HARDWARE[seed % len(HARDWARE)])


def for_transmitters(design, seed):
    """The same request for EIRP, or with phase alone. That cannot hold low sidelobes, so it has
    the dSLL of equal weights or none."""
    objective = "eirp" if seed % 2 else "gain"
    if seed % 3 == 0:
        return replace(design, hardware=pgui.Hardware(objective="eirp"))
    design = replace(design, hardware=pgui.Hardware(amplitude_range_db=0, objective=objective))
    return design.with_beam(sll_db=-13 if seed % 3 == 1 else None)


def _exponent(design):
    return getattr(design.array.element, "exponent", None)


def in_mainlobe(beam, vectors):
    if beam.region == "cone":
        off = oracle.degrees_from(vectors, beam.center_deg, beam.elevation_deg)
        return off <= beam.beamwidth_deg / 2
    azimuth = np.degrees(np.arctan2(vectors[..., 0], vectors[..., 2]))
    elevation = np.degrees(np.arcsin(vectors[..., 1]))
    across = abs(azimuth - beam.center_deg) <= beam.beamwidth_deg / 2
    return across & (abs(elevation - beam.elevation_deg) <= beam.box_height_deg / 2)


def _outline(beam):
    """Directions close together along the mainlobe's edge, where G0 mostly lies."""
    turn = np.linspace(0, 2 * np.pi, 1441)
    if beam.region == "box":
        square = np.array([np.cos(turn), np.sin(turn)]) / np.maximum(
            abs(np.cos(turn)), abs(np.sin(turn))
        )
        return oracle.direction(
            beam.center_deg + square[0] * beam.beamwidth_deg / 2,
            beam.elevation_deg + square[1] * beam.box_height_deg / 2,
        )
    axis, half = (
        oracle.direction(beam.center_deg, beam.elevation_deg),
        np.radians(beam.beamwidth_deg / 2),
    )
    first = oracle.direction(beam.center_deg + 90, 0)
    ring = np.outer(np.cos(turn), first) + np.outer(np.sin(turn), np.cross(axis, first))
    return np.cos(half) * axis + np.sin(half) * ring


def highest_lobe_db(result, power_at=None, rays=360):
    """The highest sidelobe relative to G0. ``power_at(vectors)`` is for an imported array."""
    design, beam = result.design, result.design.beam

    def of_formula(vectors):
        field = np.exp(2j * np.pi * (vectors @ design.array.coordinates_wl.T)) @ result.weights
        return abs(field) ** 2 * np.maximum(vectors[:, 2], 0) ** (_exponent(design) or 0)

    power_at = power_at or of_formula
    if beam.on_cut:
        power = power_at(oracle.direction(oracle.THETA, 0))
        return oracle.figures(power, beam.beamwidth_deg, beam.center_deg, 999)[1] or -np.inf
    centre = oracle.direction(beam.center_deg, beam.elevation_deg)
    g0, lobe = oracle.sky_lobes(power_at, partial(in_mainlobe, beam), centre, rays)
    return lobe - min(g0, oracle.db(power_at(_outline(beam)).min()))


def lobe_free_optimum_dbi(result, widenings=(1, 1.1, 1.3)):
    """The best G0 of an even line whose skirts fall steadily, over some transitions."""
    design, beam = result.design, result.design.beam
    spacing = np.diff(design.array.coordinates_wl[:2, 0])[0]
    widths = [np.multiply(result.transition_deg, by) for by in widenings]
    if beam.transition_deg is not None:
        widths = [np.minimum(width, beam.transition_deg) for width in widths[:1]]
    found = [
        Line(len(design.array), spacing, _exponent(design))
        .beam(beam.beamwidth_deg, beam.center_deg, beam.sll_db, width)
        .best_dbi()
        for width in widths
    ]
    return max((dbi for dbi in found if dbi is not None), default=None)
