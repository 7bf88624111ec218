"""The searches for a layout, against the oracle, brute force and their own limits."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import pgui
from pgui import Array, Beam, Cosine, Design, Hardware, InputError
from pgui.common import finish
from pgui.studies.layouts.board import Board
from pgui.studies.layouts.moving import Descent, Placement
from pgui.studies.layouts.request import LayoutRequest
from pgui.studies.layouts.search import layout_steps
from pgui.studies.layouts.specification import Specification
from tests import oracle
from tests.linear_program import Line

PAPER = Design(Array.uniform(41), Beam(20, sll_db=-25, transition_deg=3.5), required_g0_dbi=6.9)
SHORT = Design(Array.uniform(14), Beam(30, sll_db=-15, transition_deg=10), required_g0_dbi=4.8)
PANEL = Design(
    Array.grid(5, 5, element=Cosine(1)),
    Beam(50, sll_db=-12, transition_deg=25, region="cone"),
    required_g0_dbi=10,
)


def by_oracle(result):
    beam, positions = result.design.beam, result.design.array.coordinates_wl
    gain = oracle.line_gain(positions, result.weights)
    return oracle.figures(gain, beam.beamwidth_deg, beam.center_deg, beam.transition_deg)


def assert_holds(point):
    for result in point.results:
        g0_dbi, sll_db = by_oracle(result)
        assert g0_dbi >= result.design.required_g0_dbi - 0.002
        assert sll_db <= result.design.beam.sll_db + 0.01


def is_mirrored(positions, signs):
    rows = {tuple(row) for row in positions[:, :2].round(5) + 0.0}
    return rows == {tuple(row) for row in (positions[:, :2] * signs).round(5) + 0.0}


@pytest.mark.slow
def test_the_papers_beam_needs_half_its_elements():
    best = pgui.layout(PAPER, "size").best
    assert best.count <= 22 and best.array.layout.kind == "line"
    assert_holds(best)
    fewer = (Line(best.count - 1, d).beam(20, 0, -25, 3.5).best_dbi() for d in (0.75, 0.8, 0.82))
    assert max(each or -np.inf for each in fewer) < 6.9


def test_size_keeps_to_its_limits_on_spacing_and_aperture():
    study = pgui.layout(SHORT, "size", min_spacing_wl=0.55, max_spacing_wl=0.6, max_aperture_wl=7)
    assert_holds(study.best)
    for point in study.points:
        assert 0.55 <= point.array.layout.spacing_wl <= 0.6 and point.aperture_wl[0] <= 7 + 1e-9


def test_a_scan_range_is_met_at_every_angle_and_needs_closer_elements():
    easier = replace(SHORT, required_g0_dbi=4.5)
    plain, scanned = (pgui.layout(easier, "size", scan_deg=s).best for s in ((), (-20, 20)))
    assert [result.design.beam.center_deg for result in scanned.results] == [0, -20, 20]
    assert_holds(scanned)
    assert scanned.count > plain.count


def test_size_says_which_requirement_stops_it():
    study = pgui.layout(replace(SHORT, required_g0_dbi=7), "size", max_aperture_wl=12)
    assert study.best is None and not study.met
    assert [row.kind for _, row in study.nearest.misses] == ["g0"]
    assert "stopped by G0" in str(study)


@pytest.mark.slow
def test_size_keeps_the_element_the_subarrays_and_the_pairs():
    elements = Array.grid(4, 4, element=Cosine(1), efficiency=(0.8,) * 16)
    array = pgui.DualPolarized(pgui.Subarrays(elements, (1, 2)))
    design = Design(array, Beam(30, region="cone"), polarization="x", required_g0_dbi=11)
    best = pgui.layout(design, "size", max_spacing_wl=0.5).best
    assert best.met and best.array.is_paired and best.array.subarrays.block == (1, 2)
    assert best.array.elements.element == Cosine(1) and set(best.array.elements.efficiency) == {0.8}


def test_a_cut_stays_where_it_was_when_the_lattice_changes_shape():
    design = Design(Array.grid(4, 3), Beam(40), required_g0_dbi=6)
    assert {p.result.design.phi_deg for p in pgui.layout(design, "size").points} == {0}


@pytest.mark.slow
def test_thinning_a_panel():
    array = Array.grid(12, 12, element=Cosine(1.5))
    beam = Beam(30, sll_db=-20, transition_deg=12, region="cone")
    best = pgui.layout(Design(array, beam, required_g0_dbi=15.25), "thinning").best
    assert best.count == np.count_nonzero(best.result.weights) <= 64
    normals = np.tile([0.0, 0.0, 1.0], (144, 1))
    gain_at = oracle.turned_cosine_gain(array.coordinates_wl, normals, 1.5, best.result.weights)
    g0_dbi = oracle.db(gain_at(oracle.ring_about(0, 0, 0, 15, 20, 90)).min())
    assert g0_dbi >= 15.245
    assert oracle.db(gain_at(oracle.ring_about(0, 0, 27, 90, 60, 180)).max()) - g0_dbi < -19.98


@pytest.mark.slow
def test_the_best_ports_for_a_count_are_near_the_best_of_all_choices():
    design = Design(Array.uniform(9), Beam(40))
    choices = (np.isin(range(9), on) for on in combinations(range(9), 5) if on[0] == 0)
    solved = (pgui.solve(replace(design, array=Array.uniform(9, enabled=on))) for on in choices)
    best = pgui.layout(design, "thinning", count=5).best
    assert best.count == 5 and best.g0_dbi > max(result.g0_dbi for result in solved) - 0.1


def test_thinning_keeps_pins_symmetry_and_ports_that_were_off():
    array = Array.uniform(20, enabled=[n != 5 for n in range(20)])
    design = replace(SHORT, array=array, required_g0_dbi=3)
    study = pgui.layout(design, "thinning", symmetric=True, pinned=[1], pinned_off=["2"])
    assert study.best.count < 16
    for point in study.points:
        on = point.array.enabled
        assert on == on[::-1] and on[0] and not on[1] and not on[5]


def test_imported_ports_that_are_off_stay_in_the_array(dipoles):
    design = Design(dipoles, Beam(30, sll_db=-12), max_reflection_db=-3)
    study = pgui.layout(design, "thinning", count=8)
    assert study.best.array.patterns is dipoles.patterns and len(study.best.array) == 12
    assert study.best.array.active.size == 8 and "terminated" in study.notes[0]


@pytest.mark.slow
def test_moved_elements_beat_the_lattice_of_their_count():
    study = pgui.layout(PAPER, "positions", count=20)
    assert_holds(study.best)
    assert study.best.count == study.lattice.count == 20
    assert pdist(study.best.positions_wl).min() >= 0.5
    assert study.over_lattice_db > 0.1 and "on the best lattice of 20" in str(study)
    assert "Coupling" in study.notes[0]


@pytest.mark.slow
def test_positions_keep_the_outline_the_spacing_the_symmetry_and_the_pins():
    limits = {"max_aperture_wl": 3, "aperture_shape": "circle", "min_spacing_wl": 0.55}
    study = pgui.layout(PANEL, "positions", count=13, symmetric=True, pinned=[13], **limits)
    assert study.best.count == 13
    for positions in (point.positions_wl for point in study.points):
        radii = np.linalg.norm(positions, axis=1)
        assert radii.min() == 0 and radii.max() <= 1.5 + 1e-9
        assert pdist(positions).min() >= 0.55 - 1e-9
        assert is_mirrored(positions, (-1, 1)) and is_mirrored(positions, (1, -1))


@pytest.mark.parametrize(
    "design",
    [
        replace(SHORT, array=Array.uniform(5, 0.6, element=Cosine(1))),
        replace(SHORT, array=Array.uniform(5), hardware=Hardware(3, "eirp"), required_eirp_dbm=9),
        replace(PANEL, array=pgui.DualPolarized(Array.grid(2, 2, element=pgui.Patch()))),
    ],
)
def test_the_descent_has_the_solvers_power_and_the_right_gradient(design):
    request, random = LayoutRequest("positions"), np.random.default_rng(1)
    board = Board.of(design.array, request)
    places = board.places_in(design.array)
    weights = random.normal(size=2 * len(design.array)).view(complex).reshape(1, -1, len(places))
    descent = Descent(board, Specification.of(design, request), Placement(places, weights))
    _, power = descent._beams[0].forward(places, weights[0])
    radiator = pgui.solving.radiator_of(design)
    assert power == pytest.approx(radiator.radiated(weights.ravel()), rel=5e-3)
    at, step = descent._unknowns, 1e-3 * random.normal(size=descent._unknowns.size)
    change = descent._function(at + step)[0] - descent._function(at - step)[0]
    assert descent._function(at)[1] @ (2 * step) == pytest.approx(change, rel=0.02)


def test_a_list_of_beams_shares_one_layout():
    beams = {"Wide": SHORT, "Narrow": replace(SHORT.with_beam(beamwidth_deg=8), required_g0_dbi=9)}
    best = pgui.layout(beams, "size").best
    assert best.names == ("Wide", "Narrow")
    assert best.results[0].design.array is best.results[1].design.array
    assert_holds(best)


def test_every_step_holds_the_study_so_far():
    seen = []
    study = finish(layout_steps(SHORT, LayoutRequest("thinning")), seen.append)
    counts = [progress.study.best.count for progress in seen[1:] if progress.study.best]
    assert counts == sorted(counts, reverse=True) and counts[0] == 14
    assert counts[-1] >= study.best.count


def test_a_study_is_saved_with_its_weights(tmp_path):
    study = pgui.layout(SHORT, "positions", count=8)
    pgui.save_design(tmp_path / "a.pgui", SHORT, studies=[study])
    opened = pgui.open_studies(tmp_path / "a.pgui")["layout"]
    assert str(opened) == str(study) and opened.best.array == study.best.array
    assert np.array_equal(opened.best.result.weights, study.best.result.weights)
    pgui.write_study(tmp_path / "a.csv", opened)
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 1 + len(study.points)


@pytest.mark.parametrize(
    ("design", "by", "limits", "cause"),
    [
        (SHORT, "size", {"min_spacing_wl": 0.8, "max_spacing_wl": 0.6}, "over the largest"),
        (SHORT, "size", {"max_aperture_wl": 0.3}, "Not even the smallest"),
        (SHORT, "size", {"count": 5}, "goes with thinning and positions"),
        (SHORT, "size", {"scan_deg": [85]}, "Scanned to 85°"),
        (Design(SHORT.array, Beam(30, sll_db=-20)), "size", {}, "Require a G0"),
        (replace(SHORT, array=Array.ring(8, 1)), "size", {}, "line or a lattice"),
        (replace(SHORT, array=Array.cylinder(8)), "positions", {}, "flat array"),
        (SHORT, "thinning", {"pinned": [2], "pinned_off": [2]}, "both on and off"),
        (SHORT, "thinning", {"pinned": [99]}, "no port '99'"),
        (SHORT, "thinning", {"count": 15}, "allow 1 to 14"),
        (replace(SHORT, array=Array([0, 0.5, 2])), "thinning", {"symmetric": True}, "no mirror"),
        (SHORT, "positions", {"count": 12, "max_aperture_wl": 4}, "No lattice of 12"),
        (SHORT, "positions", {"pinned": [1, 2], "min_spacing_wl": 0.6}, "as close as 0.5"),
        (SHORT, "positions", {"pinned": [1], "max_aperture_wl": 4}, "outside the aperture"),
    ],
)
def test_limits_that_cannot_hold_are_refused(design, by, limits, cause):
    with pytest.raises(InputError, match=cause):
        pgui.layout(design, by, **limits)


def test_imported_patterns_cannot_be_moved(dipoles):
    with pytest.raises(InputError, match="editable array"):
        pgui.layout(replace(SHORT, array=dipoles), "positions")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "spacing_wl", "beam", "sll_db"),
    [(24, 0.5, (30, 10, 7), -36), (16, 0.6, (12, 0, 9), -40), (16, 0.5, (30, 0, 8), -22)],
)
def test_the_lowest_dsll_is_that_of_the_linear_program(count, spacing_wl, beam, sll_db):
    width, center, transition = beam
    line = Line(count, spacing_wl).beam(width, center, sll_db, transition, steady=False)
    design = Design(Array.uniform(count, spacing_wl), Beam(width, center, None, transition))
    result = pgui.lowest_sll(design, line.best_dbi())
    assert result.met and result.design.beam.sll_db == pytest.approx(sll_db, abs=0.1)


def test_no_dsll_gives_more_than_the_highest_gain():
    assert pgui.lowest_sll(SHORT, 9) is None
