import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import pgui
from pgui.cli import main
from tests import oracle

LINE = pgui.Array.uniform(32)


def beam(**options):
    return pgui.Beam(0, shape="difference", **options)


def lobes_and_sidelobe(gain, center_deg):
    """The lower of the first peaks to each side of the centre, and the highest lobe beyond."""
    level, at = oracle.db(gain), np.abs(oracle.THETA - center_deg).argmin()
    sides = level[at + 20 :], level[: at - 20][::-1]
    tops = [int((np.diff(side) < 0).argmax()) for side in sides]
    g0 = min(side[top] for side, top in zip(sides, tops, strict=True))
    beyond = (side[top:] - g0 for side, top in zip(sides, tops, strict=True))
    return g0, max(map(oracle.highest_lobe, beyond))


def slope_ratio(x, weights, center_deg=0.0):
    x, unsteered = x - x.mean(), weights * np.exp(2j * np.pi * x * np.sin(np.radians(center_deg)))
    return abs(x @ unsteered) / np.sqrt(np.sum(abs(weights) ** 2) * np.sum(x**2))


@pytest.mark.parametrize("center_deg", [0, 25, -45])
def test_it_has_more_slope_than_bayliss(center_deg):
    result = pgui.solve(pgui.Design(LINE, beam(sll_db=-30, center_deg=center_deg)))
    positions, weights = LINE.coordinates_wl, result.weights
    g0, sll = lobes_and_sidelobe(oracle.line_gain(positions, weights), center_deg)
    null_db = oracle.db(oracle.line_gain(positions, weights, np.array([center_deg]))[0]) - g0
    assert result.status == "met" and sll <= -29.99 and null_db < -50
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.01)
    assert result.null_db == pytest.approx(max(null_db, -150), abs=0.05)
    assert result.slope_ratio == pytest.approx(slope_ratio(positions[:, 0], weights, center_deg))
    assert result.slope_ratio >= 0.80


def test_with_no_limit_the_weights_rise_linearly():
    result, x = pgui.solve(pgui.Design(LINE, beam())), LINE.coordinates_wl[:, 0]
    assert slope_ratio(x, result.weights) > 0.999
    per_radian = 2 * np.pi * np.linalg.norm(x - x.mean())
    assert result.difference.slope_per_deg == pytest.approx(np.radians(per_radian), rel=1e-3)


def test_close_elements_do_not_turn_superdirective():
    result = pgui.solve(pgui.Design(pgui.Array.uniform(24, 0.4), beam(sll_db=-25)))
    assert result.met and result.slope_ratio > 0.85


def test_an_array_with_a_gap_takes_a_wider_skirt_if_it_must():
    array = replace(pgui.Array.uniform(12), enabled=tuple(port != 9 for port in range(12)))
    assert pgui.solve(pgui.Design(array, beam(sll_db=-20, center_deg=10))).met


def test_the_band_view_follows_the_lobes():
    result = pgui.solve(pgui.Design(LINE, beam(sll_db=-25, center_deg=15)))
    response = pgui.over_band(result)
    assert response.g0_dbi == pytest.approx(result.g0_dbi + oracle.db(response.ratios), abs=0.05)


def test_for_eirp_it_is_near_a_linear_program():
    """Real odd weights within ±1, with every place of the lobes' peak tried."""
    x = np.arange(8) * 0.5 + 0.25
    design = pgui.Design(pgui.Array.uniform(16), beam(sll_db=-25), pgui.Hardware(objective="eirp"))
    result = pgui.solve(design)
    side = np.sin(2 * np.pi * np.outer(np.linspace(0.24, 1, 300), x))
    slopes = []
    for peak in np.linspace(0.08, 0.11, 16):
        ceiling = 10 ** (-25 / 20) * np.sin(2 * np.pi * peak * x)
        rows = np.vstack([side - ceiling, -side - ceiling])
        slopes.append(-2 * linprog(-x, rows, np.zeros(len(rows)), bounds=(-1, 1)).fun)
    positions = design.array.coordinates_wl[:, 0]
    assert result.met and abs((positions - positions.mean()) @ result.weights) > 0.99 * max(slopes)


@pytest.mark.parametrize("axis", ["azimuth", "elevation"])
def test_on_a_panel_the_sign_changes_along_the_axis(axis):
    array = pgui.Array.grid(8, 7)
    result = pgui.solve(pgui.Design(array, beam(sll_db=-22, region="box", difference_axis=axis)))
    positions, along = array.coordinates_wl, np.eye(3)[int(axis == "elevation")]
    centred = positions - positions.mean(axis=0)
    below, above = (np.exp(2j * np.pi * u * centred @ along) @ result.weights for u in (-0.2, 0.2))
    assert result.met and abs(below + above) < 0.05 * abs(above)

    ring = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    radii = np.linspace(1.1, 4, 400)
    for heading in np.column_stack([np.cos(ring) / 4, np.sin(ring) / 3.5])[::3]:
        uv = radii[:, None] * heading
        uv = uv[(uv**2).sum(axis=1) <= 1]
        vectors = np.column_stack([uv, np.sqrt(1 - (uv**2).sum(axis=1))])
        gain = oracle.isotropic_gain(positions, result.weights, vectors)
        assert oracle.highest_lobe(oracle.db(gain) - result.g0_dbi) <= -21.98


def test_codes_keep_the_sidelobes_and_a_deep_null():
    hardware = pgui.Hardware(phase_bits=6, attenuator_step_db=0.5)
    result = pgui.solve(pgui.Design(LINE, beam(sll_db=-25, center_deg=12), hardware))
    _, sll = lobes_and_sidelobe(oracle.line_gain(LINE.coordinates_wl, result.weights), 12)
    assert result.met and sll <= -24.99 and result.null_db < -45
    assert result.slope_ratio > result.ideal.slope_ratio - 0.02


def test_the_hfss_line_forms_one(samples, line41):
    result = pgui.solve(pgui.Design(line41, beam(sll_db=-28, center_deg=15)))
    gain = oracle.line41_gain(samples, result.weights, result.gain)
    g0, sll = lobes_and_sidelobe(gain, 15)
    assert result.met and (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.05)
    assert oracle.db(np.interp(15, oracle.THETA, gain)) < g0 - 50


def test_over_a_band_a_steered_null_squints_and_says_so():
    array = replace(LINE, frequency_hz=10e9)
    design = pgui.Design(array, beam(sll_db=-25, center_deg=20), band_hz=(9.7e9, 10.3e9))
    result = pgui.solve(design)
    squint_deg = np.degrees(np.arcsin(np.sin(np.radians(20)) / 0.97)) - 20
    assert result.status == "check" and result.null_db > -20
    assert result.difference.null_shift_deg == pytest.approx(squint_deg, abs=0.01)
    for ratio in (0.97, 1.03):
        centre_deg = np.degrees(np.arcsin(np.sin(np.radians(20)) / ratio))
        gain = oracle.line_gain(ratio * LINE.coordinates_wl, result.weights)
        assert sum(lobes_and_sidelobe(gain, centre_deg)) <= result.g0_dbi - 24.98
    assert not pgui.evaluate(design.with_beam(null_db=-30), result.weights).met
    assert pgui.solve(design.with_beam(center_deg=0, null_db=-50)).status == "met"


def test_a_sum_beam_and_a_dip_between_lobes_of_one_sign_are_not_met():
    design, x = pgui.Design(LINE, beam()), LINE.coordinates_wl[:, 0]
    even = (x - x.mean()) ** 2
    for weights in (np.ones(32), even - even.mean()):
        result = pgui.evaluate(design, weights)
        assert not result.met and not result.difference.opposite_signs
        assert [row.kind for row in result.requirements if not row.met] == ["null"]


def test_what_it_cannot_take_is_refused_by_name():
    result = pgui.solve(pgui.Design(LINE, beam()))
    assert "difference beam" in str(pgui.bound(result))
    wide_band = {"array": replace(LINE, frequency_hz=1e10), "band_hz": (8e9, 12e9)}
    for call, cause in [
        (lambda: pgui.tolerance(result), "difference beam"),
        (lambda: pgui.solve(pgui.Design(LINE, beam(), cut_phi_deg=90)), "no length along azimuth"),
        (lambda: pgui.solve(pgui.Design(beam=beam(center_deg=40), **wide_band)), "squints"),
        (lambda: pgui.solve(pgui.Design(pgui.Array.uniform(4), beam(center_deg=75))), "horizon"),
    ]:
        with pytest.raises(pgui.InputError, match=cause):
            call()


@pytest.mark.parametrize(
    "flags", ["--uniform 24 --element 3gpp --whole-sphere", "--cylinder 32x1 --element cos:2"]
)
def test_it_works_where_sidelobes_count_all_round(flags, capsys):
    assert main(["solve", *flags.split(), "--shape", "difference", "--sll", "-18", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["null_db"] < -50 and printed["peak_dbi"] < printed["g0_dbi"] + 0.1
