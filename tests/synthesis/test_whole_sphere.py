"""Beams that point anywhere, with sidelobes all round, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.imported import ImportedArray
from pgui.antenna.patterns import PatternSet
from pgui.cli import main
from pgui.common import finish
from pgui.hardware.builds.judge import tally_steps
from pgui.hardware.errors import Errors
from pgui.solving import problem_of
from tests import oracle

RING = pgui.Array.cylinder(24, element=pgui.Cosine(1))
CYLINDER = pgui.Array.cylinder(14, 4, element=pgui.Cosine(1))


def all_round(width, center=0, sll=None, transition=None, **more):
    return pgui.Beam(width, center, sll, transition, whole_sphere=True, **more)


def gain_of(array, weights):
    exponent = array.element.exponent
    return oracle.turned_cosine_gain(array.coordinates_wl, array.normal_vectors, exponent, weights)


def pencil(array, centre, seed=0, error=0.15):
    random, lit = np.random.default_rng(seed), (array.normal_vectors @ centre).clip(0.05)
    errors = 1 + error * ([1, 1j] @ random.normal(size=(2, len(array))))
    return lit * errors * np.exp(-2j * np.pi * (array.coordinates_wl @ centre))


@pytest.mark.slow
@pytest.mark.parametrize("center", [0, 150, 180, -105])
def test_an_outward_ring_beams_in_its_plane_towards_any_element(center):
    result = pgui.solve(pgui.Design(RING, all_round(90, center, -20, 20)))
    g0, sll = oracle.circle_figures(gain_of(RING, result.weights), 90, center, 20)
    assert result.status == "met" and g0 >= 5.6 and sll <= -19.99
    assert result.g0_dbi == pytest.approx(g0, abs=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_the_verdict_on_a_circle(seed):
    center = round(np.random.default_rng(seed).uniform(-180, 180)) if seed else 179
    weights = pencil(RING, oracle.direction(center, 0), seed)
    result = pgui.evaluate(pgui.Design(RING, all_round(10, center, -10, 25)), weights)
    figures = oracle.circle_figures(gain_of(RING, weights), 10, center, 25)
    assert (result.g0_dbi, result.sll_db) == pytest.approx(figures, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("azimuth", "elevation"), [(180, 0), (90, 20), (-130, -25)])
def test_the_verdict_and_the_trials_on_a_sphere(azimuth, elevation):
    weights = pencil(CYLINDER, oracle.direction(azimuth, elevation))
    keep_out = pgui.KeepOut((azimuth + 360) % 360 - 180, 30, -25, 40)
    beam = all_round(12, azimuth, -10, region="cone", elevation_deg=elevation, keep_outs=[keep_out])
    design, gain_at = pgui.Design(CYLINDER, beam), gain_of(CYLINDER, weights)
    result = pgui.evaluate(design, weights)
    g0, sll = oracle.sphere_figures(gain_at, 12, azimuth, elevation, 360, 500)
    kept = oracle.db(gain_at(oracle.ring_about(keep_out.center_deg, 40, 0, 15)).max()) - g0
    assert result.g0_dbi == pytest.approx(g0, abs=0.005)
    assert (result.sll_db, *result.keep_out_db) == pytest.approx((sll, kept), abs=0.05)
    trials = finish(tally_steps(problem_of(design), weights, Errors(0, 0, 0, builds=10)))
    assert (trials.g0_dbi[0], trials.sll_db[0]) == pytest.approx((g0, sll), abs=0.1)


def test_a_narrow_lobe_at_an_elements_horizon_counts():
    """The last element's horizon crosses the skirt at 30°, where it adds a very narrow rise."""
    normals = oracle.direction(np.array([0, 0, 0, 120]), np.zeros(4))
    array = pgui.Array([-0.5, 0, 0.5, 0.01], pgui.Cosine(1)).oriented(normals)
    weights = np.array([1, 1, 1, 0.5])
    gain_at = gain_of(array, weights)
    g0, _ = oracle.circle_figures(gain_at, 2, 0, 179)
    skirt = oracle.db(gain_at(oracle.direction(np.arange(29, 31, 0.001), 0))) - g0
    assert -12 < (lobe_db := oracle.highest_lobe(skirt)) < -8
    for region in ("cut", "cone"):
        problem = problem_of(pgui.Design(array, all_round(2, 0, -10, 35, region=region)))
        found = problem.layers.lobes(weights + 0j, problem.judge(weights + 0j).lowest_power, 0.1)[0]
        on_cut = found[(np.abs(found.theta_deg - 30) < 1) & (np.abs(found.phi_deg) < 1)]
        level_db = oracle.db(on_cut.power.max() / problem.radiator.radiated(weights + 0j)) - g0
        assert level_db == pytest.approx(lobe_db, abs=0.03)


@pytest.mark.slow
def test_a_box_may_go_all_round():
    array = pgui.Array.cylinder(12, 6, element=pgui.Cosine(2))
    result = pgui.solve(pgui.Design(array, all_round(360, 0, -15, 25, region="box", height_deg=20)))
    gain_at = gain_of(array, result.weights)
    g0 = oracle.db(gain_at(oracle.box_between((-180, 180), (-10, 10), 720, 41)).min())
    beyond = [
        gain_at(oracle.box_between((-180, 180), ends)).max() for ends in ((35, 90), (-90, -35))
    ]
    assert result.met and result.g0_dbi == pytest.approx(g0, abs=0.01)
    assert oracle.db(max(beyond)) - g0 <= -14.99


def test_a_masks_floor_may_run_through_the_back():
    mask = pgui.Mask([(-180, 0), (-170, 0), (0, None), (150, 0), (180, 0)])
    beam = pgui.Beam.from_mask(mask, sll_db=-10, transition_deg=25, whole_sphere=True)
    assert (beam.beamwidth_deg, beam.center_deg) == (40, 170)
    weights = pencil(RING, oracle.direction(170, 0)) + pencil(RING, oracle.direction(182, 0))
    masked, plain = (
        pgui.evaluate(pgui.Design(RING, each), weights)
        for each in (beam, all_round(40, 170, -10, 25))
    )
    assert (masked.g0_dbi, masked.sll_db) == pytest.approx((plain.g0_dbi, plain.sll_db))


def imported_ring():
    """The ring of cos² elements, as a simulator would export it."""
    model, grid = (
        replace(RING, element=pgui.Cosine(2)),
        AngleGrid(np.arange(181.0), np.arange(0, 361, 15.0)),
    )
    theta, phi = np.radians(np.meshgrid(grid.theta_deg, grid.phi_deg, indexing="ij"))
    vectors = np.dstack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    level = np.sqrt(6 * oracle.ETA_OVER_2PI) * (vectors @ model.normal_vectors.T).clip(0)
    fields = (level * np.exp(2j * np.pi * vectors @ model.coordinates_wl.T)).transpose(2, 0, 1)
    patterns = PatternSet(grid, {"y": fields}, model.ports)
    return model, ImportedArray(patterns, model.positions_wl, includes_phase=True)


def test_an_imported_ring_has_sidelobes_all_round_on_request():
    model, imported = imported_ring()
    weights, beam = pencil(model, oracle.direction(170, 0)), all_round(10, 170, -10, 30)
    ours = pgui.evaluate(pgui.Design(imported, beam, cut_phi_deg=0), weights)
    theirs = pgui.evaluate(pgui.Design(model, beam, gain="realized"), weights)
    assert (ours.g0_dbi, ours.sll_db) == pytest.approx((theirs.g0_dbi, theirs.sll_db), abs=0.05)
    weights = pencil(model, oracle.direction(0, 0)) + pencil(model, oracle.direction(180, 0))
    in_front = pgui.evaluate(pgui.Design(imported, pgui.Beam(10, 0, -5), cut_phi_deg=0), weights)
    assert any("--whole-sphere" in note for note in in_front.warnings + in_front.notes)


def test_what_cannot_go_all_round_is_refused_by_name():
    _, imported = imported_ring()
    grid, fields = imported.patterns.grid, imported.patterns.components["y"]
    front = replace(grid, theta_deg=grid.theta_deg[:91])
    half = replace(imported, patterns=PatternSet(front, {"y": fields[:, :91]}, imported.ports))
    for array, beam, message in (
        (half, all_round(30), "over the whole circle"),
        (RING, all_round(30, 120, back_db=-20), "reaches behind the array"),
        (RING, all_round(30, 175, keep_outs=[pgui.KeepOut(-172, 4, -40)]), "overlaps the mainlobe"),
    ):
        with pytest.raises(pgui.InputError, match=message):
            pgui.evaluate(pgui.Design(array, beam), np.ones(24))
    with pytest.raises(pgui.InputError, match="whole_sphere=True"):
        pgui.Beam(30, 120)


@pytest.mark.slow
def test_a_turned_array_is_saved_whole(tmp_path):
    path = tmp_path / "arc.pgui"
    flags = "--cylinder 8x2 --arc 120 --element patch:2,2 --sequential-rotation --beamwidth 40"
    assert main(["solve", *flags.split(), "--center", "100", "--save", str(path)]) == 0
    array = pgui.Array.cylinder(8, 2, arc_deg=120, element=pgui.Patch(2, 2)).sequentially_rotated()
    design = pgui.open_design(path)[0]
    assert design.array == array and design.beam == all_round(40, 100)
