"""Measured beams: the verdict on them, the fit of the channels, and the loop through NEC-2."""

import csv
import json
import runpy
import shutil
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.cli import main
from pgui.examples import RESOURCES
from tests import oracle
from tests.chamber import (
    CUT_DEG,
    channel_errors,
    far_field,
    with_noise,
    without_common_part,
    write_table,
)

LINE = pgui.Array.uniform(16)
RELATIVE = "S21 (dB)"
SPHERE = np.arange(0, 90.1, 2), np.arange(0, 360, 5)[:, None]


@pytest.fixture(scope="module")
def solved():
    return pgui.solve(pgui.Design(LINE, pgui.Beam(12, 10, sll_db=-22)))


@pytest.fixture(scope="module")
def panel():
    return pgui.solve(pgui.Design(pgui.Array.grid(6, 6), pgui.Beam(16, 10, -18, region="cone")))


def field_of(result, errors=1, theta_deg=CUT_DEG, phi_deg=0.0, shift_wl=0):
    """Scaled so that, without errors, its power is the directivity."""
    places, weights = result.design.array.coordinates_wl, result.weights
    coupling = np.sinc(2 * np.linalg.norm(places[:, None] - places, axis=-1))
    fed = weights * errors / np.sqrt(np.vdot(weights, coupling @ weights).real)
    return far_field(places + shift_wl, fed, theta_deg, phi_deg)


def worst_errors(fit, errors):
    gain_db, phase_deg = without_common_part(errors)
    live = errors != 0
    return abs(fit.gain_db[live] - gain_db).max(), abs(fit.phase_deg[live] - phase_deg).max()


@pytest.mark.parametrize("seed", range(8))
def test_sixteen_channels_with_one_dead_come_back(solved, tmp_path, seed):
    dead = (5 * seed + 3) % 16
    errors = channel_errors(16, seed, dead=[dead])
    field = with_noise(0.03j * field_of(solved, errors), seed)
    study = pgui.measured(solved, write_table(tmp_path / "beam.csv", field, level=RELATIVE))
    gain_db, phase_deg = worst_errors(study.fit, errors)
    assert gain_db < 0.2 and phase_deg < 1.5
    assert study.dead == (LINE.ports[dead],) and not study.fit.undetermined
    assert not study.fit.warnings and not study.fit.notes and not study.met
    assert study.fit.residual_db == pytest.approx(-50, abs=1)


def test_the_stated_uncertainty_is_the_true_one(solved, tmp_path):
    scores = []
    for seed in range(12):
        errors = channel_errors(16, seed)
        field = with_noise(field_of(solved, errors), seed, 35)
        fit = pgui.measured(solved, write_table(tmp_path / "beam.csv", field)).fit
        gain_db, phase_deg = without_common_part(errors)
        scores += [(fit.gain_db - gain_db) / fit.gain_sigma_db]
        scores += [(fit.phase_deg - phase_deg) / fit.phase_sigma_deg]
    assert np.std(scores) == pytest.approx(1, abs=0.2)


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
@pytest.mark.parametrize("seed", [1, 2])
def test_the_fit_corrects_perturbed_sources_in_nec2(dipoles, tmp_path, seed):
    script = runpy.run_path(str(RESOURCES / "make_nec2_dipoles.py"))
    errors = channel_errors(12, seed, dead=[0] if seed == 2 else [])

    def run(result):
        """The exported settings, through the faulty channels, into NEC-2."""
        pgui.write_weights(tmp_path / "weights.csv", result)
        with (tmp_path / "weights.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        calibrated = "setting_db" in rows[0]
        names = ("setting_db", "setting_phase_deg") if calibrated else ("amplitude_db", "phase_deg")
        level_db, phase_deg = np.array([[float(row[name]) for row in rows] for name in names])
        fed = 10 ** (level_db / 20) * np.exp(1j * np.radians(phase_deg)) * errors
        rows = np.array(script["simulate"](fed, (-90, 0.1, 1801), (0, 0, 1)))
        field = rows[:, 5] * np.exp(1j * np.radians(rows[:, 6]))
        return field, oracle.figures(abs(field) ** 2, 20, 10, 14, rows[:, 0])[1]

    first = pgui.solve(pgui.Design(dipoles, pgui.Beam(20, 10, -22, 14)))
    field, before_db = run(first)
    path = write_table(tmp_path / "nec.csv", field[100:-100:5], level=RELATIVE)
    study = pgui.measured(first, path)
    assert before_db > -18 and not study.met
    assert study.beams[0].sll_db == pytest.approx(before_db, abs=0.05)
    gain_db, phase_deg = worst_errors(study.fit, errors)
    assert gain_db < 0.05 and phase_deg < 0.5  # the patterns are interpolated from steps of 5°
    second = pgui.solve(study.calibrated())
    assert second.met and run(second)[1] < -22 + 0.05


def test_a_perfect_measurement_gets_the_rows_of_the_prediction(tmp_path):
    beam = pgui.Beam(20, -5, -20, ripple_db=1.5, keep_outs=[pgui.KeepOut(45, 10, -35)])
    result = pgui.solve(pgui.Design(LINE, beam, required_g0_dbi=5))
    theta_deg = np.arange(-90, 90.1, 0.7)
    path = write_table(tmp_path / "beam.csv", field_of(result, 1, theta_deg), theta_deg)
    (overlay,) = pgui.measured(result, path).beams
    assert [row.label for row in overlay.requirements] == [r.label for r in result.requirements]
    for ours, theirs in zip(overlay.requirements, result.requirements, strict=True):
        assert ours.achieved == pytest.approx(theirs.achieved, abs=0.02)
    assert abs(overlay.trace().difference_db[overlay.trace().predicted_db > -30]).max() < 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_the_verdict_is_the_oracles(solved, tmp_path, seed):
    errors, theta_deg = channel_errors(16, seed), np.arange(-90, 90.1, 1.0)
    field = field_of(solved, errors, theta_deg)
    path = write_table(tmp_path / "beam.csv", field, theta_deg, phase=False)
    (overlay,) = pgui.measured(solved, path).beams
    gain = abs(field_of(solved, errors, oracle.THETA)) ** 2
    g0_dbi, sll_db = oracle.figures(gain, 12, 10, solved.design.transition_deg)
    assert (overlay.g0_dbi, overlay.sll_db) == pytest.approx((g0_dbi, sll_db), abs=0.03)


def test_rows_beyond_the_measurement_are_not_judged(tmp_path):
    beam = pgui.Beam(20, 0, -20, keep_outs=[pgui.KeepOut(70, 10, -35)])
    result = pgui.solve(pgui.Design(LINE, beam, required_g0_dbi=5))
    theta_deg = np.arange(-50, 50.1, 0.5)
    path = write_table(
        tmp_path / "a.csv", field_of(result, 1, theta_deg), theta_deg, None, RELATIVE
    )
    (overlay,) = pgui.measured(result, path).beams
    assert overlay.not_judged == ("G0", "Keep-out 1") and overlay.g0_dbi is None
    assert "as far as measured" in str(overlay)
    theta_deg = np.arange(30, 80.1, 0.5)
    path = write_table(tmp_path / "b.csv", field_of(result, 1, theta_deg), theta_deg)
    study = pgui.measured(result, path)
    assert not study.met and str(study).startswith("Not judged")
    theta_deg = np.arange(-8, 8.1, 0.5)  # the mainlobe alone answers no row, and tells no channel
    field = with_noise(field_of(result, 1, theta_deg), 0)
    study = pgui.measured(result, write_table(tmp_path / "c.csv", field, theta_deg, None, RELATIVE))
    assert not study.met and str(study).startswith("Not judged") and study.fit is None


def test_offsets_are_fitted_on_request_and_a_level_offset_changes_no_verdict(solved, tmp_path):
    design = replace(solved.design, required_g0_dbi=solved.g0_dbi - 0.5)
    result = pgui.evaluate(design, solved.weights)
    field = 10 ** (-2 / 20) * field_of(result, 1, CUT_DEG - 1.7)
    path = write_table(tmp_path / "beam.csv", field)
    (plain,) = pgui.measured(result, path).beams
    assert plain.level_offset_db is None and plain.pointing is None
    study = pgui.measured(result, path, fit_level=True, fit_pointing=True)
    (fitted,) = study.beams
    assert (fitted.level_offset_db, fitted.pointing.along_deg) == pytest.approx((-2, 1.7), abs=0.01)
    assert fitted.g0_dbi == pytest.approx(result.g0_dbi - 2, abs=0.02) and not fitted.met
    assert fitted.difference_db < -60 and abs(study.fit.phase_deg).max() < 0.2


def test_a_spheres_pointing_is_found_in_both_axes(panel, tmp_path):
    from scipy.spatial.transform import Rotation

    turn = Rotation.from_euler("xy", [1.2, 2.0], degrees=True)
    field = far_field(turn.apply(panel.design.array.coordinates_wl.copy()), panel.weights, *SPHERE)
    path = write_table(tmp_path / "sphere.csv", field, *SPHERE, level=RELATIVE)
    (overlay,) = pgui.measured(panel, path, fit_pointing=True).beams
    pointing = overlay.pointing
    assert (pointing.along_deg, pointing.across_deg) == pytest.approx((2.0, -1.2), abs=0.02)
    assert overlay.sll_db == pytest.approx(panel.sll_db, abs=0.1)


def test_magnitudes_alone_give_no_fit(solved, tmp_path):
    study = pgui.measured(solved, write_table(tmp_path / "b.csv", field_of(solved), phase=False))
    assert study.fit is None and "magnitudes alone" in study.why_no_fit and study.met
    with pytest.raises(pgui.InputError, match="no calibration"):
        study.calibrated()


def test_a_panel_is_told_by_its_sphere_and_not_by_one_cut(panel, tmp_path):
    errors = channel_errors(36, 3, dead=[14])
    field = with_noise(field_of(panel, errors, *SPHERE), 3)
    study = pgui.measured(panel, write_table(tmp_path / "sphere.csv", field, *SPHERE))
    gain_db, phase_deg = worst_errors(study.fit, errors)
    assert gain_db < 0.2 and phase_deg < 1.5 and study.dead == (panel.design.array.ports[14],)
    cut = pgui.measured(panel, write_table(tmp_path / "cut.csv", field_of(panel, errors)))
    assert cut.fit is None and "look like other channels" in cut.why_no_fit
    assert cut.beams[0].sll_db is not None and len(cut.undetermined) == 36


def test_a_weak_weight_is_named_and_a_second_beam_tells_it(solved, tmp_path):
    errors = channel_errors(16, 4)
    weak = pgui.evaluate(solved.design, solved.weights * np.where(np.arange(16) == 2, 1e-3, 1))
    first = write_table(tmp_path / "a.csv", with_noise(field_of(weak, errors), 1))
    fit = pgui.measured(weak, first).fit
    assert fit.undetermined == (LINE.ports[2],) and not fit.dead and "too weak" in fit.warnings[0]
    assert fit.calibration[2] == (0, 0)
    other = pgui.solve(solved.design.with_beam(center_deg=-30))
    second = write_table(tmp_path / "b.csv", with_noise(-0.4j * field_of(other, errors), 2))
    fit = pgui.measured([weak, other], [first, second]).fit
    gain_db, phase_deg = worst_errors(fit, errors)
    assert gain_db < 0.2 and phase_deg < 1.5 and not fit.undetermined


def test_the_fit_goes_on_top_of_the_calibration_in_use(solved, tmp_path):
    errors, old = channel_errors(16, 5), channel_errors(16, 6)
    pairs = zip(20 * np.log10(abs(old)), np.angle(old, deg=True), strict=True)
    result = pgui.solve(replace(solved.design, hardware=pgui.Hardware(calibration=tuple(pairs))))
    with_old = write_table(tmp_path / "a.csv", field_of(result, errors / old))
    without = write_table(tmp_path / "b.csv", field_of(solved, errors))
    for study in (
        pgui.measured(result, with_old),
        pgui.measured([solved, result], [without, with_old]),
    ):
        gain_db, phase_deg = np.transpose(study.calibrated().hardware.calibration)
        left = errors / (10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg)))
        assert abs(left / left[0] - 1).max() < 2e-3


@pytest.mark.parametrize("shift_wl", [(3.75, 0, 0), (0.5, 0, 0), (-0.13, 0, 2.4), (0, 0, -0.2)])
def test_the_centre_of_rotation_may_lie_off_the_origin(solved, tmp_path, shift_wl):
    errors = channel_errors(16, 7, dead=[9])
    field = with_noise(field_of(solved, errors, shift_wl=np.array(shift_wl)), 7)
    fit = pgui.measured(solved, write_table(tmp_path / "beam.csv", field)).fit
    gain_db, phase_deg = worst_errors(fit, errors)
    assert gain_db < 0.25 and phase_deg < 2 and fit.dead == (LINE.ports[9],)
    assert "phase reference" in fit.notes[0]


def test_an_array_that_was_never_calibrated_is_fitted(solved, tmp_path):
    errors = channel_errors(16, 8, gain_db=2, phase_deg=200)
    field = with_noise(field_of(solved, errors), 8)
    fit = pgui.measured(solved, write_table(tmp_path / "beam.csv", field)).fit
    left = errors / fit.errors
    assert abs(left / left.mean() - 1).max() < 0.02 and not fit.dead
    assert "never calibrated" in fit.warnings[0] and not fit.doubts


def test_angles_that_count_the_other_way_are_suspected(solved, tmp_path):
    field = field_of(solved, channel_errors(16, 9), -CUT_DEG)
    study = pgui.measured(solved, write_table(tmp_path / "beam.csv", field))
    assert any("counted the other way" in warning for warning in study.warnings)
    for use in (study.calibrated, lambda: pgui.write_study(tmp_path / "cal.csv", study)):
        with pytest.raises(pgui.InputError, match="counted the other way"):
            use()


def test_a_measured_difference_beam_gets_its_null_and_lobes(tmp_path):
    result = pgui.solve(pgui.Design(LINE, pgui.Beam(0, 10, -20, shape="difference")))
    errors = channel_errors(16, 2)
    (overlay,) = pgui.measured(
        result, write_table(tmp_path / "d.csv", field_of(result, errors))
    ).beams
    gain = abs(field_of(result, errors, oracle.THETA)) ** 2
    lobe = min(gain[oracle.THETA < 10].max(), gain[oracle.THETA > 10].max())
    null = next(row for row in overlay.requirements if row.kind == "null")
    assert overlay.g0_dbi == pytest.approx(oracle.db(lobe), abs=0.02)
    assert null.achieved == pytest.approx(oracle.db(gain[oracle.THETA == 10][0] / lobe), abs=0.02)


@pytest.mark.slow
def test_our_own_far_field_file_reads_back_as_a_flawless_beam(dipoles, tmp_path):
    design = pgui.Design(dipoles, pgui.Beam(24, 10, -18), band_hz=(2.35e9, 2.45e9))
    result = pgui.solve(design)
    pgui.write_ffd(tmp_path / "beam.ffd", result)
    study = pgui.measured(result, tmp_path / "beam.ffd", frequency_hz=2.45e9)
    (overlay,) = study.beams
    assert overlay.result.design.array.frequency_hz == 2.45e9 and overlay.difference_db < -80
    assert overlay.g0_dbi == pytest.approx(overlay.result.g0_dbi, abs=0.01)
    assert abs(study.fit.errors - 1).max() < 1e-3


def test_the_command_writes_a_calibration_that_a_solve_takes(solved, tmp_path, capsys):
    def run(*words):
        code = main([*map(str, words), "--json"])
        return code, json.loads(capsys.readouterr().out or "null")

    errors = channel_errors(16, 1, dead=[1])
    pattern = write_table(tmp_path / "beam.csv", with_noise(field_of(solved, errors), 1))
    design, weights, table = (tmp_path / name for name in ("d.pgui", "w.csv", "cal.csv"))
    pgui.write_weights(weights, solved)
    flags = "--uniform", 16, "--beamwidth", 12, "--center", 10, "--sll", -22
    code, data = run(
        "measured",
        *flags,
        "--weights",
        weights,
        "--pattern",
        pattern,
        "--out",
        table,
        "--save",
        design,
    )
    assert (code, data["dead"], data["met"]) == (3, [LINE.ports[1]], False)
    assert run("measured", design)[1]["channels"] == data["channels"]
    assert len(run("measured", design, "--keep", "--pattern", pattern)[1]["measurements"]) == 2
    assert run("solve", design, "--calibration", table, "--out", weights)[0] == 0
    with weights.open(encoding="utf-8-sig") as file:
        rows = [(row["setting_db"], row["setting_phase_deg"]) for row in csv.DictReader(file)]
    level_db, phase_deg = np.array(rows, float).T
    fed = 10 ** (level_db / 20) * np.exp(1j * np.radians(phase_deg)) * errors
    gain = oracle.line_gain(LINE.coordinates_wl, fed)
    assert oracle.figures(gain, 12, 10, solved.design.transition_deg)[1] < -22 + 0.3
    again = "--weights", weights, "--pattern", pattern, "--out", tmp_path / "second.csv"
    assert run("measured", *flags, *again)[0] == 2  # it would undo the first calibration
    assert run("measured", *flags, "--pattern", pattern)[0] == 2  # no weights
    assert not (tmp_path / "second.csv").exists()


def test_noise_on_the_skirt_is_no_sidelobe(solved, tmp_path):
    theta_deg = np.arange(-80, 80, 0.05)
    for seed in range(4):
        field = with_noise(field_of(solved, 1, theta_deg), seed, 42)
        path = write_table(tmp_path / "beam.csv", field, theta_deg, phase=False)
        assert -22 < pgui.measured(solved, path).beams[0].sll_db < -18


def test_a_cut_that_states_no_plane_lies_along_the_beams_own(solved, tmp_path):
    along_y = pgui.Array([(0, x, 0) for x in LINE.coordinates_wl[:, 0]])
    result = pgui.evaluate(replace(solved.design, array=along_y), solved.weights)
    study = pgui.measured(result, write_table(tmp_path / "beam.csv", field_of(solved)))
    assert study.met and study.beams[0].planes_deg == [90] and study.beams[0].difference_db < -80
    stated = write_table(tmp_path / "stated.csv", field_of(solved), phi_deg=0)
    assert not pgui.measured(result, stated).met


@pytest.mark.slow
def test_the_ports_of_a_pair_are_told_apart_by_both_polarizations(tmp_path):
    array = pgui.DualPolarized(pgui.Array.grid(3, 3, element=pgui.Patch(1, 1)))
    beam = pgui.Beam(10, 20, region="cone", axial_ratio_db=1)
    result = pgui.solve(pgui.Design(array, beam, polarization="rhcp"))
    errors = channel_errors(18, 3)
    built = pgui.evaluate(result.design, result.weights * errors)
    pgui.write_ffd(tmp_path / "beam.ffd", built)
    study = pgui.measured(result, tmp_path / "beam.ffd")
    assert max(worst_errors(study.fit, errors)) < 0.02
    (row,) = study.beams[0].requirements
    assert row.achieved == pytest.approx(built.axial_ratio_db, abs=0.02)


def test_transmit_and_receive_paths_are_kept_apart(solved, tmp_path, capsys):
    hardware = pgui.Hardware(calibration=((0, 0),) * 15 + ((1, 20),))
    designs = {"TX": solved.design, "RX": replace(solved.design, hardware=hardware)}
    beams = pgui.solve_beams(designs)
    pgui.save_design(tmp_path / "d.pgui", solved.design, studies=[beams])
    words = ["measured", str(tmp_path / "d.pgui"), "--json"]
    for seed, name in enumerate(designs):
        field = field_of(beams[name], errors := channel_errors(16, seed))
        words += ["--name", name, "--pattern", str(write_table(tmp_path / f"{name}.csv", field))]
    main(words)
    data = json.loads(capsys.readouterr().out)
    found_deg = [channel["phase_error_deg"] for channel in data["channels"]]
    assert found_deg == pytest.approx(without_common_part(errors)[1], abs=0.05)
    assert "TX.csv is left out" in data["notes"][0]
    with pytest.raises(pgui.InputError, match="another calibration"):
        pgui.measured(beams["RX"], tmp_path / "RX.csv").calibrated(designs["TX"])
