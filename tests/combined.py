"""Seeded requests that use many features at once, and their verdicts by brute force.

The fields are written out here from the manual's formulas, with nothing of pgui's but positions.
"""

from dataclasses import replace

import numpy as np

import pgui
from tests import oracle

HARDWARE = [
    pgui.Hardware(),
    pgui.Hardware(objective="eirp"),
    pgui.Hardware(amplitude_range_db=15),
    pgui.Hardware().with_preset("generic-6bit"),
    pgui.Hardware(objective="eirp").with_preset("adar1000"),
]
SLACK_DB = 0.03
"""The verdict's own 0.01 dB, and the error of the integral over the sphere here."""


def _array(random):
    patch = pgui.Patch(1, round(random.uniform(1, 3), 1), "rhcp")
    panel = pgui.Array.grid(*random.integers(4, 8, 2).tolist(), element=patch)
    rolls_deg = tuple(90.0 * random.integers(4, size=len(panel)))
    return [
        pgui.Array.uniform(int(random.integers(8, 33)), element=pgui.Cosine(1)),
        replace(panel, element=pgui.Cosine(1.5)),
        pgui.Array.cylinder(int(random.integers(12, 28)), element=pgui.Cosine(1)),
        pgui.Array.cylinder(8, 5, arc_deg=120, element=pgui.Cosine(2)),
        replace(panel, rolls_deg=rolls_deg),
        pgui.DualPolarized(replace(panel, element=replace(patch, polarization="x"))),
    ][random.integers(6)]


def request(seed):
    random = np.random.default_rng(seed)
    array = _array(random)
    on_cut = np.ptp(array.coordinates_wl[:, 1]) == 0
    is_ring = on_cut and array.has_turned_elements
    center, width = round(random.uniform(-25, 25) * (6 if is_ring else 1)), random.integers(10, 40)
    beam = pgui.Beam(
        int(width), center, round(random.uniform(-18, -10)), region="cut" if on_cut else "cone",
        whole_sphere=array.has_turned_elements,
    )  # fmt: skip
    if random.random() < 0.5:
        away = center - np.copysign(width / 2 + 40, center)
        keep_out = pgui.KeepOut(away, round(random.uniform(0.5, 8), 1), random.integers(-45, -25))
        beam = replace(beam, keep_outs=[keep_out])
    is_circular = bool(array.polarizations)
    if is_circular and random.random() < 0.6:
        beam = replace(beam, axial_ratio_db=round(random.uniform(0.5, 3), 1))
    design = pgui.Design(
        array, beam, HARDWARE[random.integers(len(HARDWARE))], 0.0, "rhcp" if is_circular else None
    )
    if random.random() < 0.3:
        planes = ["along"] if on_cut else ["along", "across"]
        segments = [pgui.EnvelopeSegment(width / 2 + 30, 85, 32, 20, plane) for plane in planes]
        design = replace(design, off_axis=pgui.OffAxisEnvelope(segments=segments))
    if random.random() < 0.4:  # a level half way between the two objectives' answers
        both = [
            pgui.solve(replace(design, hardware=replace(design.hardware, objective=objective)))
            for objective in ("gain", "eirp")
        ]
        level = "eirp_dbm" if design.hardware.objective == "gain" else "g0_dbi"
        middle = round(float(np.mean([getattr(each, level) for each in both])) - 0.05, 2)
        design = replace(design, **{f"required_{level}": middle})
    return design


def _patch(element, vectors, turn):
    """Eθ and Eφ (2, M) of a patch along x that is turned about z, with its directivity."""
    cosine, phi = np.maximum(vectors[:, 2], 0), np.arctan2(vectors[:, 1], vectors[:, 0]) - turn
    scale = 2 / np.sqrt(1 / (element.e_exponent + 1) + 1 / (element.h_exponent + 1))
    along, across = (cosine ** (q / 2) for q in (element.e_exponent, element.h_exponent))
    return scale * np.array([along * np.cos(phi), -across * np.sin(phi)])


def fields(result, vectors):
    """The co-polar and the cross-polar field (2, M), whose squares are EIRPs in mW."""
    array, weights = result.design.array, result.weights
    elements = array.elements
    element, count = elements.element, len(elements)
    phases = np.exp(2j * np.pi * vectors @ elements.coordinates_wl.T)
    if isinstance(element, pgui.Cosine):
        normals = np.array(elements.normals or [(0, 0, 1)] * count)
        each = np.maximum(vectors @ normals.T, 0) ** (element.exponent / 2)
        field = np.sqrt(2 * (element.exponent + 1)) * (each * phases) @ weights
        return np.array([field, 0 * field])
    feeds = weights.reshape(2, -1) if array.is_paired else np.outer([1, -1j], weights) / np.sqrt(2)
    rolls = np.radians(elements.rolls_deg or np.zeros(count))
    theta, phi = sum(
        _patch(element, vectors, roll + turn) * (phases[:, rolls == roll] @ fed[rolls == roll])
        for roll in np.unique(rolls)
        for turn, fed in zip((0, np.pi / 2), feeds, strict=True)
    )
    return np.array([theta + 1j * phi, theta - 1j * phi]) / np.sqrt(2)


def _radiated(result):
    nodes, shares = np.polynomial.legendre.leggauss(90)
    z, phi = np.meshgrid(np.r_[nodes - 1, nodes + 1] / 2, np.radians(np.arange(0.5, 360)))
    across = np.sqrt(1 - z**2)
    vectors = np.stack([across * np.cos(phi), across * np.sin(phi), z], axis=-1).reshape(-1, 3)
    power = (np.abs(fields(result, vectors)) ** 2).sum(axis=0).reshape(z.shape)
    return power.mean(axis=0) @ np.tile(shares, 2) / 4


def _round_about(beam, center, low, high):
    """The directions between two angles from one on the cut, where the beam counts them."""
    if beam.on_cut:
        off = np.linspace(low, high, 4001)
        vectors = oracle.direction(center + np.r_[-off, off], 0)
    else:
        vectors = oracle.ring_about(center, 0, low, high, 160, 360).reshape(-1, 3)
    return vectors if beam.whole_sphere else vectors[vectors[:, 2] >= 0]


def _over_envelope_db(result, radiated):
    beam, segment = result.design.beam, result.design.off_axis.segments[0]
    off = np.linspace(segment.from_deg, segment.to_deg, 2001)
    off = np.r_[-off, off]
    planes = [oracle.direction(beam.center_deg + off, 0)]
    planes += [] if beam.on_cut else [oracle.direction(beam.center_deg, off)]
    over = [
        oracle.db(np.abs(fields(result, plane)[0]) ** 2 / radiated + 1e-30)
        - (32 - 20 * np.log10(np.abs(off)))
        for plane in planes
    ]
    return np.max(over)


def faults(result):
    """What brute force finds wrong with a result's figures, or with its verdict of met."""
    design, beam = result.design, result.design.beam
    half = beam.beamwidth_deg / 2
    co, cross = np.abs(fields(result, _round_about(beam, beam.center_deg, 0, half)))
    eirp_dbm, radiated = oracle.db(co.min() ** 2), _radiated(result)
    g0_dbi = eirp_dbm - oracle.db(radiated)

    def highest_db(center, low, high):
        power = np.abs(fields(result, _round_about(beam, center, low, high))[0]) ** 2
        return oracle.db(power.max(initial=1e-30)) - eirp_dbm

    errors = {"G0": abs(result.g0_dbi - g0_dbi), "EIRP": abs(result.eirp_dbm - eirp_dbm)}
    if result.met:
        beyond = min(half + design.transition_deg, 180)
        errors["sidelobes"] = highest_db(beam.center_deg, beyond, 180) - beam.sll_db
        for keep in beam.keep_outs:
            errors["keep-out"] = highest_db(keep.center_deg, 0, keep.width_deg / 2) - keep.level_db
        if design.required_g0_dbi is not None:
            errors["required G0"] = design.required_g0_dbi - g0_dbi
        if design.required_eirp_dbm is not None:
            errors["required EIRP"] = design.required_eirp_dbm - eirp_dbm
        if beam.axial_ratio_db is not None:
            ratio_db = 2 * oracle.db((co + cross) / np.abs(co - cross))
            errors["axial ratio"] = ratio_db.max() - beam.axial_ratio_db
        if design.off_axis is not None:
            errors["envelope"] = _over_envelope_db(result, radiated)
    return {name: round(float(db), 3) for name, db in errors.items() if not db <= SLACK_DB}
