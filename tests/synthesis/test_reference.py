"""The paper's tables and the provable bounds, judged by the oracle."""

from dataclasses import replace

import pytest

import pgui
from pgui.examples import paper_array
from pgui.studies.comparison.compare import on_grid
from tests import oracle

CASES = oracle.reference_cases()
UNEVEN = [case for case in CASES if case["array"] == "nonuniform41" and case["paper_sbps1"]]


def name(case):
    return "-".join(case[key] for key in ("array", "gain", "beamwidth_deg", "center_deg", "sll_db"))


def design_of(case, request):
    imported = case["array"].startswith("hfss")
    array = request.getfixturevalue("line41") if imported else paper_array(case["array"])
    numbers = [case[key] for key in ("beamwidth_deg", "center_deg", "sll_db", "transition_deg")]
    return pgui.Design(
        array, pgui.Beam(*(float(n) if n else None for n in numbers)), gain=case["gain"]
    )


@pytest.mark.parametrize("case", CASES, ids=name)
def test_the_default_solve_and_the_bound(case, request):
    design = design_of(case, request)
    result, beam = pgui.solve(design), design.beam
    if case["array"].startswith("hfss"):
        gain = oracle.line41_gain(request.getfixturevalue("samples"), result.weights, case["gain"])
    else:
        gain = oracle.line_gain(design.array.coordinates_wl, result.weights)
    g0, sll = oracle.figures(gain, beam.beamwidth_deg, beam.center_deg, 3.5)
    assert result.met
    assert g0 == pytest.approx(float(case["bound_dbi"]), abs=0.03)
    assert beam.sll_db is None or sll <= beam.sll_db + 0.05
    assert (result.g0_dbi, result.sll_db) == pytest.approx((g0, sll), abs=0.01)
    assert pgui.bound(result).bound_dbi == pytest.approx(float(case["bound_dbi"]), abs=0.01)


@pytest.mark.parametrize("method", ["sbps1", "pgps2"])
@pytest.mark.parametrize("case", UNEVEN, ids=name)
def test_the_convex_rivals_match_the_paper(case, method, request):
    result = pgui.solve(replace(design_of(case, request), method=method, step_deg=0.5))
    theta = oracle.THETA[::50]
    gain = oracle.line_gain(result.design.array.coordinates_wl, result.weights, theta)
    g0, _ = oracle.figures(gain, result.design.beam.beamwidth_deg, 0, 3.5, theta)
    assert g0 == pytest.approx(float(case[f"paper_{method}"]), abs=0.02)
    assert on_grid(result)[0] == pytest.approx(g0, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "printed"), [("sbps2", 6.76), ("pgps1", 7.00), ("pgps3", 6.97), ("pgm", 7.01)]
)
def test_the_iterative_methods_come_near_the_paper(paper, method, printed):
    result = pgui.solve(replace(paper, method=method))
    g0, sll = on_grid(result)
    # One run from x = 0 lands where rounding takes it, so PGM may be lower on another processor.
    assert printed - (1.5 if method == "pgm" else 0.06) <= g0 <= 7.03
    assert method == "pgm" or sll <= -24.6
    assert (result.g0_dbi, result.sll_db) == pytest.approx(oracle.line_figures(result), abs=0.01)
    assert result.met == (result.sll_db <= -24.99)
