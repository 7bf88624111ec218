"""Small files in the layouts of real exports, each with its right value.

All are of one model: four x-polarized ports 0.5 λ apart at 3 GHz, with a gain of 4 cos θ + 0.01.
"""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import pgui
from pgui.cli import main

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
B = "--beamwidth 20 --center 20"
E = "solve --uniform 4 --element"
POLE = "solve --positions ticra-conical-pole/one.csv --element ticra-conical-pole/e.cut"
REALIZED, RELATIVE = (10.30, "realized"), (4.70, "cut-directivity")


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(INPUTS)

    def command(line):
        words = shlex.split(line)
        code = main(words + ["--json"] * (words[0] != "inspect"))
        out, err = capsys.readouterr()
        return code, json.loads(out) if out.startswith("{") else {}, out + err

    return command


def test_the_control_by_numpy_alone():
    """The best lowest gain over 10° to 30°, by brute force over symmetric tapers and pointings."""
    theta = np.radians(np.linspace(10, 30, 41))
    x = np.array([-0.75, -0.25, 0.25, 0.75])
    outer, aim = np.meshgrid(np.linspace(0.3, 1.2, 181), np.linspace(0.3, 0.4, 201))
    w = np.where(abs(x) > 0.5, outer[..., None], 1) * np.exp(-2j * np.pi * x * aim[..., None])
    field = w @ np.exp(2j * np.pi * np.outer(x, np.sin(theta)))
    gain = abs(field) ** 2 * (4 * np.cos(theta) + 0.01) / (abs(w) ** 2).sum(-1, keepdims=True)
    assert 10 * np.log10(gain.min(-1).max()) == pytest.approx(10.30, abs=0.01)


@pytest.mark.parametrize(
    ("line", "right", "said"),
    [
        (f"solve --patterns reference {B}", REALIZED, "4 ports"),
        (f"solve --patterns components-as-ports/eh-ev {B}", (4.70, "cut-directivity"), "4 ports"),
        (f"solve --patterns components-as-ports/cartesian {B}", RELATIVE, "4 ports"),
        (
            f"solve --patterns components-as-ports/h-v-files --columns hv=ludwig {B}",
            REALIZED,
            "4 p",
        ),
        (
            "solve --grid 4x4 --element h-v-pol-on-a-sphere/element.csv --region cone "
            "--beamwidth 30",
            (14.35, "realized"),
            "H is taken as Eφ and V as Eθ",
        ),
        (f"{E} h-v-pol-on-a-sphere/element.csv {B} --polarization x", REALIZED, "turn with φ"),
        (f"{E} hfss-normalized-gain/plot3d.csv {B}", RELATIVE, "normalized"),
        (
            f"{POLE} --beamwidth 20 --cut-phi 0 --polarization x --gain realized",
            (5.97, "realized"),
            "pole",
        ),
        (
            f"{POLE} --beamwidth 20 --cut-phi 60 --polarization x --gain realized",
            (5.97, "realized"),
            "",
        ),
        (f"{E} hfss-normalized-gain/table.csv {B}", RELATIVE, "normalized"),
        (f"solve --patterns hpol-vpol-files {B}", REALIZED, "4 ports"),
        (f"{E} gain-beside-fields/e.txt {B} --gain realized", REALIZED, "gives the fields"),
        (
            f"solve --patterns pattern-columns-unknown/pan.csv --columns angle=pan {B}",
            RELATIVE,
            "4 p",
        ),
        (f"{E} pattern-columns-unknown/bare.txt {B} --columns theta=1,phi=2,gain=3", REALIZED, ""),
        (f"solve --patterns dropped-samples/a.csv {B}", RELATIVE, "6.*dropped samples"),
        (f"{E} cst-1d-export/e.txt {B}", REALIZED, ""),
        (f"{E} hfss-txt-export/e.txt {B}", REALIZED, "3 GHz"),
        (f"{E} matrix-tables/theta-by-phi.csv {B}", REALIZED, "3 GHz"),
        (
            f"{E} matrix-tables/angle-by-frequency.csv {B} --frequency 3GHz",
            RELATIVE,
            "as frequencies",
        ),
        (f"{E} extra-trace-message/e.csv {B}", REALIZED, r"not read: HFSS"),
        (f"{E} msi-element/e.msi {B}", REALIZED, "losses are added"),
        (f"{E} ticra-three-components/e.cut {B}", REALIZED, ""),
        (
            f"{E} one-quadrant-element/e.cut --beamwidth 20 --mirror",
            (10.42, "realized"),
            "mirrored",
        ),
        (
            f"evaluate --uniform 4 --weights weights-label-in-first-row/w.csv {B} "
            "--columns complex=2",
            (4.44, "directivity"),
            "",
        ),
        (
            f"evaluate --uniform 4 --weights codebook-5g-wizard/cb.csv --beam 1 {B}",
            (4.44, "directivity"),
            "Beam_ID 1",
        ),
        (
            f"solve --uniform 4 --states states-by-voltage/states.csv --columns phase_code=1 {B}",
            (4.57, "directivity"),
            "",
        ),
        (f"solve --uniform 4 --states states-by-voltage/states.csv {B}", (4.57, "directivity"), ""),
    ],
)
def test_the_right_value(run, line, right, said):
    code, result, text = run(line)
    assert code == 0, text
    assert (result["g0_dbi"], result["gain"]) == (pytest.approx(right[0], abs=0.015), right[1])
    assert re.search(said, text) and "no effect" not in text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"solve --patterns components-as-ports/h-v-files {B}", "H and V may be.*hv="),
        (f"solve --patterns pattern-columns-unknown/pan.csv {B}", "pan, re00.*--columns"),
        (f"{E} one-quadrant-element/e.cut --beamwidth 20", "--mirror"),
        ("inspect --patterns scattered-directions/e.csv", "68 directions form no grid"),
        (
            f"evaluate --uniform 4 --weights weights-label-in-first-row/w.csv {B}",
            "Beam A.*--columns",
        ),
        (f"evaluate --uniform 4 --weights codebook-5g-wizard/cb.csv {B}", "from 0 to 1"),
        (f"solve --uniform 4 --states states-as-s2p {B}", "--frequency"),
    ],
)
def test_the_question_or_the_cause(run, line, cause):
    code, _, text = run(line)
    assert code == 2 and re.search(cause, text)


def test_a_terminated_source_is_not_driven():
    with pytest.warns(UserWarning) as told:
        weights = pgui.read_weights(INPUTS / "edit-sources-terminated/w.csv", pgui.Array.uniform(4))
    assert weights == pytest.approx([1, 1, 0, 1] * np.exp(-1j * np.radians([0, 60, 120, 180])))
    assert "total voltages" in str(told[0].message) and str(told[1].message).endswith("zero: 3.")


def test_an_option_line_with_no_ohms():
    own, control = (
        pgui.import_patterns(
            INPUTS / "reference",
            frequency_hz=3e9,
            touchstone=INPUTS / "touchstone-r-without-ohms" / name,
        ).scattering
        for name in ("a.s4p", "control.s4p")
    )
    assert own == pytest.approx(control) and own == pytest.approx(0.1 * np.eye(4))


def test_a_pole_that_turns_with_phi_reads_the_same(tmp_path):
    lines = (INPUTS / "ticra-conical-pole/e.cut").read_text().splitlines()
    phi = np.radians(np.arange(13) * 30)
    lines[2:15] = [f"{2.002498 * np.cos(p):.6f} 0 {-2.002498 * np.sin(p):.6f} 0" for p in phi]
    (tmp_path / "e.cut").write_text("\n".join(lines) + "\n")
    turning, repeated = (
        pgui.import_patterns(folder / "e.cut")
        for folder in (tmp_path, INPUTS / "ticra-conical-pole")
    )
    for name, data in turning.patterns.components.items():
        assert repeated.patterns.components[name] == pytest.approx(data, abs=1e-4)
    assert not any("pole" in note for note in turning.notes)


@pytest.mark.parametrize("picked", ["states-as-s2p", "states-as-s2p/00.s2p"])
def test_a_touchstone_file_for_each_state(run, picked):
    """A 2-bit shifter. Trying every set of codes, each with its best amplitudes, gives 3.772."""
    code, result, text = run(f"solve --uniform 4 --frequency 3GHz --states {picked} {B}")
    assert code == 0 and "4 Touchstone files" in text
    assert result["g0_dbi"] == pytest.approx(3.772, abs=0.005)
