"""The promises of the search, on seeded random requests and by the oracle."""

import csv
import logging
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pgui
from pgui import solving
from pgui.cli.parser import parse
from pgui.cli.request import design_from
from pgui.common import finish
from pgui.synthesis.progress import Iterations, Stage
from tests import oracle, ordinary

EIRP = pgui.Hardware(objective="eirp")
with (Path(__file__).parents[1] / "data/transmit_cases.csv").open() as file:
    TRANSMIT_CASES = list(csv.DictReader(file))


def design_of(flags):
    return design_from(parse(["solve", *flags.split()])).design


def random_design(seed, hardware=EIRP):
    """A small panel for an even seed, and an uneven line for an odd one."""
    random = np.random.default_rng(seed)
    width, center = random.uniform(25, 55), random.uniform(-18, 18)
    sll_db, element = random.uniform(-22, -14), pgui.Cosine(1)
    if seed % 2:
        x_wl = np.cumsum(random.uniform(0.45, 0.55, random.integers(10, 33)))
        array, region = pgui.Array(x_wl, element=element), "cut"
    else:
        array, region = pgui.Array.grid(*random.integers(4, 8, 2), element=element), "cone"
    keep_outs = [pgui.KeepOut(-72, 4, sll_db - 8)] * (seed % 3 == 0)
    beam = pgui.Beam(width, center, sll_db, region=region, keep_outs=keep_outs)
    return pgui.Design(array, beam, hardware, cut_phi_deg=0)


def same_requests(design):
    """The request itself, and its mirrored, translated and renumbered forms."""
    places, beam = design.array.coordinates_wl, design.beam
    keep_outs = [replace(keep, center_deg=-keep.center_deg) for keep in beam.keep_outs]
    mirrored = design.with_beam(center_deg=-beam.center_deg, keep_outs=keep_outs)

    def at(design, places):
        return replace(design, array=pgui.Array(places, element=design.array.element))

    return [
        design,
        at(mirrored, places * [-1, 1, 1]),
        at(design, places + np.array([3.3, -1.7, 0])),
        at(design, np.random.default_rng(0).permutation(places)),
    ]


@pytest.mark.parametrize("case", TRANSMIT_CASES[:7], ids=lambda case: case["best_known_eirp_dbm"])
def test_the_best_known_eirp_is_reached_without_a_lobe_on_the_skirt(case):
    result = pgui.solve(design_of(case["flags"]))
    assert result.met
    assert result.eirp_dbm >= float(case["best_known_eirp_dbm"]) - 0.15
    if (sll_db := result.design.beam.sll_db) is not None:
        assert ordinary.highest_lobe_db(result) <= sll_db + 0.05


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_mirrored_translated_and_renumbered_requests_agree(seed):
    results = [pgui.solve(design) for design in same_requests(random_design(seed))]
    assert all(result.met for result in results)
    assert np.ptp([result.eirp_dbm for result in results]) <= 0.15


@pytest.mark.slow
def test_a_panel_with_many_optima_ends_at_the_same_in_every_form():
    design = design_of(
        "--grid 6x7 --region cone --cut-phi 0 --element cos:1 --beamwidth 36.1 --center 10.9 "
        "--sll -18.1 --keep-out=-69.8,2.6,-28.2 --objective eirp"
    )
    results = [pgui.solve(each) for each in same_requests(design)]
    levels_dbm = [result.eirp_dbm for result in results]
    assert all(result.met for result in results)
    assert min(levels_dbm) >= 26.9 and np.ptp(levels_dbm) <= 0.15


@pytest.mark.parametrize("seed", range(10, 14))
@pytest.mark.parametrize("hardware", [EIRP, pgui.Hardware(15)], ids=["eirp", "gain"])
def test_more_effort_is_never_worse(seed, hardware):
    design = random_design(seed, hardware)
    less, more = pgui.solve(design), pgui.solve(replace(design, effort=2))
    figure = "eirp_dbm" if hardware is EIRP else "g0_dbi"
    assert less.met and more.met
    assert getattr(more, figure) >= getattr(less, figure) - 1e-3


@pytest.mark.parametrize("seed", range(21, 33, 2))
def test_a_hard_request_that_is_met_for_gain_is_met_for_eirp(seed):
    """The transition is so narrow that the request is barely feasible."""
    design = random_design(seed, pgui.Hardware())
    needed_deg = min(pgui.solve(design).transition_deg)
    design = design.with_beam(transition_deg=0.55 * needed_deg)
    for_gain, for_eirp = pgui.solve(design), pgui.solve(replace(design, hardware=EIRP))
    assert for_gain.met and for_eirp.met
    assert for_eirp.eirp_dbm >= for_gain.eirp_dbm - 0.01


def line_of_32(hardware=EIRP, **required):
    return pgui.solve(
        pgui.Design(pgui.Array.uniform(32), pgui.Beam(30, 0, -25), hardware, **required)
    )


def test_a_required_g0_is_a_limit_while_eirp_is_maximized():
    result = line_of_32(required_g0_dbi=5.13)
    g0_dbi, sll_db = oracle.line_figures(result)
    assert result.met and g0_dbi >= 5.129 and sll_db <= -24.99
    assert 18.75 <= result.eirp_dbm < line_of_32().eirp_dbm


def test_a_required_eirp_is_a_limit_while_gain_is_maximized():
    result = line_of_32(pgui.Hardware(), required_eirp_dbm=18.75)
    assert result.met and 18.75 <= result.eirp_dbm <= 18.8
    assert oracle.line_figures(result)[0] >= 5.13


def test_a_required_level_that_holds_anyway_costs_nothing():
    gain = pgui.Hardware()
    assert line_of_32(required_g0_dbi=0).eirp_dbm == pytest.approx(line_of_32().eirp_dbm, abs=0.02)
    assert line_of_32(gain, required_eirp_dbm=0).g0_dbi == pytest.approx(line_of_32(gain).g0_dbi)


def test_a_required_level_out_of_reach_gives_the_most_of_it_within_the_other_limits():
    gain = pgui.Hardware()
    short_of_gain, short_of_eirp = (
        line_of_32(required_g0_dbi=8),
        line_of_32(gain, required_eirp_dbm=25),
    )
    for result, kind in ((short_of_gain, "g0"), (short_of_eirp, "eirp")):
        assert [row.kind for row in result.requirements if not row.met] == [kind]
    assert short_of_gain.g0_dbi == pytest.approx(line_of_32(gain).g0_dbi, abs=0.005)
    assert short_of_eirp.eirp_dbm == pytest.approx(line_of_32().eirp_dbm, abs=0.005)


def test_the_required_g0_of_the_hfss_line(line41):
    result = pgui.solve(pgui.Design(line41, pgui.Beam(20, 0, -25), EIRP, required_g0_dbi=11.45))
    assert result.met and result.g0_dbi >= 11.45 and result.eirp_dbm >= 22.65


@pytest.mark.slow
def test_the_required_g0_of_a_large_lattice():
    array, beam = (
        pgui.Array.grid(16, 16, element=pgui.Cosine(1.5)),
        pgui.Beam(30, 0, -25, region="cone"),
    )
    result = pgui.solve(pgui.Design(array, beam, EIRP, required_g0_dbi=15.3))
    assert result.met and result.g0_dbi >= 15.3 and result.eirp_dbm >= 36.9


@pytest.mark.parametrize(
    ("hardware", "back_end"), [(pgui.Hardware(), "ADMM"), (EIRP, "method of multipliers")]
)
def test_the_stages_are_logged_kept_and_plotted(hardware, back_end, caplog):
    design, seen = pgui.Design(pgui.Array.uniform(16), pgui.Beam(30, 0, -20), hardware), []
    pgui.solve(design)
    with caplog.at_level(logging.INFO, "pgui"):
        caplog.clear()
        result = finish(solving.solve_steps(design), seen.append)
    first, second = result.stages[:2]
    assert (first.stage, second.stage) == (Stage.MULTISTART, Stage.REFINEMENT)
    assert first.detail.startswith(back_end) and first.objective == hardware.objective
    assert caplog.messages == [str(record) for record in result.stages]
    reached_db = result.eirp_dbm - hardware.element_power_dbm if hardware is EIRP else result.g0_dbi
    assert second.met and second.objective_db == pytest.approx(reached_db, abs=0.05)
    batches = [each for each in seen if isinstance(each, Iterations)]
    assert {batch.stage for batch in batches} == {Stage.MULTISTART, Stage.REFINEMENT}
    assert batches[-1].history[-1, 0] == pytest.approx(reached_db, abs=0.1)
    assert not pgui.evaluate(design, result.weights).stages


@pytest.mark.parametrize("side", [8, pytest.param(16, marks=pytest.mark.slow)])
def test_a_dual_polarized_panel_fills_the_hemisphere_evenly(side):
    flags = f"--grid {side}x{side} --dual-polarized --region cone --beamwidth 180"
    assert pgui.solve(design_of(f"{flags} --amplitude-range 0")).g0_dbi >= -0.05


@pytest.mark.parametrize(
    ("objective", "required"),
    [("eirp", {"required_g0_dbi": 100}), ("gain", {"required_eirp_dbm": 200})],
)
def test_a_required_level_far_out_of_reach_is_a_miss_with_usable_weights(objective, required):
    hardware = pgui.Hardware(objective=objective)
    design = pgui.Design(pgui.Array.uniform(10), pgui.Beam(30, sll_db=-15), hardware, **required)
    result = pgui.solve(design)
    assert not result.met and result.sll_db < -14.99 and result.g0_dbi > 3
