"""What turns a result amber, what is only a note, and the figures of a design review."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import pgui
from pgui.common import finish
from pgui.notices import NoticeKind as Kind
from pgui.studies import advice
from pgui.studies.sweeping.sweeps import Sweep

EIRP = pgui.Hardware(objective="eirp")


def kinds(texts):
    return [text.kind for text in texts]


def uniform(array, beam, **options):
    return pgui.evaluate(pgui.Design(array, beam, **options), np.ones(len(array)))


def test_a_small_cost_and_ripple_are_notes_that_name_the_spacing():
    result = pgui.solve(pgui.Design(pgui.Array.uniform(16, 0.714), pgui.Beam(40, 0, -25)))
    assert result.status == "met" and result.might_do_better
    assert kinds(result.notes) == [Kind.COST, Kind.SPACING, Kind.RIPPLE]
    assert "0.71 λ" in result.notes[1]
    again = pickle.loads(pickle.dumps(result.notes))
    assert again == result.notes and kinds(again) == kinds(result.notes)


def test_a_beam_that_the_limits_have_nearly_given_up_is_amber():
    design = pgui.Design(pgui.Array.uniform(16), pgui.Beam(0, 0, -10, 30))
    for fed, said in ((10, "notes"), (4, "warnings")):
        result = pgui.evaluate(design, np.arange(16) < fed)
        (text,) = getattr(result, said)
        assert result.met and text.kind is Kind.COST
        assert f"G0 is {10 * np.log10(16 / fed):.1f} dB lower" in text


def test_a_grating_lobe_is_named_only_where_the_pattern_has_one():
    real = pgui.solve(pgui.Design(pgui.Array.uniform(12, 0.9), pgui.Beam(6, 30)))
    assert kinds(real.warnings) == [Kind.GRATING_LOBE] and real.sll_db > -1
    panel = pgui.Array.grid(8, 8, element=pgui.Cosine(2))
    scanned = pgui.solve(pgui.Design(panel, pgui.Beam(16, 60, -20, region="cone")))
    assert not {Kind.GRATING_LOBE, Kind.SPACING} & set(kinds((*scanned.warnings, *scanned.notes)))


def test_elements_that_all_but_coincide():
    result = uniform(pgui.Array([0, 0.5, 1, 1.004, 1.5]), pgui.Beam(10))
    assert result.status == "check" and "Elements 3 and 4" in result.cause


def radiated_over_fed_db(array, exponent):
    """By brute force over the front hemisphere, for equal weights."""
    theta, phi = np.meshgrid((np.arange(200) + 0.5) * np.pi / 400, np.arange(120) * np.pi / 60)
    across = np.sin(theta)[..., None] * np.stack([np.cos(phi), np.sin(phi)], axis=-1)
    factor = np.exp(2j * np.pi * across @ array.coordinates_wl[:, :2].T).sum(axis=-1)
    gain = 2 * (exponent + 1) * np.cos(theta) ** exponent * np.abs(factor) ** 2 / len(array)
    return 10 * np.log10(np.mean(gain * np.sin(theta)) * np.pi / 4)


@pytest.mark.parametrize(("exponent", "spacing_wl", "grave"), [(1.5, 0.5, False), (2, 0.3, True)])
def test_a_model_that_radiates_more_than_it_is_fed(exponent, spacing_wl, grave):
    array = pgui.Array.grid(6, 6, spacing_wl, element=pgui.Cosine(exponent))
    beam, size = pgui.Beam(6, region="cone"), f"{radiated_over_fed_db(array, exponent):.1f} dB"
    for asked in ({"hardware": EIRP}, {"gain": "realized"}, {"required_eirp_dbm": 0}):
        result = uniform(array, beam, **asked)
        (text,) = result.warnings if grave else result.notes
        assert text.kind is Kind.EXCESS_POWER and size in text
        assert result.status == ("check" if grave else "met")
    assert uniform(array, beam).status == "met"


def test_the_widths_and_the_sidelobes_of_a_uniform_panel():
    def width_deg(count):
        def over_db(theta_deg):
            half = np.pi / 2 * np.sin(np.radians(theta_deg))
            return 20 * np.log10(np.sin(count * half) / (count * np.sin(half))) + 3

        return 2 * brentq(over_db, 0.1, 100 / count)

    result = uniform(pgui.Array.grid(16, 6), pgui.Beam(4, region="cone"))
    assert result.hpbw_azimuth_deg == pytest.approx(width_deg(16), abs=0.05)
    assert result.hpbw_elevation_deg == pytest.approx(width_deg(6), abs=0.05)
    assert result.sll_peak_db == pytest.approx(-12.43, abs=0.01)  # the first sidelobe of six


@pytest.mark.slow
def test_advice_knows_the_required_levels():
    design = pgui.Design(pgui.Array.uniform(8), pgui.Beam(30, 0, -20), EIRP, required_eirp_dbm=20)
    missed = pgui.solve(design)
    offers = {next(iter(each.changes)): each for each in finish(advice.offer_steps(missed))}
    lowered, louder = offers["required_eirp_dbm"], offers["element_power_dbm"]
    assert 0 <= missed.eirp_dbm - lowered.design.required_eirp_dbm < 0.1
    assert 20 <= louder.eirp_dbm < 20.11 and pgui.solve(louder.design).met
    missed = pgui.solve(replace(design, required_eirp_dbm=None, required_g0_dbi=15))
    first = finish(advice.offer_steps(missed))[0]
    assert first.label.startswith("Require a G0 of") and pgui.solve(first.design).met


def test_a_study_lists_similar_notes_once_and_drops_no_other():
    design = pgui.Design(pgui.Array.uniform(8), pgui.Beam(10))
    result = pgui.evaluate(design, np.ones(8))
    first = replace(result, notes=("It loses 1.5 dB.", "It is no certification."))
    second = replace(result, notes=("It loses -2 dB.", "It is no certification."))
    assert Sweep("center", [first, second]).notes == (
        "0°: It loses 1.5 dB. Others have a similar note.",
        "It is no certification.",
    )
