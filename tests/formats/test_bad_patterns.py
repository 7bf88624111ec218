"""Damage gets a message or a warning, never a traceback or a silently wrong pattern."""

import re
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pgui
from pgui.formats.patterns.scanner import scan_rows
from tests import exports
from tests.exports import POSITIONS, ffd, long_report, write_set

WRITERS = {
    "ffd": ffd,
    "csv": long_report,
    "ffs": exports.ffs,
    "ffe": exports.ffe,
    "txt": exports.cst_txt,
    "cut": exports.ticra,
    "out": exports.nec,
    "dat": exports.chamber,
}


def refused(source, message, **options):
    with pytest.raises(pgui.InputError, match=message):
        pgui.import_patterns(source, **options)


class _Sets(dict):
    def __repr__(self):  # Hypothesis would print all the files
        return "clean"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """By name: a folder, the file in it to damage, that file's bytes, and the true import."""
    sets = _Sets()
    for name in (*WRITERS, "index.txt", "index.xml", "index.json"):
        folder, indexed = tmp_path_factory.mktemp("set"), name.startswith("index")
        write_set(
            folder,
            WRITERS.get(name, partial(ffd, with_position=False)),
            "ffd" if indexed else name,
            name[6:] if indexed else None,
        )
        path = folder / (name if indexed else f"port_3.{name}")
        sets[name] = folder, path, path.read_bytes(), pgui.import_patterns(folder)
    return sets


def imported_with(clean, name, damage):
    """How many samples differ from the true ones; None if the import is refused or warns."""
    folder, path, data, true = clean[name]
    path.write_bytes(damage(data))
    try:
        array = pgui.import_patterns(folder)
    except pgui.InputError as error:
        assert path.name in str(error) or folder.name in str(error)
        return None
    if array.warnings:
        return None
    assert len(array) == 4
    pairs = zip(array.patterns.components.values(), true.patterns.components.values(), strict=True)
    return sum(int((abs(found - expected) > 1e-3).sum()) for found, expected in pairs)


@pytest.mark.parametrize("name", [*WRITERS, "index.txt", "index.xml", "index.json"])
@given(share=st.floats(0, 1), tail=st.integers(1, 40), at_end=st.booleans())
def test_a_truncated_file(clean, name, share, tail, at_end):
    def cut(data):
        return data[: len(data) - tail if at_end else int(share * len(data))]

    assert not imported_with(clean, name, cut)


@pytest.mark.parametrize("name", [*WRITERS, "index.txt", "index.xml", "index.json"])
@given(
    share=st.floats(0, 1),
    in_header=st.booleans(),
    removed=st.integers(0, 3),
    junk=st.binary(max_size=3),
)
def test_a_garbled_file(clean, name, share, in_header, removed, junk):
    """One number can turn into another, but no rows or columns ever shift."""

    def garble(data):
        at = int(share * (min(len(data), 300) if in_header else len(data)))
        return data[:at] + junk + data[at + removed :]

    assert (imported_with(clean, name, garble) or 0) <= 2


@given(
    st.lists(st.floats(-1e25, 1e25), min_size=1, max_size=5),
    st.sampled_from(["{!r}", "{:.3e}", "{:+.17E}", "{:.6f}"]),
)
def test_the_scanner_reads_numbers_as_python_does(values, style):
    words, out = [style.format(value) for value in values], np.empty((1, len(values)))
    assert scan_rows(np.frombuffer(" ".join(words).encode(), np.uint8), 0, out, False, 0)[0] == 1
    assert out[0] == pytest.approx([float(word) for word in words], rel=1e-15, abs=1e-250)


@pytest.mark.parametrize("word", ["nan", "inf", "1.#QNAN", "1.2.3", "", "1e", "--1", "1e999"])
def test_a_bad_number_is_named_by_file_and_line(tmp_path, word):
    rows = long_report(1).split("\n")
    rows[7] = rows[7].rpartition(",")[0] + f",{word}"
    write_set(tmp_path, long_report, "csv").joinpath("port_2.csv").write_text("\n".join(rows))
    refused(tmp_path, r"port_2\.csv, line 8: expected 7 finite numbers")


def test_unequal_grids(tmp_path):
    write_set(tmp_path, lambda port: long_report(port, exports.CUT[:: 1 + (port == 2)]), "csv")
    refused(tmp_path, r"port_3\.csv has the grid .* 91 samples.* port_1\.csv has .* 181 samples")


@pytest.mark.parametrize("index", ["txt", None])
def test_a_missing_file(tmp_path, index):
    write_set(tmp_path, ffd, "ffd", index).joinpath("port_2.ffd").unlink()
    refused(tmp_path, "missing: port_2" if index else "numbers skip 2")
    refused(tmp_path / "nowhere", "does not exist")


def test_every_second_number_is_no_missing_file(tmp_path):
    for port in range(4):
        (tmp_path / f"port_{2 * port + 1}.csv").write_text(long_report(port))
    assert len(pgui.import_patterns(tmp_path)) == 4


def test_a_mainlobe_outside_the_data(tmp_path):
    array = pgui.import_patterns(
        write_set(tmp_path, partial(long_report, theta=np.arange(-40, 61.0)), "csv")
    )
    with pytest.raises(pgui.InputError, match="outside the data, which holds -40° to 60°"):
        pgui.solve(pgui.Design(array, pgui.Beam(30, -35)))
    with pytest.raises(pgui.InputError, match="whole front hemisphere"):
        pgui.solve(pgui.Design(array, pgui.Beam(30, region="cone")))
    assert (
        "Sidelobes beyond are unknown" in pgui.solve(pgui.Design(array, pgui.Beam(30))).warnings[0]
    )


def test_a_cone_on_one_cut_names_the_hemisphere_whichever_cut_it_is(tmp_path):
    columns = {"Phi [deg]": 90, "Theta [deg]": exports.CUT, "dB(RealizedGainTotal) []": 3}
    (tmp_path / "gain.csv").write_text(exports.report(columns))
    array = pgui.Array.uniform(4, element=pgui.import_element(tmp_path))
    with pytest.raises(pgui.InputError, match="whole front hemisphere"):
        pgui.solve(pgui.Design(array, pgui.Beam(30, region="cone")))


def test_ports_exported_at_different_frequencies(tmp_path):
    write_set(tmp_path, lambda port: ffd(port, frequencies=(2e9 if port else 3e9,)), "ffd")
    refused(tmp_path, r"port_2\.ffd has no data at 3 GHz, only at 2 GHz\. .*export them alike")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 180 1000000000\n0 360 1000000000\n1 2 3 4\n", "the limit is 7,000,000"),
        ("0 180 1801\n0 360 3601\n1 2 3 4\n", "ends after 1 of the 6,485,401 rows"),
        ("0 180 37\n0 360 37\nFrequencies 99999999999\n", "number of frequencies"),
    ],
)
def test_a_header_that_claims_too_much(tmp_path, text, message):
    (tmp_path / "huge.ffd").write_text(text)
    refused(tmp_path, message)


@pytest.mark.parametrize(
    "header", ["Freq (GHz),Angle,Level (dB)", "Freq [GHz],Theta [deg],GainTotal []"]
)
def test_a_frequency_that_would_overflow(tmp_path, header):
    rows = "".join(f"0,1e300,{theta},1\n" for theta in range(-90, 91, 10))
    (tmp_path / "a.csv").write_text(f"Phi [deg],{header},Note\n{rows}".replace("1\n", "1,ok\n"))
    refused(tmp_path, "no frequency of an antenna")


def test_xml_entities_are_not_expanded(tmp_path):
    (tmp_path / "secret").write_text("private")
    for entity in ('"aaaa"', f'SYSTEM "{(tmp_path / "secret").as_uri()}"'):
        text = f"<!DOCTYPE m [<!ENTITY a {entity}>]>" + exports.index("xml").replace("patch", "&a;")
        (tmp_path / "index.xml").write_text(text)
        refused(tmp_path / "index.xml", "declares XML entities")


def test_4096_ports_load(tmp_path):
    theta = np.arange(-90, 91, 10.0)
    columns = {"$port []": np.arange(4096)[:, None], "Phi [deg]": 0, "Theta [deg]": theta}
    columns |= {"re(rEPhi) [V]": 5 + np.arange(4096)[:, None] / 4096, "im(rEPhi) [V]": 0}
    (tmp_path / "all.csv").write_text(exports.report(columns))
    array = pgui.import_patterns(tmp_path, positions_wl=0.5 * np.arange(4096))
    assert array.patterns.components["phi"][:, 3, 0] == pytest.approx(5 + np.arange(4096) / 4096)


def test_a_field_with_more_than_its_stated_power(tmp_path):
    write_set(tmp_path, lambda p: ffd(p, scale=1 + (p == 1), with_position=False), "ffd", "xml")
    (warning,) = pgui.import_patterns(tmp_path).warnings
    assert re.search(r"4 times the stated.* concerns A\[1,2\]", warning)


@pytest.mark.parametrize(
    ("write", "index", "options", "warning"),
    [
        (partial(ffd, scale=0.1), None, {}, "0.8% of the assumed 1 W"),
        (partial(ffd, scale=2), None, {}, "no passive port can"),
        (
            lambda port: ffd(min(port, 2)),
            None,
            {},
            "identical patterns. This concerns port_3, port_4",
        ),
        (ffd, {"positions": POSITIONS[::-1]}, {}, "slopes disagree with the positions"),
        (ffd, {"positions": POSITIONS[:, [1, 0, 2]]}, {}, "slopes disagree with the positions"),
        (ffd, {}, {"includes_phase": False}, "against your choice"),
        (partial(ffd, theta=np.arange(0, 181, 30.0)), {}, {}, "too coarse for an aperture"),
    ],
)
def test_the_checks_on_import(tmp_path, write, index, options, warning):
    write_set(tmp_path, write, "ffd", None if index is None else "txt", **index or {})
    assert re.search(warning, " ".join(pgui.import_patterns(tmp_path, **options).warnings))
