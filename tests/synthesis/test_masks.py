"""Masks and shaped floors, against the linear program and the pattern worked out afresh."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.synthesis.mask import Mask
from tests import oracle, ordinary
from tests.linear_program import Line


def sine(degrees):
    return np.sin(np.radians(degrees))


def segments(rows, column):
    """(low, high, level of θ) of every stretch of a limit, as design.md defines them."""
    return [
        (a[0], b[0], lambda t, a=a, b=b: np.interp(t, [a[0], b[0]], [a[column], b[column]]))
        for a, b in zip(rows, rows[1:], strict=False)  # noqa: RUF007
        if None not in (a[column], b[column]) and a[0] < b[0]
    ]


def judged(result, rows):
    """G0, and the most by which a ceiling is passed."""

    def over(column, pick):
        found = []
        for low, high, level in segments(rows, column):
            theta = np.linspace(low, high, int((high - low) * 50) + 2)
            gain = oracle.line_gain(result.design.array.coordinates_wl, result.weights, theta)
            found.append(pick(oracle.db(gain) - level(theta)))
        return pick(found) if found else -np.inf

    g0 = over(1, np.min)
    return g0, max(over(2, np.max) - g0, over(3, np.max))


def radar_rows():
    theta = np.linspace(5.74, 30, 50)
    floor = 20 * np.log10(sine(5.74) / sine(theta))
    rows = [(-90, None, -25), (-17.5, None, -25), (-17.5, None, -18), (0, None, -18)]
    rows += [(3, None, None), *zip(theta, floor, floor + 1.2, strict=True), (33, None, None)]
    return [(*row, None) for row in [*rows, (36.87, None, -25), (90, None, -25)]]


def random_rows(seed):
    """A floor of a few slopes under a ripple ceiling, between ceilings that slope, step, or are
    in dBi."""
    random = np.random.default_rng(seed)
    count = int(random.integers(10, 25))
    low, gap = random.uniform(-35, 10), np.degrees(random.uniform(2.9, 3.6) / count)
    theta = np.linspace(low, low + random.uniform(12, 35), random.integers(2, 5))
    floor = -np.cumsum(random.uniform(-2, 3, theta.size))
    floor -= floor.max()
    ripple = random.uniform(1.5, 4) if seed % 3 else None
    a, b, c, d = random.uniform(-26, -16, 4)
    left, right, free = theta[0] - 1.3 * gap, theta[-1] + 1.4 * gap, (None,) * 3
    rows = [(-90, None, a, None), (left - 8, None, a, None), (left - 8, None, b, None)]
    rows += [(left, None, c, None), (left, *free)]
    rows += [(t, f, ripple and f + ripple, None) for t, f in zip(theta, floor, strict=True)]
    beyond = [(None, None, d + 8), (None, None, d)] if seed % 2 else [(None, d, None)] * 2
    return count, [*rows, (right, *free), (right, *beyond[0]), (90, *beyond[1])]


def optimum_dbi(count, rows):
    line = Line(count)
    for column, add in enumerate((line.floor, line.ceiling, line.cap), 1):
        for segment in segments(rows, column):
            add(*segment)
    return line.best_dbi()


def masked(count, rows, *settings):
    return pgui.Design(pgui.Array.uniform(count), pgui.Beam.from_mask(Mask(rows)), *settings)


def test_the_radar_mask():
    result = pgui.solve(masked(30, radar_rows()))
    g0, excess = judged(result, radar_rows())
    assert result.status == "met" and g0 >= 12.12 and excess <= 0.01
    assert (result.g0_dbi, -result.margin.margin_db) == pytest.approx((g0, excess), abs=0.003)
    assert pgui.bound(result).bound_dbi == pytest.approx(12.15, abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_random_masks_reach_the_linear_program(seed):
    count, rows = random_rows(seed)
    result, best_dbi = pgui.solve(masked(count, rows)), optimum_dbi(count, rows)
    g0, excess = judged(result, rows)
    assert result.met and excess <= 0.012
    assert result.g0_dbi == pytest.approx(g0, abs=0.003)
    assert best_dbi - 0.03 <= g0 <= best_dbi + 0.01
    assert pgui.bound(result).bound_dbi == pytest.approx(best_dbi, abs=0.015)


@pytest.mark.parametrize(
    "hardware",
    [
        pgui.Hardware(25),
        pgui.Hardware(objective="eirp"),
        pgui.Hardware().with_preset("generic-6bit"),
    ],
)
@pytest.mark.parametrize("seed", [1, 2])
def test_masks_hold_with_hardware_limits(seed, hardware):
    count, rows = random_rows(seed)
    result = pgui.solve(masked(count, rows, hardware))
    assert result.met and judged(result, rows)[1] <= 0.012


def test_an_impossible_mask_is_proved_so():
    rows = [(-90, None, -40), (-6, None, -40), (-5.5,), (-5, 0), (5, 0), (5.5,), (6, None, -40)]
    result = pgui.solve(masked(12, [*rows, (90, None, -40)]))
    assert not result.met and pgui.bound(result).impossible
    assert "mask's ceiling" in result.warnings[0]


def test_a_high_lobe_in_a_gap_is_something_to_check():
    rows = [(0, 0), (1,), (30, None, -20), (90, None, -20)]
    result = pgui.evaluate(masked(20, rows), np.ones(20))
    assert result.status == "check" and "-13.2 dB lies in a gap" in result.warnings[0]


def test_two_floors_make_two_beams():
    rows = [
        (-35, 0),
        (-25, 0),
        (-20,),
        (-15, None, -20),
        (10, None, -20),
        (15,),
        (20, -3),
        (30, -3),
    ]
    rows = [(*row, None, None, None)[:4] for row in rows]
    result = pgui.solve(masked(20, rows))
    assert result.met and result.sll_db < -10
    assert result.g0_dbi == pytest.approx(optimum_dbi(20, rows), abs=0.03)


def test_cosecant_squared_and_isoflux_floors():
    array, theta = pgui.Array.uniform(30), np.linspace(5, 35, 3001)
    result = pgui.solve(pgui.Design(array, pgui.Beam(30, 20, -22, shape="csc2", ripple_db=1.5)))
    echo = oracle.db(
        oracle.line_gain(array.coordinates_wl, result.weights, theta) * sine(theta) ** 2
    )
    assert result.met and np.ptp(echo) == pytest.approx(result.ripple_db, abs=0.01)
    assert result.ripple_db <= 1.51
    assert echo.min() - oracle.db(sine(5) ** 2) == pytest.approx(result.g0_dbi, abs=0.003)

    result = pgui.solve(pgui.Design(array, pgui.Beam.isoflux(800, 25, sll_db=-15)))
    around = np.linspace(0, 0.25, 5001)  # the ground, by its angle at the Earth's centre
    x, drop = 6371 * np.sin(around), 7171 - 6371 * np.cos(around)
    off_nadir = np.degrees(np.arctan2(x, drop))
    seen = 90 - off_nadir - np.degrees(around) >= 25
    assert 2 * off_nadir[seen].max() == pytest.approx(result.design.beam.beamwidth_deg, abs=0.03)
    gain = np.minimum(
        *(oracle.line_gain(array.coordinates_wl, result.weights, s * off_nadir) for s in (-1, 1))
    )
    flux = oracle.db(gain * 800**2 / (x**2 + drop**2))[seen]
    assert result.met and flux.min() == pytest.approx(result.g0_dbi, abs=0.02)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 0, 1), (10, 0, -1)], "Row 2 .* floor, 0 dB, is over the ceiling, -1 dB"),
        ([(-90, None, -20), (0, None, -20), (0, 0), (10, 0)], "Row 3 .* at 0°"),
        ([(10, 0), (5, 0)], "Row 2 .* must rise"),
        ([(80, 0), (100, 0)], "Row 2 .* behind"),
        ([(0,), (5,)], "no floor and no ceiling"),
        ([(0, "high")], "Row 1"),
    ],
)
def test_a_mask_that_contradicts_itself_names_the_row(rows, message):
    with pytest.raises(pgui.InputError, match=message):
        pgui.Beam.from_mask(Mask(rows))


def test_what_cannot_take_a_mask_says_so():
    design = masked(30, radar_rows())
    with pytest.raises(pgui.InputError, match="PGPS2 knows no mask"):
        replace(design, method="pgps2")
    with pytest.raises(pgui.InputError, match="mask's floor sets the beam's centre"):
        design.with_beam(center_deg=3)
    with pytest.raises(pgui.InputError, match="to one side of 0°"):
        pgui.Beam(20, 5, shape="csc2")
    with pytest.raises(pgui.InputError, match="needs imported patterns"):
        pgui.solve(design.with_beam(cross_db=-20))


AZ, EL, VECTORS = oracle.hemisphere(0.5)


def over_the_sky(beam):
    result = pgui.solve(pgui.Design(pgui.Array.grid(10, 10), beam))
    gain = oracle.isotropic_gain(result.design.array.coordinates_wl, result.weights, VECTORS)
    assert result.met
    return result, oracle.db(gain) - result.g0_dbi


def test_a_box_that_is_shaped_in_elevation():
    result, level = over_the_sky(pgui.Beam(30, 0, -16, None, "box", 25, 30, shape="csc2"))
    inside = (abs(AZ) <= 15) & (abs(EL - 25) <= 15)
    assert (level + oracle.db((sine(EL) / sine(10)) ** 2))[inside].min() == pytest.approx(
        0, abs=0.02
    )
    assert ordinary.highest_lobe_db(result) < 0  # of the lowest gain, which is 11 dB under G0


def test_an_envelope_against_the_angle_from_the_centre():
    _, level = over_the_sky(
        pgui.Beam(24, 15, region="cone", mask=Mask([(28, None, -16), (70, None, -28)]))
    )
    off = oracle.degrees_from(VECTORS, 15, 0)
    over = (level - np.interp(off, [28, 70], [-16, -28]))[(off >= 28) & (off <= 70)]
    assert -0.2 < over.max() <= 0.012


@pytest.mark.parametrize(
    "corners",
    [
        [(-20, -15), (20, -15), (0, 25)],
        [(-30, -30), (30, -30), (30, -12), (-12, -12), (-12, 30), (-30, 30)],
    ],
)
def test_a_polygon_is_covered(corners):
    _, level = over_the_sky(pgui.Beam(0, 0, -16, region="polygon", corners_deg=corners))
    points = oracle.direction(*np.array(corners, float).T)
    # Seen from the corner that sees them all, the polygon is a fan of spherical triangles.
    inside = np.zeros(len(VECTORS), bool)
    for triangle in ([0, k, k + 1] for k in range(1, len(corners) - 1)):
        inside |= (np.linalg.solve(points[triangle].T, VECTORS.T) >= 0).all(axis=0)
    assert level[inside].min() == pytest.approx(0, abs=0.15) and level[inside].min() >= -1e-3
    grid = level.reshape(361, 361)
    shifts = [np.roll(grid, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    peaks = (grid >= np.max(shifts, axis=0)).ravel() & (level < -3)
    assert level[peaks].max() <= -15.98


def test_a_polygon_whose_sides_cross_is_refused():
    with pytest.raises(pgui.InputError, match="cross"):
        pgui.Beam(0, region="polygon", corners_deg=[(0, 0), (10, 10), (10, 0), (0, 12)])


def test_ceilings_behind_and_across_hold_on_the_files_own_samples(dipoles):
    """The NEC-2 dipoles lie along y, so on the cut φ = 0 their field is Eφ."""
    free = pgui.solve(pgui.Design(dipoles, pgui.Beam(30, 15, -15)))
    phi, fields = dipoles.patterns.grid.phi_deg, dipoles.patterns.components["phi"]

    def behind_db(result):
        cut = np.tensordot(result.weights, fields, 1)[:, np.isin(phi, [0, 180])]
        gain = abs(cut) ** 2 / (oracle.ETA_OVER_2PI * np.sum(abs(result.weights) ** 2))
        return oracle.db(gain[dipoles.patterns.grid.theta_deg >= 90].max()) - result.g0_dbi

    assert behind_db(free) <= free.back_db + 0.01
    held = pgui.solve(free.design.with_beam(back_db=free.back_db - 3))
    assert held.met and behind_db(held) <= free.back_db - 2.99
