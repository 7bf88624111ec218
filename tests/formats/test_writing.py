"""Outputs in folders that refuse them, after a kill, and on streams that lack Greek."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import pgui
from pgui.cli import main
from pgui.formats import drafts, files

SOLVE = ["solve", "--uniform", "4", "--beamwidth", "40"]


@pytest.mark.parametrize("number", [errno.EACCES, errno.EROFS])
def test_a_read_only_folder_is_named(tmp_path, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(pgui.InputError, match=r"its folder, .* is read-only") as error:
        files.write_bytes(tmp_path / "w.csv", b"")
    assert "another program" not in str(error.value)


def test_a_read_only_folder_is_refused_before_the_solve(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert main([*SOLVE, "--out", str(tmp_path / "w.csv")]) == 2
    assert "is read-only" in capsys.readouterr().err


def test_only_abandoned_drafts_are_cleared(tmp_path):
    dies = (
        "import os, sys, pathlib; from pgui.formats import files\n"
        "with files.replacing(pathlib.Path(sys.argv[1])): os._exit(9)"
    )
    root = Path(pgui.__file__).parents[1]
    subprocess.run([sys.executable, "-c", dies, tmp_path / "w.csv"], cwd=root, check=False)
    assert len(list(tmp_path.iterdir())) == 1
    elsewhere, old = (
        tmp_path / ".pgui-00000000-1-0123456789ab.tmp",
        tmp_path / ".pgui-0123456789ab.tmp",
    )
    kept = {drafts.new_name(tmp_path), elsewhere, tmp_path / ".pgui-notes.tmp"}
    for path in (*kept, old):
        path.touch()
    os.utime(old, (0, 0))
    files.write_bytes(tmp_path / "w.csv", b"")
    assert set(tmp_path.iterdir()) == {*kept, tmp_path / "w.csv"}


def test_greek_is_spelled_out_where_a_stream_lacks_it(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    main(["inspect", "--patterns", str(Path(__file__).parents[1] / "data/inputs/reference")])
    assert "theta from -90° to 90°" in stream.buffer.getvalue().decode("cp1252")


def test_without_clarabel_only_the_rivals_are_refused(monkeypatch, capsys):
    for name in [name for name in sys.modules if name.startswith("pgui.synthesis.rivals.")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "clarabel", None)
    assert main([*SOLVE, "--bound"]) == 0
    assert main([*SOLVE, "--method", "sbps1"]) == 2 and "Clarabel" in capsys.readouterr().err
    design = pgui.Design(pgui.Array.uniform(4), pgui.Beam(40))
    ours, rival = pgui.compare(design, ["auto", "pgps1"]).rows
    assert ours.result.met and "Clarabel" in rival.refusal


@pytest.mark.parametrize(
    "text",
    [
        "amplitude\n1\n0.5\n",
        "1\n0.5\n",
        "weight\n1\n-0.5\n",
        "element,gain_db\n1,0\n2,-1\n",
        "element,gain_db,phase_deg\n1,0,\n2,-1,\n",
    ],
)
def test_a_table_with_no_phases_gets_a_note(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    two = pgui.Array.uniform(2)
    with pytest.warns(UserWarning, match="no phase"):
        pgui.read_weights(tmp_path / "t.csv", two)
    if "gain" in text:
        with pytest.warns(UserWarning, match="no phase"):
            pgui.read_hardware(pgui.Hardware(), two, calibration=tmp_path / "t.csv")
