"""Builds that are judged together, against the verdict on each by itself."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import pgui
from pgui.common import finish
from pgui.hardware.builds import draws
from pgui.hardware.builds.judge import tally_steps
from pgui.hardware.errors import Errors
from pgui.solving import problem_of
from pgui.studies.tolerance import tolerance_steps
from pgui.synthesis.mask import Mask, MaskRow
from tests import oracle

LINE = pgui.Array.uniform(24, frequency_hz=1e9)
PANEL = pgui.Array.grid(10, 9, element=pgui.Cosine())
CONE = pgui.Beam(12, 15, -15, region="cone", elevation_deg=10)
JITTER = np.random.default_rng(0).uniform(-0.1, 0.1, (len(PANEL), 3))
TWO_BEAMS = Mask(
    (
        *(MaskRow(angle, None, -15, -5) for angle in (-90, -30)),
        MaskRow(-20),
        *(MaskRow(angle, level, level + 3) for angle, level in ((-3, 0), (0, -1))),
        MaskRow(0.5),
        *(MaskRow(angle, 0) for angle in (1, 2)),
    )
)
BAY = ((-6, -6), (6, -6), (6, 6), (0, 0), (-6, 6))
DESIGNS = {
    "lobes in the transition": pgui.Design(LINE, pgui.Beam(3, 20, -15, 40)),
    "mask": pgui.Design(LINE, pgui.Beam.from_mask(TWO_BEAMS)),
    "band": pgui.Design(LINE, pgui.Beam(3, 30, -15), band_hz=(0.98e9, 1.02e9)),
    "keep-out": pgui.Design(LINE, pgui.Beam(3, keep_outs=(pgui.KeepOut(-40, 10, -30),))),
    "lattice": pgui.Design(PANEL, CONE),
    "uneven plane": pgui.Design(pgui.Array(PANEL.coordinates_wl + JITTER * [1, 1, 0]), CONE),
    "rough plane": pgui.Design(pgui.Array((PANEL.coordinates_wl + JITTER)[:40]), CONE),
    "subarrays": pgui.Design(pgui.Subarrays(PANEL, (2, 1)), CONE),
    "total power": pgui.Design(pgui.DualPolarized(LINE), pgui.Beam(3, 10, -15)),
    "polygon": pgui.Design(PANEL, pgui.Beam(0, sll_db=-15, region="polygon", corners_deg=BAY)),
}


def assert_judged_alike(design, within_db=0.1):
    problem, errors = problem_of(design), Errors(0.7, 6, builds=10)
    weights = problem.layers.pencil()
    weights /= abs(weights).max()
    tally = finish(tally_steps(problem, weights, errors))
    (builds,) = draws.blocks_of_builds(weights, errors)
    alone = [problem.judge(build.astype(complex)) for build in builds.T]
    assert tally.g0_dbi == pytest.approx([each.g0_dbi for each in alone], abs=within_db / 2)
    assert tally.sll_db == pytest.approx([each.sll_db for each in alone], abs=within_db)
    for number in np.flatnonzero(np.isfinite(tally.excess_db[:, 0])):
        over_db = [-each.margins[number].margin_db for each in alone]
        assert tally.excess_db[number] == pytest.approx(over_db, abs=within_db)
    assert tally.excess_db.max(axis=0) == pytest.approx([e.excess_db for e in alone], abs=within_db)


@pytest.mark.parametrize("name", DESIGNS)
def test_every_limit_is_judged_as_for_one_build(name):
    assert_judged_alike(DESIGNS[name])


def test_reflection_and_the_other_limits_of_imported_patterns(dipoles):
    beam = pgui.Beam(4, 20, -15, back_db=-10)
    assert_judged_alike(pgui.Design(dipoles, beam, max_reflection_db=-8))


def test_blocks_change_no_build(monkeypatch):
    problem, errors = problem_of(DESIGNS["keep-out"]), Errors(dead_share=0.05, builds=50)
    whole = finish(tally_steps(problem, np.ones(24), errors))
    monkeypatch.setattr(draws, "_BLOCK_WEIGHTS", 24 * 7)
    steps = []
    parts = finish(tally_steps(problem, np.ones(24), errors), steps.append)
    assert parts.sll_db == pytest.approx(whole.sll_db, abs=1e-3)
    assert len(steps) > 20 and (np.diff([step.fraction for step in steps]) > -1e-9).all()


def test_a_build_with_every_port_dead_fails():
    design = pgui.Design(pgui.Array.uniform(2), pgui.Beam(20))
    tally = finish(tally_steps(problem_of(design), np.array([1.0, 0]), Errors(0, 0, 0.5)))
    assert tally.share_met == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("passed", [0, 3, 900, 1000])
def test_the_interval_is_wilsons(passed):
    expected = stats.binomtest(passed, 1000).proportion_ci(method="wilson")
    assert draws.share_interval(passed / 1000, 1000) == pytest.approx(tuple(expected), abs=1e-5)


def test_the_band_and_the_floor_follow_the_cut_through_a_raised_beam():
    design = pgui.Design(pgui.Array.grid(6, 6), replace(CONE, elevation_deg=30))
    result = pgui.evaluate(design, problem_of(design).layers.pencil())
    spread = finish(tolerance_steps(result, Errors(0, 0.1, builds=10)))
    positions, weights = design.array.coordinates_wl, result.weights
    gain = oracle.isotropic_gain(positions, weights, oracle.direction(spread.theta_deg, 30))
    assert 10 ** (spread.mean_dbi / 10) == pytest.approx(gain, abs=2e-3 * gain.max())
    floor = np.radians(0.1) ** 2 * gain.max() / 36  # of 36 equal weights, which add up at the peak
    assert spread.floor_dbi == pytest.approx(oracle.db(floor), abs=0.01)
