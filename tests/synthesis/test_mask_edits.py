"""A mask's outlines, the edits of its corners, and requests written out as masks."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking import corner_edits, own_mask, reshaping
from pgui.synthesis.masking.outlines import lowest_of, mask_of, outlines_of
from tests.benchmarks.masks import random_mask
from tests.synthesis.test_masks import segments

ANGLES = np.linspace(-90, 90, 1801)[:-1] + 0.0137
STEPPED = Mask(
    [
        *[(-90, None, -25), (-40, None, -25), (-40, None, -18), (-15, None, -18), (-12,)],
        *[(-10, 0, 2), (10, -4, -2), (12,), (15, None, -20), (90, None, -20)],
    ]
)


def sampled(mask):
    """Each limit at ANGLES, read from the rows alone; NaN where it is free."""
    rows = [(r.angle_deg, r.floor_db, r.ceiling_db, r.ceiling_dbi) for r in mask.rows]
    levels = np.full((3, ANGLES.size), np.nan)
    for column in (1, 2, 3):
        for low, high, level in segments(rows, column):
            on = (low <= ANGLES) & (high >= ANGLES)
            levels[column - 1, on] = level(ANGLES[on])
    return levels


def corner_at(mask, column, angle_deg):
    corners = corner_edits.corners_of(mask)
    return next(c for c in corners if (c.column, c.angle_deg) == (column, angle_deg))


@pytest.mark.parametrize("seed", range(25))
def test_outlines_keep_every_limit(seed):
    mask = Mask(random_mask(seed)[1])
    again = mask_of(outlines_of(mask), "theta")
    np.testing.assert_allclose(sampled(again), sampled(mask), atol=1e-6)
    assert outlines_of(again) == outlines_of(mask)


@pytest.mark.parametrize("seed", range(10))
def test_the_lowest_of_overlapping_ceilings(seed):
    random = np.random.default_rng(seed)
    curves = [(np.sort(random.uniform(-90, 90, 3)), random.uniform(-40, 0, 3)) for _ in range(4)]
    lowest = lowest_of([list(zip(*curve, strict=True)) for curve in curves])
    expected = np.fmin.reduce([np.interp(ANGLES, *curve, np.nan, np.nan) for curve in curves])
    np.testing.assert_allclose(
        sampled(mask_of({"ceiling_db": lowest}, "theta"))[1], expected, atol=1e-5
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_drag_makes_an_invalid_mask_or_moves_another_limit(seed):
    random = np.random.default_rng(seed)
    beam = pgui.Beam.from_mask(Mask(random_mask(seed)[1]))
    for _ in range(15):
        corners = corner_edits.corners_of(beam.mask)
        corner, before = corners[random.integers(len(corners))], sampled(beam.mask)
        target = tuple(random.uniform([-200, -150], [200, 100]))
        beam, _ = corner_edits.with_mask_corner_at(beam, corner, target)
        after = sampled(beam.mask)
        assert not (after[0] > after[1] + 1e-5).any()
        others = [name != corner.column for name in ("floor_db", "ceiling_db", "ceiling_dbi")]
        np.testing.assert_allclose(after[others], before[others], atol=1e-5)


def test_a_corner_stops_at_what_is_in_its_way():
    beam = pgui.Beam.from_mask(STEPPED, keep_outs=[pgui.KeepOut(-12, 1, -30)])
    floor = corner_at(STEPPED, "floor_db", -10)
    assert corner_edits.with_mask_corner_at(beam, floor, (-10, 30))[1] == (-10, 2)
    assert corner_edits.with_mask_corner_at(beam, floor, (-14, 0))[1] == (-11.4, 0)
    stepped, _ = corner_edits.with_mask_corner_at(
        beam, corner_at(STEPPED, "ceiling_db", -40), (-50, -30)
    )
    assert outlines_of(stepped.mask)["ceiling_db"][0][1:3] == [(-50, -30), (-50, -18)]


def test_a_corner_that_is_added_and_removed_leaves_no_trace():
    added = corner_edits.added(STEPPED, "ceiling_db", 0, 3)
    assert len(corner_edits.corners_of(added)) == len(corner_edits.corners_of(STEPPED)) + 1
    removed = corner_edits.removed(added, corner_at(added, "ceiling_db", 0))
    assert outlines_of(removed) == outlines_of(STEPPED)


def test_a_polygons_corner_never_crosses_a_side():
    square = pgui.Beam(
        0, region="polygon", corners_deg=[(-10, -10), (10, -10), (10, 10), (-10, 10)]
    )
    beam = corner_edits.with_polygon_corner_at(square, 0, (30, 0))
    assert 5 < beam.corners_deg[0][0] <= 10


@pytest.mark.parametrize(
    "beam",
    [
        pgui.Beam(20, 10, -25),
        pgui.Beam(30, -20, -22, shape="csc2", ripple_db=1.5),
        pgui.Beam.isoflux(800, 35, sll_db=-15),
        pgui.Beam(20, 0, -20, keep_outs=[pgui.KeepOut(40, 6, -45), pgui.KeepOut(-50, 0, -50)]),
        pgui.Beam(20, 0, -20, mask=Mask([(10, None, 3), (60, None, -40)])),
    ],
)
def test_a_request_and_its_mask_give_the_same_beam(beam):
    result = pgui.solve(pgui.Design(pgui.Array.uniform(24), beam))
    in_file, notes = own_mask.mask_for_file(beam, result.transition_deg)
    to_drag = own_mask.as_own_mask(beam, result.transition_deg)
    coarser_db = 0.0 if beam.shape == "flat" else 0.3  # a curve is followed with few corners
    for same, slack_db in ((to_drag, coarser_db), (pgui.Beam.from_mask(in_file), 0.0)):
        design = replace(result.design, beam=same)
        assert pgui.evaluate(design, result.weights).margin.margin_db > -0.06 - slack_db
        again = pgui.solve(design)
        assert again.met and again.g0_dbi == pytest.approx(result.g0_dbi, abs=0.05 + slack_db)
    assert not notes


def test_a_cosecant_squared_floor_has_few_corners_to_drag():
    beam = own_mask.as_own_mask(pgui.Beam(30, 20, -25, shape="csc2", ripple_db=1.5), (5, 5))
    angles, levels = np.transpose(outlines_of(beam.mask)["floor_db"][0])
    theta = np.linspace(5, 35, 301)
    curve = 20 * np.log10(np.sin(np.radians(5)) / np.sin(np.radians(theta)))
    assert angles.size <= 5 and len(corner_edits.corners_of(beam.mask)) <= 14
    assert np.interp(theta, angles, levels) == pytest.approx(curve, abs=0.301)


def test_a_whole_line_moves_up_to_its_neighbour_and_keeps_the_horizon():
    mask = Mask([(20, None, -20), (30, None, -22), (35,), (40, None, -30), (90, None, -30)])
    beam = pgui.Beam(10, mask=mask)
    near, far = (corner_edits.MaskLine("ceiling_db", number) for number in (0, 1))
    moved, shift = corner_edits.with_mask_line_shifted(beam, near, (25, 0))
    assert shift == (9.9, 0)
    assert outlines_of(moved.mask)["ceiling_db"][0] == [(29.9, -20), (39.9, -22)]
    moved, _ = corner_edits.with_mask_line_shifted(beam, far, (-2, -5))
    assert outlines_of(moved.mask)["ceiling_db"][1] == [(38, -35), (90, -35)]


def test_shapes_carry_the_beam_along():
    beam = reshaping.with_shape(pgui.Beam(20, sll_db=-25), "csc2")
    assert (beam.center_deg, beam.beamwidth_deg) == (15, 20)
    own = own_mask.as_own_mask(beam, (5, 5))
    assert reshaping.with_shape(own, "flat") == pgui.Beam(20, 15, -25)
    assert reshaping.with_shape(pgui.Beam(170), "isoflux").beamwidth_deg < 120


def test_a_mainlobe_through_the_back_of_a_circle_becomes_a_mask():
    beam = pgui.Beam(90, 170, -20, whole_sphere=True)
    mask, _ = own_mask.mask_for_file(beam, (20, 20))
    outlines = outlines_of(mask)
    assert outlines["floor_db"] == [[(-180, 0), (-145, 0)], [(125, 0), (180, 0)]]
    assert outlines["ceiling_db"] == [[(-125, -20), (105, -20)]]
    own = own_mask.as_own_mask(beam, (20, 20))
    assert (own.center_deg, own.beamwidth_deg) == (170, 90)
