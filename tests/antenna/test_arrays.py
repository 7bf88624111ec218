import numpy as np
import pytest

import pgui
from pgui.antenna import geometry
from pgui.antenna.layouts import Layout, recognize


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ([0, 0.5, 1, 0.50001], "Elements 2 and 4 are in the same place"),
        ([0, np.nan], "element 2 is not a number"),
        ([0, np.inf], "element 2 is not a number"),
        ([], "number of elements"),
    ],
)
def test_bad_positions_are_named(positions, message):
    with pytest.raises(pgui.InputError, match=message):
        pgui.Array(positions)


@pytest.mark.parametrize(
    "layout",
    [
        Layout("line", 7, 1, 0.45),
        Layout("rectangular", 4, 3, 0.6),
        Layout("triangular", 4, 3, 0.6),
        Layout("ring", 9, 1, 0.5),
        Layout("rings", 3, 1, 0.55),
    ],
)
def test_layouts_keep_their_spacing_and_are_recognized(layout):
    positions = layout.positions_wl()
    gaps = np.linalg.norm(positions[:, None] - positions, axis=-1) + 9 * np.eye(len(positions))
    assert gaps.min() == pytest.approx(layout.spacing_wl)
    assert recognize(positions) == layout
    positions[-1, 0] += 0.01
    assert recognize(positions) is None


def test_mirroring_keeps_the_plus_side_with_its_settings():
    array = pgui.Array([-3, 0, 0.6, 1.1], efficiency=(1, 1, 0.5, 0.8)).mirrored()
    assert array.coordinates_wl[:, 0].tolist() == [-1.1, -0.6, 0, 0.6, 1.1]
    assert array.efficiency == (0.8, 0.5, 1, 0.5, 0.8)


def test_the_unit_decides_what_a_new_frequency_keeps():
    in_mm = pgui.Array([0, 0.5], frequency_hz=1e9, unit="mm")
    assert in_mm.with_frequency(2e9).coordinates_wl[1, 0] == pytest.approx(1)
    assert pgui.Array([0, 0.5], frequency_hz=1e9).with_frequency(2e9).coordinates_wl[1, 0] == 0.5


@pytest.mark.parametrize(("size", "axis"), [((8, 2), 0), ((2, 8), 90), ((4, 4), 0)])
def test_the_long_axis(size, axis):
    assert geometry.long_axis_deg(geometry.grid(*size)) == axis
