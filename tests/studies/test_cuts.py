"""The default cut, against the array factor written out."""

import numpy as np
import pytest

import pgui
from pgui.studies.views.cuts import cut_of
from pgui.studies.views.maps import hemisphere_of, map_of

BEAM = pgui.Beam(30, 10, -20, region="box", elevation_deg=25, height_deg=10)


@pytest.fixture(scope="module")
def box():
    return pgui.solve(pgui.Design(pgui.Array.grid(6, 6), BEAM))


def test_the_cut_runs_through_a_raised_beam(box):
    cut = cut_of(box.design, box.weights, reach=box.reach)
    assert cut.label == "Azimuth (°) at elevation 25°"
    az, el = np.radians(cut.theta_deg), np.radians(25)
    x, y, _ = box.design.array.coordinates_wl.T
    turns = np.outer(np.cos(el) * np.sin(az), x) + np.sin(el) * y
    coupling = np.sinc(2 * np.hypot(x[:, None] - x, y[:, None] - y))
    radiated = (box.weights.conj() @ coupling @ box.weights).real
    gain = np.abs(np.exp(2j * np.pi * turns) @ box.weights) ** 2 / radiated
    assert 10 ** (cut.gain_dbi / 10) == pytest.approx(gain, abs=1e-3)
    assert cut.spans[0] == pytest.approx((0, -5, 25), abs=0.03)
    assert cut.lowest_in_mainlobe() >= box.g0_dbi - 0.01


def test_the_drawn_sidelobes_begin_where_the_skirt_meets_the_limit(box):
    cut = cut_of(box.design, box.weights, reach=box.reach)
    edges = [edge for zone, *ends in cut.spans if zone == 1 for edge in ends if abs(edge) < 90]
    levels_db = np.interp(edges, cut.theta_deg, cut.gain_dbi) - box.g0_dbi
    assert edges and levels_db == pytest.approx(-20, abs=0.7)
    assert {zone for zone, _ in map_of(box.design, box.weights, box.reach).outlines} == {0, 1}


def test_the_hemisphere_peaks_as_the_verdict_says(box):
    assert hemisphere_of(box)[2].max() == pytest.approx(box.peak_dbi, abs=0.03)


def test_the_trace_passes_through_a_narrow_null():
    beam = pgui.Beam(20, sll_db=-20, keep_outs=[pgui.KeepOut(41.13, 0.05, -70)])
    result = pgui.solve(pgui.Design(pgui.Array.uniform(32), beam))
    cut, rough = (cut_of(result.design, result.weights, rough=flag) for flag in (False, True))
    angles, x = np.linspace(-90, 90, 180_001), result.design.array.coordinates_wl[:, 0]
    field = np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), x)) @ result.weights
    true_dbi = 10 * np.log10(np.abs(field) ** 2 / np.sum(np.abs(result.weights) ** 2))
    drawn_dbi, rough_dbi = (np.interp(angles, c.theta_deg, c.gain_dbi) for c in (cut, rough))
    kept_out, limit_dbi = np.abs(angles - 41.13) <= 0.025, result.g0_dbi - 70
    assert result.met and rough_dbi[kept_out].max() > limit_dbi + 3
    assert drawn_dbi[kept_out].max() < limit_dbi + 0.05
    assert np.abs(drawn_dbi - true_dbi)[true_dbi > limit_dbi].max() < 0.5
    assert cut.gain_dbi.max() == pytest.approx(true_dbi.max(), abs=0.005)
    assert cut.theta_deg.size < 4 * rough.theta_deg.size
