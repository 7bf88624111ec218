"""Plain tables of measured patterns, however their columns are titled."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pgui
from pgui.antenna.radiator import Radiator
from pgui.cli import main
from tests import exports, oracle
from tests.exports import chamber, ludwig, write_set
from tests.formats.test_pattern_formats import assert_true_fields

ANGLES = np.arange(0, 360, 5.0)
GAIN = 4 * np.cos(np.radians(ANGLES / 2)) ** 4 * (1 + 0.3 * np.sin(np.radians(ANGLES))) + 1e-3
"""Lopsided, so that a mirrored angle shows."""
DB = oracle.db(GAIN)


def table(columns, above=""):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    return above + "".join(",".join(map(str, row)) + "\n" for row in (columns, *rows))


def imported(tmp_path, text, **options):
    (tmp_path / "measured.csv").write_text(text, encoding="utf-8")
    return pgui.import_patterns(tmp_path, **options)


def gain_at(array, theta, phi=0.0):
    field = Radiator(array, phi).fields(np.array([theta]), np.array([phi]))
    return abs(field[0, 0]) ** 2


@pytest.mark.parametrize(
    ("columns", "absolute"),
    [
        ({"Angle (deg)": ANGLES, "Gain (dBi)": DB}, True),
        ({"Theta [deg]": ANGLES, "Gain [dBd]": DB - 2.15}, True),
        ({"azimuth_deg": ANGLES, "elevation_deg": 0, "gain_dbi": DB}, True),
        ({"Norm. (dB)": DB - DB.max(), "Amplitude(dB)": DB, "Position (°)": ANGLES}, True),
        ({"Theta (rad)": np.radians(ANGLES), "Gain (linear)": GAIN, "Remark": "ok"}, True),
        ({"Az": ANGLES, "Co-pol (dBi)": DB, "Cross-pol (dBi)": DB - 20, "AR (dB)": 40}, True),
        ({"Angle": ANGLES, "Normalized gain (dB)": DB - DB.max()}, False),
        ({"Angle": ANGLES, "S11 (dB)": -15, "S21 (dB)": DB - 50}, False),
        ({"deg": ANGLES, "Power (dBm)": DB - 30}, False),
        ({"Angle": ANGLES, "Level": DB - 30}, False),
        ({"Angle": ANGLES, "Magnitude": np.sqrt(GAIN)}, False),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_an_angle_against_a_level(tmp_path, columns, absolute):
    array = imported(tmp_path, table(columns))
    assert array.patterns.absolute == absolute
    assert ["--unit dBi" in each for each in array.warnings] == [True] * (
        "Amplitude(dB)" in columns
    )
    scale = 1 if absolute else GAIN[0] / gain_at(array, 0.0)
    assert [scale * gain_at(array, t) for t in (40.0, -40.0)] == pytest.approx(GAIN[[8, -8]], 1e-3)


def test_two_bare_columns(tmp_path):
    array = imported(tmp_path, exports.lines([ANGLES, DB], "\t"))
    assert gain_at(array, -40.0) == pytest.approx(GAIN[-8], 1e-3)


def test_a_frequency_and_a_plane_above_the_header(tmp_path):
    above = "Antenna: 2-18 GHz horn\nFrequency: 5.8 GHz\nPhi = 90\n"
    array = imported(tmp_path, table({"Angle": ANGLES, "Gain (dBi)": DB}, above))
    assert array.frequency_hz == 5.8e9 and list(array.patterns.grid.phi_deg) == [90]


@pytest.mark.parametrize("names", [("E-plane", "H-plane"), ("phi=0", "phi=90"), ("az", "el")])
@pytest.mark.parametrize("in_files", [False, True])
def test_two_planes(tmp_path, names, in_files):
    levels = {f"Gain {name} (dBi)": DB - 3 * k for k, name in enumerate(names)}
    for name, level in zip(names, levels.values(), strict=True) if in_files else ():
        (tmp_path / f"patch_{name}.csv").write_text(table({"Angle": ANGLES, "Gain (dBi)": level}))
    array = (
        pgui.import_patterns(tmp_path)
        if in_files
        else imported(tmp_path, table({"Angle": ANGLES} | levels))
    )
    assert len(array) == 1
    assert oracle.db(gain_at(array, 40.0, 90.0)) == pytest.approx(DB[8] - 3, abs=1e-3)


def test_a_column_for_each_frequency(tmp_path):
    text = table({"Angle": ANGLES, "2.4 GHz (dBi)": DB - 3, "2450MHz (dBi)": DB})
    array = imported(tmp_path, text, frequency_hz=2.45e9)
    assert array.held_frequencies_hz == (2.4e9, 2.45e9)
    assert gain_at(array, 40.0) == pytest.approx(GAIN[8], 1e-3)


PORT_COLUMNS = {
    "re im": lambda n, e: {f"Port {n} Re": e.real, f"Port {n} Im": e.imag},
    "suffix": lambda n, e: {f"re{n}": e.real, f"im{n}": e.imag},
    "cells": lambda n, e: {f"P{n}": [f"{z.real:.6f}{z.imag:+.6f}i" for z in e]},
    "polar": lambda n, e: {f"ch{n}_mag": abs(e), f"ch{n}_phase_deg": np.angle(e, True)},
    "network": lambda n, e: {f"|S{n + 1}1|": abs(e), f"ang(S{n + 1}1) [rad]": np.angle(e)},
}


@pytest.mark.parametrize("layout", [*PORT_COLUMNS, "long"])
def test_complex_values_for_each_port(tmp_path, layout):
    volts = [ludwig(port, ANGLES, 0.0)[0] for port in range(4)]
    columns = {"Angle (deg)": ANGLES}
    if layout == "long":
        every = np.concatenate(volts[::-1])
        columns = {"Port": np.repeat([4, 3, 2, 1], ANGLES.size), "Angle": np.tile(ANGLES, 4)}
        columns |= {"Real": every.real, "Imag": every.imag}
    for n, values in enumerate(volts if layout != "long" else [], 1):
        columns |= PORT_COLUMNS[layout](n, values)
    assert not imported(tmp_path, table(columns)).patterns.absolute
    assert_true_fields(pgui.import_patterns(tmp_path, incident_power_w=1))


def test_a_workbook_with_a_sheet_for_each_port_and_a_row_of_units(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Measured on Monday"])
    for port in range(4):
        sheet = book.create_sheet(f"Port {port + 1}")
        sheet.append(["Angle", "Gain", "Phase"])
        sheet.append(["deg", "dBi", "deg"])
        for line in chamber(port).splitlines()[1:]:
            sheet.append([float(cell) for cell in line.split(",")])
    book.save(tmp_path / "array.xlsx")
    assert_true_fields(pgui.import_patterns(tmp_path))


def test_level_and_phase_in_separate_files(tmp_path):
    for port in range(4):
        rows = [line.split(",") for line in chamber(port).splitlines()]
        for name, place in (("amp", 1), ("phase", 2)):
            text = "".join(f"{row[0]},{row[place]}\n" for row in rows)
            (tmp_path / f"{name}_{port + 1}.csv").write_text(text)
    assert_true_fields(pgui.import_patterns(tmp_path))


@settings(max_examples=15)
@given(seed=st.integers(0, 2**32 - 1), whole_turn=st.booleans(), step=st.sampled_from([2, 5]))
def test_every_port_at_uneven_angles_of_its_own(tmp_path_factory, seed, whole_turn, step):
    random = np.random.default_rng(seed)
    nominal = np.arange(0, 361, step) if whole_turn else np.arange(90, -91, -step)

    def write(port):
        angles = nominal + random.uniform(-0.3, 0.3, nominal.size)
        missed = random.choice(np.arange(3, nominal.size - 3), 2)
        return chamber(port, np.delete(angles, missed))

    array = pgui.import_patterns(write_set(tmp_path_factory.mktemp("uneven"), write, "csv"))
    assert not array.warnings
    assert_true_fields(array, tolerance=4e-3)


def test_angles_that_do_not_count_from_broadside_are_to_be_checked(tmp_path):
    array = imported(tmp_path, table({"Angle": (ANGLES + 180) % 360, "Gain (dBi)": DB}))
    assert "angle is taken from broadside" in array.warnings[0]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Angle": ANGLES, "Gain": GAIN}, r"unit of the column Gain is unclear.*\(dBi\)"),
        ({"Angle": ANGLES, "Gain (dBi)": DB, "Phase": np.sin(ANGLES)}, r"\(deg\) or \(rad\)"),
        (
            {"Angle": np.tile(ANGLES, 2), "Gain (dBi)": np.tile(DB, 2)},
            "line 74: the angle 0° comes",
        ),
        ({"Az": ANGLES, "El": ANGLES / 4, "Gain (dBi)": DB}, "both azimuth and elevation"),
    ],
)
def test_what_cannot_be_told_is_refused(tmp_path, columns, message):
    with pytest.raises(pgui.InputError, match=message):
        imported(tmp_path, table(columns))


def test_an_unclear_unit_can_be_given(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(table({"Angle": ANGLES, "Gain": GAIN}))
    assert main(["inspect", "--patterns", str(tmp_path), "--unit", "linear"]) == 0
    peak_volts = float(capsys.readouterr().out.split()[-2])
    assert peak_volts**2 / oracle.ETA_OVER_2PI == pytest.approx(GAIN.max(), 1e-3)


def test_tables_beside_a_simulators_files_are_passed_over(tmp_path):
    write_set(tmp_path, exports.long_report, "csv").joinpath("measured.csv").write_text(chamber(0))
    assert "Passed over: measured.csv." in pgui.import_patterns(tmp_path).notes
