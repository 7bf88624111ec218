from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui import solving
from pgui.common import finish
from pgui.synthesis.bound.certificate import upper_bound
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
    scale = multipliers[main].sum() - 10 ** ((beam.sll_db or 0) / 10) * multipliers[~main].sum()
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
