import json
from dataclasses import replace

import pytest

import pgui
from pgui.cli import main

FLAGS = "--uniform 24 --beamwidth 20 --sll -18 --amplitude-error 0.3 --phase-error 2"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words):
        code = main([*words.split(), "--json"])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return run


def test_the_command_line_solves_saves_and_tries_other_errors(command):
    code, solved = command(f"solve {FLAGS} --yield 90 --save a.pgui")
    assert code == 0 and solved["share_met"] >= 0.9
    assert command("tolerance a.pgui")[1]["share_met"] >= 0.9
    worse = command("tolerance a.pgui --phase-error 6")[1]
    assert worse["share_met"] < 0.5 and worse["g0_dbi"] == pytest.approx(solved["g0_dbi"])
    assert "share_met" not in command("solve a.pgui --yield 0")[1]


@pytest.mark.parametrize("name", ["solve", "tolerance"])
def test_the_largest_errors_do_allow_it_and_larger_ones_do_not(command, name):
    code, data = command(f"{name} --uniform 12 --beamwidth 20 --sll -30 --yield 90")
    assert code == 3 and not data["met"]
    largest, design = (
        data["largest_errors"],
        pgui.Design(pgui.Array.uniform(12), pgui.Beam(20, 0, -30)),
    )
    for factor, met in ((1, True), (1.3, False)):
        asked = pgui.Yield(0.9, factor * largest["amplitude_db"], factor * largest["phase_deg"])
        assert pgui.solve(replace(design, yield_request=asked)).met == met


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "need --yield"),
        ("--yield 100", "from 1% to 99.9%, not 100"),
        ("--yield 0.9", "from 1% to 99.9%, not 0.9"),
        ("--yield 90 --dead 95", "dead elements"),
        ("--yield 90 --method sbps1", "knows no share of builds"),
    ],
)
def test_bad_requests_are_refused(command, flags, words):
    code, message = command(f"solve {FLAGS} {flags}")
    assert code == 2 and words in message


@pytest.mark.parametrize("study", ["sweep --over center --values 0,20", "codebook --sector -20,20"])
def test_every_beam_of_a_study_holds(command, study):
    assert command(f"{study} {FLAGS} --yield 90 --save a.pgui")[0] == 0
    (done,) = pgui.open_studies("a.pgui").values()
    assert len(done.results) >= 2 and all(result.share_met >= 0.9 for result in done.results)
