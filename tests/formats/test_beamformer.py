"""The beamformer's three files, read back by their real readers, give the beams' weights."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import pgui
from pgui import Array, Beam, Design, Hardware, InputError, StateTable
from tests import manual

CHANNEL_MAP = ((2, 3), (1, 2), (2, 1), (1, 4), (1, 1), (2, 4), (1, 3), (2, 2))
BOARD = Hardware(channel_map=CHANNEL_MAP).with_preset("generic-6bit")
BASE = Design(Array.uniform(8), Beam(30, sll_db=-14), BOARD)
RECEIVE = tuple((0.1 * port, 25.0 * port) for port in range(8))
NAMES = ['Left */ "a" \\', "=Δ ??/ `x` %n // 1", "Receive \\0"]


@pytest.fixture(scope="module")
def solved():
    designs = [BASE.with_beam(center_deg=at) for at in (-20, 5, 25)]
    designs[2] = replace(designs[2], hardware=replace(BOARD, calibration=RECEIVE))
    return pgui.solve_beams(dict(zip(NAMES, designs, strict=True)))


def assert_gives_the_weights(solved, amplitude, phase):
    """From codes (beams, channels in the board's order), by what the parts do with them."""
    ports = [sorted(CHANNEL_MAP).index(place) for place in CHANNEL_MAP]
    settings = 10 ** (-0.5 * np.array(amplitude) / 20) * np.exp(2j * np.pi * np.array(phase) / 64)
    weights = settings[:, ports]
    weights[2] *= [10 ** (db / 20) * np.exp(1j * np.radians(deg)) for db, deg in RECEIVE]
    for recovered, result in zip(weights, solved.results, strict=True):
        assert np.allclose(recovered / np.abs(recovered).max(), result.weights, atol=1e-12)


def rows_in(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("hexadecimal", [False, True])
def test_the_matrix(solved, tmp_path, hexadecimal):
    pgui.write_beamformer(tmp_path / "m.csv", solved, hexadecimal)
    rows = rows_in(tmp_path / "m.csv")
    assert list(rows[0])[:4] == [
        "index",
        "name",
        "chip1_ch1_amplitude_code",
        "chip1_ch1_phase_code",
    ]
    assert [row["name"] for row in rows] == [NAMES[0], f"'{NAMES[1]}", NAMES[2]]
    cells = [list(row.values())[2:] for row in rows]
    assert all(cell.startswith("0x") == hexadecimal for row in cells for cell in row)
    codes = np.array([[int(cell, 0) for cell in row] for row in cells])
    assert_gives_the_weights(solved, codes[:, ::2], codes[:, 1::2])


def output_of(folder, *commands):
    for command in commands:
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
def test_icarus_verilog_reads_the_memory_by_its_stated_layout(solved, tmp_path):
    pgui.write_beamformer(tmp_path / "beams.mem", solved)
    text = (tmp_path / "beams.mem").read_text(encoding="ascii")
    spans = {name: span for span, name in re.findall(r"(\[\d+:\d+\]) +(\w+):", text)}
    (tmp_path / "read.v").write_text(f"""
        module read; {re.search(r"reg .*;", text)[0]} integer n;
        initial begin
          $readmemh("beams.mem", words);
          for (n = 0; n < 24; n = n + 1)
            $display("%d %d", words[n]{spans["amplitude_code"]}, words[n]{spans["phase_code"]});
        end endmodule""")
    printed = output_of(tmp_path, ["iverilog", "-o", "read", "read.v"], ["vvp", "read"])
    codes = np.array(printed.split(), int).reshape(3, 8, 2)
    assert_gives_the_weights(solved, codes[..., 0], codes[..., 1])


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_gcc_reads_the_header_with_the_names_as_they_were(solved, tmp_path):
    for name in ("tx.h", "2 rx-table.h"):
        pgui.write_beamformer(tmp_path / name, solved)
    (tmp_path / "read.c").write_text(r"""
        #include <stdio.h>
        #include "tx.h"
        #include "2 rx-table.h"
        int main(void) {
          for (int b = 0; b < PGUI_TX_COUNT; b++) {
            puts(pgui_2_rx_table_names[b]);
            for (int c = 0; c < PGUI_TX_CHANNELS; c++) {
              unsigned word = pgui_tx_words[b][c];
              printf("%u %u ", PGUI_TX_AMPLITUDE_CODE(word), PGUI_TX_PHASE_CODE(word));
            }
            puts("");
          }
          return 0;
        }""")
    build = ["gcc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-o", "read", "read.c"]
    lines = output_of(tmp_path, build, [tmp_path / "read"]).splitlines()
    assert lines[::2] == NAMES
    codes = np.array([line.split() for line in lines[1::2]], int)
    assert_gives_the_weights(solved, codes[:, ::2], codes[:, 1::2])


def test_a_port_that_is_off_and_a_step_attenuator_have_bits(tmp_path):
    gains = [-1.5 * code - 12 * bit for bit in (0, 1) for code in range(8)]
    states = StateTable([*range(8)] * 2, gains, [0] * 16, [False] * 8 + [True] * 8)
    array = replace(Array.uniform(8), enabled=(False,) + (True,) * 7)
    hardware = Hardware(phase_bits=5, amplitude_states=(states,))
    solved = pgui.solve_beams({"A": Design(array, Beam(10, 10, -35), hardware)})
    pgui.write_beamformer(tmp_path / "a.mem", solved, allow_unmet=True)
    *remarks, last = (tmp_path / "a.mem").read_text().splitlines()
    fields = re.findall(r"\[(\d+:\d+)\] +(\w+):", "".join(remarks))
    assert dict(fields) == {
        "9:9": "enabled", "8:8": "attenuator", "7:5": "amplitude_code", "4:0": "phase_code",
    }  # fmt: skip
    words = np.array([int(word, 16) for word in last.split()])
    level_db = -1.5 * (words >> 5 & 7) - 12 * (words >> 8 & 1)
    weights = (words >> 9) * 10 ** (level_db / 20) * np.exp(2j * np.pi * (words & 31) / 32)
    assert (words[1:] >> 8 & 1).any()
    assert np.allclose(weights / np.abs(weights).max(), solved["A"].weights)


def test_a_part_with_no_codes_gets_its_setting_in_the_matrix_and_no_bits(tmp_path):
    solved = pgui.solve_beams({"A": replace(BASE, hardware=Hardware(phase_bits=6))})
    pgui.write_beamformer(tmp_path / "m.csv", solved)
    cells = np.array(list(rows_in(tmp_path / "m.csv")[0].values())[2:], float)
    weights = 10 ** (cells[::2] / 20) * np.exp(2j * np.pi * cells[1::2] / 64)
    assert np.allclose(weights, solved["A"].weights)
    with pytest.raises(InputError, match="The amplitude has no codes"):
        pgui.write_beamformer(tmp_path / "m.h", solved)


def test_an_unmet_beam_is_written_only_on_request(tmp_path):
    solved = pgui.solve_beams({"Good": BASE, "Greedy": replace(BASE, required_g0_dbi=20)})
    with pytest.raises(InputError, match="Not met: Greedy"):
        pgui.write_beamformer(tmp_path / "m.csv", solved)
    assert not list(tmp_path.iterdir())


class ChannelModel:
    """What pyadi-iio's channel does with a saved beam: 121 positions of gain code and phase."""

    def __init__(self):
        self.positions, self.rx_beam_state = [None] * 121, None

    def save_rx_beam(self, state, attenuator, gain, phase):
        assert not attenuator and 0 <= gain <= 127
        self.positions[state] = gain / 127 * np.exp(1j * np.radians(phase))


def test_the_manuals_example_fills_the_adar1000s_positions(tmp_path):
    design = replace(BASE, hardware=BOARD.with_preset("adar1000"))
    solved = pgui.solve_beams({f"At {at}": design.with_beam(center_deg=at) for at in (-10, 25)})
    pgui.write_beamformer(tmp_path / "m.csv", solved, hexadecimal=True)
    chips = {n: SimpleNamespace(channels=[ChannelModel() for _ in range(4)]) for n in (1, 2)}
    board, example = SimpleNamespace(devices=chips, latch_rx_settings=lambda: None), {}
    blocks = re.findall(r"```python\n(.*?)```", manual.text_of("beams.md"), re.DOTALL)
    exec(next(block for block in blocks if "def store_beams" in block), example)
    positions = example["store_beams"](board, tmp_path / "m.csv")
    example["select_beam"](board, positions["At 25"])
    channels = [chips[chip].channels[channel - 1] for chip, channel in CHANNEL_MAP]
    weights = np.array([each.positions[each.rx_beam_state] for each in channels])
    assert np.allclose(weights / np.abs(weights).max(), solved["At 25"].weights)
    assert np.angle(weights[4] / weights[3]) < 0  # where steer_rx(25) would raise the phase
