"""Touchstone files of a network whose S is known, written here without scikit-rf."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgui import InputError
from pgui.antenna.scattering import ActiveMatch, Scattering
from pgui.formats.touchstone import PortPowers, attach
from pgui.formats.touchstone.reader import read_touchstone

HERTZ = (1.0e9, 1.1e9, 1.2e9)
PORTS = ("left:1", "middle:1", "right:1")


def impedance(ports, hertz):
    """Z in ohms: passive, and not reciprocal, so that a transposed matrix shows."""
    m, n = np.indices((ports, ports))
    coupling = 9 * np.exp(1j * (m + 2 * n)) / (1 + abs(m - n))
    return coupling + np.diag(35 + 20 * np.arange(ports) + 60j * (hertz / 1.1e9 - 1))


def s_of(z, ohms=50):
    scaled = z / np.sqrt(np.outer(*[np.broadcast_to(ohms, len(z))] * 2))
    return (scaled - np.eye(len(z))) @ np.linalg.inv(scaled + np.eye(len(z)))


def true_s(ports=3, ohms=50):
    return np.array([s_of(impedance(ports, hertz), ohms) for hertz in HERTZ])


def text_of(matrices, options="GHz S RI R 50", names=(), head=(), by_column=False):
    words = options.lower().split()
    unit = 1e6 if "mhz" in words else 1.0 if "hz" in words else 1e9
    lines = ["! made for a test", *head[:1], f"# {options}", *head[1:]]
    lines += [f"! Port[{n}] = {name}" for n, name in enumerate(names, 1)]
    for hertz, matrix in zip(HERTZ, matrices, strict=False):
        rows = []
        for row in [matrix.T.ravel()] if by_column else matrix:
            size = 20 * np.log10(abs(row)) if "db" in words else abs(row)
            pairs = (row.real, row.imag) if "ri" in words else (size, np.angle(row, deg=True))
            rows.append(" ".join(f"{x:.10g}" for x in np.column_stack(pairs).ravel()))
        lines.append(f"{hertz / unit:g} " + "\n  ".join(rows))
    return "\n".join(lines) + "\n"


def version_2(ports, *more):
    counts = (f"[Number of Ports] {ports}", "[Number of Frequencies] 3")
    return ("[Version] 2.0", *counts, *more, "[Network Data]")


def written(folder, text, name="array.s3p"):
    (folder / name).write_text(text)
    return folder / name


def powers(accepted=None, radiated=None, ports=3):
    unknown = np.full((3, ports), np.nan)
    shares = [unknown if given is None else given for given in (accepted, radiated)]
    return [PortPowers(*values) for values in zip(HERTZ, *shares, strict=True)]


def accepted(matrices):
    return 1 - (abs(matrices) ** 2).sum(axis=1)


@pytest.mark.parametrize("options", ["GHz S RI R 50", "mhz s db r 50.0", "", "R 50 RI Hz", "S MA"])
@pytest.mark.parametrize("ports", [1, 2, 3, 5])
def test_version_1_in_every_form(tmp_path, options, ports):
    text = text_of(true_s(ports), options, by_column=ports == 2)
    file = read_touchstone(written(tmp_path, text, f"a.S{ports}P"))
    assert file.scattering.frequencies_hz == pytest.approx(HERTZ)
    np.testing.assert_allclose(file.scattering.matrices, true_s(ports), atol=1e-8)


@pytest.mark.parametrize("parameter", "YZ")
@pytest.mark.parametrize(
    ("head", "ohms", "unit"), [((), 50, 50), ((), 1, 1), (version_2(3), 50, 1)]
)
def test_y_and_z_are_normalized_in_version_1_only(tmp_path, parameter, head, ohms, unit):
    values = np.array([impedance(3, hertz) / unit for hertz in HERTZ])
    values = values if parameter == "Z" else np.linalg.inv(values)
    text = text_of(values, f"GHz {parameter} RI R {ohms}", head=head)
    file = read_touchstone(written(tmp_path, text))
    np.testing.assert_allclose(file.scattering.matrices, true_s(), atol=1e-8)


@pytest.mark.parametrize("ports", [2, 3])
@pytest.mark.parametrize("half", ["Upper", "Lower"])
def test_version_2_with_a_triangle_and_a_reference_for_each_port(tmp_path, ports, half):
    ohms = [50, 75, 30][:ports]
    matrices = true_s(ports) + true_s(ports).transpose(0, 2, 1)
    rows = [[r[i:] if half == "Upper" else r[: i + 1] for i, r in enumerate(m)] for m in matrices]
    head = version_2(
        ports,
        *["[Two-Port Data Order] 21_12"] * (ports == 2),
        "[Reference]\n" + " ".join(map(str, ohms)),
        f"[Matrix Format] {half}",
        "[Begin Information]\nany words\n[End Information]",
    )
    file = read_touchstone(written(tmp_path, text_of(rows, head=head) + "[End]\n", "a.ts"))
    np.testing.assert_allclose(file.scattering.matrices, matrices, atol=1e-8)
    assert file.ohms[0].tolist() == ohms


def test_hfss_ports_that_are_not_renormalized_keep_their_impedances(tmp_path):
    comments = "! Gamma 0 1 0 1 0 1\n! Port Impedance410 0 420 0\n! 430 0\n"
    blocks = text_of(true_s(), "GHz S MA").replace("\n1.", "\n@1.").split("@")
    text = "! Port impedance is not renormalized\n" + comments.join(blocks) + comments
    path = written(tmp_path, text)
    assert read_touchstone(path).ohms[2].tolist() == [410, 420, 430]
    found = attach(PORTS, powers(), picked=path, listed=True)
    assert not found.warnings and "own impedances" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("a.s3p", lambda t: t[:-30], "line 9.*cut short"),
        ("a.s4p", str, "line 3.*4 ports"),
        ("a.s1p", str, "line 3.*1 ports"),
        ("a.s3p", lambda t: t.replace("1.1 ", "1,1 "), "line 6: '1,1' is not a number"),
        ("a.s3p", lambda t: t.replace("1.1 ", "nan "), "line 6: 'nan'"),
        ("a.s3p", lambda t: t.replace("1.1 ", "1.3 "), "do not rise after 1.3e"),
        ("a.s3p", lambda t: t.replace(" S ", " H "), "line 2: 'h'"),
        ("a.s3p", lambda t: t.replace("R 50", "R 0"), "above 0 Ω"),
        ("a.s3p", lambda t: t.replace("#", "!"), "no Touchstone file"),
        ("a.s3p", lambda t: "# GHz\n", "no frequencies"),
        ("a.txt", str, "number of ports"),
        ("a.s99999p", str, "99,999 ports"),
        ("a.ts", lambda t: text_of(true_s()[:2], head=version_2(3)), "2 of 3 frequencies"),
        (
            "a.ts",
            lambda t: text_of(true_s(), head=version_2(3, "[Mixed-Mode Order] D1,2")),
            "mixed",
        ),
    ],
)
def test_a_bad_file_gets_its_place_and_cause(tmp_path, name, change, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_touchstone(written(tmp_path, change(text_of(true_s())), name))


@given(share=st.floats(0, 1), junk=st.text("0123456789.-e #![]\nRx", max_size=4), cut=st.booleans())
def test_a_damaged_file_is_read_or_named(tmp_path, share, junk, cut):
    text = text_of(true_s(), names=PORTS, head=version_2(3, "[Reference] 50 50 50"))
    at = int(share * len(text))
    try:
        file = read_touchstone(written(tmp_path, text[:at] + junk + ("" if cut else text[at:])))
    except InputError as error:
        assert "array.s3p" in str(error)
    else:
        assert file.scattering.matrices.shape[1:] == (3, 3)


def test_a_pickle_is_not_loaded_and_scikit_rf_only_when_needed(tmp_path):
    (tmp_path / "a.s3p").write_bytes(pickle.dumps(true_s()))
    with pytest.raises(InputError, match="no Touchstone file"):
        read_touchstone(tmp_path / "a.s3p")
    code = "import sys, pgui.formats.touchstone; sys.exit('skrf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("names", "ports", "order", "doubted"),
    [
        (("RIGHT", "left", "middle"), PORTS, [1, 2, 0], False),
        (PORTS, ("right:1", "left:1"), [2, 0], False),
        ((), ("f=5_[3]", "f=5_[1]", "f=5_[2]"), [2, 0, 1], False),
        ((), ("field_0", "field_2"), [0, 2], False),
        (("P7:1", "P2:1", "P5:1"), ("dipole2", "dipole5", "dipole7"), [1, 2, 0], False),
        ((), ("field_1", "field_2"), [0, 1], True),
        (PORTS, ("field_0", "field_1", "field_2"), [0, 1, 2], True),
        ((), PORTS, [0, 1, 2], True),
    ],
)
def test_ports_are_matched_by_name_or_number(tmp_path, names, ports, order, doubted):
    written(tmp_path, text_of(true_s(), names=names))
    found = attach(
        ports, powers(accepted(true_s())[:, order], ports=len(ports)), folders=[tmp_path]
    )
    np.testing.assert_allclose(found.scattering.matrices, true_s()[:, order][..., order], atol=1e-8)
    assert ["are matched" in warning for warning in found.warnings] == [True] * doubted


@pytest.mark.parametrize(
    ("ports", "given", "message"),
    [
        (("left", "middle", "top"), powers(), "has no port top"),
        (("a", "b", "c"), powers(), "cannot be matched"),
        ((*PORTS, "top"), powers(), "3 ports, and there are 4 patterns"),
        (PORTS, [], "--frequency"),
        (PORTS, [PortPowers(2e9, np.ones(3), np.ones(3))], "1 GHz to 1.2 GHz.*at 2 GHz"),
    ],
)
def test_a_file_that_does_not_fit_stops_the_import_only_if_picked(tmp_path, ports, given, message):
    path = written(tmp_path, text_of(true_s(), names=PORTS))
    with pytest.raises(InputError, match=f"array.s3p.*{message}"):
        attach(ports, given, picked=path)
    found = attach(ports, given, folders=[tmp_path], named="array.s3p")
    assert found.scattering is None and "without S-parameters" in found.notes[0]


def test_of_several_files_only_the_one_that_the_index_names_is_taken(tmp_path):
    for name in ("old.s3p", "new.s3p"):
        written(tmp_path, text_of(true_s(), names=PORTS), name)
    found = attach(PORTS, powers(), folders=[tmp_path])
    assert found.scattering is None and "more than one" in found.notes[0]
    found = attach(PORTS, powers(), folders=[tmp_path], named="D:\\work\\NEW.s3p ")
    assert found.scattering.source == "new.s3p"


@pytest.mark.parametrize(
    ("file_ohms", "given", "result_ohms", "warning"),
    [
        (150, powers(accepted(true_s())), 50, None),
        (150, powers(radiated=accepted(true_s())), 50, None),
        (150, powers(accepted(true_s(ohms=150))), 150, None),
        (150, powers(), 150, "150 Ω, and nothing in the patterns confirms it"),
        (50, powers(radiated=0.5 * accepted(true_s())), 50, None),
        (50, powers(accepted(true_s(ohms=300))), 50, "does not fit the patterns"),
        (300, powers(radiated=np.full((3, 3), 0.7)), 300, "its pattern radiates 70%"),
    ],
)
def test_the_reference_is_held_against_the_powers(tmp_path, file_ohms, given, result_ohms, warning):
    text = text_of(true_s(ohms=file_ohms), f"GHz S RI R {file_ohms}", PORTS)
    found = attach(PORTS, given, picked=written(tmp_path, text))
    np.testing.assert_allclose(found.scattering.matrices, true_s(ohms=result_ohms), atol=1e-7)
    assert [warning in text for text in found.warnings] == [True] * bool(warning)


def test_an_active_or_coarsely_sampled_network_is_something_to_check(tmp_path):
    path = written(tmp_path, text_of(true_s() * [[[1]], [[-9]], [[1]]], names=PORTS))
    unknown = np.full(3, np.nan)
    given = [PortPowers(hertz, unknown, unknown) for hertz in (1.09e9, 1.3e9)]
    warnings = " ".join(attach(PORTS, given, picked=path).warnings)
    for words in ("not passive", "no sample at 1.09 GHz", "patterns at 1.3 GHz"):
        assert words in warnings


def test_s_is_interpolated_inside_its_range_only():
    scattering = Scattering(HERTZ, true_s())
    np.testing.assert_allclose(scattering.at(1.13e9), s_of(impedance(3, 1.13e9)), atol=2e-3)
    np.testing.assert_equal(scattering.at(1.200001e9), true_s()[2])
    with pytest.raises(InputError, match=r"1\.21 GHz lies outside"):
        scattering.at(1.21e9)


def test_the_active_match_is_that_of_the_circuit():
    z, weights = impedance(3, 1e9), np.array([1, 0.02j, 0])
    currents = np.linalg.solve(z + 50 * np.eye(3), 2 * 50**0.5 * weights)
    active_ohms = (z @ currents / currents)[:2]
    gamma = (active_ohms - 50) / (active_ohms + 50)
    match = ActiveMatch(s_of(z), weights)
    np.testing.assert_allclose(match.reflection, [*gamma, np.nan])
    assert (match.worst_port, match.worst_db) == (1, pytest.approx(20 * np.log10(abs(gamma[1]))))
    np.testing.assert_allclose(
        match.vswr, [(1 + abs(gamma[0])) / (1 - abs(gamma[0])), np.inf, np.nan]
    )
    assert match.returned_power_db[2] == pytest.approx(10 * np.log10(50 * abs(currents[2]) ** 2))
    taken = np.vdot(currents, z @ currents).real / np.vdot(weights, weights).real
    assert match.tarc_db == pytest.approx(10 * np.log10(1 - taken))


def from_index(folder):
    index = json.loads((folder / "pyaedt_antenna_metadata.json").read_text())
    entries = list(index["element_pattern"].values())

    def share(kind, hertz):
        return np.array([e[f"{kind}_power"][hertz] / e["incident_power"][hertz] for e in entries])

    given = [
        PortPowers(float(hertz), share("accepted", hertz), share("radiated", hertz))
        for hertz in entries[0]["incident_power"]
    ]
    ports = list(index["element_pattern"])
    return attach(ports, given, folders=[folder], named=index["touchstone_file"], listed=True)


def test_real_hfss_files_against_their_indexes(samples):
    patches = from_index(samples / "hfss-ffd-2x2-multifreq")
    assert patches.scattering.matrices.shape == (5, 4, 4) and not patches.warnings
    assert abs(patches.scattering.at(21e9)[0, 0]) == pytest.approx(0.900610508)
    horns = from_index(samples / "hfss-index-only" / "pyaedt_metadata")
    assert "does not fit the patterns" in horns.warnings[0]


def test_a_real_cst_file_against_the_powers_in_its_patterns(samples):
    paths = sorted((samples / "cst-ffs-11port").glob("*.ffs"))
    heads = [path.read_text()[:600].partition("Frequency \n")[2].split()[:3] for path in paths]
    radiated, taken, incident = np.array(heads, float).T
    given = [PortPowers(5e9, taken / incident, radiated / incident)]
    found = attach([path.stem for path in paths], given, folders=[paths[0].parent])
    assert not found.warnings
    assert accepted(found.scattering.matrices)[0] == pytest.approx(taken / incident, abs=0.005)


def test_hfss_complex_impedances_are_of_travelling_waves(tmp_path):
    """A travelling wave's Γ is (Z - Z0) / (Z + Z0), where a power wave's has Z - Z0*."""
    load, own = 30 + 40j, 60 - 35j
    gamma = (load - own) / (load + own)
    text = f"# GHz S RI\n3 {gamma.real} {gamma.imag}\n! Port Impedance {own.real} {own.imag}\n"
    (tmp_path / "a.s1p").write_text(text)
    at_50 = read_touchstone(tmp_path / "a.s1p").renormalized(50).scattering.matrices
    assert at_50.item() == pytest.approx((load - 50) / (load + 50))


def test_hfss_terminal_impedances_come_as_a_matrix(tmp_path):
    rows = "3 0.1 0 0.2 0 0.2 0 0.1 0\n! Port Impedance 45 1 5 0\n!                5 0 60 -2\n"
    (tmp_path / "a.s2p").write_text("! Terminal data exported\n# GHZ S MA\n" + rows)
    assert read_touchstone(tmp_path / "a.s2p").ohms[0] == pytest.approx([45 + 1j, 60 - 2j])
