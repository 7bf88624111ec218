from dataclasses import replace

import numpy as np
import pytest

import pgui
from tests import oracle

SIX_BITS = pgui.Hardware().with_preset("generic-6bit")


def span_db(weights):
    return np.ptp(oracle.db(abs(weights) ** 2))


def on_grid(values):
    return values == pytest.approx(np.round(values), abs=1e-6)


def test_a_12_db_range_costs_almost_nothing(paper):
    result = pgui.solve(replace(paper, hardware=pgui.Hardware(amplitude_range_db=12)))
    g0, sll = oracle.line_figures(result)
    assert span_db(result.weights) <= 12 + 1e-9
    assert g0 >= 6.95 and sll <= -24.99


def test_phase_only_weights_are_equal_in_amplitude(paper):
    design = replace(paper.with_beam(sll_db=-10), hardware=pgui.Hardware(amplitude_range_db=0))
    result = pgui.solve(design)
    g0, sll = oracle.line_figures(result)
    assert abs(result.weights) == pytest.approx(1)
    assert g0 > 6 and sll <= -9.99


def test_the_eirp_of_a_pencil_is_the_count_squared():
    hardware = pgui.Hardware(objective="eirp", element_power_dbm=10)
    result = pgui.solve(pgui.Design(pgui.Array.uniform(16), pgui.Beam(0, 20), hardware))
    assert result.eirp_dbm == pytest.approx(10 + oracle.db(16**2), abs=0.01)
    assert result.taper_loss_db == pytest.approx(0, abs=0.01)


def test_the_eirp_objective_beats_the_gain_objective_at_eirp():
    design = pgui.Design(pgui.Array.uniform(41), pgui.Beam(20, 0, -25, 3.5))
    result = pgui.solve(replace(design, hardware=pgui.Hardware(objective="eirp")))
    g0, sll = oracle.line_figures(result)
    total = np.sum(abs(result.weights) ** 2)
    assert sll <= -24.99
    assert result.eirp_dbm == pytest.approx(g0 + oracle.db(total), abs=0.01)
    assert result.taper_loss_db == pytest.approx(oracle.db(41 / total))
    assert result.eirp_dbm > 20.65 and result.eirp_dbm > pgui.solve(design).eirp_dbm + 0.3


def test_searched_codes_meet_the_dsll_where_rounding_does_not(paper):
    result = pgui.solve(replace(paper, hardware=SIX_BITS))
    g0, sll = oracle.line_figures(result)
    assert g0 >= 6.96 and sll <= -24.99
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.01)
    assert on_grid(np.angle(result.weights, True) / 5.625)
    assert on_grid(oracle.db(abs(result.weights) ** 2) / 0.5) and span_db(result.weights) <= 31.5001
    deeper = paper.with_beam(sll_db=-28)
    result = pgui.solve(replace(deeper, hardware=SIX_BITS))
    assert oracle.line_figures(result)[1] <= -27.99
    ideal = result.ideal.weights
    level = (2 * oracle.db(abs(ideal) ** 2)).round() / 2
    rounded = 10 ** (level / 20) * np.exp(
        1j * np.radians(5.625 * (np.angle(ideal, True) / 5.625).round())
    )
    assert not pgui.evaluate(deeper, rounded).met


def test_the_verdict_is_the_quantized_one(paper):
    result = pgui.solve(
        replace(
            paper.with_beam(sll_db=-35), hardware=pgui.Hardware(phase_bits=1, attenuator_step_db=6)
        )
    )
    assert result.ideal.met and not result.met
    assert result.sll_db == pytest.approx(oracle.line_figures(result)[1], abs=0.01)


@pytest.mark.parametrize(
    ("hardware", "phases"),
    [
        (pgui.Hardware().with_preset("adar1000"), 128),
        (pgui.Hardware(phase_bits=5), 32),
        (pgui.Hardware(attenuator_step_db=1), None),
    ],
)
def test_other_parts(paper, hardware, phases):
    result = pgui.solve(replace(paper.with_beam(sll_db=-22), hardware=hardware))
    assert oracle.line_figures(result)[1] <= -21.99
    assert phases is None or on_grid(np.angle(result.weights) / (2 * np.pi) * phases)
    if hardware.linear_gain_codes:
        assert on_grid(abs(result.weights) * (127 - result.states.amplitude.min()))
    if hardware.attenuator_step_db:
        assert on_grid(oracle.db(abs(result.weights) ** 2))


def test_codes_on_imported_patterns(line41, samples):
    result = pgui.solve(pgui.Design(line41, pgui.Beam(20, 0, -25, 3.5), SIX_BITS))
    g0, sll = oracle.figures(oracle.line41_gain(samples, result.weights, "realized"), 20, 0, 3.5)
    assert g0 > 11.5 and sll <= -24.99


def test_phase_only_with_calibration_keeps_the_settings_equal():
    gains_db = np.linspace(-2, 1, 16)
    hardware = pgui.Hardware(amplitude_range_db=0, calibration=tuple((db, 0) for db in gains_db))
    result = pgui.solve(pgui.Design(pgui.Array.uniform(16), pgui.Beam(30), hardware))
    assert oracle.db(abs(result.weights) ** 2) == pytest.approx(gains_db - 1)
