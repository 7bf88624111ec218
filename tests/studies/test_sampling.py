"""The samples behind the 3-D pattern, the full circle and the azimuth and elevation cuts."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.dual import DualPolarized
from pgui.antenna.elements import Tabulated
from pgui.antenna.patterns import PatternSet
from pgui.solving import radiator_of
from pgui.studies.views import sampling
from pgui.studies.views.cuts import cut_of
from pgui.studies.views.planes import full_circle, principal_cuts
from pgui.studies.views.surface import surface_of
from tests import oracle


def steered(array, azimuth=0, elevation=0):
    return np.exp(-2j * np.pi * array.coordinates_wl @ oracle.direction(azimuth, elevation))


def cardioid_line(last_theta_deg=180, phi_deg=None):
    """Four elements whose realized gain is 3 ((1 + cos θ) / 2)², in Ludwig-3 x."""
    grid = AngleGrid(
        np.arange(0.0, last_theta_deg + 1, 3), np.array(phi_deg or range(0, 361, 5), float)
    )
    theta, phi = np.meshgrid(np.radians(grid.theta_deg), np.radians(grid.phi_deg), indexing="ij")
    volts = np.sqrt(3 * oracle.ETA_OVER_2PI) * (1 + np.cos(theta))[None] / 2 + 0j
    fields = {"theta": volts * np.cos(phi), "phi": -volts * np.sin(phi)}
    element = Tabulated(PatternSet(grid, fields, ("1",)))
    return pgui.Design(pgui.Array.uniform(4, element=element), pgui.Beam(20))


def cardioid_line_gain(vectors):
    factor = np.exp(1j * np.pi * vectors[..., :1] * np.arange(4)).sum(axis=-1)
    return 3 * ((1 + vectors[..., 2]) / 2) ** 2 * np.abs(factor) ** 2 / 4


def surface(design, weights, rough=False):
    return surface_of(design, weights, cut_of(design, weights), rough)


@pytest.mark.parametrize("kind", ["lattice", "kept", "streamed"])
def test_the_surface_is_the_gain_in_front(kind, monkeypatch):
    random, array = np.random.default_rng(3), pgui.Array.grid(3, 6)
    if kind != "lattice":
        array = pgui.Array(array.coordinates_wl + random.uniform(-0.1, 0.1, (18, 3)))
    if kind != "kept":
        monkeypatch.setattr(sampling, "KEPT_FIELDS", 0)
    weights = random.normal(size=18) + 1j * random.normal(size=18)
    found = surface(pgui.Design(array, pgui.Beam(20), cut_phi_deg=len(kind)), weights)
    true = oracle.isotropic_gain(array.coordinates_wl, weights, found.vectors.reshape(-1, 3))
    assert 10 ** (found.gain_dbi.ravel() / 10) == pytest.approx(true, abs=1e-4)
    assert found.vectors[..., 2].min() == pytest.approx(0, abs=1e-9)


def test_a_large_panel_keeps_its_peak_and_its_first_sidelobe():
    array = pgui.Array.grid(32, 32)
    weights = steered(array, 17.3)
    found = surface(pgui.Design(array, pgui.Beam(2, 17.3, region="cone")), weights)
    peak = oracle.db(
        oracle.isotropic_gain(array.coordinates_wl, weights, oracle.direction([17.3], 0))[0]
    )
    off = oracle.degrees_from(found.vectors, 17.3, 0)
    assert found.gain_dbi.max() == pytest.approx(peak, abs=0.1)
    assert found.gain_dbi[off > 4].max() - peak == pytest.approx(-13.23, abs=0.2)
    ((edge, _),) = found.mainlobe
    assert oracle.degrees_from(edge, 17.3, 0) == pytest.approx(1, abs=1e-3)


def test_the_back_is_drawn_as_far_as_the_data_reaches():
    design, weights = cardioid_line(120), np.ones(4, complex)
    circle = full_circle(design, weights, cut_of(design, weights))
    found = surface(design, weights)
    for vectors, gain_dbi in (
        (oracle.direction(circle.theta_deg, 0), circle.gain_dbi),
        (found.vectors, found.gain_dbi),
    ):
        held = vectors[..., 2] > -0.499
        assert (
            np.isnan(gain_dbi[vectors[..., 2] < -0.501]).all() and (vectors[held, 2] < -0.4).any()
        )
        true = cardioid_line_gain(vectors[held])
        assert 10 ** (gain_dbi[held] / 10) == pytest.approx(true, abs=0.01)


def test_two_polarizations_add_their_powers():
    single = pgui.Array.grid(4, 4)
    design = pgui.Design(DualPolarized(single), pgui.Beam(20))
    a, b = steered(single, 30), 0.5 * steered(single, -30)
    azimuth = oracle.direction(np.arange(-90, 91), 10)
    gains = [oracle.isotropic_gain(single.coordinates_wl, each, azimuth) for each in (a, b)]
    found = sampling.Sampler(radiator_of(design), azimuth).gain_dbi(np.concatenate([a, b]))
    assert 10 ** (found / 10) == pytest.approx(0.8 * gains[0] + 0.2 * gains[1], abs=1e-4)


def test_an_ideal_element_gets_no_back(paper):
    weights = np.ones(41, complex)
    cut = cut_of(paper, weights)
    assert full_circle(paper, weights, cut) is cut


def test_patterns_on_one_cut_give_no_surface_and_no_elevation():
    design, weights = cardioid_line(phi_deg=[0, 180]), np.ones(4, complex)
    with pytest.raises(pgui.InputError, match="front hemisphere"):
        surface(design, weights)
    _, elevation = principal_cuts(design, weights, cut_of(design, weights))
    assert np.isfinite(elevation.gain_dbi).sum() == 1  # where the two cuts cross


def test_the_two_cuts_pass_through_a_steered_beam():
    array = pgui.Array.grid(12, 10)
    beam = pgui.Beam(20, 25, -20, 12, "box", elevation_deg=-15, height_deg=10)
    design, weights = pgui.Design(array, beam), steered(array, 25, -15)
    azimuth, elevation = principal_cuts(design, weights, cut_of(design, weights))
    for cut, vectors, edges in (
        (azimuth, oracle.direction(azimuth.theta_deg, -15), (15, 35)),
        (elevation, oracle.direction(25, elevation.theta_deg), (-20, -10)),
    ):
        true = oracle.isotropic_gain(array.coordinates_wl, weights, vectors)
        assert 10 ** (cut.gain_dbi / 10) == pytest.approx(true, abs=2e-3)
        (main,) = [span[1:] for span in cut.spans if span[0] == 0]
        left, right = [span[1:] for span in cut.spans if span[0] == 1]
        assert main == pytest.approx(edges, abs=0.1)
        assert (left[0], right[1]) == (-90, 90) and left[1] < main[0] and right[0] > main[1]
    cone = replace(design, beam=replace(beam, region="cone", height_deg=None))
    for axis, cut in enumerate(principal_cuts(cone, weights, cut_of(cone, weights))):
        ends = np.array(cut.spans[0][1:])
        vectors = oracle.direction(25, ends) if axis else oracle.direction(ends, -15)
        assert oracle.degrees_from(vectors, 25, -15) == pytest.approx(10, abs=0.1)
