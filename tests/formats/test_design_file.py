import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui.examples import NEC2_FOLDER
from pgui.formats.weights import weights_csv
from tests.oracle import DATA

FIXTURE = DATA / "version1.pgui"


def rewritten(tmp_path, change):
    with zipfile.ZipFile(FIXTURE) as old, zipfile.ZipFile(tmp_path / "d.pgui", "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return tmp_path / "d.pgui"


def with_document(tmp_path, **changes):
    return rewritten(
        tmp_path,
        lambda name, data: (
            json.dumps(json.loads(data) | changes) if name == "design.json" else data
        ),
    )


def test_the_version_1_file_opens_whole():
    design, result = pgui.open_design(FIXTURE)
    assert design.beam == pgui.Beam(30, 10, -10, 28, keep_outs=[pgui.KeepOut(-60, 10, -15)])
    assert design.hardware == replace(
        pgui.Hardware().with_preset("generic-6bit"),
        phase_sign=-1,
        calibration=((0.5, 10), (0, -20), (-0.5, 30), (0.25, 0)),
    )
    assert (design.array.ports[0], design.array.frequency_hz, design.polarization) == (
        "A[1,1]patch:1",
        3e9,
        "x",
    )
    assert weights_csv(result) == (DATA / "version1_weights.csv").read_bytes()
    stored = json.loads(zipfile.ZipFile(FIXTURE).read("design.json"))["result"]
    assert result.g0_dbi == pytest.approx(stored["g0_dbi"], abs=1e-3)


@pytest.mark.parametrize("kind", ["cosine", "tabulated", "imported", "panel"])
def test_a_design_round_trips_and_solves_to_the_same_bytes(tmp_path, dipoles, kind):
    beam = pgui.Beam(30, 10, -15)
    element = pgui.import_element(NEC2_FOLDER / "nec2_dipole_6.ffd")
    design = {
        "cosine": pgui.Design(
            pgui.Array.uniform(9, element=pgui.Cosine(1.5), frequency_hz=1e9, unit="mm"),
            beam,
            method="pgps2",
        ),
        "tabulated": pgui.Design(pgui.Array.uniform(9, element=element), beam, gain="directivity"),
        "imported": pgui.Design(
            replace(dipoles, enabled=(False,) + (True,) * 11),
            beam,
            pgui.Hardware().with_preset("adar1000"),
        ),
        "panel": pgui.Design(pgui.Array.grid(6, 6), replace(beam, region="box", height_deg=20)),
    }[kind]
    result = pgui.solve(design)
    pgui.save_design(tmp_path / "d.pgui", design, result)
    opened, restored = pgui.open_design(tmp_path / "d.pgui")
    assert (opened.beam, opened.hardware, opened.array.positions_wl) == (
        design.beam,
        design.hardware,
        design.array.positions_wl,
    )
    assert weights_csv(restored) == weights_csv(pgui.solve(opened)) == weights_csv(result)


def test_ideal_weights_do_not_pass_for_quantized_ones(tmp_path, paper):
    design = replace(paper, hardware=pgui.Hardware(phase_bits=4))
    pgui.save_design(tmp_path / "d.pgui", design, pgui.solve(design).ideal)
    assert pgui.open_design(tmp_path / "d.pgui")[1].loaded_from == "before quantization"


def test_a_result_of_another_design_is_not_saved(tmp_path, paper):
    pgui.save_design(tmp_path / "d.pgui", paper.with_beam(beamwidth_deg=30), pgui.solve(paper))
    assert pgui.open_design(tmp_path / "d.pgui")[1] is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "saved by a newer pgui, in format version 2"),
        ({"format": "other"}, "damaged"),
        ({"beam": {"beamwidth_deg": "wide", "keep_outs": []}}, "damaged"),
        ({"array": None}, "damaged"),
        ({"settings": {"method": "guess"}}, "damaged.*method"),
    ],
)
def test_a_newer_or_damaged_file_gets_a_message(tmp_path, changes, message):
    with pytest.raises(pgui.InputError, match=f"d.pgui.*{message}"):
        pgui.open_design(with_document(tmp_path, **changes))


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, {}, {}, {}]), allow_pickle=True)
    pickled = (tmp_path / "objects.npy").read_bytes()
    path = rewritten(tmp_path, lambda name, data: pickled if name == "weights.npy" else data)
    with pytest.raises(pgui.InputError, match="weights has the wrong type"):
        pgui.open_design(path)


@given(share=st.floats(0, 0.9999), flip=st.integers(0, 255))
def test_a_cut_or_flipped_file_opens_unchanged_or_not_at_all(tmp_path, share, flip):
    data = bytearray(FIXTURE.read_bytes())
    at = int(share * len(data))
    data[at] ^= flip
    (tmp_path / "d.pgui").write_bytes(data if flip else data[:at])
    try:
        _, result = pgui.open_design(tmp_path / "d.pgui")
    except pgui.InputError as error:
        assert "d.pgui" in str(error)
    else:
        assert weights_csv(result) == (DATA / "version1_weights.csv").read_bytes()
