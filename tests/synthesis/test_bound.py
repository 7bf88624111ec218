import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui import solving
from pgui.common import finish
from pgui.synthesis.bound.certificate import upper_bound
from pgui.synthesis.bound.factored import factored_bound_dbi
from pgui.synthesis.bound.goal import Goal
from tests import oracle


@cache
def case(seed):
    random = np.random.default_rng(seed)
    array = pgui.Array(np.cumsum(random.uniform(0.48, 0.6, 6 + 2 * seed)))
    design = pgui.Design(array, pgui.Beam(10 + 5 * seed, 3 * seed, (None, -15)[seed % 2]))
    return design, finish(upper_bound(solving.problem_of(design))), pgui.solve(design).weights


@given(st.integers(0, 5), st.integers(0, 2**32), st.floats(-5, 1))
def test_no_weights_beat_the_bound(seed, noise_seed, noise_exponent):
    """From the best weights, barely disturbed, to wholly random ones."""
    design, certificate, best = case(seed)
    noise = np.random.default_rng(noise_seed).standard_normal((2, best.size))
    weights = best + 10**noise_exponent * (noise[0] + 1j * noise[1])
    gain, beam = oracle.line_gain(design.array.coordinates_wl, weights), design.beam
    g0, sll = oracle.figures(gain, beam.beamwidth_deg, beam.center_deg, design.transition_deg)
    assert g0 <= certificate.bound_dbi + 1e-4 or sll > beam.sll_db


@pytest.mark.parametrize("seed", range(6))
def test_the_certificate_can_be_checked_by_hand(seed):
    design, certificate, _ = case(seed)
    x, beam = design.array.coordinates_wl[:, 0], design.beam
    theta, multipliers = certificate.samples.theta_deg, certificate.multipliers
    off = np.abs(theta - beam.center_deg) - beam.beamwidth_deg / 2
    main = off <= 1e-9
    assert (multipliers >= 0).all() and (off[~main] >= design.transition_deg - 1e-9).all()
    rows = np.exp(2j * np.pi * np.outer(np.sin(np.radians(theta)), x))
    matrix = (rows.conj().T * np.where(main, multipliers, -multipliers)) @ rows
    largest = np.linalg.eigvals(np.linalg.solve(np.sinc(2 * (x[:, None] - x)), matrix)).real.max()
    highest_met = 10 ** (((beam.sll_db or 0) + 0.01) / 10)
    scale = multipliers[main].sum() - highest_met * multipliers[~main].sum()
    assert oracle.db(largest / scale) == pytest.approx(certificate.bound_dbi, abs=1e-6)


@pytest.mark.parametrize(("sll", "impossible"), [(-30.5, True), (-29.5, False)])
def test_impossible_begins_where_chebyshev_says(sll, impossible):
    # No 24 elements fall to -30 dB nearer to the beam's peak than Chebyshev's do.
    edge = np.arccos(1 / np.cosh(np.arccosh(10**1.5) / 23))
    transition = np.degrees(np.arcsin(2 * edge / np.pi))
    result = pgui.solve(pgui.Design(pgui.Array.uniform(24), pgui.Beam(0, 0, sll, transition)))
    assert (pgui.bound(result).impossible, result.met) == (impossible, not impossible)


def test_a_floored_power_matrix_is_mentioned_and_never_beaten():
    result = pgui.solve(pgui.Design(pgui.Array.uniform(24, 0.3), pgui.Beam(20, sll_db=-20)))
    bound = pgui.bound(result)
    assert "superdirective" in str(bound)
    assert 0 <= bound.bound_dbi - result.g0_dbi < 0.05


def test_loaded_weights_on_a_large_panel_have_a_bound():
    design = pgui.Design(pgui.Array.grid(18, 18), pgui.Beam(30, 0, -25, 10, region="cone"))
    bound = pgui.bound(pgui.evaluate(design, np.ones(324)))
    assert 0 <= bound.bound_dbi - pgui.solve(design).g0_dbi < 0.2


@pytest.mark.parametrize("spacing_wl", [0.5, 0.35])
def test_the_bound_is_that_of_the_request_whatever_the_weights(spacing_wl):
    array = pgui.Array.uniform(16, spacing_wl)
    design = pgui.Design(array, pgui.Beam(20, sll_db=-25))
    steep = pgui.solve(design.with_beam(transition_deg=0.45 * design.transition_deg))
    poor, best = pgui.evaluate(design, steep.weights), pgui.solve(design)
    assert poor.met and best.met and poor.g0_dbi < best.g0_dbi - 0.5
    assert pgui.bound(poor).bound_dbi >= best.g0_dbi
    assert pgui.bound(poor).bound_dbi == pytest.approx(pgui.bound(best).bound_dbi, abs=0.01)


EIRP = pgui.Hardware(objective="eirp", element_power_dbm=7)


def test_the_ceiling_on_eirp_of_a_pencil_beam_is_n_squared():
    bound = pgui.bound(pgui.solve(pgui.Design(pgui.Array.uniform(12), pgui.Beam(0, 20), EIRP)))
    assert bound.bound_eirp_dbm == pytest.approx(7 + oracle.db(12**2), abs=0.002)
    assert (bound.bound_dbi, bound.gap_db) == (None, None) and "ceiling" in str(bound)


def test_the_ceiling_on_eirp_of_all_directions_is_n():
    """By Parseval's theorem the mean of |E|² over sin θ is Σ|w|²."""
    bound = pgui.bound(pgui.solve(pgui.Design(pgui.Array.uniform(9), pgui.Beam(180), EIRP)))
    assert bound.bound_eirp_dbm == pytest.approx(7 + oracle.db(9), abs=0.002)


def test_the_ceiling_on_eirp_counts_weak_channels():
    gains_db = np.linspace(-6, 0, 12)
    hardware = replace(EIRP, calibration=[(gain_db, 40) for gain_db in gains_db])
    result = pgui.solve(pgui.Design(pgui.Array.uniform(12), pgui.Beam(0), hardware))
    expected_dbm = 7 + 2 * oracle.db(np.sum(10 ** (gains_db / 20)))
    assert pgui.bound(result).bound_eirp_dbm == pytest.approx(expected_dbm, abs=0.002)
    assert result.eirp_dbm == pytest.approx(expected_dbm, abs=0.02)


def test_both_methods_bound_the_eirp():
    design = pgui.Design(pgui.Array.grid(7, 6), pgui.Beam(45, 5, -18, region="cone"), EIRP)
    result, problem = (
        pgui.solve(design),
        solving.problem_of(replace(design, hardware=pgui.Hardware())),
    )
    problem = problem.with_zones(problem.zones.to_solve())
    exact_db = finish(upper_bound(problem, result.weights, Goal(eirp=True))).bound_dbi
    rough_db = finish(factored_bound_dbi(problem, result.weights, Goal(eirp=True)))
    assert result.met and result.eirp_dbm - 7 < exact_db < rough_db + 0.05 < exact_db + 3


@pytest.mark.parametrize("band_hz", [None, (9.6e9, 10.4e9)])
def test_a_required_level_lowers_the_bound_but_never_under_weights_that_meet_it(band_hz):
    array = replace(pgui.Array.uniform(14), frequency_hz=10e9)
    for_eirp = pgui.Design(array, pgui.Beam(30, 8, -20), EIRP, band_hz=band_hz)
    for_gain = replace(for_eirp, hardware=replace(EIRP, objective="gain"))
    by_gain, by_eirp = pgui.solve(for_gain), pgui.solve(for_eirp)
    free_dbm, free_dbi = pgui.bound(by_eirp).bound_eirp_dbm, pgui.bound(by_gain).bound_dbi

    held = pgui.evaluate(replace(for_eirp, required_g0_dbi=by_gain.g0_dbi), by_gain.weights)
    assert held.met and by_gain.eirp_dbm <= pgui.bound(held).bound_eirp_dbm
    assert band_hz or pgui.bound(held).bound_eirp_dbm < free_dbm - 0.1
    held = pgui.evaluate(replace(for_gain, required_eirp_dbm=by_eirp.eirp_dbm), by_eirp.weights)
    assert held.met and pgui.bound(held).gap_db > 0
    assert band_hz or pgui.bound(held).bound_dbi < free_dbi + 0.001
    strained = pgui.evaluate(replace(for_gain, required_eirp_dbm=free_dbm - 0.01), by_eirp.weights)
    assert band_hz or pgui.bound(strained).bound_dbi < free_dbi - 0.01


@pytest.mark.parametrize("objective", ["gain", "eirp"])
@pytest.mark.parametrize("required", [{"required_g0_dbi": 9}, {"required_eirp_dbm": 30}])
def test_a_required_level_beyond_the_bound_is_proved_impossible(objective, required):
    hardware = pgui.Hardware(objective=objective)
    design = pgui.Design(pgui.Array.uniform(12), pgui.Beam(30, sll_db=-20), hardware, **required)
    assert pgui.bound(pgui.evaluate(design, np.hanning(14)[1:-1])).impossible


@pytest.mark.parametrize("seed", range(4))
def test_a_hopeless_request_over_a_band_has_a_finite_bound(seed):
    positions = np.cumsum(np.random.default_rng(seed).uniform(0.4, 0.8, 9))
    array = replace(pgui.Array(positions), frequency_hz=10e9)
    design = pgui.Design(array, pgui.Beam(7.6, 0, -28, 5), band_hz=(9.6e9, 10.1e9))
    bound = pgui.bound(pgui.evaluate(design, np.ones(9)))
    assert bound.impossible or np.isfinite(bound.bound_dbi)
    assert json.dumps(bound.figures(met=False, for_eirp=False), allow_nan=False)
