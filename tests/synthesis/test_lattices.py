"""The path of lattices, against first principles and against the dense path."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui import solving
from pgui.antenna.radiator import Radiator
from pgui.common import Progress, finish
from pgui.synthesis import sizes
from pgui.synthesis.bound.certificate import upper_bound
from pgui.synthesis.bound.factored import factored_bound_dbi
from pgui.synthesis.bound.lanczos import above_eigenvalues
from pgui.synthesis.lattice.fourier import FourierRows, Transform
from tests import lattices

CONE = pgui.Beam(30, sll_db=-25, transition_deg=10, region="cone")


@pytest.fixture
def lattice_from(monkeypatch):
    """Sets the number of ports beyond which the path of lattices is taken."""

    def choose(count):
        monkeypatch.setattr(sizes, "_LATTICE_FROM", count)
        solving.forget()

    yield choose
    solving.forget()


@pytest.mark.parametrize(
    "array",
    [
        pgui.Array.grid(9, 14, (0.45, 0.7)),
        pgui.Array.grid(30, 5, 0.6, triangular=True),
        pgui.Array.grid(4, 51),
        pgui.Array.grid(12, 12, outline="circle"),
    ],
)
def test_the_transforms_are_the_sums_that_they_stand_for(array):
    random, places = np.random.default_rng(1), array.coordinates_wl
    transform = Transform(Radiator(array, 0, on_cut=False))
    cosines = random.uniform(-1, 1, (300, 2))
    rows = FourierRows.at(transform, cosines * transform.lattice.pitch_wl)
    weights = random.standard_normal((2, 2 * len(array)), np.float32).view(np.complex64)
    values = rows.times(weights)
    exact = weights @ np.exp(2j * np.pi * places[:, :2] @ cosines.T)
    assert abs(values[0]) == pytest.approx(abs(exact), abs=1e-4 * float(np.linalg.norm(weights)))
    assert np.vdot(weights, rows.adjoint(values)) == pytest.approx(np.vdot(values, values), 1e-4)
    coupling = np.sinc(2 * np.linalg.norm(places[:, None] - places, axis=-1))
    assert transform.power_times(weights) == pytest.approx(weights @ coupling, abs=1e-4)


def test_a_steered_beam_on_a_round_triangular_panel_is_met_by_the_oracle():
    array = pgui.Array.grid(20, 22, (0.55, 0.48), triangular=True, outline="circle")
    result = pgui.solve(pgui.Design(array, replace(CONE, center_deg=15, elevation_deg=-10)))
    g0_dbi, sll_db = lattices.figures(result)
    assert result.met and sll_db <= -24.99
    assert result.g0_dbi == pytest.approx(g0_dbi, abs=0.01)
    assert 0 < pgui.bound(result).gap_db < 0.2


@pytest.mark.parametrize(
    "design",
    [
        pgui.Design(pgui.Array.grid(10, 8), pgui.Beam(35, 10, -20, None, "box", 0, 25)),
        pgui.Design(
            pgui.Array.grid(9, 9, element=pgui.Cosine(1.5), frequency_hz=1e10),
            pgui.Beam(30, 10, -20, region="cone", keep_outs=(pgui.KeepOut(-45, 10, -40),)),
            band_hz=(9.7e9, 10.3e9),
        ),
        pgui.Design(
            pgui.Subarrays(pgui.Array.grid(10, 16, element=pgui.ThreeGpp()), (1, 2)),
            pgui.Beam(30, 0, -15, None, "box", 0, 8),
        ),
        pgui.Design(pgui.DualPolarized(pgui.Array.grid(8, 8)), replace(CONE, transition_deg=20)),
    ],
    ids=["box", "band and keep-out", "subarrays", "dual"],
)
def test_it_does_as_well_as_the_dense_path(design, lattice_from):
    lattice_from(1024)
    dense = pgui.solve(design)
    lattice_from(50)
    assert solving.problem_of(design).on_lattice
    result = pgui.solve(design)
    assert result.met and dense.met
    assert result.g0_dbi > dense.g0_dbi - 0.08


def test_an_amplitude_range_and_codes_hold_on_a_lattice():
    design = pgui.Design(pgui.Array.grid(16, 16), replace(CONE, sll_db=-20))
    hardware = pgui.Hardware(phase_bits=6, attenuator_step_db=0.5, attenuator_range_db=15)
    result = pgui.solve(replace(design, hardware=hardware))
    steps = np.array([40 * np.log10(abs(result.weights)), np.angle(result.weights) * 32 / np.pi])
    assert steps == pytest.approx(steps.round(), abs=1e-6) and steps[0].min() >= -30.001
    assert result.met and lattices.figures(result)[1] <= -19.99
    assert result.g0_dbi > result.ideal.g0_dbi - 0.1


def test_eirp_is_won_on_a_lattice():
    design = pgui.Design(pgui.Array.grid(15, 15), replace(CONE, sll_db=-20))
    strongest = pgui.solve(replace(design, hardware=pgui.Hardware(objective="eirp")))
    assert strongest.met and strongest.eirp_dbm > pgui.solve(design).eirp_dbm + 3


def test_4096_ports_are_previewed_and_judged_without_a_matrix():
    design = pgui.Design(pgui.Array.grid(64, 64), replace(CONE, transition_deg=3))
    finish(solving.preview_steps(pgui.Design(pgui.Array.grid(16, 16), CONE), None))  # compiles
    tracemalloc.start()
    result = pgui.evaluate(design, finish(solving.preview_steps(design, None)).weights)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.g0_dbi > 13.5 and peak_bytes < 4096**2 * np.dtype(complex).itemsize


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (pgui.Design(pgui.Array.grid(65, 64), CONE), "4,096"),
        (pgui.Design(pgui.Array.ring(1100, 90), CONE), "flat lattice"),
        (pgui.Design(pgui.Array.grid(40, 40), CONE, method="pgm"), "only the method auto"),
        (pgui.Design(pgui.Array.grid(40, 40), CONE, method="pgps2"), "only the method auto"),
    ],
)
def test_what_is_too_large_is_refused(design, words):
    with pytest.raises(pgui.InputError, match=words):
        pgui.solve(design)


@pytest.mark.parametrize("seed", range(4))
def test_lanczos_ends_over_the_largest_eigenvalue_and_near_it(seed):
    """The top one hides just over a cluster, with far lower ones to slow the iteration."""
    random = np.random.default_rng(seed)
    values = np.concatenate(
        [1 - random.exponential(0.01, 1500), -random.exponential(5, 500), [1.002]]
    )
    random.shuffle(values)
    for tolerance in (np.inf, 1e-3):
        above = finish(
            above_eigenvalues(lambda x: values * x, values.size, tolerance, Progress(""))
        )
        assert 1.002 <= above < 1.002 + tolerance


@pytest.mark.parametrize(
    "design",
    [
        pgui.Design(pgui.Array.grid(7, 6), pgui.Beam(40, 10, -20, 25, "cone")),
        pgui.Design(pgui.Array(np.cumsum(np.linspace(0.5, 0.62, 20))), pgui.Beam(20, 5, -25, 8)),
        pgui.Design(
            pgui.Array.uniform(16, frequency_hz=1e10),
            pgui.Beam(30, 20, -20, 12),
            band_hz=(9.7e9, 10.3e9),
        ),
    ],
    ids=["panel", "uneven line", "band"],
)
def test_the_factored_bound_lies_just_over_the_relaxation(design):
    result, problem = pgui.solve(design), solving.problem_of(design)
    problem = problem.with_zones(problem.zones.to_solve())
    relaxed_dbi = finish(upper_bound(problem, result.weights)).bound_dbi
    bound_dbi = finish(factored_bound_dbi(problem, result.weights))
    assert result.met and result.g0_dbi <= bound_dbi
    assert relaxed_dbi - 0.03 < bound_dbi < relaxed_dbi + 0.1


def test_the_bound_by_lanczos_agrees_with_that_of_the_whole_matrix(monkeypatch):
    design = pgui.Design(pgui.Array.grid(8, 8), replace(CONE, sll_db=-20, transition_deg=20))
    weights, problem = pgui.solve(design).weights, solving.problem_of(design)
    problem = problem.with_zones(problem.zones.to_solve())
    whole_dbi = finish(factored_bound_dbi(problem, weights))
    monkeypatch.setattr("pgui.synthesis.bound.factored.MAX_SOLVED_ELEMENTS", 0)
    assert -0.005 < finish(factored_bound_dbi(problem, weights)) - whole_dbi < 0.01
