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
