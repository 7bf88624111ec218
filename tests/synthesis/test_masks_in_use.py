"""Masks with bands, random errors, saved designs and imported patterns, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.examples import NEC2_FOLDER
from pgui.studies.views.cuts import cut_of
from pgui.studies.views.maps import map_of
from pgui.studies.views.planes import principal_cuts
from pgui.synthesis.mask import Mask
from tests import oracle
from tests.synthesis.test_masks import segments

ROWS = [
    *[(-90, None, -20, None), (-40, None, -20, None), (-40, None, -16, None)],
    *[(-12, None, -16, None), (0, 0, 2.5, None), (25, -6, -3, None)],
    *[(36, None, None, -6), (90, None, None, -12)],
]
ROWS.insert(4, (-6, None, None, None))
BEAM = pgui.Beam.from_mask(Mask(ROWS))
THETA = np.arange(-900, 901) / 10


def over_limits(gain_dbi, column, pick):
    """Of gains (M, ...) on THETA: the lowest or the highest of them over one limit."""
    found = []
    for low, high, level in segments(ROWS, column):
        on = (low <= THETA) & (high >= THETA)
        found.append(pick(gain_dbi[on].T - level(THETA[on]), axis=-1))
    return pick(found, axis=0)


def g0_and_excess(gain_dbi):
    g0 = over_limits(gain_dbi, 1, np.min)
    return g0, np.maximum(over_limits(gain_dbi, 2, np.max) - g0, over_limits(gain_dbi, 3, np.max))


def line_dbi(weights, scale=1.0):
    """Of weights (N, B) on a line at ``scale`` times half a wavelength."""
    x = scale * np.arange(len(weights)) / 2
    field = np.exp(2j * np.pi * np.outer(np.sin(np.radians(THETA)), x)) @ weights
    power = (weights.conj() * (np.sinc(2 * (x[:, None] - x)) @ weights)).sum(axis=0).real
    return oracle.db(np.abs(field) ** 2 / power)


def test_a_mask_holds_over_a_band_and_is_saved_whole(tmp_path):
    array = pgui.Array.uniform(20, frequency_hz=1e9)
    result = pgui.solve(pgui.Design(array, BEAM, band_hz=(0.95e9, 1.05e9)))
    gains = np.hstack([line_dbi(result.weights[:, None], s) for s in np.linspace(0.95, 1.05, 41)])
    g0 = over_limits(gains, 1, np.min).min()
    assert result.met and result.g0_dbi == pytest.approx(g0, abs=0.01)
    assert over_limits(gains, 2, np.max).max() - g0 <= 0.02
    assert over_limits(gains, 3, np.max).max() <= 0.02
    pgui.save_design(tmp_path / "mask.pgui", result.design, result)
    design, again = pgui.open_design(tmp_path / "mask.pgui")
    assert (design, again.margin) == (result.design, result.margin)


@pytest.mark.parametrize("slack_db", [0.15, 0.4])
def test_the_share_of_builds_within_a_mask(slack_db):
    result = pgui.solve(pgui.Design(pgui.Array.uniform(20), BEAM))
    builds = pgui.tolerance(result, builds=3000, g0_loss_db=None, sll_slack_db=slack_db)
    level, turn = np.random.default_rng(5).standard_normal((2, 20, 3000))
    errors = 10 ** (0.3 * level / 20) * np.exp(1j * np.radians(3 * turn))
    g0, excess = g0_and_excess(line_dbi(result.weights[:, None] * errors))
    assert 0.05 < builds.share_met < 0.99
    assert builds.share_met == pytest.approx(np.mean(excess <= slack_db + 0.01), abs=0.04)
    assert np.median(builds.spread.g0_dbi) == pytest.approx(np.median(g0), abs=0.02)


def test_a_cross_polar_ceiling_is_judged_as_on_the_files_own_samples():
    array = pgui.import_patterns(NEC2_FOLDER)
    free = pgui.solve(pgui.Design(array, pgui.Beam(30, 15, -12), cut_phi_deg=30, polarization="y"))
    grid, fields = array.patterns.grid, array.patterns.components

    def cross_db(result):
        on = np.ix_(grid.theta_deg <= 90, np.isin(grid.phi_deg, [30, 210]))
        theta, phi = (np.tensordot(result.weights, fields[n], 1)[on] for n in ("theta", "phi"))
        ludwig_x = theta * np.cos(np.radians(30)) - phi * np.sin(np.radians(30))
        fed = oracle.ETA_OVER_2PI * np.sum(abs(result.weights) ** 2)
        return oracle.db(np.max(abs(ludwig_x) ** 2) / fed) - result.g0_dbi

    # A dipole's own cross polarization peaks in the mainlobe, where no weights can lower it.
    for over_db in (-1, 1):
        held = pgui.solve(free.design.with_beam(cross_db=cross_db(free) + over_db, sll_db=None))
        margin_db = held.design.beam.cross_db - cross_db(held)
        assert held.met == (margin_db > 0) == (over_db > 0)
        assert margin_db - 0.3 < held.margin.margin_db <= margin_db + 0.001


def test_limits_over_the_sky_are_drawn_where_they_hold():
    envelope = Mask([(40, None, -10), (70, None, -22)])
    beam = pgui.Beam(30, 10, None, None, "box", 20, 20, shape="csc2", mask=envelope)
    design = pgui.Design(pgui.Array.grid(6, 6), beam)
    weights = np.ones(36, complex)
    result = pgui.evaluate(design, weights)
    solved = replace(cut_of(design, weights), margin=result.margin)
    for cut in principal_cuts(design, weights, solved):
        assert {line.kind for line in cut.limits} == {"floor", "ceiling"}
        for line in cut.limits:
            vectors = cut.vectors(line.angles_deg)
            expected = np.interp(oracle.degrees_from(vectors, 10, 20), [40, 70], [-10, -22])
            if line.kind == "floor":
                expected = oracle.db((np.sin(np.radians(10)) / vectors[:, 1]) ** 2)
            np.testing.assert_allclose(line.levels_db, expected, atol=1e-4)
    rings = np.vstack([run for zone, run in map_of(design, weights).outlines if zone > 1])
    rings = np.column_stack([rings, np.sqrt(np.maximum(1 - (rings**2).sum(axis=1), 0))])
    assert set(oracle.degrees_from(rings, 10, 20).round(2)) == {40, 70}
