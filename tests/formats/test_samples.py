"""The real exports: the right numbers, or a message that says what is lacking."""

import numpy as np
import pytest

import pgui
from pgui.antenna.radiator import Radiator
from pgui.examples import paper_array
from pgui.formats.inputs.ports import read_weights
from tests import oracle


def total_gain_dbi(array, theta, phi, gain, weights=None):
    radiator = Radiator(array, phi, gain=gain)
    weights = np.ones(len(array)) if weights is None else weights
    at = np.array([theta], float), np.array([phi], float)
    power = sum(
        abs(radiator.field(weights, *at, name)[0]) ** 2 for name in array.patterns.power_components
    )
    return oracle.db(power / radiator.radiated(weights))


def test_the_line_gives_the_papers_positions_in_file_order(line41):
    x = paper_array("nonuniform41").coordinates_wl[:, 0]
    assert line41.includes_phase and not line41.warnings
    assert line41.coordinates_wl[:, 1] == pytest.approx(np.r_[x[20:], x[19::-1]], abs=0.03)


def test_the_panel_has_its_known_broadside_gain(samples):
    array = pgui.import_patterns(samples / "hfss-ffd-4x16")
    assert not array.includes_phase and not array.warnings
    assert array.ports[1] == "A[1,2]patch_3p5GHz1_1:1"
    assert total_gain_dbi(array, 0, 0, "realized") == pytest.approx(22.76, abs=0.01)
    assert pgui.Design(array, pgui.Beam(20)).phi_deg == 90


@pytest.mark.parametrize("ghz", [21, 23.5, 26, 28.5, 31])
def test_the_2x2_set_is_flagged_above_21_ghz_only(samples, ghz):
    array = pgui.import_patterns(samples / "hfss-ffd-2x2-multifreq", frequency_hz=ghz * 1e9)
    assert array.terminals and array.incident_power_w == (0.01,) * 4 and not array.includes_phase
    flagged = [
        warning.partition("concerns ")[2].partition(". ")[0]
        for warning in array.warnings
        if "stated radiated" in warning
    ]
    assert flagged == [array.ports[0]] * (ghz > 21)
    assert ghz > 21 or not array.warnings


def test_coupling_is_not_taken_for_a_position_phase(samples):
    files = sorted((samples / "hfss-ffd-2x2-multifreq").glob("*.ffd"))
    with pytest.raises(pgui.InputError, match="no positions are given"):
        pgui.import_patterns(files, frequency_hz=28.5e9)


def test_the_cst_array_radiates_what_its_files_state(samples):
    folder = samples / "cst-ffs-11port"
    array = pgui.import_patterns(folder)
    assert array.includes_phase and array.incident_power_w == (0.5,) * 11
    assert array.ports[1].endswith("[2]")
    rows = np.loadtxt(folder / "farfield_source_(f=5)_[2].ffs", skiprows=31)
    (row,) = rows[(rows[:, 0] == 40) & (rows[:, 1] == 30)]
    expected = oracle.db(np.sum(row[2:] ** 2) / (0.5 * oracle.ETA_OVER_2PI))
    assert total_gain_dbi(array, 30, 40, "realized", np.eye(11)[1]) == pytest.approx(
        expected, abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "theta", "printed", "tolerance"),
    [
        ("feko-ffe/cloverleaf", 0, 6.84388, 0.02),
        ("feko-ffe/cloverleaf", 20, 7.08316, 0.02),
        ("cst-txt/echo", 5, 1.900, 0.1),
    ],
)
def test_directivity_matches_the_solvers_own(samples, name, theta, printed, tolerance):
    array = pgui.import_patterns(samples / name)
    assert total_gain_dbi(array, theta, 0, "directivity") == pytest.approx(printed, abs=tolerance)


def test_fields_and_gain_of_one_hfss_antenna_agree(samples):
    folder = samples / "hfss-csv-headers" / "cres"
    fields, gain = pgui.import_patterns(folder), pgui.import_patterns(folder / "GainTotal.csv")
    assert fields.ports == ("EFields",)
    assert total_gain_dbi(fields, 70, 20, "directivity") == pytest.approx(
        total_gain_dbi(gain, 70, 20, "directivity"), abs=0.01
    )


@pytest.mark.parametrize(
    "name",
    [
        "hfss-ffd-single",
        "cst-txt/oskar",
        "hfss-csv-headers/jotapeh/CP/Gain Plot in phi.csv",
        "hfss-csv-headers/kamilix",
    ],
)
def test_single_patterns_serve_as_elements(samples, name):
    element = pgui.import_element(samples / name, frequency_hz=2.4e9 if "kamilix" in name else None)
    assert (
        pgui.solve(pgui.Design(pgui.Array.uniform(12, element=element), pgui.Beam(20))).g0_dbi > -15
    )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("hfss-index-only/metadata", "4 of 4 field files that are missing.*export"),
        ("hfss-index-only/pyaedt_metadata", "40 of 40 field files that are missing"),
        ("hfss-csv-headers/cres/ZParameters.csv", "holds no far field.*In HFSS"),
        ("hfss-csv-headers/kschab", "scattered fields|Export θ"),
        ("hfss-csv-headers/jotapeh/CP/Gain Plot in theta.csv", "needs a sweep of θ"),
        ("feko-ffe/panel", "needs a sweep of θ"),
        ("hfss-edit-sources/pyaedt", "holds no element patterns"),
    ],
)
def test_the_others_say_what_they_lack(samples, name, message):
    with pytest.raises(pgui.InputError, match=message):
        pgui.import_patterns(samples / name)


def test_edit_sources_from_hfss(samples):
    folder = samples / "hfss-edit-sources"
    (weight,) = read_weights(folder / "pyaedt" / "source.csv", pgui.Array([0])).weights
    assert (abs(weight) ** 2, np.angle(weight, True)) == pytest.approx((0.0124696, -31.3404), 1e-5)
    with pytest.raises(pgui.InputError, match=r"line 2: the magnitude .*input_scale"):
        read_weights(folder / "ansys-mri" / "sources.csv", pgui.Array.uniform(36))


def test_the_2x2_set_keeps_its_frequencies_their_warnings_and_its_s_parameters(samples):
    array = pgui.import_patterns(samples / "hfss-ffd-2x2-multifreq", frequency_hz=21e9)
    others = [array.at_frequency(hertz) for hertz in array.held_frequencies_hz[1:]]
    assert len(others) == 4 and not array.warnings
    assert all("stated radiated" in other.warnings[0] for other in others)
    accepted = 1 - np.sum(abs(array.scattering[:, 0]) ** 2)
    assert accepted == pytest.approx(0.1877, abs=0.002)  # as its index states
