"""The verdict finds the worst level of every kind of zone, however narrow and deep it is.

The weights put as many nulls into the zone as a solver would, without running one. Each figure is
checked by brute force, for the verdict and for the judge of the Monte Carlo trials.
"""

import numpy as np
import pytest

import pgui
from pgui.common import finish
from pgui.hardware.builds.judge import tally_steps
from pgui.hardware.errors import Errors
from pgui.solving import problem_of
from tests import oracle

TOLERANCE_DB, TRIALS_TOLERANCE_DB = 0.01, 0.1
SEEDS = range(3)


def notched(array, centre, zone, depth_db):
    """A pencil beam at ``centre``, with its power over the ``zone`` pressed to about this depth."""
    positions = array.coordinates_wl
    rows = np.exp(2j * np.pi * (zone[:: 1 + len(zone) // 1500] @ positions.T))
    pencil = np.exp(-2j * np.pi * (positions @ centre))
    values, modes = np.linalg.eigh(rows.conj().T @ rows / len(rows))
    for load in np.geomspace(1, 1e10, 41):
        weights = modes @ (modes.conj().T @ pencil / (1 + load * values.clip(0)))
        if np.abs(rows @ weights).max() < 10 ** (depth_db / 20) * abs(pencil.conj() @ weights):
            break
    return weights


def keep_out_cone(random):
    azimuth = random.choice([-1, 1]) * random.uniform(35, 80)
    elevation, width = random.uniform(-30, 30), 10 ** random.uniform(-0.5, 1.2)
    asked = {"keep_outs": [pgui.KeepOut(azimuth, width, -50, elevation)]}
    return asked, oracle.ring_about(azimuth, elevation, 0, width / 2)


def horizon(random):
    width = random.uniform(1, 20)
    asked = {"keep_outs": [pgui.KeepOut(0, width, -50, horizon=True)]}
    return asked, oracle.ring_about(0, 0, 90 - width, 90, 40, 3600)


def mask_ring(random):
    low = random.uniform(35, 60)
    high = low + 10 ** random.uniform(-0.3, 0.8)
    asked = {"mask": pgui.Mask([(low, None, -50), (high, None, -50)])}
    return asked, oracle.ring_about(0, 0, low, high, 40, 3600)


def mask_band(random):
    low = random.uniform(30, 60)
    high = low + 10 ** random.uniform(-0.3, 0.8)
    asked = {"mask": pgui.Mask([(low, None, -50), (high, None, -50)], "elevation"), "region": "box"}
    return asked, oracle.box_between((-90, 90), (low, high), 1800, 50)


def check(array, beam, weights, mainlobe, zone):
    design, positions = pgui.Design(array, beam), array.coordinates_wl
    g0 = oracle.db(oracle.isotropic_gain(positions, weights, mainlobe).min())
    excess = oracle.db(oracle.isotropic_gain(positions, weights, zone).max()) - g0 + 50
    verdict = problem_of(design).judge(weights)
    assert verdict.g0_dbi == pytest.approx(g0, abs=TOLERANCE_DB)
    # Brute force may itself miss a peak a little, but never finds one that is not there.
    assert excess - TOLERANCE_DB <= verdict.excess_db <= excess + 0.1
    trials = finish(tally_steps(problem_of(design), weights, Errors(0, 0, 0, builds=10)))
    assert trials.excess_db.max() == pytest.approx(excess, abs=TRIALS_TOLERANCE_DB)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.slow
@pytest.mark.parametrize("kind", [keep_out_cone, horizon, mask_ring, mask_band])
def test_deep_zones_of_a_panel(kind, seed):
    random = np.random.default_rng(seed)
    array = pgui.Array.grid(*random.integers(6, 14, 2))
    asked, zone = kind(random)
    zone = oracle.in_front(zone)
    weights = notched(array, oracle.direction(0, 0), zone, random.uniform(-70, -40))
    beam = pgui.Beam(4, **{"region": "cone"} | asked)
    is_box = beam.region == "box"
    mainlobe = (
        oracle.box_between((-2, 2), (-2, 2), 9, 9) if is_box else oracle.ring_about(0, 0, 0, 2, 3)
    )
    check(array, beam, weights, mainlobe, zone)


@pytest.mark.parametrize("seed", range(12))
def test_deep_zones_of_a_line(seed):
    random = np.random.default_rng(seed)
    array = pgui.Array.uniform(int(random.integers(8, 60)))
    centre, width = random.uniform(25, 80), 10 ** random.uniform(-0.7, 1.2)
    zone = oracle.box_between((centre - width / 2, centre + width / 2), (0, 0), 4000, 1)
    weights = notched(array, oracle.direction(0, 0), zone, random.uniform(-85, -45))
    beam = pgui.Beam(1, keep_outs=[pgui.KeepOut(centre, width, -50)])
    check(array, beam, weights, oracle.box_between((-0.5, 0.5), (0, 0), 11, 1), zone)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("region", ["cone", "box", "polygon"])
def test_the_lowest_gain_of_a_narrow_mainlobe(region, seed):
    """On a long panel the beam is an ellipse, whose dips on the rim lie between few samples."""
    random = np.random.default_rng(seed)
    array, half = pgui.Array.grid(14, 4), random.uniform(0.3, 3)
    azimuth, elevation = random.uniform(-40, 40, 2)
    aim = oracle.direction(azimuth, elevation) + random.normal(0, 0.04, 3)
    weights = np.exp(-2j * np.pi * (array.coordinates_wl @ aim))
    corners = []
    if region == "cone":
        mainlobe = oracle.ring_about(azimuth, elevation, 0, half, 10)
    elif region == "box":
        spans = [(middle - half, middle + half) for middle in (azimuth, elevation)]
        mainlobe = oracle.box_between(*spans, 60, 60)
    else:
        corners = [azimuth, elevation] + half * np.array([[-1, -1], [1, -0.5], [0, 1]])
        shares = random.dirichlet([0.2] * 3, 20_000)
        mainlobe = np.vstack([shares, np.eye(3)]) @ oracle.direction(*corners.T)
        mainlobe /= np.linalg.norm(mainlobe, axis=1, keepdims=True)
    beam = pgui.Beam(2 * half, azimuth, region=region, elevation_deg=elevation, corners_deg=corners)
    g0 = oracle.db(oracle.isotropic_gain(array.coordinates_wl, weights, mainlobe).min())
    assert problem_of(pgui.Design(array, beam)).judge(weights).g0_dbi == pytest.approx(
        g0, abs=0.002
    )


@pytest.mark.slow
def test_a_solved_narrow_keep_out_is_truly_met():
    keep_out = pgui.KeepOut(56, 0.8, -56.5, -2.7)
    array, beam = (
        pgui.Array.grid(15, 15),
        pgui.Beam(16.3, 0, -15, None, "cone", keep_outs=[keep_out]),
    )
    result = pgui.solve(pgui.Design(array, beam))
    gain = oracle.isotropic_gain(
        array.coordinates_wl, result.weights, oracle.ring_about(56, -2.7, 0, 0.4, 20)
    )
    level_db = oracle.db(gain.max()) - result.g0_dbi
    assert result.met and level_db <= -56.49
    assert result.keep_out_db[0] == pytest.approx(level_db, abs=TOLERANCE_DB)
