"""Tables that a plain reading would get wrong without a sign: each is read rightly, or refused."""

import numpy as np
import openpyxl
import pytest

import pgui
from pgui.formats.inputs.groups import load_groups
from pgui.formats.inputs.masks import read_mask
from pgui.formats.inputs.polygons import read_polygon
from pgui.formats.inputs.ports import read_weights
from pgui.formats.inputs.positions import read_positions
from tests.formats.test_table_reading import ADAR, DB, DEGREES, FOUR, LINEAR, MM, TAPER, X_M, table

MIXED = [2, 0, 3, 1]
NUMBERS = [place + 1 for place in MIXED]


@pytest.fixture
def saved(tmp_path):
    def save(*columns):
        (tmp_path / "t.csv").write_text(table(*columns), encoding="utf-8")
        return tmp_path / "t.csv"

    return save


def mixed(values):
    return [values[place] for place in MIXED]


@pytest.mark.parametrize(
    "columns",
    [
        ("No.,Tx channel,amplitude,phase_deg", range(4), NUMBERS, mixed(LINEAR), mixed(DEGREES)),
        ("Antenna element,amplitude,phase_deg", NUMBERS, mixed(LINEAR), mixed(DEGREES)),
        ("Attenuator level (dB),phase_deg", np.abs(DB), DEGREES),
        ("# Amplitudes in dB, phases in degrees\namplitude,phase", np.add(DB, 20), DEGREES),
        ("Sidelobe level in dB: -25\namplitude,phase_deg", LINEAR, DEGREES),
        ("Amplitude,Phase (±180 deg @ 0.9 GHz)", LINEAR, DEGREES),
    ],
    ids=lambda columns: columns[0],
)
def test_weights_are_read_as_stated(saved, columns):
    loaded = read_weights(saved(*columns), FOUR)
    assert loaded.weights / abs(loaded.weights[1]) == pytest.approx(TAPER, abs=1e-4)
    assert not loaded.warnings


@pytest.mark.parametrize(
    "columns",
    [
        ("amplitude,phase_deg,Active", LINEAR, DEGREES, [1, 1, 0, 1]),
        ("amplitude,phase_deg,Status", LINEAR, DEGREES, ["on", "on", "OFF", "on"]),
        ("amplitude_db,phase_deg", [*DB[:2], "-Inf", DB[3]], DEGREES),
    ],
)
def test_a_port_that_is_off_has_no_weight(saved, columns):
    weights = read_weights(saved(*columns), FOUR).weights
    assert weights == pytest.approx(TAPER * [1, 1, 0, 1], abs=1e-4) and weights[2] == 0


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (("amplitude,Phase (rad/π)", LINEAR, np.divide(DEGREES, 180)), "scaled"),
        (("amplitude,Phase (0.1 deg)", LINEAR, DEGREES), "scaled"),
        (("amplitude,Phase (deg lag)", LINEAR, DEGREES), "the other way"),
        (("Gain (dB),Attenuation (dB),phase_deg", [20] * 4, np.abs(DB), DEGREES), "constant"),
        (("No.,TRM,amplitude,phase_deg", range(4), NUMBERS, LINEAR, DEGREES), "port=2"),
    ],
)
def test_weights_that_may_mean_something_else_are_refused(saved, columns, cause):
    with pytest.raises(pgui.InputError, match=cause):
        read_weights(saved(*columns), FOUR)


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        (("amplitude,phase_deg", np.add(DB, 20), DEGREES), "taken as linear"),
        (
            ("port,element,amplitude,phase_deg", range(1, 5), NUMBERS, LINEAR, DEGREES),
            "differently",
        ),
    ],
)
def test_a_doubtful_reading_of_weights_is_told(saved, columns, note):
    (warning,) = read_weights(saved(*columns), FOUR).warnings
    assert note in warning


def test_a_unit_in_a_cells_format_counts(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Amplitude", "Phase"), *zip(np.add(DB, 20), DEGREES, strict=True)]:
        book.active.append(row)
    for size, phase in book.active.iter_rows(min_row=2):
        size.number_format, phase.number_format = '0.0" dB"', "0\\°"
    book.save(tmp_path / "w.xlsx")
    assert pgui.read_weights(tmp_path / "w.xlsx", FOUR) == pytest.approx(10 * TAPER, abs=1e-3)


def test_positions_are_read_as_stated(saved):
    path = saved("All dimensions are in mm.\nPatch,x", NUMBERS, mixed(MM))
    assert read_positions(path).ordered().values[:, 0] == pytest.approx(X_M)
    assert "sum of the rows" in read_positions(saved("x_mm", [*MM, 300])).notes[0]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (("TRM,x_mm", NUMBERS, mixed(MM)), "number the ports"),
        (("x (λ/2)", range(4)), "scaled"),
        (("Horizontal (mm),y (mm)", MM, MM), "no column for x"),
        (("name,x_mm", [*"ABCD", ""], [*MM, 75]), "line 6"),
    ],
)
def test_positions_that_may_mean_something_else_are_refused(saved, columns, cause):
    with pytest.raises(pgui.InputError, match=cause):
        read_positions(saved(*columns)).ordered()


def test_a_table_of_words_keeps_its_first_row(saved):
    path = saved("Element,Chip,RF channel", ["E4", "E3", "E2", "E1"], ["U1"] * 4, "1234")
    wired = pgui.read_hardware(ADAR, FOUR, channel_map=path)
    assert wired.channel_map == ((1, 4), (1, 3), (1, 2), (1, 1))
    groups = load_groups(saved("element,subarray", ["E1", "E2", "E3", "E4"], "aabb"), FOUR)
    assert len(groups.subarrays) == 2


def test_a_groups_file_may_name_each_subarrays_port(saved):
    path = saved("element,subarray,port", range(1, 5), "aabb", [1, 1, 2, 2])
    assert load_groups(path, FOUR).subarrays.coordinates_wl[:, 0] == pytest.approx([-0.5, 0.5])


ANGLES, FLOOR, CEILING = [-90, -20, -10, 10], ["", "", 0, 0], [-25, -25, 1, 1]


@pytest.mark.parametrize("free", ["-", "NaN", "-Inf", "n/a"])
def test_a_mask_may_mark_free_cells_and_run_downwards(saved, free):
    plain = read_mask(saved("theta_deg,floor_db,ceiling_db", ANGLES, FLOOR, CEILING)).mask
    path = saved("theta_deg,low,ceil", ANGLES[::-1], [0, 0, free, free], CEILING[::-1])
    assert read_mask(path).mask == plain


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (("theta_deg,Max loss (dB),Min rejection (dB)", ANGLES, FLOOR, CEILING), "downwards"),
        (("theta_deg,floor_db,Cross-pol max (dB)", ANGLES, FLOOR, CEILING), "--cross-polar"),
        (("theta_deg,floor_db,Ceiling (dBW)", ANGLES, FLOOR, CEILING), "a power"),
        (("theta_deg,floor,ceiling", ANGLES, ["", "", 1, 1], [0.05, 0.05, "", ""]), "--unit"),
        (("Start angle (deg),Stop (deg),Max (dB)", [-90, 20], [-20, 90], [-25, -25]), "two rows"),
        (("theta_deg,floor_db,USL", ANGLES, FLOOR, [-25, -25, "", ""]), "may be a limit"),
    ],
)
def test_masks_that_mean_something_else_are_refused(saved, columns, cause):
    with pytest.raises(pgui.InputError, match=cause):
        read_mask(saved(*columns))


def test_a_polygons_corners_go_by_their_numbers_and_are_of_one_area(saved):
    azimuth, elevation = [-20, 20, 20, -20], [-10, -10, 10, 10]
    path = saved("vertex,az_deg,el_deg", NUMBERS, mixed(azimuth), mixed(elevation))
    assert read_polygon(path).corners_deg == tuple(zip(azimuth, elevation, strict=True))
    with pytest.raises(pgui.InputError, match="line 5: a second polygon"):
        read_polygon(saved("beam,az_deg,el_deg", "aaab", azimuth, elevation))


@pytest.mark.parametrize(
    ("title", "form"), [("gain code", "{:06b}"), ("gain code (hex)", "{:X}"), ("gain code", "{}")]
)
def test_codes_may_be_binary_or_hexadecimal(saved, title, form):
    codes = range(18)
    path = saved(f"{title},gain_db,phase_deg", map(form.format, codes), codes, codes)
    (states,) = pgui.read_hardware(pgui.Hardware(), FOUR, states=path).amplitude_states
    assert states.codes == tuple(codes)


@pytest.mark.parametrize("part", ["phase", "gain"])
def test_a_parts_errors_are_not_its_states(saved, part):
    path = saved(f"{part} code,Gain error (dB),Phase error (deg)", range(4), LINEAR, DEGREES)
    with pytest.raises(pgui.InputError, match=f"give the whole {part}"):
        pgui.read_hardware(pgui.Hardware(), FOUR, states=path)


@pytest.mark.parametrize(
    ("header", "missing"), [("phase_code,gain_db", "phase"), ("gain_code,phase_deg", "gain")]
)
def test_states_need_the_quantity_that_their_codes_set(saved, header, missing):
    with pytest.raises(pgui.InputError, match=f"no {missing} that changes"):
        pgui.read_hardware(pgui.Hardware(), FOUR, states=saved(header, range(4), [0, -1, -9, -20]))


def test_only_an_infinity_that_limits_nothing_is_a_free_cell(saved):
    header, angles, floors = "theta_deg,floor_db,ceiling_db", [-9, 9, 30, 90], [0, 0, "-inf", ""]
    mask = pgui.read_mask(saved(header, angles, floors, ["inf", "", -20, -20]))
    assert (mask.rows[0].ceiling_db, mask.rows[2].floor_db) == (None, None)
    with pytest.raises(pgui.InputError, match="line 4, column ceiling_db"):
        pgui.read_mask(saved(header, angles, floors, ["", "", "-inf", -20]))


def test_a_channel_map_names_the_line_of_a_bad_cell(saved):
    path = saved("port,chip,channel", range(4), [1, 1, "n/a", 1], range(4))
    with pytest.raises(pgui.InputError, match="line 4, column chip"):
        pgui.read_hardware(pgui.Hardware(), FOUR, channel_map=path)
