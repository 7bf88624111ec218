"""Every format of our own small array gives its known fields."""

from functools import partial

import numpy as np
import pytest

import pgui
from pgui.antenna.radiator import Radiator
from tests import exports, oracle
from tests.exports import CUT, POSITIONS, ffd, field, ludwig, report, write_set

THETA = np.array([-83.3, -41.0, -0.4, 0.0, 17.7, 62.5, 90.0])


def assert_true_fields(array, phi=0.0, polarization="x", tolerance=2e-3):
    """Relative to port 1 in phase, as the phase that all ports share is free."""
    found = Radiator(array, phi, polarization, "realized").fields(THETA, np.full(THETA.size, phi))
    x, y = np.array([ludwig(port, THETA, phi) for port in range(4)]).transpose(1, 2, 0)
    e_theta, e_phi = np.array([field(port, THETA, phi) for port in range(4)]).transpose(1, 2, 0)
    true = {
        "x": x,
        "y": y,
        "theta": e_theta,
        "phi": e_phi,
        "rhcp": (x + 1j * y) / 2**0.5,
        "lhcp": (x - 1j * y) / 2**0.5,
    }
    expected = true[polarization] / np.sqrt(oracle.ETA_OVER_2PI)
    found, expected = (f * np.exp(-1j * np.angle(f[:, :1])) for f in (found, expected))
    assert found == pytest.approx(expected, abs=tolerance)


def directivity(array):
    radiator = Radiator(array, 0, "x", "directivity")
    lone = np.eye(4)[0]
    return abs(radiator.field(lone, np.zeros(1), np.zeros(1))[0]) ** 2 / radiator.radiated(lone)


@pytest.mark.parametrize(
    "theta", [np.arange(*ends, 5.0) for ends in ((0, 181), (-180, 181), (0, 360), (0, 361))]
)
@pytest.mark.parametrize(
    "phi", [np.arange(0, 361, 10.0), np.arange(-180, 181, 10.0), np.arange(0, 360, 10.0)]
)
def test_all_angle_ranges(tmp_path, theta, phi):
    array = pgui.import_patterns(
        write_set(tmp_path, partial(ffd, theta=theta, phi=phi, with_position=False), "ffd", "xml")
    )
    for cut in (0.0, 33.0, 355.0):
        assert_true_fields(array, cut)
    assert not array.warnings
    assert directivity(array) == pytest.approx(3 / 1.04, 2e-3)  # both components, the sphere once


@pytest.mark.parametrize(
    "phi", [np.arange(0, 181, 10.0), np.arange(0, 180, 10.0), np.arange(-90, 91, 10.0)]
)
def test_half_a_turn_of_phi_with_signed_theta(tmp_path, phi):
    write = partial(ffd, theta=np.arange(-180, 181, 5.0), phi=phi, with_position=False)
    array = pgui.import_patterns(write_set(tmp_path, write, "ffd", "xml"))
    for cut in (0.0, 175.0, 250.0):
        assert_true_fields(array, cut)
    assert not array.warnings


@pytest.mark.parametrize("polarization", ["theta", "phi", "x", "y", "rhcp", "lhcp"])
def test_every_polarization_between_the_phi_samples(tmp_path, polarization):
    assert_true_fields(pgui.import_patterns(write_set(tmp_path, ffd, "ffd")), 47.0, polarization)


def test_right_hand_circular_turns_clockwise_along_the_beam(tmp_path):
    """With e^{+jωt}, x - jy turns from x to y: the right hand's way round +z."""
    phi = np.radians(exports.PHI)
    e_theta, e_phi = np.cos(phi) - 1j * np.sin(phi), -np.sin(phi) - 1j * np.cos(phi)
    parts = [
        np.outer(np.cos(np.radians(exports.THETA / 2)), p)
        for e in (e_theta, e_phi)
        for p in (e.real, e.imag)
    ]
    (tmp_path / "one.ffd").write_text("0 180 37\n0 360 37\n" + exports.lines(parts))
    assert Radiator(pgui.import_patterns(tmp_path), 0).polarization == "rhcp"


@pytest.mark.parametrize(
    ("kind", "included"), [("txt", True), ("txt", False), ("xml", False), ("json", False)]
)
def test_indexes_and_the_position_phase(tmp_path, kind, included):
    array = pgui.import_patterns(
        write_set(tmp_path, partial(ffd, with_position=included), "ffd", kind)
    )
    assert array.includes_phase == included
    assert len(array.warnings) == included
    assert array.ports == tuple(exports.PORTS)
    assert array.coordinates_wl == pytest.approx(POSITIONS, abs=1e-6)
    assert_true_fields(array)


def test_a_distant_common_phase_centre_is_removed_before_interpolating(tmp_path):
    write = partial(ffd, with_position=False, centre=(1.5, 1.0, 2.0))
    array = pgui.import_patterns(write_set(tmp_path, write, "ffd", "txt"))
    assert not array.includes_phase
    assert_true_fields(array, 33.0)


def test_positions_are_estimated_without_an_index(tmp_path):
    array = pgui.import_patterns(write_set(tmp_path, ffd, "ffd"))
    assert array.coordinates_wl == pytest.approx(POSITIONS - POSITIONS.mean(axis=0), abs=1e-3)


def test_without_phase_or_positions_the_positions_are_asked_for(tmp_path):
    write_set(tmp_path, partial(ffd, with_position=False), "ffd")
    with pytest.raises(pgui.InputError, match="no positions are given"):
        pgui.import_patterns(tmp_path)
    assert_true_fields(pgui.import_patterns(tmp_path, positions_wl=POSITIONS))


def test_the_incident_power_comes_from_the_index(tmp_path):
    write_set(
        tmp_path,
        partial(ffd, scale=0.1, with_position=False),
        "ffd",
        "json",
        watts=0.01,
        radiated=0.008,
    )
    assert_true_fields(pgui.import_patterns(tmp_path))


def test_an_xml_index_finds_its_files_in_a_subfolder(tmp_path):
    write_set(tmp_path / "Felder ü", partial(ffd, with_position=False), "ffd")
    (tmp_path / "set.xml").write_text(exports.index("xml", folder="Felder ü\\"), encoding="utf-8")
    assert_true_fields(pgui.import_patterns(tmp_path / "set.xml"))


def test_a_frequency_must_be_chosen_from_several(tmp_path):
    write_set(tmp_path, partial(ffd, frequencies=(2e9, 3e9, 4e9), scale=0.5), "ffd")
    with pytest.raises(pgui.InputError, match=r"2 GHz, 3 GHz, 4 GHz\. Choose one"):
        pgui.import_patterns(tmp_path)
    with pytest.raises(pgui.InputError, match=r"no data at 3\.1 GHz"):
        pgui.import_patterns(tmp_path, frequency_hz=3.1e9)
    assert_true_fields(pgui.import_patterns(tmp_path, frequency_hz=3e9))


@pytest.mark.parametrize(
    ("write", "suffix"), [(exports.ffs, "ffs"), (exports.ffe, "ffe"), (exports.cst_txt, "txt")]
)
def test_cst_and_feko(tmp_path, write, suffix):
    array = pgui.import_patterns(write_set(tmp_path, write, suffix))
    assert_true_fields(array, 33.0)
    assert not array.warnings


def test_one_feko_file_with_a_configuration_for_each_port(tmp_path):
    (tmp_path / "all.ffe").write_text("\n".join(map(exports.ffe, range(4))))
    assert_true_fields(pgui.import_patterns(tmp_path))


def test_feko_without_realized_gain_offers_directivity_alone(tmp_path):
    array = pgui.import_patterns(
        write_set(tmp_path, partial(exports.ffe, result="Directivity"), "ffe")
    )
    assert directivity(array) == pytest.approx(3 / 1.04, 2e-3)
    with pytest.raises(pgui.InputError, match="no absolute level"):
        Radiator(array, 0, gain="realized")


def components(port, names):
    e_theta, e_phi = field(port, CUT, 0.0)
    theta = np.radians(CUT)
    known = {
        "Theta": e_theta, "Phi": e_phi, "L3X": e_theta, "L3Y": e_phi, "Y": e_phi,
        "X": e_theta * np.cos(theta), "Z": -e_theta * np.sin(theta),
        "RHCP": (e_theta + 1j * e_phi) / 2**0.5, "LHCP": (e_theta - 1j * e_phi) / 2**0.5,
    }  # fmt: skip
    return {f"rE{name}": known[name] for name in names}


PAIRINGS = {
    "re im": lambda n, e: {f"im({n}) [uv]": 1e6 * e.imag, f"re({n}) [mV]": 1e3 * e.real},
    "mag deg": lambda n, e: {
        f"mag({n}) [mV]": 1e3 * abs(e),
        f"ang_deg({n}) [deg]": np.angle(e, True),
    },
    "db rad": lambda n, e: {
        f"dB({n}) []": oracle.db(abs(e) ** 2),
        f"ang_rad({n}) [rad]": np.angle(e),
    },
    "log cang": lambda n, e: {
        f"log10(mag({n})) []": oracle.db(abs(e) ** 2) / 20,
        f"cang_deg({n}) [deg]": np.degrees(np.unwrap(np.angle(e))),
    },
}


@pytest.mark.parametrize("pairing", PAIRINGS)
@pytest.mark.parametrize(
    "names", [("Theta", "Phi"), ("L3X", "L3Y"), ("RHCP", "LHCP"), ("X", "Y", "Z"), ("L3X",)]
)
def test_report_pairings_components_and_units(tmp_path, pairing, names):
    def write(port):
        columns = {
            "IWaveTheta [deg]": 45,
            "Theta [deg]": CUT,
            "Phi [deg]": 0,
            "mag(rETheta/rEPhi) []": 7,
        }
        for name, values in components(port, names).items():
            columns |= PAIRINGS[pairing](name, values)
        return report(columns, "\t")

    assert_true_fields(pgui.import_patterns(write_set(tmp_path, write, "tab")))


def test_a_wide_report_over_phi_and_frequency(tmp_path):
    def write(port):
        columns = {"Theta [deg]": CUT}
        for ghz, scale in ((2.5, 7), (3, 1)):
            for phi in ("0", "90.0000000000002"):
                for name, values in zip(
                    ("rETheta", "rEPhi"), field(port, CUT, float(phi)), strict=True
                ):
                    pair = PAIRINGS["re im"](name, scale * values)
                    columns |= {
                        f"{key} - Freq='{ghz}GHz' Phi='{phi}deg'": v for key, v in pair.items()
                    }
        return report(columns)

    array = pgui.import_patterns(write_set(tmp_path, write, "csv"), frequency_hz=3e9)
    assert_true_fields(array, 0.0)
    assert_true_fields(array, 90.0)
    with pytest.raises(pgui.InputError, match="no cut at φ = 45°"):
        Radiator(array, 45)


@pytest.mark.parametrize("mark", ["{name}_{n} [V]", "{name} [V] - port='{n}' Phi='0deg'", "long"])
def test_many_ports_in_one_report(tmp_path, mark):
    fields = np.array([field(port, CUT, 0.0)[0] for port in range(4)])
    columns = {"Phi [deg]": 0, "Theta [deg]": CUT}
    if mark == "long":
        columns = (
            {"$port []": np.arange(1, 5)[:, None]} | columns | PAIRINGS["re im"]("rETheta", fields)
        )
    for n, values in enumerate(fields if mark != "long" else [], 1):
        for part, numbers in (("re", values.real), ("im", values.imag)):
            columns[mark.format(name=f"{part}(rETheta)", n=n)] = numbers
    (tmp_path / "all.csv").write_text(report(columns))
    assert_true_fields(pgui.import_patterns(tmp_path))


def test_a_gain_without_phase_serves_as_a_magnitude_and_says_so(tmp_path):
    gain = oracle.db(4 * np.cos(np.radians(CUT / 2)) ** 2 + 1e-9)
    (tmp_path / "gain.csv").write_text(
        report({"Phi [deg]": 0, "Theta [deg]": CUT, "dB(RealizedGainTotal) []": gain})
    )
    assert "magnitudes only" in " ".join(pgui.import_patterns(tmp_path).notes)
    array = pgui.Array.uniform(8, element=pgui.import_element(tmp_path / "gain.csv"))
    result = pgui.solve(pgui.Design(array, pgui.Beam(0, 30)))
    assert result.gain == "realized"
    assert result.g0_dbi == pytest.approx(oracle.db(8 * 4 * np.cos(np.radians(15)) ** 2), abs=0.01)


def test_ports_can_be_chosen_and_reordered(tmp_path):
    array = pgui.import_patterns(write_set(tmp_path, ffd, "ffd", "txt"), ports=[3, 0])
    assert array.ports == (exports.PORTS[3], exports.PORTS[0])
    found = Radiator(array, 0, "x").fields(np.array([30.0]), np.zeros(1))[0]
    assert found[0] / found[1] == pytest.approx(ludwig(3, 30, 0)[0] / ludwig(0, 30, 0)[0], 1e-4)


def test_files_come_in_natural_order_and_strays_are_listed(tmp_path):
    for number, port in ((10, 2), (8, 0), (11, 3), (9, 1)):
        (tmp_path / f"el{number}.CSV").write_text(exports.long_report(port))
    (tmp_path / "notes.txt").write_text("measured on Monday")
    (tmp_path / "s11.csv").write_text('"Freq [GHz]","dB(S(1,1)) []"\n3,-20\n')
    (tmp_path / "photo.png").write_bytes(bytes(range(256)))
    array = pgui.import_patterns(tmp_path)
    assert array.ports == ("el8", "el9", "el10", "el11")
    assert "Passed over: notes.txt, photo.png, s11.csv." in array.notes
    assert_true_fields(array)


@pytest.mark.parametrize("way", exports.AS_SAVED)
@pytest.mark.parametrize("write", [exports.long_report, ffd, exports.ticra, exports.chamber])
def test_files_as_people_save_them(tmp_path, way, write):
    folder = tmp_path / "Антенна 天线"
    folder.mkdir()
    for port in range(4):
        (folder / f"port_{port + 1}.txt").write_bytes(exports.AS_SAVED[way](write(port)))
    assert_true_fields(pgui.import_patterns(folder))
