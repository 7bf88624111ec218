"""The command line as Windows runs it: in processes, with pipes and locks. See .ci/windows."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
PGUI = [sys.executable, "-m", "pgui"]
BEAM = ["--beamwidth", "20", "--center", "20"]
SOLVE = ["solve", "--patterns", str(INPUTS / "reference"), *BEAM]


def run(*words, folder=None):
    done = subprocess.run([*PGUI, *words], capture_output=True, cwd=folder, check=False)
    out, err = (text.decode("cp1252") for text in (done.stdout, done.stderr))
    assert "Traceback" not in err, err
    return done.returncode, out, err


def test_this_is_windows():
    assert sys.platform == "win32"


def test_a_solve_is_saved_and_opened_in_a_folder_with_blanks_and_greek(tmp_path):
    folder = tmp_path / "my θ beams"
    folder.mkdir()
    code, out, _ = run(*SOLVE, "--json", "--out", "w.csv", "--save", "d.pgui", folder=folder)
    assert code == 0 and json.loads(out)["g0_dbi"] == pytest.approx(10.30, abs=0.01)
    code, out, _ = run("evaluate", "d.pgui", "--weights", "w.csv", "--json", folder=folder)
    assert code == 0 and json.loads(out)["g0_dbi"] == pytest.approx(10.30, abs=0.01)
    assert sorted(path.name for path in folder.iterdir()) == ["d.pgui", "w.csv"]


def test_codes_and_the_bound():
    words = "solve --uniform 16 --beamwidth 30 --sll -20 --preset generic-6bit --bound --json"
    code, out, _ = run(*words.split())
    result = json.loads(out)
    assert code == 0 and result["g0_dbi"] <= result["bound_dbi"] < result["g0_dbi"] + 0.5


def test_wildcards_and_greek_letters_in_a_pipe():
    code, out, _ = run("inspect", "--patterns", str(INPUTS / "reference" / "p*.csv"))
    assert code == 0 and "4 ports, theta from -90°" in out and "\\u" not in out


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*PGUI, *SOLVE], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        err = child.stderr.read().decode("cp1252")
    assert child.returncode == 141 and "Traceback" not in err and "Exception" not in err


def test_a_locked_output_leaves_everything_as_it_was(tmp_path):
    (tmp_path / "w.csv").write_text("old")
    with (tmp_path / "w.csv").open():
        code, _, err = run(*SOLVE, "--out", "w.csv", "--pattern-out", "p.csv", folder=tmp_path)
    assert code == 2 and "open in another program" in err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("w.csv", "old")]


def test_the_draft_of_a_killed_process_is_cleared(tmp_path):
    from pgui.formats import files

    writes = (
        "import time, pathlib; from pgui.formats import files\n"
        "with files.replacing(pathlib.Path('w.csv')): time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", writes], cwd=tmp_path) as child:
        while not list(tmp_path.iterdir()) and child.poll() is None:
            time.sleep(0.1)
        files.write_bytes(tmp_path / "a.csv", b"")
        names_while_it_ran = len(list(tmp_path.iterdir()))
        child.kill()
    files.write_bytes(tmp_path / "a.csv", b"")
    assert names_while_it_ran == 2 and [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_a_rival_method_runs_or_names_clarabel():
    code, _, err = run("solve", "--uniform", "8", "--beamwidth", "30", "--method", "pgps1")
    assert code == 0 or (code == 2 and "Clarabel" in err)
