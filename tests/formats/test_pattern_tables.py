"""Tables of patterns: what is understood, what is asked, and what a mapping makes of it."""

import json

import numpy as np
import pytest

import pgui
from pgui.antenna.radiator import Radiator
from pgui.cli import main
from pgui.formats.tables.columns import UnclearTableError
from tests import oracle
from tests.formats.test_chamber_sets import (
    ANGLE,
    ANGLES,
    DB,
    DEG,
    FIELDS,
    PORTS,
    each,
    polar,
    whole,
)
from tests.formats.test_chamber_tables import table

THETA, PHI = np.arange(0, 91, 5.0), np.arange(0, 360, 15.0)


def imported(folder, files, **options):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return pgui.import_patterns(folder, **options)


def fields_of(array, polarization, theta=ANGLES, phi=0.0):
    radiator = Radiator(array, phi, polarization)
    return radiator.fields(np.asarray(theta, float), np.full(len(theta), phi)).T


def assert_ports(array, polarization="x"):
    fields = fields_of(array, polarization)
    assert fields / fields[0, 22] == pytest.approx(FIELDS / FIELDS[0, 22], abs=2e-3)


def pair(first, second):
    return lambda n: polar(FIELDS[n], first) | polar(0.1j * FIELDS[n], second)


def paired(names, in_files):
    """Each port's field and a weaker one, under two names: in its columns, or in two files."""
    if not in_files:
        return each("el{}.csv", pair(*names))
    weaker = each(f"el{{}}_{names[1]}.csv", lambda n: polar(0.1j * FIELDS[n]))
    return each(f"el{{}}_{names[0]}.csv", whole) | weaker


@pytest.mark.parametrize(
    "names",
    [
        ("EH", "EV"),
        ("E_H", "E_V"),
        ("Hpol", "Vpol"),
        ("Horizontal polarization", "Vertical polarization"),
        ("Pol H", "Pol V"),
        ("Ex", "Ey"),
        ("E(x)", "E(y)"),
        ("L3X", "L3Y"),
        ("Ludwig3 x", "Ludwig3 y"),
    ],
)
@pytest.mark.parametrize("in_files", [False, True])
def test_components_are_no_ports(tmp_path, names, in_files):
    files = paired(names, in_files)
    assert_ports(imported(tmp_path, files))


@pytest.mark.parametrize(
    "names",
    [("Run 1", "Run 2"), ("A", "B"), ("Before", "After"), ("25C", "85C"), ("X", "Y"), ("H", "V")],
)
@pytest.mark.parametrize("in_files", [False, True])
def test_other_labels_are_asked_about(tmp_path, names, in_files):
    files = paired(names, in_files)
    with pytest.raises(UnclearTableError, match="--columns"):
        imported(tmp_path, files)
    answer = {"hv": "ports"} if names == ("H", "V") else {"labels": "ports"}
    assert len(pgui.import_patterns(tmp_path, columns=answer)) == 8


@pytest.mark.parametrize(
    "names",
    [
        ["chip1_ch1", "chip1_ch2", "chip2_ch1", "chip2_ch2"],
        ["r1c1", "r1c2", "r2c1", "r2c2"],
        ["meas_1_0930", "meas_2_0945", "meas_3_1002", "meas_4_1017"],
        ["a", "b", "c", "d"],
        ["1 left", "2 centre left", "3 centre right", "4 right"],
    ],
)
def test_files_that_are_ports_need_no_answer(tmp_path, names):
    for name, n in zip(names, PORTS, strict=True):
        (tmp_path / f"{name}.csv").write_text(table(ANGLE | whole(n)))
    assert_ports(pgui.import_patterns(sorted(tmp_path.iterdir())))


def on_sphere(first, second):
    """An x-polarized element with no cross-polarization in Ludwig 3, and a gain of 4 cos θ."""
    theta, phi = (grid.ravel() for grid in np.meshgrid(THETA, PHI))
    size, turn = np.sqrt(4 * np.cos(np.radians(theta)) + 0.01) + 0j, np.radians(phi)
    parts = {"x": size, "y": 0 * size, "theta": size * np.cos(turn), "phi": -size * np.sin(turn)}
    columns = polar(parts[first] + 1e-6, "H-pol") | polar(parts[second] + 1e-6, "V-pol")
    return {"e.csv": table({"Theta": theta, "Phi": phi} | columns)}


@pytest.mark.parametrize("components", [("phi", "theta"), ("x", "y")])
def test_broadside_tells_what_h_and_v_are_on_a_sphere(tmp_path, components):
    array = imported(tmp_path, on_sphere(*components))
    assert abs(fields_of(array, "x", [60], 45.0)) ** 2 == pytest.approx(2.01, rel=1e-3)


@pytest.mark.parametrize(
    ("title", "offset_db", "options", "absolute"),
    [
        ("dB10normalize(Gain)", 0, {}, False),
        ("NormalizedGain (dB)", 0, {}, False),
        ("Relative gain (dB)", 0, {}, False),
        ("Gain (dBr)", 0, {}, False),
        ("Gain (dB)", -DB[0].max(), {}, False),
        ("Gain (dB)", -50, {}, False),
        ("Gain (dB)", -50, {"unit": "dBi"}, True),
        ("Directivity (dBi)", 0, {}, False),
        ("Amplitude (dB)", 0, {"unit": "dBi"}, True),
        ("Amplitude (dB)", 0, {"columns": {"levels": "relative"}}, False),
        ("Power (dBm)", 0, {"unit": "dBi"}, False),
    ],
)
def test_only_some_db_are_dbi(tmp_path, title, offset_db, options, absolute):
    array = imported(tmp_path, {"e.csv": table(ANGLE | {title: DB[0] + offset_db})}, **options)
    assert array.patterns.absolute == absolute and not array.warnings


def test_ports_that_are_each_normalized_are_to_be_checked(tmp_path):
    def columns(n):
        return {"Normalized gain (dB)": DB[n] - DB[n].max(), "Phase (deg)": DEG[n]}

    assert "its own peak" in imported(tmp_path, each("el{}.csv", columns)).warnings[0]


def unknown(angle=ANGLES, level=DB, phase=DEG):
    return {f"el{n}.txt": table({"t": angle, "u": level[n], "w": phase[n]}) for n in PORTS}


MAPPING = {"angle": "t", "gain_dbi": "u", "phase": "w"}
WIDE = {"t": ANGLES} | {f"{k}{'abcd'[n]}": v[n] for n in PORTS for k, v in (("g", DB), ("p", DEG))}


@pytest.mark.parametrize(
    ("files", "columns"),
    [
        (unknown(), MAPPING),
        (unknown(), {"theta": 1, "gain": 2, "phase": 3}),
        (unknown(-ANGLES), MAPPING | {"angle_sign": -1}),
        (unknown(ANGLES + 90), MAPPING | {"broadside": 90}),
        (unknown(180 - ANGLES), MAPPING | {"broadside": 180, "angle_sign": -1}),
        (unknown(phase=-DEG), MAPPING | {"phase_sign": -1}),
        (
            unknown(np.radians(ANGLES), abs(FIELDS) ** 2, np.angle(FIELDS)),
            {"angle_rad": 1, "gain_linear": 2, "phase_rad": 3},
        ),
        (unknown(level=FIELDS.real, phase=FIELDS.imag), {"angle": 1, "real": 2, "imag": 3}),
        ({"a.csv": table(WIDE)}, {"angle": 1, "gain": "2+4+6+8", "phase": "pa+pb+pc+pd"}),
        (
            unknown() | {"readme.txt": "Measured on Monday\n"},
            {f"pattern.{k}": v for k, v in MAPPING.items()},
        ),
    ],
)
def test_one_mapping_serves_a_folder(tmp_path, files, columns):
    with pytest.raises(UnclearTableError, match="--columns"):
        imported(tmp_path, files)
    assert_ports(pgui.import_patterns(tmp_path, columns=columns))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (MAPPING | {"phase": "z"}, "no column z for phase. It has t, u, w"),
        (MAPPING | {"phase": "u"}, "two meanings"),
        ({"gain": 2}, "no column of angles"),
        ({"angle": 1}, "no column of levels"),
        (MAPPING | {"angle_sign": "left"}, "must be 1 or -1"),
    ],
)
def test_a_mapping_that_does_not_fit(tmp_path, columns, cause):
    with pytest.raises(pgui.InputError, match=cause):
        imported(tmp_path, unknown(), columns=columns)


def test_an_answer_for_the_weights_does_not_reach_the_patterns(tmp_path, capsys):
    (tmp_path / "set").mkdir()
    imported(tmp_path / "set", unknown(), columns=MAPPING)
    (tmp_path / "w.csv").write_text("1,0\n1,-50\n1,-100\n1,-150\n")
    answers = "angle=1,pattern.gain=2,pattern.phase=3,amplitude=1,phase=2"
    words = f"evaluate --patterns {tmp_path}/set --weights {tmp_path}/w.csv --beamwidth 0.1 --json"
    assert main([*words.split(), "--columns", answers]) == 0
    gain = abs(np.exp(-1j * np.radians([0, 50, 100, 150])) @ FIELDS[:, 22]) ** 2 / 4
    assert json.loads(capsys.readouterr().out)["g0_dbi"] == pytest.approx(oracle.db(gain), abs=0.1)


def level_db(theta, phi):
    """Lopsided in both angles, so that a transposed or mirrored matrix shows."""
    return 6 - (theta / 30) ** 2 + np.sin(np.radians(theta)) * np.sin(np.radians(phi + 20))


def matrix(corner, down, across, cells, delimiter=",", above=""):
    rows = [[corner, *across], *([d, *row] for d, row in zip(down, cells, strict=True))]
    return {"m.csv": above + "".join(delimiter.join(map(str, row)) + "\n" for row in rows)}


CELLS = level_db(THETA[:, None], PHI).round(4)
TITLED = "Realized gain (dBi)\n"


@pytest.mark.parametrize(
    ("files", "columns"),
    [
        (matrix("theta\\phi", THETA, PHI, CELLS, above=TITLED), {}),
        (matrix("Phi (deg) / Theta (deg)", PHI, THETA, CELLS.T, ";", TITLED), {}),
        (
            matrix("Theta", THETA, [f"{p:g}°" for p in PHI], CELLS),
            {"across": "phi", "cells": "gain"},
        ),
        (matrix("", THETA, PHI, CELLS, " "), {"theta": 1, "across": "phi", "cells": "gain_dbi"}),
        (matrix("0", PHI, THETA, CELLS.T), {"phi": 1, "across": "theta", "cells": "gain_dbi"}),
        (
            matrix("Theta", THETA, -PHI, CELLS, above=TITLED),
            {"across": "phi", "phi_sign": -1},
        ),
    ],
)
def test_a_matrix_of_theta_and_phi(tmp_path, files, columns):
    if columns:
        with pytest.raises(UnclearTableError, match="--columns"):
            imported(tmp_path, files)
    array = imported(tmp_path, files, columns=columns)
    found = oracle.db(abs(fields_of(array, None, [40], 75.0)) ** 2)
    assert found == pytest.approx(level_db(40, 75), abs=1e-3)


def test_matrices_of_angle_by_frequency_for_level_and_phase(tmp_path):
    for n in PORTS:
        for part, values in (("mag", DB[n] - 40), ("phase", DEG[n])):
            cells = np.column_stack([values[::-1], values, values[::-1]])
            text = matrix("Angle", ANGLES, [24, 26, 28], cells)["m.csv"]
            (tmp_path / f"el{n + 1}_{part}.csv").write_text(text)
    with pytest.raises(UnclearTableError, match="24 to 28"):
        pgui.import_patterns(tmp_path)
    array = pgui.import_patterns(tmp_path, frequency_hz=26e9, columns={"across": "frequency_ghz"})
    assert array.held_frequencies_hz == (24e9, 26e9, 28e9)
    assert_ports(array)


def test_a_matrix_in_blocks_of_polarization_and_frequency(tmp_path):
    lines = ["Polarization"]
    for name, offset_db in (("Theta", 0), ("Phi", -20)):
        lines.append(f"{name},Frequency (MHz)")
        for megahertz in (2400, 2500):
            lines.append(f",{megahertz},Theta Angle (deg)," + ",".join(map(str, THETA)))
            lines.append(",,Phi Angle (deg)" + ",Gain (dBi)" * THETA.size)
            levels = CELLS.T + offset_db - (megahertz == 2400)
            lines += [
                f",,{p}," + ",".join(map(str, row)) for p, row in zip(PHI, levels, strict=True)
            ]
    array = imported(tmp_path, {"m.csv": "\n".join(lines) + "\n"}, frequency_hz=2.5e9)
    found = oracle.db(abs(fields_of(array, "phi", [40], 75.0)) ** 2)
    assert found == pytest.approx(level_db(40, 75) - 20, abs=1e-3)


@pytest.mark.parametrize("row", ["{a},,", "{a}", "{a},NaN,NaN", "{a},-,-", "{a},{g},#N/A"])
def test_dropped_samples_are_passed_over(tmp_path, row):
    files = each("el{}.csv", whole)
    lines = files["el2.csv"].splitlines()
    lines[20] = row.format(a=ANGLES[19], g=DB[1, 19])
    array = imported(tmp_path, files | {"el2.csv": "\n".join(lines) + "\n"})
    assert any("el2.csv, line 21: dropped" in note for note in array.notes)
    assert_ports(array)


def dipole(axis, theta, phi):
    """Eθ and Eφ of a short dipole along this axis."""
    t, p = np.radians(theta), np.radians(phi)
    along_theta = np.cos(t) * np.cos(p), np.cos(t) * np.sin(p), -np.sin(t)
    return np.tensordot(axis, along_theta, 1), np.tensordot(axis, (-np.sin(p), np.cos(p), 0 * p), 1)


@pytest.mark.parametrize("axis", np.eye(3))
@pytest.mark.parametrize(("low_theta", "last_phi"), [(0, 90), (0, 180), (-90, 90)])
def test_a_mirrored_dipole_is_the_whole_one(tmp_path, axis, low_theta, last_phi):
    grids = np.meshgrid(np.arange(low_theta, 91, 5.0), np.arange(0, last_phi + 1, 15.0))
    theta, phi = (grid.ravel() for grid in grids)
    columns = {"Theta": theta, "Phi": phi}
    for name, part in zip(("Etheta", "Ephi"), dipole(axis, theta, phi), strict=True):
        columns |= {f"{name} re": part, f"{name} im": 0}
    assert any("--mirror" in note for note in imported(tmp_path, {"e.csv": table(columns)}).notes)
    array = pgui.import_patterns(tmp_path, mirror=True, incident_power_w=1 / oracle.ETA_OVER_2PI)
    for plane in (30.0, 120.0, 210.0, 330.0):
        found = [fields_of(array, name, [40], plane)[0, 0] for name in ("theta", "phi")]
        assert found == pytest.approx(np.array(dipole(axis, 40, plane)), abs=1e-4)


def test_the_ports_of_an_array_are_not_mirrored(tmp_path):
    with pytest.raises(pgui.InputError, match="single element"):
        imported(tmp_path, each("el{}.csv", whole), mirror=True)


def test_a_steered_beam_comes_back_from_its_msi_file(tmp_path):
    array = pgui.Array.grid(4, 4, element=pgui.Cosine(1)).with_frequency(3e9)
    x, y, _ = array.coordinates_wl.T
    weights = np.exp(-2j * np.pi * (0.3 * x + 0.1 * y))
    design = pgui.Design(array, pgui.Beam(10, center_deg=17, region="cone"))
    pgui.write_msi(tmp_path / "b.msi", pgui.evaluate(design, weights))
    element = pgui.import_patterns(tmp_path / "b.msi")
    own, read = Radiator(array, 0.0), Radiator(element, 0.0)
    for theta, phi in ((18, 18), (10, 0), (25, 10), (18, -30), (18, 60)):
        at = np.array([theta], float), np.array([phi], float)
        true_db = oracle.db(own.intensity(weights, *at) / own.radiated(weights))
        assert oracle.db(read.intensity(np.ones(1), *at)) == pytest.approx(true_db, abs=0.15)
    assert element.frequency_hz == 3e9


@pytest.mark.parametrize(
    "names",
    [("E1", "E2"), ("Pol 1", "Pol 2"), ("0", "90"), ("0°", "90°"), ("2.4", "2.5"), ("S21", "S12")],
)
def test_numbers_that_need_not_count_ports(tmp_path, names):
    with pytest.raises(UnclearTableError, match="different ports"):
        imported(tmp_path, each("el{}.csv", pair(*names)))


@pytest.mark.parametrize("vector", [False, True])
def test_a_sphere_with_its_pole_once_and_readings_of_phi_that_scatter(tmp_path, vector):
    theta, phi = (grid.ravel() for grid in np.meshgrid(THETA, PHI))
    theta, phi = (each[(theta > 0) | (phi == 0)] for each in (theta, phi))
    e_theta, e_phi = dipole(np.array([1, 0, 0]), theta, phi)
    read = (phi + np.random.default_rng(0).normal(0, 0.02, phi.size)).round(2)
    values = polar(e_theta + 1e-6, "Etheta") | polar(e_phi + 1e-6, "Ephi")
    values = values if vector else {"Gain (dBi)": oracle.db(e_theta**2 + e_phi**2 + 1e-9)}
    array = imported(tmp_path, {"e.csv": table({"Theta": theta, "Phi": read} | values)})
    found = fields_of(array, "x" if vector else None, [-3, 0, 3], 90.0)
    assert abs(found) == pytest.approx(1, abs=1e-3)


def test_a_loggers_sentinel_is_a_dropped_sample(tmp_path):
    array = imported(
        tmp_path, {"e.csv": table(ANGLE | {"Gain (dBi)": np.where(ANGLES == 20, -999, DB[0])})}
    )
    assert abs(fields_of(array, None, [20])) == pytest.approx(abs(FIELDS[0, 27]), rel=1e-3)


def test_a_long_run_of_dropped_samples_is_to_be_checked(tmp_path):
    levels = np.where((ANGLES > 8) & (ANGLES < 36), np.nan, DB[0])
    (warning,) = imported(tmp_path, {"e.csv": table(ANGLE | {"Gain (dBi)": levels})}).warnings
    assert "between 8° and 36°" in warning
