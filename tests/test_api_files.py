"""The public functions that read tables and write beams."""

import numpy as np
import pytest

import pgui
from pgui.examples import NEC2_FOLDER
from tests.test_cli_files import TABLES


def test_keywords_answer_what_a_table_leaves_unclear():
    with pytest.raises(pgui.InputError, match="names no unit"):
        pgui.read_positions(TABLES / "no_unit.csv", 3e9)
    array = pgui.read_positions(TABLES / "no_unit.csv", 3e9, unit="m")
    assert array.coordinates_wl[:, 0] == pytest.approx(np.arange(4) / 2, rel=1e-3)
    weights = pgui.read_weights(TABLES / "weights-negative-amplitude.csv", array, unit="dB")
    assert abs(weights) == pytest.approx([0.5, 1, 1, 0.5], abs=0.002)


def test_what_was_passed_over_is_a_warning():
    with pytest.warns(UserWarning, match="Total, 300"):
        assert len(pgui.read_positions(TABLES / "positions-total-row.csv", 3e9)) == 4


def test_a_boards_files(tmp_path):
    (tmp_path / "s.csv").write_text("gain_code,gain_db,phase_deg\n127,0,0\n10,-15,4\n")
    hardware = pgui.read_hardware(
        pgui.Hardware().with_preset("adar1000"),
        pgui.Array.uniform(8),
        states=tmp_path / "s.csv",
        calibration=TABLES / "calibration-chip-channel.csv",
    )
    assert hardware.amplitude_states == (pgui.StateTable((127, 10), (0, -15), (0, 4)),)
    assert [phase_deg for _, phase_deg in hardware.calibration] == list(range(10, 90, 10))


def test_a_table_of_positions_finds_the_imported_ports(tmp_path, dipoles):
    rows = zip(dipoles.ports, dipoles.coordinates_wl[:, 0], strict=True)
    lines = [f"{port},{x_wl}" for port, x_wl in rows]
    (tmp_path / "p.csv").write_text("\n".join(["port,x", *reversed(lines)]))
    array = pgui.import_patterns(
        NEC2_FOLDER, frequency_hz=dipoles.frequency_hz, positions=tmp_path / "p.csv", unit="wl"
    )
    assert array.coordinates_wl[:, 0] == pytest.approx(dipoles.coordinates_wl[:, 0])


def test_a_beam_is_written_for_other_tools(tmp_path):
    array = pgui.Array.grid(4, 2, element=pgui.ThreeGpp(), frequency_hz=3e9)
    result = pgui.evaluate(pgui.Design(array, pgui.Beam(20)), np.ones(8))
    pgui.write_ffd(tmp_path / "b.ffd", result)
    pgui.write_msi(tmp_path / "b.msi", result)
    assert pgui.import_element(tmp_path / "b.ffd", port=0).patterns.frequency_hz == 3e9
    assert "VERTICAL 360" in (tmp_path / "b.msi").read_text()
