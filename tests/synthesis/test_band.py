"""One set of weights over a band, into real ports, and in both polarizations."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from tests import oracle, ordinary

BAND = (9.75e9, 10.25e9)


def over_the_band(result, ratios):
    """The lowest G0 and the highest sidelobe in dBi, from first principles."""
    design, beam, found = result.design, result.design.beam, []
    for ratio in ratios:
        gain = oracle.line_gain(design.array.coordinates_wl * ratio, result.weights)
        g0, sll = oracle.figures(gain, beam.beamwidth_deg, beam.center_deg, design.transition_deg)
        found.append((g0, g0 + sll))
    return min(g0 for g0, _ in found), max(side for _, side in found)


@pytest.mark.parametrize("transition", [7, None])
def test_the_request_holds_at_every_frequency(transition):
    design = pgui.Design(
        pgui.Array.uniform(32, frequency_hz=1e10), pgui.Beam(30, 20, -25, transition)
    )
    result = pgui.solve(replace(design, band_hz=BAND))
    g0, side = over_the_band(result, np.linspace(0.975, 1.025, 24))
    assert result.status == "met" and g0 >= 5.35 and side - g0 <= -24.98
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, side - g0), abs=0.01)
    assert 0 <= pgui.bound(result).gap_db < 0.03
    assert pgui.evaluate(result.design, pgui.solve(design).weights).g0_dbi < 4.6


def test_codes_hold_over_the_band():
    array, hardware = (
        pgui.Array.uniform(24, frequency_hz=1e10),
        pgui.Hardware().with_preset("generic-6bit"),
    )
    result = pgui.solve(pgui.Design(array, pgui.Beam(20, -25, -20), hardware, band_hz=BAND))
    g0, side = over_the_band(result, np.linspace(0.975, 1.025, 12))
    assert result.met and side - g0 <= -19.98 and result.g0_dbi == pytest.approx(g0, abs=0.01)


def test_a_panel_holds_over_the_band():
    array = pgui.Array.grid(8, 8, frequency_hz=1e10)
    result = pgui.solve(pgui.Design(array, pgui.Beam(30, 15, -20, region="cone"), band_hz=BAND))
    assert result.met
    for ratio in (0.975, 0.99, 1.025):
        there = replace(result.design, array=pgui.Array.grid(8, 8, 0.5 * ratio), band_hz=None)
        alone = pgui.evaluate(there, result.weights)
        assert alone.g0_dbi >= result.g0_dbi - 0.003
        assert alone.g0_dbi + ordinary.highest_lobe_db(alone) <= result.g0_dbi - 19.95


def test_too_few_frequencies_are_named(dipoles):
    design = pgui.Design(dipoles, pgui.Beam(30, 15, -15), band_hz=(2.3e9, 2.5e9))
    assert "checked only from 2.35 GHz to 2.45 GHz" in " ".join(pgui.solve(design).warnings)
    with pytest.raises(pgui.InputError, match=r"hold no frequency from 2\.5 to 2\.6"):
        pgui.solve(replace(design, band_hz=(2.5e9, 2.6e9)))


@pytest.mark.parametrize("band", [None, (2.35e9, 2.45e9)])
@pytest.mark.parametrize("preset", ["ideal", "generic-6bit"])
def test_a_limit_on_reflection_holds_at_every_port(dipoles, band, preset):
    design = pgui.Design(
        dipoles, pgui.Beam(30, 15, -18), pgui.Hardware().with_preset(preset), band_hz=band
    )
    limit_db = round(pgui.solve(design).reflection_db - 1, 1)
    result = pgui.solve(replace(design, max_reflection_db=limit_db))
    matrices = [
        dipoles.at_frequency(hz).scattering
        for hz in ((2.35e9, 2.4e9, 2.45e9) if band else (2.4e9,))
    ]
    worst_db = oracle.db(np.max(abs(np.array(matrices) @ result.weights / result.weights) ** 2))
    assert result.met and worst_db <= limit_db + 0.01
    assert result.reflection_db == pytest.approx(worst_db)
    assert pgui.bound(result).gap_db < 0.15


def test_a_port_that_gets_back_more_than_it_is_fed_is_named(dipoles):
    weights = np.ones(12)
    weights[5] = 0.02
    result = pgui.evaluate(pgui.Design(dipoles, pgui.Beam(2)), weights)
    assert result.status == "check" and f"Port {dipoles.ports[5]} gets back" in result.warnings[0]


def test_two_polarizations_fill_each_others_dips():
    array = pgui.DualPolarized(pgui.Array.uniform(16))
    result = pgui.solve(pgui.Design(array, pgui.Beam(120), pgui.Hardware(0), polarization="total"))
    halves, positions = result.weights.reshape(2, 16), array.elements.coordinates_wl
    gain = sum(oracle.line_gain(positions, half) for half in halves) / 2
    g0, _ = oracle.figures(gain, 120, 0, 10)
    assert g0 >= 0.30 and result.g0_dbi == pytest.approx(g0, abs=0.003)
    assert any("receiver of both" in note for note in result.notes)
    assert 0 <= pgui.bound(result).gap_db < 0.05


def test_the_transition_as_solved_clears_the_skirt_at_every_frequency():
    array = pgui.Array.uniform(16, frequency_hz=1e10)
    result = pgui.solve(pgui.Design(array, pgui.Beam(30, 20, -20), band_hz=(9.75e9, 10.5e9)))
    below, above = result.transition_deg
    theta = np.r_[np.linspace(-90, 5 - below, 400), np.linspace(35 + above, 90, 400)]
    for hz in (9.75e9, 1e10, 10.5e9):
        assert pgui.gain_dbi(result, theta, frequency_hz=hz).max() <= result.g0_dbi - 19.9
    assert 0 < pgui.bound(result).gap_db < 0.1


def test_eirp_is_the_lowest_of_the_band():
    design = pgui.Design(pgui.Array.uniform(16, frequency_hz=1e10), pgui.Beam(30, 0, -20))
    result = pgui.solve(replace(design, band_hz=BAND))
    singly = [replace(design, array=design.array.at_frequency(hz)) for hz in np.linspace(*BAND, 5)]
    lowest_dbm = min(pgui.evaluate(each, result.weights).eirp_dbm for each in singly)
    assert result.eirp_dbm == pytest.approx(lowest_dbm, abs=0.01)


def test_a_narrow_keep_out_is_judged_between_the_frequencies_of_a_wide_band():
    array = pgui.Array.uniform(96, frequency_hz=1e10)
    beam = pgui.Beam(1, keep_outs=(pgui.KeepOut(60, 0.01, -40),))
    weights = np.exp(2j * np.pi * np.random.default_rng(0).random(96)) + 3
    result = pgui.evaluate(pgui.Design(array, beam, band_hz=(8e9, 12e9)), weights)
    highest_dbi = max(
        float(pgui.gain_dbi(result, 60, frequency_hz=hz)) for hz in np.linspace(8e9, 12e9, 600)
    )
    assert result.g0_dbi + result.keep_out_db[0] == pytest.approx(highest_dbi, abs=0.05)
