"""G/T against closed forms, and off-axis envelopes against a brute-force pattern."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import Array, Beam, Design, EnvelopeSegment, NoiseModel, OffAxisEnvelope
from pgui.cli import main
from pgui.formats.results.off_axis import off_axis_csv
from pgui.synthesis.off_axis.rules import RULES
from tests import oracle

COSINE = pgui.Cosine(1)
OWN = (
    EnvelopeSegment(14, 40, 30, 25),
    EnvelopeSegment(40, 180, -10),
    EnvelopeSegment(16, 180, 0, plane="across"),
)


def receiver_k(noise_figure_db, loss_db=0.0):
    """By Friis: the loss at 290 K, and then the amplifier."""
    loss = 10 ** (loss_db / 10)
    return 290 * (loss - 1) + loss * 290 * (10 ** (noise_figure_db / 10) - 1)


@pytest.mark.parametrize("tilt_deg", [0, 37, -90])
def test_g_over_t_of_a_tapered_line_at_broadside(tilt_deg):
    """Its gain is (Σw)² / Σw², and by symmetry half of its pattern sees the ground."""
    weights = np.hanning(18)[1:-1]
    noise = NoiseModel(1.5, 0.7, sky_k=12, ground_k=280, tilt_deg=tilt_deg)
    result = pgui.evaluate(Design(Array.uniform(16), Beam(0), noise=noise), weights)
    system_k = (12 + 280) / 2 + receiver_k(1.5, 0.7)
    assert result.system_temperature_k == pytest.approx(system_k, rel=1e-4)
    gain = weights.sum() ** 2 / (weights @ weights)
    assert result.g_over_t_db == pytest.approx(oracle.db(gain / system_k), abs=1e-3)


@pytest.mark.parametrize("tilt_deg", [0, 30, 90, 135])
def test_g_over_t_of_a_tilted_lossy_cosine_element(tilt_deg):
    """A cos θ pattern sees the ground with the view factor (1 - cos tilt) / 2."""
    array = replace(Array.uniform(1, element=COSINE), efficiency=(0.8,))
    noise = NoiseModel(1.0, sky_k=10, ground_k=250, tilt_deg=tilt_deg)
    result = pgui.evaluate(Design(array, Beam(40), noise=noise), [1])
    ground = (1 - np.cos(np.radians(tilt_deg))) / 2
    system_k = 0.8 * (250 * ground + 10 * (1 - ground)) + 0.2 * 290 + receiver_k(1.0)
    gain = 0.8 * 4 * np.cos(np.radians(20))
    assert result.g_over_t_db == pytest.approx(oracle.db(gain / system_k), abs=1e-3)


def test_what_imported_ports_reflect_counts_as_a_loss(dipoles):
    """The dipoles have no loss and a ground plane, so all but |S w|² goes to the sky."""
    result = pgui.solve(Design(dipoles, Beam(20, 30, -18), noise=NoiseModel(1, sky_k=10)))
    weights = result.weights
    returned = np.linalg.norm(dipoles.scattering @ weights) ** 2 / np.linalg.norm(weights) ** 2
    system_k = 10 * (1 - returned) + 290 * returned + receiver_k(1)
    assert result.system_temperature_k == pytest.approx(system_k, abs=3)
    assert result.g_over_t_db == pytest.approx(result.g0_dbi - oracle.db(system_k), abs=0.1)


def test_a_required_g_over_t_is_a_row_and_a_band_gives_its_worst():
    array = Array.uniform(12, element=COSINE, frequency_hz=12e9)
    noise = NoiseModel(1.2, tilt_deg=50, required_g_over_t_db=0)
    result = pgui.solve(Design(array, Beam(10, 20, -18), band_hz=(11.5e9, 12.5e9), noise=noise))
    (row,) = (row for row in result.requirements if row.kind == "g_over_t")
    assert (row.achieved, row.unit, row.met, result.met) == (
        result.g_over_t_db,
        "dB/K",
        False,
        False,
    )
    each = [
        pgui.evaluate(Design(array.at_frequency(hz), Beam(10, 20), noise=noise), result.weights)
        for hz in np.linspace(11.5e9, 12.5e9, 5)
    ]
    assert result.g_over_t_db == pytest.approx(min(one.g_over_t_db for one in each), abs=0.01)


def test_weights_that_cancel_cost_g_over_t_and_a_note_says_so():
    design = Design(Array.uniform(2, 0.1), Beam(0), noise=NoiseModel(1))
    result = pgui.evaluate(design, [1, -0.5])
    radiated = (1.25 - np.sinc(0.2)) / 1.25
    system_k = radiated * (20 + 290) / 2 + (1 - radiated) * 290 + receiver_k(1)
    assert result.g_over_t_db == pytest.approx(oracle.db(0.25 / 1.25 / system_k), abs=1e-3)
    assert any("realized gain" in note for note in result.notes)


def test_the_rules_have_the_published_levels():
    def level(rule, plane, angle_deg):
        segments = (s for s in RULES[rule].segments if s.plane == plane)
        return next(s for s in segments if s.from_deg <= angle_deg <= s.to_deg).level_db(angle_deg)

    assert level("fcc-25.209-ku", "along", 2) == pytest.approx(21.47, abs=0.01)
    assert level("fcc-25.218-ku", "across", 10) == pytest.approx(-7)
    for angle_deg in (2, 8, 12, 100):  # the density is the gain's envelope at -14 dBW/4 kHz
        gain_dbi = level("fcc-25.209-ku", "along", angle_deg)
        assert level("fcc-25.218-ku", "along", angle_deg) == pytest.approx(gain_dbi - 14)
    for rule in RULES.values():  # each rule is continuous, to the rounding of its text
        for first, second in zip(rule.segments, rule.segments[1:], strict=False):
            if first.plane == second.plane:
                assert first.to_deg == second.from_deg
                assert abs(first.level_db(first.to_deg) - second.level_db(first.to_deg)) < 0.15


def brute_margins(result):
    """The least margin in each plane, from the pattern on close points in front of the array."""
    design, envelope = result.design, result.design.off_axis
    az, el = np.radians([design.beam.center_deg, design.beam.elevation_deg])
    centre = np.array([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)])
    east = np.array([np.cos(az), 0, -np.sin(az)])
    tolerance_deg, margins = envelope.skew_tolerance_deg, {}
    for segment in envelope.held_segments:
        skew_deg = envelope.skew_deg + 90 * (segment.plane == "across")
        turns_deg = skew_deg + np.linspace(-tolerance_deg, tolerance_deg, int(tolerance_deg) + 1)
        turn = np.radians(np.append(turns_deg, turns_deg + 180))[:, None, None]
        off_deg = np.linspace(segment.from_deg, segment.to_deg, 500 if tolerance_deg else 3000)
        off = np.radians(off_deg)[:, None]
        side = np.cos(turn) * east + np.sin(turn) * np.cross(centre, east)
        vectors = np.cos(off) * centre + np.sin(off) * side
        front = vectors[..., 2] >= 0
        gain = oracle.isotropic_gain(design.array.coordinates_wl, result.weights, vectors[front])
        limit = np.broadcast_to(segment.a_db - segment.b_db * np.log10(off_deg), front.shape)
        least = (limit[front] - oracle.db(gain)).min(initial=np.inf)
        margins[segment.plane] = min(margins.get(segment.plane, np.inf), least)
    return margins


def envelope_rows(result):
    return [row for row in result.requirements if row.kind == "envelope"]


@pytest.mark.parametrize(
    ("aim_deg", "skew_deg", "tolerance_deg"),
    [((0, 0), 0, 0), ((25, 0), 30, 0), ((-15, 20), -70, 8), ((10, 10), 0, 90)],
)
@pytest.mark.slow
def test_the_solve_holds_an_envelope_that_follows_the_scan(aim_deg, skew_deg, tolerance_deg):
    envelope = OffAxisEnvelope(segments=OWN, skew_deg=skew_deg, skew_tolerance_deg=tolerance_deg)
    beam = Beam(3, aim_deg[0], region="cone", elevation_deg=aim_deg[1])
    design = Design(Array.grid(12, 12), beam, off_axis=envelope)
    free = pgui.solve(replace(design, off_axis=None))
    unheld, held = pgui.evaluate(design, free.weights), pgui.solve(design)
    assert held.met and not unheld.met
    for result in (held, unheld):
        margins_db = [row.margin_db for row in envelope_rows(result)]
        assert margins_db == pytest.approx(list(brute_margins(result).values()), abs=0.04)
    assert min(brute_margins(held).values()) > -0.01
    assert pgui.bound(held).gap_db < 0.15


def on_line(**envelope):
    envelope = {"segments": OWN} | envelope
    return Design(Array.uniform(24), Beam(4, 20), off_axis=OffAxisEnvelope(**envelope))


def test_on_a_cut_the_skew_picks_the_plane():
    along = pgui.solve(on_line())
    (row,) = envelope_rows(along)
    assert row.margin_db == pytest.approx(brute_margins(along)["along"], abs=0.01)
    assert along.met and "not judged across" in " ".join(along.notes)
    assert "across" in envelope_rows(pgui.solve(on_line(skew_deg=90)))[0].label
    with pytest.raises(pgui.InputError, match="does not lie on the cut"):
        pgui.solve(on_line(skew_deg=30))


def test_the_highest_power_is_the_one_that_just_complies():
    def design(power_dbw):
        carrier = {"power_dbw": power_dbw, "bandwidth_hz": 4e6}
        return on_line(rule="fcc-25.218-ku", segments=(), **carrier)

    result = pgui.solve(design(0))
    gain_dbi = oracle.db(oracle.line_gain(result.design.array.coordinates_wl, result.weights))
    at_start_dbi = gain_dbi[abs(abs(oracle.THETA - 20) - 7) < 1e-6].max()
    assert result.highest_power_dbw <= 15 - 25 * np.log10(7) + 30 - at_start_dbi + 1e-6
    (row,) = envelope_rows(result)
    there_dbi = np.interp(row.worst_at.theta_deg, oracle.THETA, gain_dbi)
    assert (row.achieved, row.unit) == (pytest.approx(there_dbi - 30, abs=0.01), "dBW/4 kHz")
    for extra_db, met in ((0, True), (0.05, False)):
        assert pgui.evaluate(design(result.highest_power_dbw + extra_db), result.weights).met == met


def test_a_wide_beam_needs_a_later_start_and_that_departs_from_the_rule():
    design = Design(Array.uniform(64), Beam(16), off_axis=OffAxisEnvelope("fcc-25.209-ku"))
    design = replace(design, array=Array.uniform(64, element=pgui.Cosine(2)))
    assert "inside the mainlobe" in " ".join(pgui.solve(design).warnings)
    later = pgui.solve(replace(design, off_axis=replace(design.off_axis, start_deg=11)))
    notes = " ".join(later.notes)
    assert later.met and "from 11° only" in envelope_rows(later)[0].label
    assert all(words in notes for words in ("departs", "81 FR 55336", "no certification"))


def test_a_cross_polar_segment_is_judged_where_there_is_such_a_pattern(dipoles):
    segment = EnvelopeSegment(5, 60, -5, plane="cross-along")
    envelope = OffAxisEnvelope(segments=(segment,), skew_deg=45)
    design = Design(dipoles, Beam(10, region="cone"), off_axis=envelope)
    result = pgui.evaluate(design, np.ones(12))
    theta_deg = np.linspace(5, 60, 1101) * [[1], [-1]]
    highest_dbi = pgui.gain_dbi(result, theta_deg, 45, cross_polar=True).max()
    assert envelope_rows(result)[0].achieved == pytest.approx(highest_dbi, abs=0.02)
    with pytest.raises(pgui.InputError, match="two polarizations"):
        pgui.solve(replace(design, array=Array.grid(4, 4)))


@pytest.mark.parametrize(
    "more",
    [
        {"hardware": pgui.Hardware().with_preset("generic-6bit")},
        {"hardware": pgui.Hardware(amplitude_range_db=15, objective="eirp")},
        {"yield_request": pgui.Yield(0.9, 0.1, 1)},
        {"band_hz": (13.75e9, 14.5e9), "array": Array.uniform(24, frequency_hz=14.25e9)},
    ],
    ids=["codes", "eirp", "yield", "band"],
)
def test_an_envelope_holds_with_the_other_capabilities(more):
    result = pgui.solve(replace(on_line(), noise=NoiseModel(1), **more))
    assert result.met and brute_margins(result)["along"] > -0.01 and result.g_over_t_db < 0


def test_what_cannot_be_done_is_refused_by_name():
    for make, words in (
        (lambda: replace(on_line(), method="pgps1"), "off-axis envelope"),
        (lambda: pgui.solve(replace(on_line(), gain="cut-directivity")), "gain in dBi"),
        (
            lambda: Design(on_line().array, Beam(9), gain="cut-directivity", noise=NoiseModel(1)),
            "G/T",
        ),
        (lambda: pgui.solve(on_line(segments=[EnvelopeSegment(170, 180, 0)])), "wholly behind"),
        (lambda: OffAxisEnvelope("fcc-25.218-ku"), "power and bandwidth"),
        (lambda: OffAxisEnvelope("fcc-25.209-ku", power_dbw=3), "takes no power"),
        (lambda: OffAxisEnvelope(), "named rule or segments"),
        (lambda: EnvelopeSegment(9, 3, 0), "smaller angle first"),
    ):
        with pytest.raises(pgui.InputError, match=words):
            make()


def test_the_flags_are_saved_changed_and_dropped(tmp_path, capsys):
    def run(words):
        code = main([*words.replace("FILE", str(tmp_path / "d.pgui")).split(), "--json"])
        return code, json.loads(capsys.readouterr().out or "null")

    code, data = run(
        "solve --uniform 24 --beamwidth 4 --off-axis-segment 14,40,0,25 --off-axis-segment "
        "40,180,-58,along --off-axis-reference 4kHz --carrier-power 0 --carrier-bandwidth 4MHz "
        "--noise-figure 1.2 --feed-loss 0.5 --require-gt -15 --save FILE"
    )
    assert code == 0 and {row["kind"] for row in data["requirements"]} == {"envelope", "g_over_t"}
    (margin_db,) = (row["margin_db"] for row in data["requirements"] if row["kind"] == "envelope")
    assert data["highest_power_dbw"] == pytest.approx(margin_db) and data["g_over_t_db"] > -15
    design, _ = pgui.open_design(tmp_path / "d.pgui")
    assert design.noise == NoiseModel(1.2, 0.5, required_g_over_t_db=-15)
    assert design.off_axis.segments[1] == EnvelopeSegment(40, 180, -58)
    assert run("solve FILE --require-gt 0")[0] == 3
    assert "highest_power_dbw" not in run("solve FILE --off-axis fcc-25.209-ku")[1]
    assert run("solve FILE --off-axis none --noise-figure none")[1]["requirements"] == []
    for wrong in ("--skew 5", "--require-gt 3", "--off-axis fcc-25.218-ku", "--off-axis-segment 3"):
        assert run(f"solve --uniform 8 --beamwidth 9 {wrong}")[0] == 2


def test_a_required_eirp_that_the_carrier_cannot_give_is_flagged():
    design = on_line(rule="fcc-25.218-ku", segments=(), power_dbw=-24, bandwidth_hz=1e6)
    result = pgui.solve(replace(design, required_eirp_dbm=21))
    assert result.status == "check" and "too weak for the required EIRP" in result.warnings[0]
    assert pgui.solve(replace(design, required_eirp_dbm=16)).status == "met"


def test_the_table_of_levels_has_the_margins_of_the_verdict():
    envelope = OffAxisEnvelope(
        "fcc-25.218-ku", power_dbw=3, bandwidth_hz=2e6, skew_deg=35, start_deg=2
    )
    beam = Beam(1, 25, region="cone", elevation_deg=-10)
    array = Array.grid(10, 10)
    centre = beam.region_at().centre
    weights = np.exp(-2j * np.pi * array.coordinates_wl @ centre)
    result = pgui.evaluate(Design(array, beam, off_axis=envelope), weights)
    rows = list(csv.DictReader(off_axis_csv(result).decode("utf-8-sig").splitlines()))
    for plane, row in zip(("along", "across"), envelope_rows(result), strict=True):
        margins_db = [float(r["margin_db"]) for r in rows if r["plane"] == plane and r["limit"]]
        assert min(margins_db) == pytest.approx(row.margin_db, abs=0.02)
    assert {row["unit"] for row in rows} == {"dBW/4 kHz"}


def test_a_rule_for_another_band_is_flagged():
    design = on_line(rule="fcc-25.218-ku", segments=(), power_dbw=-10, bandwidth_hz=1e6)
    for hertz, status in ((2e9, "check"), (14.25e9, "met")):
        assert pgui.solve(design.with_array(Array.uniform(24, frequency_hz=hertz))).status == status
