"""States from Touchstone files and by voltage, and each frequency's own states over a band."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import pgui
from tests import oracle

LINE = pgui.Array.uniform(12).with_frequency(3e9)
HERTZ = np.linspace(2.7e9, 3.3e9, 7)
BAND = 2.8e9, 3.2e9
BEAM = pgui.Beam(25, center_deg=15, sll_db=-18)


def shifter(code, hertz):
    """Half a delay line: its steps grow with frequency. A cable lies behind it."""
    steps = -11.25 * code * (0.5 + 0.5 * hertz / 3e9)
    return (0.7 + 0.02 * np.sin(code)) * np.exp(1j * np.radians(steps - 1.7e-6 * hertz))


def attenuator(code, hertz):
    return 10 ** (-code * hertz / 3e9 / 20) * np.exp(0.01j * code)


def write_states(folder, name, part, count):
    folder.mkdir(exist_ok=True)
    for code in range(count):
        s21 = [(hertz, part(code, hertz)) for hertz in HERTZ]
        rows = "".join(f"{f:.0f} 0 0 {z.real:.12f} {z.imag:.12f} 0 0 0 0\n" for f, z in s21)
        (folder / f"{name(code)}.s2p").write_text("# Hz S RI R 50\n" + rows)
    return folder


def read(states, array=LINE, **answers):
    with pytest.warns(UserWarning):
        return pgui.read_hardware(pgui.Hardware(), array, states=states, **answers)


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    write_states(folder, "phase_{:02d}".format, shifter, 32)
    write_states(folder, "att_{}".format, attenuator, 24)
    return read([folder / "phase_00.s2p", folder / "att_3.s2p"])


def written(result, path):
    pgui.write_weights(path, result)
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.slow
def test_the_verdict_is_of_each_frequencys_own_states(board, tmp_path):
    design = pgui.Design(LINE, replace(BEAM, transition_deg=14), board, band_hz=BAND)
    result = pgui.solve(design)
    rows, theta = written(result, tmp_path / "w.csv"), np.linspace(-90, 90, 3601)
    lowest, highest = [], []
    for hertz in np.linspace(*BAND, 21):
        w = np.array(
            [
                attenuator(int(r["amplitude_code"]), hertz) * shifter(int(r["phase_code"]), hertz)
                for r in rows
            ]
        )
        x = LINE.coordinates_wl[:, 0] * hertz / 3e9
        power = (w.conj() @ np.sinc(2 * (x[:, None] - x)) @ w).real
        gain = abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians(theta)), x)) @ w) ** 2 / power
        lowest.append(gain[abs(theta - 15) <= 12.5].min())
        g0_dbi, sll_db = oracle.figures(gain, 25, 15, 14, theta)  # lobes in the transition too
        highest.append(10 ** ((g0_dbi + sll_db) / 10))
    assert result.met and result.g0_dbi == pytest.approx(oracle.db(min(lowest)), abs=0.01)
    assert result.sll_db == pytest.approx(oracle.db(max(highest) / min(lowest)), abs=0.05)
    pgui.save_design(tmp_path / "d.pgui", design, result)
    reopened = pgui.open_design(tmp_path / "d.pgui")[1]
    loaded = pgui.evaluate(design, pgui.read_weights(tmp_path / "w.csv", LINE))
    assert [reopened.sll_db, loaded.sll_db] == pytest.approx([result.sll_db] * 2, abs=1e-6)


def test_the_states_follow_the_arrays_frequency(board):
    (table,) = pgui.Design(LINE.with_frequency(3.25e9), BEAM, board).hardware.phase_states
    assert table.factors(0) == pytest.approx(shifter(np.arange(32), 3.25e9), abs=1e-6)
    with pytest.raises(pgui.InputError, match=r"from 2.7 to 3.3 GHz.*not known at 3.4 GHz"):
        pgui.Design(LINE, BEAM, board, band_hz=(3e9, 3.4e9))


@pytest.mark.parametrize(
    "name",
    ["{:05b}".format, "state 0x{:02X}".format, "dut2_3GHz_s{}".format, lambda n: f"{11.25 * n}deg"],
)
def test_names_that_tell_the_code(tmp_path, name):
    (table,) = read(write_states(tmp_path, name, shifter, 32)).phase_states
    assert table.factors(0) == pytest.approx(shifter(np.array(table.codes), 3e9), abs=1e-6)


def test_a_file_for_each_channel_and_state(tmp_path):
    for channel in (1, 2):
        write_states(
            tmp_path, f"ch{channel}_ps{{}}".format, lambda c, f, k=channel: shifter(c, f) / k, 4
        )
    first, second = read(tmp_path, pgui.Array.uniform(2).with_frequency(3e9)).phase_states
    assert first.factors(0) == pytest.approx(2 * second.factors(0))


def test_a_table_with_a_column_of_frequencies(tmp_path, board):
    rows = [(code, f / 1e6, shifter(code, f)) for code in range(32) for f in HERTZ]
    text = "".join(f"{code},{f},{z.real},{z.imag}\n" for code, f, z in rows)
    (tmp_path / "s.csv").write_text("phase_code,Freq (MHz),re,im\n" + text)
    (table,), (files,) = read(tmp_path / "s.csv").phase_states, board.phase_states
    assert table.at_frequency(2.83e9).factors(0) == pytest.approx(
        files.at_frequency(2.83e9).factors(0)
    )


@pytest.mark.parametrize("name", ["vc_{:.1f}V".format, lambda v: f"{v:.1f}V".replace(".", "p")])
def test_the_weights_file_gives_the_control_voltage(tmp_path, name):
    folder = write_states(tmp_path / "s", lambda n: name(n / 2 - 8), shifter, 32)
    result = pgui.solve(pgui.Design(LINE, replace(BEAM, sll_db=None), read(folder)))
    rows = written(result, tmp_path / "w.csv")
    by_volts = shifter(np.array([2 * (float(row["phase_volts"]) + 8) for row in rows]), 3e9)
    assert np.angle(by_volts / result.weights) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (lambda n: f"{n * n}deg", "tell no codes"),
        (lambda n: f"{n}.5", "fractions with no unit"),
        (lambda n: "abcd"[n], "named in several ways"),
        ("ch{}".format, "do not tell the states apart"),
    ],
)
def test_names_that_tell_none(tmp_path, name, cause):
    with pytest.raises(pgui.InputError, match=cause):
        pgui.read_hardware(pgui.Hardware(), LINE, states=write_states(tmp_path, name, shifter, 4))
