"""A met result has no sidelobe over the dSLL, and gives up next to nothing for that."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal.windows import chebwin

import pgui
from tests import oracle, ordinary
from tests.linear_program import Line

COSINE = pgui.Cosine(1.5)


@pytest.mark.parametrize(
    ("array", "beam", "best_dbi"),
    [
        (pgui.Array.uniform(16), pgui.Beam(20, 25, -25), 6.645),
        (pgui.Array.uniform(8, 0.45, element=COSINE), pgui.Beam(10, 0, -30), 12.61),
        (pgui.Array.uniform(8, 0.45, element=COSINE), pgui.Beam(10, 0, -30, 50), 12.61),
        (pgui.Array.grid(8, 8, element=COSINE), pgui.Beam(40, 0, -25, region="cone"), 12.74),
    ],
)
def test_the_lobe_free_optimum_is_reached(array, beam, best_dbi):
    result = pgui.solve(pgui.Design(array, beam))
    assert result.met
    assert result.g0_dbi == pytest.approx(best_dbi, abs=0.07)
    assert ordinary.highest_lobe_db(result) <= beam.sll_db + 0.05


@pytest.mark.parametrize("seed", [*range(1000, 1060), 50052])
def test_ordinary_lines(seed):
    design = ordinary.line(seed)
    result = pgui.solve(design)
    lobe_db = ordinary.highest_lobe_db(result)
    assert lobe_db <= (result.sll_db or -np.inf) + 0.05
    if result.met:
        assert lobe_db <= design.beam.sll_db + 0.05
    if design.hardware == pgui.Hardware() and len(design.array) <= 16:
        best_dbi = ordinary.lobe_free_optimum_dbi(result)
        assert best_dbi is None or (result.met and result.g0_dbi >= best_dbi - 0.07)


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_ordinary_panels(seed):
    design = ordinary.panel(seed)
    result = pgui.solve(design)
    lobe_db = ordinary.highest_lobe_db(result)
    assert lobe_db <= result.sll_db + 0.1
    assert lobe_db <= design.beam.sll_db + 0.1 or not result.met
    assert result.met or design.beam.transition_deg is not None or design.hardware.quantized


@pytest.mark.parametrize("nudge_deg", [1e-5, 2e-5, 3e-5])
def test_a_lobe_that_shows_only_once_the_refinement_has_settled(nudge_deg):
    """It is 2 dB over the dSLL then. The nudges stand for the rounding of other processors."""
    design = ordinary.panel(1000)
    beam = replace(design.beam, beamwidth_deg=design.beam.beamwidth_deg + nudge_deg)
    result = pgui.solve(replace(design, beam=beam))
    assert result.met
    assert ordinary.highest_lobe_db(result) < beam.sll_db + 0.05


@pytest.mark.parametrize("seed", [30016, 31288, 40216])
def test_a_request_that_is_met_for_gain_is_met_for_eirp(seed):
    """The race collapses on the first, and the refinement runs out of steps on all three."""
    design = ordinary.panel(seed)
    for_eirp, for_gain = pgui.solve(design), pgui.solve(replace(design, hardware=pgui.Hardware()))
    assert design.hardware.objective == "eirp"
    assert for_eirp.met and for_gain.met
    assert ordinary.highest_lobe_db(for_eirp) < design.beam.sll_db + 0.05
    assert for_eirp.eirp_dbm > for_gain.eirp_dbm + 1.5


@pytest.mark.parametrize("seed", [20002, 20122])
def test_a_lobe_that_merges_into_the_skirt_between_two_rays(seed):
    """The search drives these into the gaps of the fan, where only far closer rays show them."""
    result = pgui.solve(ordinary.panel(seed))
    assert result.met
    assert ordinary.highest_lobe_db(result, rays=1440) < result.design.beam.sll_db + 0.05


def test_the_automatic_transition_is_about_as_narrow_as_it_can_be():
    result = pgui.solve(pgui.Design(pgui.Array.uniform(16), pgui.Beam(20, 25, -25)))
    inner, outer = result.transition_deg
    assert inner < 0.85 * outer

    def best_dbi(by):
        return Line(16).beam(20, 25, -25, (by * inner, by * outer), steady=False).best_dbi()

    assert best_dbi(0.9) < result.g0_dbi - 0.05
    assert result.g0_dbi > best_dbi(1) - 0.02
    widest = Line(16).beam(20, 25, -25, (result.design.transition_deg,) * 2, steady=False)
    assert pgui.bound(result).bound_dbi == pytest.approx(widest.best_dbi(), abs=0.01)


@pytest.mark.parametrize("transition", [None, 30])
def test_loaded_weights_are_judged_on_their_first_sidelobe(transition):
    line = pgui.Design(pgui.Array.uniform(20), pgui.Beam(0, 0, -18, transition))
    panel = pgui.Design(pgui.Array.grid(20, 20), pgui.Beam(0, 0, -18, transition, "cone"))
    for result in (pgui.evaluate(line, np.ones(20)), pgui.evaluate(panel, np.ones(400))):
        assert not result.met
        assert result.sll_db == pytest.approx(-13.19, abs=0.02)
        assert abs(result.margin.theta_deg) == pytest.approx(8.2, abs=0.1)


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_the_figures_of_a_chebyshev_taper():
    design = pgui.Design(pgui.Array.uniform(20), pgui.Beam(4, 0, -30, 30))
    result = pgui.evaluate(design, chebwin(20, 40))
    gain = oracle.db(oracle.line_gain(design.array.coordinates_wl, chebwin(20, 40) + 0j))
    assert result.peak_dbi == pytest.approx(gain.max(), abs=1e-3)
    assert result.ripple_db == pytest.approx(gain.max() - gain[9200], abs=1e-3)
    assert result.sll_db == pytest.approx(-40 + result.ripple_db, abs=0.01)
    assert result.hpbw_deg == pytest.approx(np.ptp(oracle.THETA[gain >= gain.max() - 3]), abs=0.03)
    assert result.back_db is None and result.status == "met"


def test_a_rise_to_the_horizon_is_a_sidelobe():
    design = pgui.Design(pgui.Array.uniform(2, 0.7), pgui.Beam(0, 0, -10, 120))
    assert pgui.evaluate(design, [1, 1]).sll_db == pytest.approx(
        oracle.db(np.cos(0.7 * np.pi) ** 2), abs=0.01
    )


def test_a_pattern_with_no_sidelobe_says_so():
    design = pgui.Design(pgui.Array.uniform(2, element=pgui.Cosine()), pgui.Beam(20, 0, -20, 80))
    result = pgui.evaluate(design, [1, 1])
    assert result.met and result.sll_db is None and "no sidelobes" in str(result)


@pytest.mark.parametrize("seed", [0, 1, 2, 5])
def test_exported_weights_get_the_same_verdict(seed):
    result = pgui.solve(ordinary.line(seed))
    again = pgui.evaluate(result.design, result.weights)
    assert (again.met, again.warnings) == (result.met, result.warnings)
    for name in ("g0_dbi", "sll_db", "transition_deg"):
        assert getattr(again, name) == pytest.approx(getattr(result, name), abs=1e-4)


def test_the_back_lobe_of_the_hfss_line(line41):
    assert pgui.solve(pgui.Design(line41, pgui.Beam(20, 30, -25))).back_db == pytest.approx(
        -8.5, abs=1
    )


@pytest.mark.parametrize(
    ("kind", "seed"), [(ordinary.line, 80506), (ordinary.line, 90148), (ordinary.panel, 80104)]
)
def test_the_automatic_transition_finds_a_late_rise_of_eirp(kind, seed):
    """On these, EIRP is flat where the transition starts, and over 1 dB higher further out."""
    design = kind(seed)
    result = pgui.solve(design)
    assert design.hardware.objective == "eirp" and result.met
    assert ordinary.highest_lobe_db(result) < design.beam.sll_db + 0.05
    widths = design.transition_deg * np.array([0.8, 1.0])
    typed = [pgui.solve(design.with_beam(transition_deg=width)) for width in widths]
    assert result.eirp_dbm > max(other.eirp_dbm for other in typed if other.met) - 0.5


def test_a_rise_just_before_the_horizon_of_a_small_imported_panel_is_no_hidden_lobe(samples):
    array = pgui.import_patterns(samples / "hfss-ffd-2x2-multifreq", frequency_hz=21e9)
    result = pgui.solve(pgui.Design(array, pgui.Beam(41, 18, -26, region="cone")))

    def power_at(vectors):
        x, y, z = vectors.T
        theta, phi = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)])
        return 10 ** (pgui.gain_dbi(result, theta, phi) / 10)

    assert result.met and ordinary.highest_lobe_db(result, power_at) < -26 + 0.05
