"""Of the many weights that give the best pattern, the most even are taken."""

import numpy as np
import pytest

import pgui
from tests import oracle


def loss_db(result):
    return oracle.db(1 / np.mean(abs(result.weights) ** 2))


def test_the_taper_loss_is_low(paper):
    assert loss_db(pgui.solve(paper)) <= 4.0
    even = pgui.solve(pgui.Design(pgui.Array.uniform(41), pgui.Beam(40, 0, -20, 3.5)))
    assert loss_db(even) == pytest.approx(even.taper_loss_db) and loss_db(even) <= 3.7


def test_a_wide_cone_lights_the_whole_panel():
    design = pgui.Design(pgui.Array.grid(12, 12), pgui.Beam(70, 0, -20, region="cone"))
    assert loss_db(pgui.solve(design)) < 9  # weights of the same G0 with a flat phase lose 13.7 dB


def test_neighbouring_requests_give_neighbouring_weights(paper):
    found = [pgui.solve(paper.with_beam(beamwidth_deg=w)).weights for w in np.arange(16, 28, 0.2)]
    unit = np.array(found) / np.linalg.norm(found, axis=1, keepdims=True)
    assert np.mean(abs(np.sum(unit[1:] * unit[:-1].conj(), axis=1)) > 0.9) >= 0.85


def test_phase_only_over_120_degrees():
    result = pgui.solve(pgui.Design(pgui.Array.uniform(32), pgui.Beam(120), pgui.Hardware(0)))
    assert abs(result.weights) == pytest.approx(1)
    assert oracle.line_figures(result)[0] >= -0.5
