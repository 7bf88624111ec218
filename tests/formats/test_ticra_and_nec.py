"""TICRA's cut files, and listings that NEC-2 itself has written."""

import shutil
import subprocess
from functools import partial

import numpy as np
import pytest

import pgui
from tests import exports
from tests.exports import ticra, write_set
from tests.formats.test_pattern_formats import assert_true_fields, directivity


@pytest.mark.parametrize(("components", "conical"), [(1, False), (2, False), (3, False), (1, True)])
def test_ticra_components_and_cuts(tmp_path, components, conical):
    write = partial(ticra, components=components, conical=conical)
    array = pgui.import_patterns(write_set(tmp_path, write, "cut"))
    assert not array.warnings
    assert_true_fields(array, 33.0, "lhcp")
    assert directivity(array) == pytest.approx(3 / 1.04, 2e-3)


@pytest.mark.parametrize("title", ["Field data in cuts", "Element {}"])
def test_ticra_repeats_are_ports_to_be_checked_unless_they_are_numbered(tmp_path, title):
    (tmp_path / "all.cut").write_text("".join(ticra(p, title=title.format(p)) for p in range(4)))
    array = pgui.import_patterns(tmp_path)
    assert_true_fields(array)
    assert bool(array.warnings) == ("{" not in title)


def test_ticra_frequencies_in_the_lines_of_text(tmp_path):
    (tmp_path / "feed.cut").write_text("".join(ticra(0, title=f"at {f} GHz") for f in (11, 12.5)))
    assert pgui.import_element(tmp_path, frequency_hz=11e9).held_frequencies_hz == (11e9, 12.5e9)


def test_ticra_near_fields_and_ratios_are_refused(tmp_path):
    for old, new, message in (
        (" 1 1 2\n", " 1 1 3\n", "expected 6 finite numbers"),
        (" 1 1 2\n", " 5 1 2\n", "ICOMP"),
    ):
        (tmp_path / "a.cut").write_text(ticra(0).replace(old, new))
        with pytest.raises(pgui.InputError, match=message):
            pgui.import_patterns(tmp_path)
    (tmp_path / "a.cut").write_text("Near\n-30 30 3 0 3 1 3\n" + "1 0 0 0 0.2 0\n" * 3)
    with pytest.raises(pgui.InputError, match="near field"):
        pgui.import_patterns(tmp_path)


def test_the_fortran_layout(tmp_path):
    assert_true_fields(pgui.import_patterns(write_set(tmp_path, exports.nec, "out")))


def listing(folder, runs, loaded=True, pattern="RP 0 73 1 1000 0 0 5 0 25"):
    """Three dipoles at two frequencies. A run is the volts at each; the field is at 25 m."""
    if not shutil.which("nec2c"):
        pytest.skip("nec2c is not installed")
    cards = ["CM three dipoles", "CE"]
    cards += [f"GW {n} 11 {n * 0.05} -0.024 0 {n * 0.05} 0.024 0 0.0002" for n in (1, 2, 3)]
    cards += ["GE 0", *(f"LD 4 {n} 6 6 50 0" for n in (1, 2, 3) if loaded)]
    for megahertz in (2900, 3000):
        for run in runs:
            cards.append(f"FR 0 1 0 0 {megahertz} 0")
            cards += [f"EX 0 {n} 6 0 {v.real} {v.imag}" for n, v in enumerate(run, 1) if v]
            cards.append(pattern)
    folder.mkdir()
    (folder / "a.nec").write_text("\n".join([*cards, "EN", ""]))
    subprocess.run(["nec2c", "-i", "a.nec", "-o", "a.out"], cwd=folder, check=True)
    return folder / "a.out"


def test_ports_from_one_listing_add_up_to_nec_driving_them_together(tmp_path):
    array = pgui.import_patterns(listing(tmp_path / "each", np.diag([1, 2j, -3])), frequency_hz=3e9)
    assert len(array) == 3 and array.held_frequencies_hz == (2.9e9, 3e9) and not array.warnings
    weights = np.array([1, 0.5j, -0.7])
    together = listing(tmp_path / "all", [20 * weights], pattern="RP 0 1 1 1000 -25 0 0 0")
    row = [line for line in together.read_text().splitlines() if "LINEAR" in line][-1].split()
    gain = float(row[-2]) ** 2 / 59.96 / np.sum(abs(weights) ** 2)  # 20 V behind 50 Ω offer 1 W
    result = pgui.evaluate(pgui.Design(array, pgui.Beam(0, -25)), weights)
    assert result.g0_dbi == pytest.approx(10 * np.log10(gain), abs=0.01)


def test_ports_that_are_shorted_when_not_driven_are_to_be_checked(tmp_path):
    path = listing(tmp_path / "each", np.eye(3), loaded=False)
    assert "shorted" in pgui.import_patterns(path, frequency_hz=3e9).warnings[0]
    assert not pgui.import_patterns(path, frequency_hz=3e9, ports=[1]).warnings
