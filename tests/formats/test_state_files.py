"""Files of measured states, and the way from them to a board."""

import re
from dataclasses import replace
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pgui
from pgui.formats.inputs.hardware_files import load_hardware
from pgui.formats.tables.columns import TableChoices, UnclearTableError
from pgui.formats.tables.table import write_csv
from pgui.hardware.codes import States, StateSpace
from tests import oracle
from tests.formats.test_table_reading import workbook

TWO = pgui.Array.uniform(2)
MANUAL = (Path(__file__).parents[2] / "docs" / "hardware.md").read_text(encoding="utf-8")
CODES = range(8)


def level(code):
    return 10 ** (-1.9 * code / 20) * np.exp(0.05j * code)


def turn(code):
    return (1 + 0.05 * np.sin(code)) * np.exp(-0.78j * code)


def own(port):
    return (0.4, 0.3j)[port]


def polar(value):
    return 20 * np.log10(abs(value)), np.angle(value, True)


@pytest.fixture
def load(tmp_path):
    def run(*tables, array=TWO, **answers):
        paths = [tmp_path / f"s{number}.csv" for number in range(len(tables))]
        for path, (header, rows) in zip(paths, tables, strict=True):
            write_csv(path, header.split(","), rows)
        return load_hardware(pgui.Hardware(), array, None, paths, None, TableChoices(**answers))

    return run


def assert_gives(hardware, truth):
    """Every pair of codes on both ports, up to one common factor."""
    space, ratios = StateSpace(hardware, np.arange(2)), []
    for places in product(CODES, CODES):
        states = States(*(np.full(2, place) for place in places))
        for port, (a, p, weight) in enumerate(
            zip(*space.codes(states), space.weights(states), strict=True)
        ):
            ratios.append(weight / truth(port, a, p))
    assert ratios == pytest.approx([ratios[0]] * 128)


LEVELS = [(code, *polar(level(code))) for code in CODES]
TURNS = [(code, *polar(turn(code))) for code in CODES]
BOTH = "amplitude_code,phase_code,gain_db,phase_deg"
CROSS = [(a, 3) for a in CODES] + [(1, p) for p in CODES]


@pytest.mark.parametrize(
    "tables",
    [
        [(BOTH, [(c, None, *r) for c, *r in LEVELS] + [(None, *row) for row in TURNS])],
        [
            (
                "Part,Code,S21 Gain (dB),S21 Phase (°)",
                [("Attenuator", *row) for row in LEVELS] + [("Phase shifter", *r) for r in TURNS],
            )
        ],
        [
            ("Atten code,Attenuation (dB),Phase (deg)", [(hex(c), -g, p) for c, g, p in LEVELS]),
            ("Phase state,re,im", [(c, turn(c).real, turn(c).imag) for c in CODES]),
        ],
        [("code,gain_db,phase_deg", TURNS), ("code,gain_db,phase_deg", LEVELS)],
        [(BOTH, [(a, p, *polar(level(a) * turn(p))) for a, p in CROSS])],
        [(BOTH, [(a, p, *polar(level(a) * turn(p))) for a, p in product(CODES, CODES)])],
    ],
)
def test_states_for_all_channels_in_each_form(load, tables):
    hardware = load(*tables).hardware
    assert_gives(hardware, lambda _, a, p: level(a) * turn(p))
    assert hardware.concerns == ()
    assert hardware.usable_range_db == pytest.approx(7 * 1.9)


def through(port, a, p):
    return own(port) * level(a) * turn(p)


PORTS_AND_CODES = list(product((1, 0), CODES))


@pytest.mark.parametrize(
    "rows",
    [
        [(n, a, p, *polar(through(n, a, p))) for n in (1, 0) for a, p in CROSS],
        [(n, c, None, *polar(through(n, c, 3))) for n, c in PORTS_AND_CODES]
        + [(n, None, c, *polar(through(n, 1, c))) for n, c in PORTS_AND_CODES],
        [(n, c, None, *polar(level(c))) for n, c in PORTS_AND_CODES]
        + [(n, None, c, *polar(own(n) * turn(c))) for n, c in PORTS_AND_CODES],
        [(n, c, None, *polar(own(n) * level(c))) for n, c in PORTS_AND_CODES]
        + [("all", None, *row) for row in TURNS],
    ],
)
def test_a_channels_own_gain_and_phase_count_once(load, rows):
    assert_gives(load((f"channel,{BOTH}", rows)).hardware, through)


def test_columns_for_each_channel(load):
    header = "gain_code,Ch2 gain (dB),Ch2 phase (deg),Ch1 gain (dB),Ch1 phase (deg)"
    rows = [(c, *polar(own(1) * level(c)), *polar(own(0) * level(c))) for c in CODES]
    assert_gives(load((header, rows), ("phase_code,gain_db,phase_deg", TURNS)).hardware, through)


def test_pairs_that_are_no_product_are_a_concern(load):
    rows = [(a, p, *polar(level(a) * turn(p) + 0.05 * (a > 3))) for a, p in product(CODES, CODES)]
    assert "rms from the product" in load((BOTH, rows)).hardware.concerns[0]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([("phase_code,gain_db,phase_deg", TURNS + TURNS[:1])], "lines 2 and 10: the same code"),
        ([("phase_code,gain_db,phase_deg", [(1.5, 0, 0)])], "line 2, column phase_code"),
        ([(BOTH, [(0, None, 0, 0), (None, None, 0, 0)])], "line 3: the row has no code"),
        ([(BOTH, [(c, c, g, p) for c, g, p in LEVELS])], "do not tell what each part does"),
        ([("port,phase_code,phase_deg", [(1, 0, 0), (1, 1, 9)])], "no row for the port 2"),
        ([("phase_code,gain_db,phase_deg", TURNS)] * 2, "an earlier file has too"),
        (
            [(f"port,{BOTH}", [(1, 0, None, 0, 0), (2, None, 0, 0, 0)])],
            "no amplitude states for the port 2",
        ),
    ],
)
def test_bad_states(load, tables, message):
    with pytest.raises(pgui.InputError, match=rf"s\d\.csv.*{message}"):
        load(*tables)


def test_a_table_that_could_be_either_part_is_a_question(load):
    table = ("code,gain_db,phase_deg", [(0, 0, 0), (1, -1, 20)])
    with pytest.raises(UnclearTableError, match="attenuator's codes or a phase shifter's"):
        load(table)
    assert load(table, columns={"phase_code": "code"}).hardware.phase_states[0].codes == (0, 1)


def test_a_workbook_with_a_sheet_for_each_part(tmp_path):
    header = ("code", "gain_db", "phase_deg")
    path = workbook(tmp_path / "s.xlsx", Attenuator=[header, *LEVELS], Phase=[header, *TURNS])
    loaded = load_hardware(pgui.Hardware(), TWO, None, [path], None, TableChoices())
    assert_gives(loaded.hardware, lambda _, a, p: level(a) * turn(p))


class Board:
    """Two ADAR1000s behind pyadi-iio's names, wired as on the Phaser, with uneven states."""

    WIRING = ((7, 8, 5, 6), (3, 4, 1, 2))

    def __init__(self):
        self.devices = {
            chip: SimpleNamespace(channels=[SimpleNamespace() for _ in range(4)]) for chip in (1, 2)
        }
        self.weights = np.zeros(8, complex)

    @staticmethod
    def response(chip, channel, gain, attenuator, state):
        size = (0.01 + gain / 127) ** 0.6 * (0.18 if attenuator else 1) * (1 - 0.04 * channel)
        degrees = 2.8125 * state + 0.1 * gain + 35 * attenuator + 50 * chip + 17 * channel
        return size * (1 + 0.04 * np.cos(state * np.pi / 32)) * np.exp(1j * np.radians(degrees))

    def latch_rx_settings(self):
        for chip, channel in product((1, 2), range(4)):
            set_to = self.devices[chip].channels[channel]
            state = round(set_to.rx_phase / 2.8125) % 128
            response = self.response(chip, channel, set_to.rx_gain, set_to.rx_attenuator, state)
            self.weights[self.WIRING[chip - 1][channel] - 1] = set_to.rx_enable * response


@pytest.mark.parametrize("off", [(), (0,)])
def test_the_manuals_example_gives_a_board_the_beam_that_was_judged(tmp_path, off):
    blocks = re.findall(r"```\w*\n(.*?)```", MANUAL, re.DOTALL)
    (tmp_path / "map.csv").write_text(next(b for b in blocks if b.startswith("element,chip")))
    swept = [(gain, bit, 0) for gain in range(128) for bit in (0, 1)]
    swept += [(127, 0, state) for state in range(1, 128)]
    write_csv(
        tmp_path / "states.csv",
        ["chip", "channel", "gain_code", "attenuator", "phase_code", "gain_db", "phase_deg"],
        [
            (chip, channel + 1, *codes, *polar(Board.response(chip, channel, *codes)))
            for chip, channel, codes in product((1, 2), range(4), swept)
        ],
    )
    array = pgui.Array.uniform(8, enabled=[n not in off for n in range(8)])
    part, files = pgui.Hardware().with_preset("adar1000"), [tmp_path / "states.csv"]
    hardware = load_hardware(
        part, array, tmp_path / "map.csv", files, None, TableChoices()
    ).hardware
    design = pgui.Design(array, pgui.Beam(30, 10, -25, 22), hardware)
    result = pgui.solve(design)
    pgui.write_weights(tmp_path / "w.csv", result)

    example, board = {}, Board()
    exec(next(block for block in blocks if "def load_beam" in block), example)
    example["load_beam"](board, tmp_path / "w.csv")
    assert board.weights / abs(board.weights).max() == pytest.approx(result.weights, abs=1e-6)
    assert result.met and oracle.line_figures(replace(result, weights=board.weights))[1] <= -24.99

    pgui.save_design(tmp_path / "d.pgui", design, result)
    opened, restored = pgui.open_design(tmp_path / "d.pgui")
    pgui.write_weights(tmp_path / "again.csv", restored)
    assert opened == design
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "w.csv").read_bytes()
