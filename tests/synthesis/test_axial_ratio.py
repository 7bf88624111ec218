"""The patch and the axial ratio, against fields that are worked out here from their definition."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import Array, Beam, Design, DualPolarized, Hardware, InputError, Patch
from tests import oracle

CONE = Beam(16, center_deg=50, region="cone")
PAIRS = DualPolarized(Array.grid(6, 6, element=Patch(1, 2.5)))
HELD = Design(PAIRS, replace(CONE, axial_ratio_db=0.3), polarization="rhcp")
FEEDS = {"x": (1, 0), "y": (0, 1), "rhcp": (1, -1j), "lhcp": (1, 1j)}


def spherical_fields(array, weights, vectors, ratio=1.0):
    """Eθ and Eφ of patches that face +z, at this multiple of their own frequency."""
    patch, elements = array.editable.element, array.elements
    feeds = (
        weights.reshape(2, -1) if array.is_paired else np.outer(FEEDS[patch.polarization], weights)
    )
    phi = np.arctan2(vectors[:, 1], vectors[:, 0])[:, None] - np.radians(elements.roll_angles_deg)
    phase = np.exp(2j * np.pi * ratio * vectors @ elements.coordinates_wl.T)
    cos, sin = phase * np.cos(phi), phase * np.sin(phi)
    e_theta = vectors[:, 2] ** (patch.e_exponent / 2) * (cos @ feeds[0] + sin @ feeds[1])
    e_phi = vectors[:, 2] ** (patch.h_exponent / 2) * (cos @ feeds[1] - sin @ feeds[0])
    return e_theta, e_phi


def ellipse_db(e_theta, e_phi):
    """The major over the minor axis of the ellipse that the field traces."""
    power, swing = abs(e_theta) ** 2 + abs(e_phi) ** 2, abs(e_theta**2 + e_phi**2)
    return oracle.db((power + swing) / (power - swing))


def mainlobe_of(beam):
    if beam.on_cut:
        theta = np.radians(beam.center_deg + beam.beamwidth_deg * np.linspace(-0.5, 0.5, 2001))
        return np.column_stack([np.sin(theta), 0 * theta, np.cos(theta)])
    return oracle.ring_about(
        beam.center_deg, beam.elevation_deg, 0, beam.beamwidth_deg / 2, 40, 360
    )


def worst_db(result, ratio=1.0):
    design = result.design
    fields = spherical_fields(design.array, result.weights, mainlobe_of(design.beam), ratio)
    return ellipse_db(*fields).max()


def rhcp_g0_dbi(result):
    array, (nodes, shares) = result.design.array, np.polynomial.legendre.leggauss(60)
    theta, phi = np.meshgrid(np.pi / 4 * (nodes + 1), np.arange(120) * np.pi / 60)
    sky = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    power = sum(
        abs(part) ** 2 for part in spherical_fields(array, result.weights, sky.reshape(-1, 3))
    )
    mean = (power.reshape(theta.shape) * np.sin(theta) * shares).sum() * np.pi / 960
    e_theta, e_phi = spherical_fields(array, result.weights, mainlobe_of(result.design.beam))
    return oracle.db((abs(e_theta + 1j * e_phi) ** 2 / 2).min() / mean)


def test_a_patch_with_equal_widths_is_a_cosine_element():
    beam = Beam(30, center_deg=20, sll_db=-20)
    elements = pgui.Cosine(2), Patch(2, 2), Patch(2, 2, "y"), Patch(2, 2, "lhcp")
    results = [pgui.solve(Design(Array.uniform(12, element=each), beam)) for each in elements]
    assert [result.polarization for result in results] == [None, "x", "y", "lhcp"]
    assert np.ptp([result.g0_dbi for result in results]) < 0.01
    assert results[3].axial_ratio_db == pytest.approx(0, abs=1e-6)
    assert results[1].axial_ratio_db is None


def test_no_weights_change_the_axial_ratio_of_equal_circular_patches():
    design = Design(Array.grid(6, 6, element=Patch(1, 2.5, "rhcp")), CONE)
    free, limited = pgui.solve(design), pgui.solve(design.with_beam(axial_ratio_db=3))
    closed_form_db = -15 * np.log10(np.cos(np.radians(58)))
    assert free.axial_ratio_db == pytest.approx(closed_form_db, abs=0.002) == worst_db(free)
    assert free.g0_dbi == pytest.approx(rhcp_g0_dbi(free), abs=0.01)
    assert free.met and any("No weights can change" in note for note in free.notes)
    assert not limited.met and any("No weights can change" in text for text in limited.warnings)
    assert limited.g0_dbi == pytest.approx(free.g0_dbi)


def test_rolling_a_circular_patch_changes_only_its_phase():
    array = Array.grid(4, 4, element=Patch(1, 2.5, "rhcp")).sequentially_rotated()
    result = pgui.solve(Design(array, replace(CONE, axial_ratio_db=3)))
    assert result.axial_ratio_db == pytest.approx(worst_db(result), abs=0.005)
    assert any("No weights can change" in text for text in result.warnings)


def test_the_opposite_hand_is_no_good_axial_ratio():
    array = Array.uniform(6, element=Patch(1, 2.5, "lhcp"))
    result = pgui.solve(Design(array, Beam(10, 40, axial_ratio_db=6), polarization="rhcp"))
    assert not result.met and result.axial_ratio_db == pytest.approx(60)


def test_pairs_hold_the_limit_next_to_the_bound():
    result = pgui.solve(HELD)
    assert result.met and result.g0_dbi > 16.4
    assert result.axial_ratio_db == pytest.approx(worst_db(result), abs=0.002)
    assert worst_db(result) < 0.31
    assert result.g0_dbi == pytest.approx(rhcp_g0_dbi(result), abs=0.01)
    assert result.g0_dbi - 0.001 <= pgui.bound(result).bound_dbi < 16.6


@pytest.mark.slow
@pytest.mark.parametrize(
    "design",
    [
        Design(
            DualPolarized(Array.uniform(12, element=Patch(0.5, 4))),
            Beam(40, 25, -15, axial_ratio_db=0.5),
            polarization="lhcp",
        ),
        Design(
            Array.grid(6, 6, element=Patch(1, 2.5)).sequentially_rotated(),
            Beam(8, 35, region="cone", axial_ratio_db=1.0),
            polarization="rhcp",
        ),
        replace(
            HELD,
            array=DualPolarized(Array.grid(3, 3, element=Patch())),
            hardware=Hardware(phase_bits=7),
        ),
        replace(HELD.with_beam(axial_ratio_db=0.6), hardware=Hardware(0, "eirp")),
    ],
)
def test_the_limit_holds_on_a_cut_with_rolled_patches_with_codes_and_for_eirp(design):
    result = pgui.solve(design)
    assert result.met and worst_db(result) < design.beam.axial_ratio_db + 0.012


@pytest.mark.slow
def test_the_limit_holds_over_a_band():
    array = DualPolarized(Array.grid(4, 4, element=Patch(1, 2.5), frequency_hz=12e9))
    design = replace(HELD.with_beam(axial_ratio_db=0.6), array=array, band_hz=(11.5e9, 12.5e9))
    result = pgui.solve(design)
    highest_db = max(worst_db(result, ghz / 12) for ghz in (11.5, 11.8, 12.1, 12.5))
    assert result.met and result.axial_ratio_db == pytest.approx(highest_db, abs=0.005)


@pytest.mark.slow
def test_builds_with_errors_are_judged_on_their_axial_ratio():
    design = replace(HELD, array=DualPolarized(Array.grid(4, 4, element=Patch(1, 2.5))))
    request = pgui.Yield(0.9, amplitude_db=0.3, phase_deg=2)
    result = pgui.solve(replace(design.with_beam(axial_ratio_db=0.8), yield_request=request))
    random, vectors = np.random.default_rng(0), mainlobe_of(CONE)[::37]
    errors = random.normal(size=(400, 2, 32)) * [[0.3 * np.log(10) / 20], [np.radians(2)]]
    builds = result.weights * np.exp(errors[:, 0] + 1j * errors[:, 1])
    ratios_db = [
        ellipse_db(*spherical_fields(design.array, each, vectors)).max() for each in builds
    ]
    assert result.met and np.mean(np.array(ratios_db) <= 0.801) == pytest.approx(
        result.share_met, abs=0.05
    )


def test_imported_pairs_of_ports_hold_the_limit_too(tmp_path):
    theta, phi = np.radians(np.mgrid[0:181:3, 0:361:5].reshape(2, -1))
    vectors = np.column_stack(
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    )
    array = DualPolarized(Array.uniform(3, element=Patch(1, 2.5)))
    for port, weights in enumerate(np.eye(6), 1):
        fields = np.array(spherical_fields(array, weights, np.maximum(vectors, [-1, -1, 0])))
        fields[:, theta == 0] = spherical_fields(array, weights, vectors[73:146] * [1e-6, 1e-6, 1])
        rows = "\n".join(" ".join(map(str, row)) for row in 10 * fields.T.copy().view(float))
        (tmp_path / f"p{port}.ffd").write_text(f"0 180 61\n0 360 73\n{rows}\n")
    imported = pgui.import_patterns(tmp_path, frequency_hz=1e10)
    result = pgui.solve(Design(imported, Beam(20, 40, axial_ratio_db=0.5), polarization="rhcp"))
    modelled = replace(result, design=replace(result.design, array=array))
    assert result.met and result.axial_ratio_db == pytest.approx(worst_db(modelled), abs=0.02)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        (Design(Array.uniform(4), Beam(20, axial_ratio_db=3)), "both field components"),
        (Design(PAIRS, Beam(20, axial_ratio_db=3)), "RHCP or LHCP"),
    ],
)
def test_a_limit_with_no_meaning_is_refused(design, cause):
    with pytest.raises(InputError, match=cause):
        pgui.solve(design)


def test_the_patch_and_the_limit_are_saved_and_the_far_field_is_exported(tmp_path):
    result = pgui.solve(HELD)
    pgui.save_design(tmp_path / "a.pgui", HELD, result)
    design, opened = pgui.open_design(tmp_path / "a.pgui")
    assert design == HELD and opened.axial_ratio_db == pytest.approx(result.axial_ratio_db)
    pgui.write_ffd(tmp_path / "beam.ffd", result)
    whole = Design(pgui.import_patterns(tmp_path / "beam.ffd"), CONE, polarization="rhcp")
    exported = pgui.evaluate(whole, [1])
    assert exported.axial_ratio_db == pytest.approx(result.axial_ratio_db, abs=0.02)
    assert exported.g0_dbi == pytest.approx(result.g0_dbi, abs=0.02)
