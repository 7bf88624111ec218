from dataclasses import replace

import numpy as np
import pytest
from scipy.signal.windows import chebwin

import pgui
from pgui import solving
from pgui.common import finish
from pgui.synthesis.progress import Iterations
from tests import oracle


def solved(count, spacing, *beam, **options):
    return pgui.solve(pgui.Design(pgui.Array.uniform(count, spacing), pgui.Beam(*beam, **options)))


def test_a_steered_pencil_lags_along_x_and_has_the_full_directivity():
    result = solved(16, 0.5, 0, 30)
    assert np.angle(result.weights[1:] / result.weights[:-1], True) == pytest.approx(-90, abs=0.5)
    assert result.g0_dbi == pytest.approx(oracle.db(16), abs=0.005)


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_a_pencil_with_a_dsll_is_no_worse_than_chebyshev():
    result = solved(24, 0.5, 0, 0, -30, 7.0)
    gain = oracle.line_gain(result.design.array.coordinates_wl, chebwin(24, 30) + 0j)
    g0, sll = oracle.figures(gain, 0, 0, 7.0)
    assert sll == pytest.approx(-30, abs=0.01)
    assert result.met
    assert g0 - 0.005 <= result.g0_dbi <= g0 + 0.2


@pytest.mark.parametrize(
    ("count", "spacing", "width", "center", "sll"),
    [
        (2, 0.5, 30, 0, None),
        (3, 0.5, 10, 0, -15),
        (8, 0.5, 120, 0, None),
        (32, 0.5, 120, 0, -25),
        (32, 0.4, 20, 80, -20),
        (32, 0.4, 40, -70, None),
        (41, 0.3, 20, 0, -30),
        (41, 0.3, 10, 85, -20),
        (24, 0.3, 0, 90, None),
        (256, 0.5, 0.2, 10, -30),
        (256, 0.5, 60, -20, -20),
    ],
)
def test_sampling_follows_the_array(count, spacing, width, center, sll):
    result = solved(count, spacing, width, center, sll)
    assert result.met
    g0, sll = oracle.line_figures(result)
    assert result.g0_dbi == pytest.approx(g0, abs=0.01)
    # Where the skirt falls into a null at the horizon, the oracle takes that null for a sidelobe.
    assert max(result.sll_db or -70, -70) == pytest.approx(max(sll or -70, -70), abs=0.01)
    x, w = result.design.array.coordinates_wl[:, 0], result.weights
    assert np.sum(abs(w) ** 2) <= 10 * (w.conj() @ np.sinc(2 * (x[:, None] - x)) @ w).real
    if count >= 32 and width >= 20:  # no line beats a perfectly flat beam, and these come near it
        flat = oracle.db(2 / np.ptp(np.sin(np.radians([center - width / 2, center + width / 2]))))
        assert flat - 2 < result.g0_dbi < flat


@pytest.mark.parametrize("seed", range(8))
def test_uneven_arrays_come_near_their_bound(seed):
    random = np.random.default_rng(900 + seed)
    array = pgui.Array(np.cumsum(random.uniform(0.42, 0.58, random.integers(16, 65))))
    result = pgui.solve(pgui.Design(array, pgui.Beam(random.uniform(10, 40), 20 * (seed % 2), -22)))
    assert result.met
    assert 0 <= pgui.bound(result).gap_db <= 0.05


def test_the_same_request_gives_the_same_weights(paper):
    first = pgui.solve(paper).weights
    solved(9, 0.5, 30)
    solving.forget()
    assert pgui.solve(paper).weights.tobytes() == first.tobytes()


def test_more_effort_is_never_worse(paper):
    assert pgui.solve(replace(paper, effort=2)).g0_dbi >= pgui.solve(paper).g0_dbi - 1e-3


def test_an_element_that_is_off_gets_no_weight():
    array = pgui.Array.uniform(16, enabled=tuple(n != 4 for n in range(16)))
    result = pgui.solve(pgui.Design(array, pgui.Beam(20, sll_db=-15)))
    assert result.weights[4] == 0
    assert (result.g0_dbi, result.sll_db) == pytest.approx(oracle.line_figures(result), abs=0.01)


def test_keep_outs_hold_their_own_level(paper):
    keeps = [pgui.KeepOut(40, 8, -55), pgui.KeepOut(0, 10, -40, horizon=True)]
    result = pgui.solve(paper.with_beam(keep_outs=keeps))
    level = oracle.db(oracle.line_gain(paper.array.coordinates_wl, result.weights)) - result.g0_dbi
    found = level[abs(oracle.THETA - 40) <= 4].max(), level[abs(oracle.THETA) >= 80].max()
    assert result.met
    assert result.keep_out_db == pytest.approx(found, abs=0.02)
    assert found[0] <= -54.98 and found[1] <= -39.98


def test_an_impossible_request_still_gives_a_beam_and_says_so():
    result = solved(41, 0.7, 20, 40, -20)
    assert not result.met
    assert "where -20 dB is asked" in result.warnings[0]
    assert result.g0_dbi > 3


def test_the_papers_run_reports_every_iteration_and_stops_on_its_residuals():
    design, batches = pgui.Design(pgui.Array.uniform(41), pgui.Beam(20), method="pgm"), []
    result = finish(solving.solve_steps(design), batches.append)
    history = np.vstack([batch.history for batch in batches if isinstance(batch, Iterations)])
    assert (history[:-1, 1] >= 1e-4).all()
    assert len(history) == 2000 or history[-1, 1] < 1e-4
    assert history[-1, 0] == pytest.approx(result.g0_dbi, abs=0.1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: pgui.Beam(40, 75), "beyond endfire"),
        (lambda: pgui.Beam(float("nan")), "beamwidth must be"),
        (lambda: pgui.Beam(20, sll_db=25), "dSLL"),
        (lambda: solved(8, 0.5, 20, keep_outs=[pgui.KeepOut(12, 6, -30)]), "overlaps the mainlobe"),
        (lambda: solved(1025, 0.5, 20), "at most 1,024"),
        (lambda: solved(8, 500, 20), "Check the unit"),
        (
            lambda: pgui.solve(
                pgui.Design(pgui.Array.uniform(8, element=pgui.Cosine()), pgui.Beam(20, 80))
            ),
            "radiate nothing at θ = 90°",
        ),
    ],
)
def test_bad_requests_are_refused(build, message):
    with pytest.raises(pgui.InputError, match=message):
        build()


def test_a_short_uneven_line_is_searched_again_once_its_transition_has_moved():
    """The first starts all agree on a G0 that is dBs too low. The bound covers every transition."""
    array = pgui.Array([0.4, 0.95, 1.52, 2.08, 2.69, 3.25, 3.65])
    result = pgui.solve(pgui.Design(array, pgui.Beam(56.2, 19.35, -21.8)))
    assert result.met and result.g0_dbi > 1.2 and pgui.bound(result).gap_db < 0.3
