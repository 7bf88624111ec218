from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import pgui
from tests import oracle

SIX_BITS = pgui.Hardware(phase_bits=6, attenuator_step_db=0.5)


def phase_only(bits):
    return pgui.Hardware(0, phase_bits=bits)


@pytest.mark.parametrize(
    ("count", "bits", "beamwidth_deg", "center_deg"),
    [(13, 1, 180, 0), (12, 1, 50, 0), (11, 1, 24, 31), (7, 2, 70, -12)],
)
def test_few_bits_reach_the_best_of_all_codes(count, bits, beamwidth_deg, center_deg):
    array, states = pgui.Array.uniform(count), 2**bits
    result = pgui.solve(pgui.Design(array, pgui.Beam(beamwidth_deg, center_deg), phase_only(bits)))
    codes = np.array([(0, *rest) for rest in product(range(states), repeat=count - 1)])
    sines = np.sin(np.radians(center_deg + beamwidth_deg * np.linspace(-0.5, 0.5, 721)))
    fields = np.exp(2j * np.pi * codes / states) @ np.exp(
        1j * np.pi * np.outer(range(count), sines)
    )
    best_dbi = oracle.db((abs(fields) ** 2).min(axis=1).max() / count)
    assert result.g0_dbi == pytest.approx(best_dbi, abs=0.02)


@pytest.mark.slow
def test_one_bit_on_a_panel_leaves_no_null():
    design = pgui.Design(pgui.Array.grid(10, 9), pgui.Beam(55, region="cone"), phase_only(1))
    result = pgui.solve(design)
    inside = oracle.ring_about(0, 0, 0, 27.5).reshape(-1, 3)
    gain = oracle.isotropic_gain(design.array.coordinates_wl, result.weights, inside)
    assert oracle.db(gain.min()) == pytest.approx(result.g0_dbi, abs=0.05) and result.g0_dbi > 0


def test_two_polarizations_with_one_bit_take_a_golay_pair():
    array = pgui.DualPolarized(pgui.Array.uniform(20))
    result = pgui.solve(pgui.Design(array, pgui.Beam(180), phase_only(1)))
    assert result.g0_dbi == pytest.approx(0, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_what_is_met_for_gain_is_met_for_eirp(seed):
    random = np.random.default_rng(seed)
    beam = pgui.Beam(*random.uniform([15, -15, -29], [40, 15, -23]).round(1))
    design = pgui.Design(pgui.Array.uniform(int(random.integers(16, 44))), beam, SIX_BITS)
    by_gain = pgui.solve(design)
    by_eirp = pgui.solve(replace(design, hardware=replace(SIX_BITS, objective="eirp")))
    assert by_gain.met and by_eirp.met and by_eirp.eirp_dbm >= by_gain.eirp_dbm - 0.3
    assert oracle.line_figures(by_eirp)[1] <= beam.sll_db + 0.011


@pytest.mark.parametrize("hardware", [SIX_BITS, pgui.Hardware(phase_bits=7, linear_gain_codes=127)])
@pytest.mark.parametrize("objective", ["gain", "eirp"])
def test_codes_keep_a_required_level(hardware, objective):
    design = pgui.Design(pgui.Array.uniform(24), pgui.Beam(30, sll_db=-20), hardware)
    ends = [
        pgui.solve(replace(design, hardware=replace(hardware, objective=name)))
        for name in ("gain", "eirp")
    ]
    field = "eirp_dbm" if objective == "gain" else "g0_dbi"
    level = np.mean([getattr(end, field) for end in ends])
    asked = replace(design, hardware=replace(hardware, objective=objective))
    result = pgui.solve(replace(asked, **{f"required_{field}": level}))
    assert result.met and getattr(result, field) >= level - 0.01


@pytest.mark.slow
@pytest.mark.parametrize("hardware", [phase_only(2), replace(SIX_BITS, objective="eirp")])
def test_more_effort_is_never_worse(hardware):
    beam = pgui.Beam(35, 8, None if hardware.phase_bits == 2 else -24)
    design = pgui.Design(pgui.Array.uniform(18), beam, hardware)
    results = [pgui.solve(replace(design, effort=effort)) for effort in (1, 2, 3)]
    levels = [result.eirp_dbm for result in results]
    assert all(result.met for result in results) and (np.diff(levels) > -1e-6).all()
