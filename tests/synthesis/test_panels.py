from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna import geometry
from tests import oracle, ordinary

AZ, EL, VECTORS = oracle.hemisphere()


def rim(azimuth, elevation, half_deg):
    axis = oracle.direction(azimuth, elevation)
    first = np.cross(axis, [0.3, 0.9, 0.1])
    first /= np.linalg.norm(first)
    turn, half = np.linspace(0, 2 * np.pi, 2000)[:, None], np.radians(half_deg)
    points = np.cos(half) * axis + np.sin(half) * (
        np.cos(turn) * first + np.sin(turn) * np.cross(axis, first)
    )
    return points[points[:, 2] >= 0]


def judged(result):
    """G0, oSLL, and the level in each direction of the fine grid."""
    design, beam = result.design, result.design.beam
    half, transition = beam.beamwidth_deg / 2, design.transition_deg

    def gain(vectors):
        return oracle.db(
            oracle.isotropic_gain(design.array.coordinates_wl, result.weights, vectors)
        )

    everywhere = gain(VECTORS)
    if beam.region == "box":
        off = np.maximum(
            abs(AZ - beam.center_deg) - half, abs(EL - beam.elevation_deg) - beam.box_height_deg / 2
        )
        main, side = everywhere[off <= 0], everywhere[off >= transition]
    else:
        centre = beam.center_deg, beam.elevation_deg
        off = oracle.degrees_from(VECTORS, *centre) - half
        main = np.append(everywhere[off <= 0], gain(rim(*centre, half)))
        side = np.append(everywhere[off >= transition], gain(rim(*centre, half + transition)))
    return main.min(), side.max() - main.min(), everywhere - main.min()


def test_16_by_16_with_a_30_degree_cone():
    beam = pgui.Beam(30, sll_db=-25, transition_deg=10, region="cone")
    result = pgui.solve(pgui.Design(pgui.Array.grid(16, 16), beam))
    g0, sll, _ = judged(result)
    assert result.met
    assert 12.8 <= g0 < 14.68
    assert sll <= -24.9
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.03)


JITTERED = geometry.grid(7, 7) + np.random.default_rng(0).uniform(-0.06, 0.06, (49, 3))


@pytest.mark.parametrize(
    ("positions", "beam"),
    [
        (geometry.grid(8, 8), pgui.Beam(30, 15, -20, 22, "cone", -10)),
        (geometry.grid(10, 6), pgui.Beam(40, -10, -18, 24, "box", 8, 16)),
        (geometry.grid(8, 9, 0.55, triangular=True), pgui.Beam(30, 0, -20, 20, "cone", 20)),
        (geometry.concentric_rings(4), pgui.Beam(30, 10, -18, 22, "cone")),
        (JITTERED, pgui.Beam(24, 0, -15, 24, "cone")),
    ],
)
def test_layouts_and_regions_steered_in_both_angles(positions, beam):
    result = pgui.solve(pgui.Design(pgui.Array(positions), beam))
    assert result.met
    g0, beyond_transition, _ = judged(result)
    sll = max(beyond_transition, ordinary.highest_lobe_db(result))
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.03)
    assert pgui.bound(result).gap_db < 0.25


def test_a_peak_just_above_the_horizon_is_found():
    array = pgui.Array(geometry.concentric_rings(4), pgui.Cosine(1))
    result = pgui.solve(pgui.Design(array, pgui.Beam(30, 40, -30, 35, "box", -20)))
    gain = oracle.db(
        oracle.isotropic_gain(array.coordinates_wl, result.weights, VECTORS) * VECTORS[:, 2]
    )
    off = np.maximum(abs(AZ - 40), abs(EL + 20)) - 15
    # The highest lobe may lie within the transition, so nothing beyond it may be higher.
    assert gain[off >= 35].max() - gain[off <= 0].min() <= result.sll_db + 0.01 <= -29.98


def test_keep_outs_over_the_sky():
    keeps = [pgui.KeepOut(-50, 12, -40, 20), pgui.KeepOut(0, 8, -30, horizon=True)]
    beam = pgui.Beam(24, 0, -18, 20, "cone", keep_outs=keeps)
    result = pgui.solve(pgui.Design(pgui.Array.grid(9, 9), beam))
    level = judged(result)[2]
    assert result.met
    assert level[oracle.degrees_from(VECTORS, -50, 20) <= 6].max() <= -39.95
    assert level[oracle.degrees_from(VECTORS, 0, 0) >= 82].max() <= -29.95


def test_hardware_limits_work_on_a_panel():
    hardware = pgui.Hardware(amplitude_range_db=20).with_preset("generic-6bit")
    result = pgui.solve(
        pgui.Design(pgui.Array.grid(8, 8), pgui.Beam(30, 0, -18, 22, "cone"), hardware)
    )
    assert result.met
    g0, sll, _ = judged(result)
    sll = max(sll, ordinary.highest_lobe_db(result))
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.05)
    steps = -40 * np.log10(abs(result.weights))
    assert steps == pytest.approx(steps.round(), abs=1e-6) and steps.max() < 40.001


def test_a_panel_on_one_cut_says_that_the_rest_is_free():
    design = pgui.Design(pgui.Array.grid(8, 3), pgui.Beam(30))
    assert "unconstrained" in pgui.solve(design).warnings[0]
    assert not pgui.solve(replace(design, array=pgui.Array.uniform(8))).warnings


def test_an_imported_panel_is_solved_over_the_hemisphere(samples):
    """Judged on the files' own 2° samples, where nothing is interpolated."""
    folder = samples / "hfss-ffd-4x16"
    array = pgui.import_patterns(folder)
    result = pgui.solve(pgui.Design(array, pgui.Beam(24, 0, -12, 36, "cone")))
    theta, phi = np.radians(np.meshgrid(np.arange(0, 91, 2), np.arange(0, 361, 2), indexing="ij"))
    u = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)
    total = 0
    for port, (weight, place) in enumerate(
        zip(result.weights, array.coordinates_wl, strict=True), 1
    ):
        rows = np.loadtxt(folder / f"exportelement_{port}.ffd", skiprows=4, max_rows=46 * 181)
        e_theta, e_phi = rows.view(complex).T.reshape(2, 46, 181)
        total = total + weight * (e_theta * np.cos(phi) - e_phi * np.sin(phi)) * np.exp(
            2j * np.pi * u @ place
        )
    gain = oracle.db(abs(total) ** 2 / (oracle.ETA_OVER_2PI * np.sum(abs(result.weights) ** 2)))
    assert result.met
    assert gain[:7].min() == pytest.approx(result.g0_dbi, abs=0.03)
    assert gain[24:].max() - result.g0_dbi <= -11.97
