"""Designs for a share of builds, against builds that are drawn and judged afresh."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.common import finish
from pgui.examples import first_example
from pgui.hardware.errors import Yield
from pgui.solving import preview_steps, problem_of
from pgui.solving.yields.margins import Margins
from tests import oracle

ASKED = Yield(0.9, 0.3, 2)
THETA = np.arange(-1800, 1801) / 20
LINE = pgui.Array.uniform(24, frequency_hz=1e9)


def own_builds(result, count=1000, ratios=(1,)):
    """G0 of builds of isotropic elements on a line, and whether each meets the limits."""
    design, asked, random = result.design, result.design.yield_request, np.random.default_rng(7)
    beam, shape = design.beam, (count, result.weights.size)
    built = result.weights * 10 ** (random.normal(0, asked.amplitude_db, shape) / 20)
    built *= np.exp(1j * np.radians(random.normal(0, asked.phase_deg, shape)))
    built *= random.random(shape) >= asked.dead_share
    g0, lobe, kept_out, top = np.full((4, count), -np.inf)
    for ratio in ratios:
        x = ratio * design.array.coordinates_wl[:, 0]
        radiated = np.einsum("bm,mn,bn->b", built.conj(), np.sinc(2 * (x[:, None] - x)), built).real
        gains = abs(built @ np.exp(2j * np.pi * np.outer(x, np.sin(np.radians(THETA))))) ** 2
        gains /= radiated[:, None]
        size = beam.beamwidth_deg, beam.center_deg, design.transition_deg
        lowest, sll = np.array([oracle.figures(gain, *size, THETA) for gain in gains]).T
        g0, lobe = np.maximum(g0, -lowest), np.maximum(lobe, lowest + sll)
        main = abs(THETA - beam.center_deg) <= beam.beamwidth_deg / 2
        top = np.maximum(top, oracle.db(gains[:, main].max(axis=1)) - (beam.ripple_db or np.inf))
        for keep in beam.keep_outs:
            within = gains[:, abs(THETA - keep.center_deg) <= keep.width_deg / 2]
            kept_out = np.maximum(kept_out, oracle.db(within.max(axis=1)) - keep.level_db)
    return -g0, np.max([lobe - beam.sll_db, kept_out, top], axis=0) + g0 <= 0


@pytest.fixture(scope="module")
def solved():
    return pgui.solve(replace(first_example().with_beam(sll_db=-22), yield_request=ASKED))


def test_nine_builds_in_ten_of_the_uneven_array(solved):
    g0_dbi, passed = own_builds(solved, 4000)
    assert solved.status == "met" and oracle.line_figures(solved)[0] >= 6.97
    assert 0.9 <= passed.mean() <= 0.95
    assert solved.share_met == pytest.approx(passed.mean(), abs=0.015)
    assert 0.9 < solved.share_interval[0] < solved.share_met < solved.share_interval[1]
    assert solved.g0_kept_dbi == pytest.approx(np.percentile(g0_dbi, 10), abs=0.02)


def test_saved_and_given_weights_get_the_same_verdict(solved, tmp_path):
    pgui.save_design(tmp_path / "a.pgui", solved.design, solved)
    design, opened = pgui.open_design(tmp_path / "a.pgui")
    assert design.yield_request == ASKED
    for again in (opened, pgui.evaluate(design, 3 * solved.weights)):
        assert again.met and again.share_met == solved.share_met


def test_weights_with_no_margin_are_not_met(solved):
    plain = pgui.solve(replace(solved.design, yield_request=None))
    judged = pgui.evaluate(solved.design, plain.weights)
    assert plain.met and plain.share_met is None
    assert not judged.met and judged.misses_only_share and judged.share_met < 0.02
    assert "of builds meet the limits, where 90% is asked" in judged.cause


def test_a_share_on_the_verge_gets_more_builds_and_is_something_to_check(solved):
    verge = solved
    for _ in range(2):  # the first time, the further builds move the share
        asked = replace(ASKED, share=verge.share_met - 0.002)
        verge = pgui.evaluate(replace(solved.design, yield_request=asked), solved.weights)
    assert verge.status != "met"
    assert np.ptp(verge.share_interval) < 0.6 * np.ptp(solved.share_interval)


@pytest.mark.parametrize(
    "changes",
    [
        {
            "beam": pgui.Beam(30, 10, -18, keep_outs=(pgui.KeepOut(-40, 10, -26),), ripple_db=2),
            "yield_request": Yield(0.9, 0.15, 1),
        },
        {"hardware": pgui.Hardware(phase_bits=6, attenuator_step_db=0.5, amplitude_range_db=20)},
        {"hardware": pgui.Hardware(amplitude_range_db=18, objective="eirp")},
        {"yield_request": Yield(0.7, 0.2, 1, 0.01)},
        {"band_hz": (0.98e9, 1.02e9)},
    ],
    ids=["ceilings", "codes", "eirp", "dead", "band"],
)
def test_the_share_holds_with_the_other_limits(changes):
    design = replace(pgui.Design(LINE, pgui.Beam(20, 10, -18, 8), yield_request=ASKED), **changes)
    result = pgui.solve(design)
    passed = own_builds(result, ratios=(0.98, 1, 1.02) if design.band_hz else (1,))[1]
    assert result.met and passed.mean() >= design.yield_request.share
    assert result.share_met == pytest.approx(passed.mean(), abs=0.04)


def test_the_margin_is_the_same_field_at_any_depth():
    beam = pgui.Beam(20, sll_db=-15, keep_outs=(pgui.KeepOut(50, 10, -25),))
    margins = Margins(problem_of(pgui.Design(LINE, beam)), Yield(0.9, 0.1, 1).errors)
    zones = margins.lowered(margins.needed(0.9)).zones
    fields = 10 ** (np.array([[-15, -25], [zones.side_db, zones.zones[-1].level_db]]) / 20)
    shallow, deep = fields[0] - fields[1]
    assert deep > 0.005 and shallow == pytest.approx(deep, rel=0.06)


def test_a_preview_has_the_margin_and_is_judged_by_the_limits_asked(solved):
    preview = finish(preview_steps(solved.design, solved.weights))
    assert preview.sll_db == pytest.approx(solved.sll_db, abs=2)
    assert preview.margin.limit_db == -22 and preview.share_met is None


def test_the_error_floor_is_named_and_the_beam_is_kept(solved):
    design = solved.design.with_beam(sll_db=-30)
    result = pgui.solve(design)
    assert not result.met and "error floor makes 90% of builds impossible" in result.cause
    assert result.g0_dbi == pgui.solve(replace(design, yield_request=None)).g0_dbi
    variance = (0.3 * np.log(10) / 20) ** 2 + np.radians(2) ** 2
    assert result.error_floor_db == pytest.approx(
        oracle.db(variance * result.supergain) - result.g0_dbi, abs=0.02
    )


@pytest.mark.parametrize("design", [{"beam": pgui.Beam(20)}, {"yield_request": Yield(0.9, 0, 0)}])
def test_with_no_limit_or_no_error_every_build_passes(design):
    asked = pgui.Design(LINE, pgui.Beam(20, sll_db=-20), yield_request=ASKED)
    result = pgui.solve(replace(asked, **design))
    assert result.met and result.share_met == 1
