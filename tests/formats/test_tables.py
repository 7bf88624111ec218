"""Positions, weights, Edit Sources and calibration."""

import csv
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui.formats import files
from pgui.formats.inputs.ports import load_calibration, read_weights
from pgui.formats.inputs.positions import read_positions, with_pasted, write_positions
from pgui.formats.results.edit_sources import edit_sources_text
from pgui.formats.results.figures import pattern_csv
from pgui.formats.results.weights import codebook_csv, weights_csv
from tests import exports, oracle

POSITIONS = "element,x [mm],y_mm\n1,-49.9654,0.0\n2,0,12.5\n3,99.9308,0.25\n"
NAMES = (
    "=cmd|' /C calc'!A0",
    "+1",
    '-"a, b"',
    "@x",
    "'=y",
    "Ü[1,2]:1",
    *(f"p{n}" for n in range(6)),
)


def rows_of(data, delimiter=","):
    return list(csv.DictReader(data.decode().splitlines(), delimiter=delimiter))


def numbers(rows, key):
    return np.array([float(row[key]) for row in rows])


def saved(tmp_path, data, name="file.csv"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return tmp_path / name


@pytest.fixture(scope="module")
def named(dipoles):
    """A result on ports with awkward names."""
    patterns = replace(dipoles.patterns, ports=NAMES)
    array = replace(dipoles, patterns=patterns, other_frequencies=(), s_parameters=None)
    return pgui.solve(pgui.Design(array, pgui.Beam(30, 15, -20)))


@pytest.mark.parametrize("way", exports.AS_SAVED)
def test_positions_and_weights_as_people_save_them(tmp_path, way, paper):
    array = read_positions(saved(tmp_path, exports.AS_SAVED[way](POSITIONS))).array(3e9)
    assert array.coordinates_wl[:, 0] == pytest.approx([-0.5, 0, 1], abs=1e-5)
    assert array.coordinates_wl[1, 1] == pytest.approx(12.5e-3 / exports.WAVELENGTH_M)
    result = pgui.solve(paper)
    path = saved(tmp_path, exports.AS_SAVED[way](weights_csv(result).decode()))
    assert pgui.read_weights(path, paper.array) == pytest.approx(result.weights, abs=1e-11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\n0\n1\n", "names no unit"),
        ("0,0\n1,0\n", "no header"),
        ("x_wl\n", "no rows"),
        ("x_wl\n0\nnan\n", r"file\.csv, line 3, column x_wl: 'nan' is not a number"),
        ("x_wl,y_wl\n0,0\n1\n", "line 3: 1 cells under a header of 2"),
        ("x_wl,y_wl\n0,5,1,5\n", "Decimal commas need semicolons"),
        ("x_wl,y_mm\n0,0\n", "mixes wavelengths and lengths"),
        ("x_mm\n0\n1,234\n", "decimals or thousands"),
        ("x_mm;y_mm\n0,5;0\n1.234;0\n", "decimals or thousands"),
        ("x_wl\n0\n#DIV/0!\n1\n", "line 3, column x_wl: '#DIV/0!'"),
        ("x_mm\n0\n10\n", "need a frequency"),
        ("x_wl\n0\n1\n0\n", r"file\.csv: Elements 1 and 3"),
    ],
)
def test_bad_positions(tmp_path, text, message):
    with pytest.raises(pgui.InputError, match=message):
        read_positions(saved(tmp_path, text)).array()


def test_positions_round_trip(tmp_path):
    array = pgui.Array(
        [(0, 0.1), (0.7, 0)],
        enabled=(True, False),
        efficiency=(0.5, 1),
        frequency_hz=28e9,
        unit="mm",
    )
    write_positions(tmp_path / "p.csv", array)
    again = read_positions(tmp_path / "p.csv").array(28e9)
    assert again.coordinates_wl == pytest.approx(array.coordinates_wl)
    assert (again.enabled, again.efficiency, again.unit) == ((True, False), (0.5, 1), "mm")


@pytest.mark.parametrize(
    ("text", "row", "column", "expected"),
    [
        ("1\t2\r\n3\t4\r\n", None, 0, [(1, 2, 0), (3, 4, 0)]),
        ("0,25\n2,5\n", 1, 0, [(0, 0, 0), (0.25, 0, 0), (2.5, 0, 0)]),
        ("7\n", 0, 1, [(0, 7, 0), (0.5, 0, 0)]),
        ("x_wl\ty_wl\n5\t6\n", 1, 1, [(5, 6, 0)]),
    ],
)
def test_pasting_from_a_spreadsheet(text, row, column, expected):
    assert list(with_pasted(pgui.Array([0, 0.5]), text, row, column).positions_wl) == expected


@given(at=st.integers(0, 600), removed=st.integers(0, 700), junk=st.binary(max_size=4))
def test_damaged_tables_give_a_message_or_the_same_weights(tmp_path, named, at, removed, junk):
    def damaged(data):
        return saved(tmp_path, data[:at] + junk + data[at + removed :])

    try:
        positions = read_positions(damaged(POSITIONS.encode())).array(3e9).coordinates_wl
    except pgui.InputError as error:
        assert "file.csv" in str(error)
    else:
        assert np.isfinite(positions).all()
    try:
        weights = pgui.read_weights(damaged(weights_csv(named)), named.design.array)
    except pgui.InputError as error:
        assert "file.csv" in str(error)
    else:
        assert weights == pytest.approx(named.weights, abs=0.03)


def test_the_weights_file_has_the_agreed_columns(paper):
    result = pgui.solve(paper)
    rows = rows_of(weights_csv(result))
    assert (
        ",".join(rows[0])
        == "element,port,x_wl,y_wl,z_wl,amplitude,amplitude_db,phase_deg,real,imag"
    )
    assert numbers(rows, "element").tolist() == list(range(1, 42))
    assert numbers(rows, "amplitude").max() == 1
    polar = 10 ** (numbers(rows, "amplitude_db") / 20) * np.exp(
        1j * np.radians(numbers(rows, "phase_deg"))
    )
    assert polar == pytest.approx(result.weights)
    assert numbers(rows, "real") + 1j * numbers(rows, "imag") == pytest.approx(result.weights)


def test_a_port_name_never_becomes_a_formula(named):
    for data, key in (
        (weights_csv(named), "port"),
        (codebook_csv([named]), "port"),
        (edit_sources_text(named, Path("s.csv")), "Source"),
    ):
        cells = [row[key] for row in rows_of(data)]
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
        assert cells[5] == "Ü[1,2]:1"


@pytest.mark.parametrize("terminals", [False, True])
@pytest.mark.parametrize("kind", ["weights", "codebook", "s.csv", "s.tab"])
def test_each_export_round_trips_in_any_row_order(tmp_path, named, kind, terminals):
    array = replace(named.design.array, terminals=terminals)
    result = replace(named, design=replace(named.design, array=array))
    data = {"weights": weights_csv(result), "codebook": codebook_csv([result])}.get(kind)
    header, *rows = (data or edit_sources_text(result, Path(kind))).splitlines(keepends=True)
    loaded = read_weights(saved(tmp_path, b"".join([header, *rows[::-1]])), array)
    assert not loaded.warnings
    assert loaded.weights == pytest.approx(result.weights, abs=1e-10)
    assert pgui.evaluate(result.design, loaded.weights).sll_db == pytest.approx(result.sll_db)


@pytest.mark.parametrize(("terminals", "unit", "exponent"), [(False, "W", 2), (True, "V", 1)])
def test_edit_sources_are_watts_for_modes_and_volts_for_terminals(named, terminals, unit, exponent):
    design = replace(named.design, array=replace(named.design.array, terminals=terminals))
    rows = rows_of(edit_sources_text(replace(named, design=design), Path("s.csv")))
    sizes = [float(row["Magnitude"].removesuffix(unit)) for row in rows]
    phases = [float(row["Phase"].removesuffix("deg")) for row in rows]
    assert sizes == pytest.approx(abs(named.weights) ** exponent)
    assert phases == pytest.approx(np.angle(named.weights, True), abs=1e-6)


def test_weights_edited_in_one_form_only_are_refused(tmp_path):
    path = saved(tmp_path, "amplitude,phase_deg,real,imag\n1,0,1,0\n1,90,1,0\n")
    with pytest.raises(pgui.InputError, match="line 3: real and imag disagree"):
        pgui.read_weights(path, pgui.Array.uniform(2))
    with pytest.raises(pgui.InputError, match="2 rows for 3 elements"):
        pgui.read_weights(saved(tmp_path, "real,imag\n1,0\n1,0\n"), pgui.Array.uniform(3))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("preset", "direction", "amplitude", "step_deg"),
    [
        ("generic-6bit", "attenuation", lambda code: 10 ** (-0.5 * code / 20), 5.625),
        ("generic-6bit", "gain", lambda code: 10 ** (-0.5 * (63 - code) / 20), 5.625),
        ("adar1000", "gain", lambda code: code / 127, 2.8125),
    ],
)
def test_the_codes_alone_give_the_pattern_through_the_calibration(
    tmp_path, paper, preset, direction, amplitude, step_deg, sign
):
    random = np.random.default_rng(1)
    gain_db, phase_deg = (
        random.uniform(-1.5, 1.5, 41).round(2),
        random.uniform(-180, 180, 41).round(1),
    )
    table = "".join(f"{n + 1},{gain_db[n]},{phase_deg[n]}\n" for n in reversed(range(41)))
    path = saved(tmp_path, "element,Gain [dB],Phase (deg)\n" + table)
    calibration = load_calibration(path, paper.array, pgui.Hardware()).hardware.calibration
    hardware = replace(
        pgui.Hardware().with_preset(preset),
        code_direction=direction,
        phase_sign=sign,
        calibration=calibration,
    )
    result = pgui.solve(replace(paper.with_beam(center_deg=15), hardware=hardware))
    rows = rows_of(weights_csv(result))
    turn = sign * step_deg * numbers(rows, "phase_code") + phase_deg
    at_ports = (
        amplitude(numbers(rows, "amplitude_code"))
        * 10 ** (gain_db / 20)
        * np.exp(1j * np.radians(turn))
    )
    g0, sll = oracle.figures(oracle.line_gain(paper.array.coordinates_wl, at_ports), 20, 15, 3.5)
    assert (g0, sll) == pytest.approx((result.g0_dbi, result.sll_db), abs=0.01)
    assert g0 > 7 and sll <= -24.99
    assert (
        0 <= numbers(rows, "phase_code").min() <= numbers(rows, "phase_code").max() < 360 / step_deg
    )
    assert preset != "adar1000" or (rows[5]["chip"], rows[5]["channel"]) == ("2", "2")


def test_the_pattern_export(paper, named):
    result = pgui.solve(paper)
    rows = rows_of(pattern_csv(result))
    expected = oracle.line_gain(
        paper.array.coordinates_wl, result.weights, numbers(rows, "theta_deg")
    )
    assert numbers(rows, "directivity_dbi") == pytest.approx(oracle.db(expected), abs=1e-4)
    assert list(rows_of(pattern_csv(named))[0])[2:] == ["realized_dbi", "cross_polar_dbi"]


@pytest.mark.parametrize(
    ("broken", "error"),
    [
        ("os.fsync", OSError(28, "No space left on device")),
        ("pathlib.Path.replace", PermissionError(13, "Access is denied")),
    ],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, broken, error):
    def fail(*_):
        raise error

    path = saved(tmp_path, "old")
    monkeypatch.setattr(broken, fail)
    with pytest.raises(pgui.InputError, match=f"file.csv cannot be written: {error.strerror}"):
        files.write_bytes(path, b"new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("file.csv", "old")]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_written_in_place_and_its_failure_is_named(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as reader:
        files.write_bytes(pipe, b"weights")
        assert reader.read() == b"weights"
        with (
            pytest.raises(pgui.InputError, match="pipe cannot be written"),
            files.replacing(pipe) as stream,
        ):
            reader.close()
            stream.write(b"more")
    assert pipe.is_fifo()
    assert list(tmp_path.iterdir()) == [pipe]
