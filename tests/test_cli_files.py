"""The command line's tables, wildcards and outputs."""

import csv
import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pgui as api
from pgui.antenna.arrays import DualPolarized, Subarrays
from pgui.examples import NEC2_FOLDER
from pgui.formats.results.edit_sources import edit_sources_text
from tests.test_cli import pgui  # noqa: F401 (a fixture)

# ruff: noqa: F811
TABLES = Path(__file__).parent / "data" / "tables"
BEAM = "--beamwidth 20 --center 20"


def column(path, key, delimiter=","):
    with open(path, newline="", encoding="utf-8") as file:  # noqa: PTH123
        return [row[key] for row in csv.DictReader(file, delimiter=delimiter)]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("weights-row-labels", ""),
        ("weights-negative-amplitude", "--unit dB"),
        ("complex", ""),
        ("magnitude", ""),
    ],
)
def test_weights_tables_give_their_gain(pgui, name, flags):
    command = f"evaluate --uniform 4 {BEAM} --json {flags} --weights"
    code, figures, _ = pgui(command, TABLES / f"{name}.csv")
    assert code == 0 and figures["g0_dbi"] == pytest.approx(4.45, abs=0.011)


def test_unclear_units_name_their_flag(pgui):
    code, _, err = pgui(
        f"evaluate --uniform 4 {BEAM} --weights", TABLES / "weights-negative-amplitude.csv"
    )
    assert code == 2 and "Is it dB or linear" in err and "--unit" in err
    code, _, err = pgui(f"solve {BEAM} --frequency 3GHz --positions", TABLES / "no_unit.csv")
    assert code == 2 and "column x names no unit" in err and "--unit" in err


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("positions-total-row", "", "line 6 (Total, 300)"),
        ("prefixed", "--unit m", "--unit m had no effect"),
        ("no_unit", "--unit m", ""),
    ],
)
def test_positions_tables_give_four_elements(pgui, name, flags, said):
    command = f"solve {BEAM} --frequency 3GHz --out w.csv {flags} --positions"
    code, _, err = pgui(command, TABLES / f"{name}.csv")
    assert code == 0 and said in err
    assert np.array(column("w.csv", "x_wl"), float) == pytest.approx(np.arange(4) / 2, rel=1e-3)


def test_a_calibration_by_chip_and_channel(pgui):
    command = f"solve --uniform 8 {BEAM} --preset adar1000 --out w.csv --calibration"
    code, _, err = pgui(command, TABLES / "calibration-chip-channel.csv")
    assert code == 0 and "taken as linear" in err
    at_port, set_to = (np.array(column("w.csv", k), float) for k in ("phase_deg", "phase_code_deg"))
    assert (at_port - set_to) % 360 == pytest.approx(range(10, 90, 10))


def test_states_and_a_map_are_used_and_never_overwritten(pgui):
    Path("s.csv").write_text("amplitude_code,gain_db\n9,0\n3,-2.2\n40,-5\n7,-9\n")
    Path("m.csv").write_text("element,channel\n1,2\n2,1\n3,4\n4,3\n")
    command = f"solve --uniform 4 {BEAM} --states s.csv --channel-map m.csv --out"
    assert pgui(f"{command} w.csv")[0] == 0
    assert set(column("w.csv", "amplitude_code")) <= {"9", "3", "40", "7"}
    assert column("w.csv", "channel") == ["2", "1", "4", "3"]
    assert pgui(f"{command} s.csv")[0] == pgui(f"{command} m.csv")[0] == 2
    assert "has no effect" in pgui(f"{command} w.csv --code-direction gain")[2]


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("locked", ["w.csv", "p.csv", "d.pgui"])
def test_a_locked_file_leaves_every_output_as_it_was(pgui, monkeypatch, locked, links):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    names, move = ["d.pgui", "p.csv", "w.csv"], Path.replace
    for name in names:
        Path(name).write_text("old")
    monkeypatch.setattr(Path, "replace", lambda a, b: refuse() if b.name == locked else move(a, b))
    if not links:
        monkeypatch.setattr(os, "link", refuse)
    outputs = "--out w.csv --edit-sources new.txt --pattern-out p.csv --save d.pgui"
    code, _, err = pgui(f"solve --uniform 4 {BEAM} {outputs}")
    assert code == 2 and f"{locked} cannot be written" in err
    assert {path.name: path.read_text() for path in Path().iterdir()} == dict.fromkeys(names, "old")


def test_wildcards_are_expanded_and_brackets_are_not(pgui):
    Path("run [1]").mkdir()
    for name in ("a.csv", "b.csv"):
        shutil.copy(TABLES / "magnitude.csv", Path("run [1]") / name)
    command = f"evaluate --uniform 4 {BEAM} --weights"
    assert pgui(command, "run [1]/a.*")[0] == 0
    assert "matches a.csv, b.csv, where one file" in pgui(command, "run [1]/?.csv")[2]
    assert "No file matches" in pgui(command, "*.xlsx")[2]
    pgui(f"solve {BEAM} --out w.csv --patterns", NEC2_FOLDER / "*.ffd")
    assert [name.split("_")[-1] for name in column("w.csv", "port")] == list(map(str, range(1, 13)))


def test_the_beam_files_are_written_with_the_others(pgui):
    command = f"solve --grid 4x2 {BEAM} --frequency 3GHz --element 3gpp --ffd-out b.ffd"
    assert pgui(f"{command} --msi-out b.msi")[0] == 0
    assert "HORIZONTAL 360" in Path("b.msi").read_text()
    assert api.import_patterns("b.ffd").frequency_hz == 3e9


def test_edit_sources_list_every_port_that_hfss_has(pgui):
    command = f"{BEAM} --ports 3-8 --json --patterns"
    _, solved, _ = pgui(f"solve --edit-sources s.txt {command}", NEC2_FOLDER)
    sizes = dict(zip(*(column("s.txt", k, "\t") for k in ("Source", "Magnitude")), strict=True))
    fed = {name for name, size in sizes.items() if size != "0W"}
    assert len(sizes) == 12 and fed == {f"NEC2_dipole{n}:1" for n in range(3, 9)}
    _, judged, _ = pgui(f"evaluate --weights s.txt {command}", NEC2_FOLDER)
    assert judged["g0_dbi"] == pytest.approx(solved["g0_dbi"])


def test_edit_sources_feed_each_element_of_a_subarray(tmp_path, dipoles):
    result = api.solve(api.Design(Subarrays(dipoles, (2, 1), tilt_deg=10), api.Beam(20, 10)))
    path = tmp_path / "s.csv"
    path.write_bytes(edit_sources_text(result, path))
    alone = api.evaluate(replace(result.design, array=dipoles), api.read_weights(path, dipoles))
    assert alone.g0_dbi == pytest.approx(result.g0_dbi)
    assert api.read_weights(path, result.design.array) == pytest.approx(result.weights)
    with pytest.raises(api.InputError, match="dividers cannot feed"):
        api.read_weights(path, Subarrays(dipoles, (2, 1)))


@pytest.mark.parametrize("name", ["w.csv", "s.txt"])
def test_both_polarizations_round_trip_in_any_order(tmp_path, name):
    array = DualPolarized(Subarrays(api.Array.grid(3, 2), (1, 2)))
    weights = np.linspace(0.5, 1, 6) * np.exp(1j * np.arange(6))
    result, path = api.evaluate(api.Design(array, api.Beam(20)), weights), tmp_path / name
    api.write_weights(path, result)
    data = path.read_bytes() if name == "w.csv" else edit_sources_text(result, path)
    header, *rows = data.splitlines(keepends=True)
    path.write_bytes(b"".join([header, *rows[::-1]]))
    assert api.read_weights(path, array) == pytest.approx(weights)
