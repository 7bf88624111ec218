"""Every offer is checked by solving it again, and by the oracle's own figures."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.common import finish
from pgui.hardware.errors import Yield
from pgui.studies import advice
from pgui.studies.advice.remedies import remedies_for
from pgui.synthesis.mask import Mask
from tests import oracle

LINE = pgui.Array.uniform(16)


def offers_for(design):
    result = pgui.solve(design)
    offers = finish(advice.offer_steps(result))
    for offer in offers:
        g0_dbi, sll_db = oracle.line_figures(pgui.solve(offer.design))
        assert g0_dbi == pytest.approx(offer.g0_dbi, abs=0.01)
        assert sll_db <= offer.design.beam.sll_db + 0.02
    return result, {name: offer for offer in offers for name in offer.changes}


def test_a_missed_dsll_is_not_answered_with_a_collapsed_g0():
    design = pgui.Design(LINE, pgui.Beam(20, 0, -40, 6))
    _, offers = offers_for(design)
    free_dbi = pgui.solve(design.with_beam(sll_db=None)).g0_dbi
    edge = pgui.solve(design.with_beam(sll_db=-38))
    assert edge.met and edge.g0_dbi < free_dbi - 6
    assert all(offers[name].g0_dbi > free_dbi - 3.1 for name in ("sll_db", "transition_deg"))
    nearer = design.with_beam(sll_db=offers["sll_db"].design.beam.sll_db - 1)
    assert pgui.solve(nearer).g0_dbi < free_dbi - 2.9


def test_a_heavy_cost_of_the_spacing_is_answered_with_the_spacing():
    array = pgui.Array.uniform(16, 5.35 / 7.4948, frequency_hz=40e9, unit="mm")
    dear, offers = offers_for(pgui.Design(array, pgui.Beam(40, 0, -25, 8)))
    assert dear.status == "met" and dear.might_do_better and "transition_deg" not in offers
    closer = offers["spacing_mm"]
    assert closer.g0_dbi > dear.g0_dbi + 1
    pitch_mm = np.diff(closer.design.array.coordinates_wl[:, 0]) * array.units_per_wl
    assert pitch_mm == pytest.approx(closer.changes["spacing_mm"])


def test_a_grating_lobe_is_not_answered_with_a_dsll_near_zero():
    _, offers = offers_for(pgui.Design(pgui.Array.uniform(12, 0.7), pgui.Beam(10, 35, -20)))
    assert "sll_db" not in offers and {"spacing_wl", "center_deg"} <= set(offers)


def test_hardware_is_offered_where_it_is_the_cause():
    hardware = pgui.Hardware(amplitude_range_db=0)
    _, offers = offers_for(pgui.Design(pgui.Array.uniform(8), pgui.Beam(5, 0, -30), hardware))
    # A Chebyshev taper of eight elements for -30 dB spans 11.6 dB.
    assert 8 <= offers["amplitude_range_db"].changes["amplitude_range_db"] <= 13


def test_nothing_is_offered_for_a_good_result_or_for_loaded_weights(paper):
    assert not finish(advice.offer_steps(pgui.solve(paper)))
    missed = pgui.solve(pgui.Design(LINE, pgui.Beam(20, 0, -60, 2)))
    assert not finish(advice.offer_steps(replace(missed, loaded_from="w.csv")))


def test_only_the_wide_axis_of_a_lattice_closes_up():
    design = pgui.Design(pgui.Array.grid(4, 4, (0.5, 0.8)), pgui.Beam(20, region="cone"))
    (spacing,) = (remedy for remedy in remedies_for(design) if remedy.setting == "spacing_wl")
    expected = pgui.Array.grid(4, 4, (0.5, 0.6)).coordinates_wl
    assert spacing.design(0.6).array.coordinates_wl == pytest.approx(expected)


def test_a_mask_is_raised_until_it_can_be_met():
    rows = [(-90, None, -60), (-20, None, -60), (-10, 0), (10, 0), (20, None, -60), (90, None, -60)]
    design = pgui.Design(LINE, pgui.Beam.from_mask(Mask(rows)))
    (offer,) = finish(advice.offer_steps(pgui.solve(design)))
    theta = np.linspace(20, 90, 700)
    weights = pgui.solve(offer.design).weights
    gain_dbi = oracle.db(oracle.line_gain(LINE.coordinates_wl, weights, np.append(-theta, theta)))
    assert gain_dbi.max() - offer.g0_dbi <= -60 + offer.changes["mask_rise_db"] + 0.02


def test_a_band_is_narrowed_about_its_middle():
    array = pgui.Array.uniform(8, frequency_hz=3.5e9)
    design = pgui.Design(array, pgui.Beam(10, 30, -20), band_hz=(3e9, 4e9))
    (band,) = (remedy for remedy in remedies_for(design) if remedy.setting == "band_hz")
    assert band.design(band.values[-1]).band_hz == pytest.approx((3.375e9, 3.625e9), abs=1e7)


def test_a_yield_request_may_ask_for_smaller_errors_or_fewer_builds():
    design = pgui.Design(LINE, pgui.Beam(20, 0, -30), yield_request=Yield(0.9, 0.4, 4.0))
    remedies = {remedy.setting: remedy for remedy in remedies_for(design)}
    errors, share = remedies["errors"], remedies["yield_percent"]
    smaller = [errors.design(value).yield_request for value in errors.values]
    assert smaller[-1].phase_deg <= 0.4 < smaller[0].phase_deg < 4
    assert [10 * each.amplitude_db for each in smaller] == pytest.approx(
        [each.phase_deg for each in smaller], rel=0.1
    )
    assert share.design(share.values[0]).yield_request == Yield(0.8, 0.4, 4.0)
