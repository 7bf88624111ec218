import csv
import io
import json
import struct
import tracemalloc
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui.examples import NEC2_FOLDER
from pgui.formats import archive
from pgui.formats.design_file import read_design, write_design
from pgui.formats.results.weights import weights_csv
from tests.make_design_fixtures import write_fixtures
from tests.oracle import DATA

FIXTURE = DATA / "version1.pgui"


def rewritten(tmp_path, change, source=FIXTURE, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(tmp_path / "d.pgui", "w", method) as new:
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


def assert_same_columns(result, expected_path):
    """Every column that the weights file had then is unchanged; later ones may follow."""
    old = list(csv.DictReader(io.StringIO(expected_path.read_text("utf-8"))))
    new = csv.DictReader(io.StringIO(weights_csv(result).decode()))
    assert [{name: row[name] for name in old[0]} for row in new] == old


def assert_holds(value, entry):
    """Every field of a version 1 entry is in the value that was made from it."""
    if isinstance(entry, dict):
        for name in entry.keys() - {"kind"}:
            assert_holds(getattr(value, name), entry[name])
    elif isinstance(entry, list):
        for item, stored in zip(value, entry, strict=True):
            assert_holds(item, stored)
    else:
        assert value == entry


@pytest.mark.parametrize("path", sorted(DATA.glob("version1/*.pgui")), ids=lambda path: path.stem)
def test_every_kind_of_version_1_file_opens_whole_and_saves_again(tmp_path, path):
    with np.load(path) as members:
        old = json.loads(members["design.json"])
        fields = {name[6:]: members[name] for name in members if name.startswith("field_")}
    pgui.save_design(tmp_path / "again.pgui", *pgui.open_design(path))
    for design, result in map(pgui.open_design, (path, tmp_path / "again.pgui")):
        assert_holds(design, {part: old[part] for part in ("array", "beam", "hardware")})
        assert_holds(design, old["settings"])
        if fields:
            assert_holds(design.array.patterns, old["patterns"])
            np.testing.assert_equal(design.array.patterns.components, fields)
        if "result" not in old:
            assert result is None
            continue
        assert_same_columns(result, path.with_suffix(".csv"))
        assert result.g0_dbi == pytest.approx(old["result"]["g0_dbi"], abs=0.01)
        assert result.loaded_from == old["result"]["loaded_from"]


def assert_within(new, old):
    """Every entry of an old document is in a new one, which may have more."""
    if isinstance(old, dict):
        for key in old.keys() - {"version", "met", "g0_dbi", "sll_db", "$id", "$ref"}:
            assert_within(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_within(*pair)
    else:
        assert new == old


def assert_opens_whole(path, again):
    """It gives the weights file beside it, and saving it again loses nothing."""
    saved = read_design(path)
    result = saved.result()
    assert_same_columns(result, path.with_suffix(".csv"))
    write_design(again, saved.design, result, saved)
    with np.load(path) as old, np.load(again) as new:
        document = json.loads(old["design.json"])
        assert_within(json.loads(new["design.json"]), document)
        for name in set(old) - {"design.json"}:
            np.testing.assert_allclose(new[name], old[name], rtol=0, atol=1e-9)
    assert result.g0_dbi == pytest.approx(document["result"]["g0_dbi"], abs=0.01)


@pytest.mark.parametrize(
    "path",
    sorted(DATA.glob("version[23]/*.pgui")),
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_the_files_of_versions_2_and_3_open_whole(tmp_path, path):
    assert_opens_whole(path, tmp_path / "again.pgui")


def test_fixtures_that_are_made_today_open_whole(tmp_path):
    write_fixtures(tmp_path / "made")
    paths = list((tmp_path / "made").glob("*.pgui"))
    assert paths
    for path in paths:
        assert_opens_whole(path, tmp_path / "again.pgui")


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
    assert_same_columns(result, DATA / "version1_weights.csv")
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
        ({"version": 4}, "saved by a newer pgui, in format version 4"),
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
        assert_same_columns(result, DATA / "version1_weights.csv")


@pytest.fixture
def current(tmp_path):
    """The version 1 fixture, saved in today's version."""
    pgui.save_design(tmp_path / "current.pgui", *pgui.open_design(FIXTURE))
    return tmp_path / "current.pgui"


def test_the_document_can_be_read_by_a_person(current):
    with zipfile.ZipFile(current) as contents:
        document = json.loads(contents.read("design.json"))
    first = ["format", "version", "array", "beam", "hardware", "settings", "result"]
    assert list(document)[:7] == first
    assert (document["version"], document["beam"]["beamwidth_deg"]) == (3, 30)
    assert document["result"]["g0_dbi"] == pgui.open_design(current)[1].g0_dbi


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda d: d["array"].update({"class": "Popen"}), "array has the wrong type"),
        (lambda d: d["array"].update(enabled=[True]), "1 values for 4"),
        (lambda d: d["array"]["patterns"].update(ports=["a"]), "wrong size"),
        (lambda d: d["beam"].pop("beamwidth_deg"), "beamwidth_deg' is missing"),
        (lambda d: d["beam"].update(sll_db="low"), "sll_db has the wrong type"),
        (lambda d: d["beam"].update(sl_db=-20), "sl_db is no field"),
        (lambda d: d["beam"].update({"$id": 9, "keep_outs": [{"$ref": 9}]}), "keep_outs"),
        (
            lambda d: d["result"].update(weights=d["array"]["patterns"]["grid"]["phi_deg"]),
            "weights",
        ),
        (lambda d: d["result"]["weights"].update(shape=[5]), "weights has the wrong type or size"),
        (lambda d: d["result"]["weights"].update({"$npy": "gone"}), "gone.npy' is missing"),
        (lambda d: d["result"].update(states=None), "codes are missing"),
        (lambda d: d["hardware"].update(attenuator_range_db=0.5), "codes"),
    ],
)
def test_a_wrong_entry_is_named(tmp_path, current, edit, cause):
    def change(name, data):
        if name != "design.json":
            return data
        edit(document := json.loads(data))
        return json.dumps(document)

    with pytest.raises(pgui.InputError, match=f"d.pgui is damaged.*{cause}"):
        read_design(rewritten(tmp_path, change, current))


def test_a_design_that_would_not_open_leaves_the_old_file(current):
    before, design = current.read_bytes(), read_design(current).design
    with pytest.raises(pgui.InputError, match=r"cannot be saved.*source"):
        write_design(current, replace(design, array=replace(design.array, source=3)))
    assert current.read_bytes() == before


def padded(tmp_path, member, mebibytes, stated_bytes=None):
    """The fixture with zeros after one member, whose size the zip's directory may misstate."""
    path = tmp_path / "padded.pgui"
    with zipfile.ZipFile(FIXTURE) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in sorted(old.namelist(), key=member.__eq__):
            with new.open(name, "w") as stream:
                stream.write(old.read(name))
                for _ in range(mebibytes if name == member else 0):
                    stream.write(bytes(2**20))
    if stated_bytes is not None:
        data = bytearray(path.read_bytes())
        struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, stated_bytes)
        path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    ("member", "mebibytes", "stated_bytes", "cause"),
    [
        ("weights.npy", 70, None, "weights.npy is too large"),
        ("weights.npy", 30, None, "weights is not of the size"),
        ("weights.npy", 30, 192, "CRC"),
        ("design.json", 30, 1000, "CRC"),
    ],
)
def test_a_padded_member_is_refused_unread(tmp_path, member, mebibytes, stated_bytes, cause):
    path = padded(tmp_path, member, mebibytes, stated_bytes)
    tracemalloc.start()
    try:
        with pytest.raises(pgui.InputError, match=f"damaged.*{cause}"):
            read_design(path)
        assert tracemalloc.get_traced_memory()[1] < 4 * 2**20
    finally:
        tracemalloc.stop()


def test_a_design_that_was_zipped_again_opens_only_if_deflated(tmp_path):
    deflated = rewritten(tmp_path, lambda name, data: data, method=zipfile.ZIP_DEFLATED)
    np.testing.assert_equal(read_design(deflated).weights, read_design(FIXTURE).weights)
    with pytest.raises(pgui.InputError, match="other than deflate"):
        read_design(rewritten(tmp_path, lambda name, data: data, method=zipfile.ZIP_BZIP2))


def test_a_copy_for_a_library_holds_the_same_members_within_a_limit(tmp_path):
    packed = padded(tmp_path, "weights.npy", 2).read_bytes()
    with zipfile.ZipFile(archive.inflated(packed, 2**22)) as copy, zipfile.ZipFile(FIXTURE) as old:
        assert copy.read("weights.npy") == old.read("weights.npy") + bytes(2**21)
    with pytest.raises(ValueError, match=r"weights\.npy is too large"):
        archive.inflated(packed, 2**21)
