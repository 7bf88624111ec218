import numpy as np

import pgui
from pgui.common import finish
from pgui.hardware.tolerance import Errors
from pgui.studies.tolerance import tolerance_steps
from tests import oracle


def test_the_mean_sidelobe_floor_against_the_closed_form(paper):
    result = pgui.solve(paper.with_beam(sll_db=-35))
    spread = finish(tolerance_steps(result, Errors(0.5, 6, 0.03, builds=3000)))
    sigma, alive = 0.5 * np.log(10) / 20, 0.97
    mean = alive * np.exp(sigma**2 / 2 - np.radians(6) ** 2 / 2)
    variance = alive * np.exp(2 * sigma**2) - mean**2
    phases = np.outer(np.sin(np.radians(spread.theta_deg)), paper.array.coordinates_wl[:, 0])
    nominal = abs(np.exp(2j * np.pi * phases) @ result.weights) ** 2
    expected = mean**2 * nominal + variance * np.sum(abs(result.weights) ** 2)
    error = oracle.db(spread.mean_power / expected)
    assert abs(error.mean()) < 0.15 and abs(error).max() < 0.5
    assert (spread.low_dbi < spread.mean_dbi).all() and (spread.mean_dbi < spread.high_dbi).all()


def test_the_share_follows_the_errors_and_the_seed(paper):
    result = pgui.solve(paper)

    def spread(*errors, **options):
        return finish(tolerance_steps(result, Errors(*errors, builds=200, **options)))

    assert spread(0, 0).share_met == 1
    some = spread(0.2, 2, sll_slack_db=3)
    assert 0.05 < some.share_met < 0.95
    assert some.share_met == np.mean(
        (some.sll_db <= -21.99) & (some.g0_dbi >= result.g0_dbi - 0.51)
    )
    assert np.array_equal(some.g0_dbi, spread(0.2, 2).g0_dbi)
    assert not np.array_equal(some.g0_dbi, spread(0.2, 2, seed=1).g0_dbi)
