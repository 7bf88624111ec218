"""Tiling and the worst gain, against brute force that shares no code with them."""

from dataclasses import replace

import numpy as np
import pytest

import pgui
from pgui.studies.codebooks.tiling import Sector, tile_sector

PANEL = pgui.Array.grid(6, 5, 0.5, element=pgui.Cosine(1.5))


def vectors(azimuth_deg, elevation_deg):
    az, el = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    return np.stack([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)], -1)


def power(positions_wl, weights, towards, exponent):
    field = np.exp(2j * np.pi * towards @ positions_wl.T) @ weights
    return np.abs(field) ** 2 * np.maximum(towards[..., 2:], 0) ** exponent


def best_dbi(book, towards, exponent, scales=(1,)):
    """The best beam's lowest directivity over these multiples of the frequency."""
    array, weights = book.results[0].design.array, np.array([r.weights for r in book.results]).T
    positions = array.elements.coordinates_wl
    weights = np.array([array.element_weights(beam) for beam in weights.T]).T
    nodes, shares = np.polynomial.legendre.leggauss(60)
    z, phi = np.meshgrid((nodes + 1) / 2, np.linspace(0, 2 * np.pi, 120, endpoint=False))
    front = np.stack([np.sqrt(1 - z**2) * np.cos(phi), np.sqrt(1 - z**2) * np.sin(phi), z], -1)
    gains = []
    for scale in scales:
        mean = shares @ power(scale * positions, weights, front, exponent).mean(axis=0) / 4
        gains.append(power(scale * positions, weights, towards, exponent) / mean)
    return 10 * np.log10(np.min(gains, axis=0).max(axis=-1))


@pytest.mark.parametrize("seed", range(40))
def test_cones_cover_every_direction_of_their_sector(seed):
    random = np.random.default_rng(seed)
    azimuth, elevation = np.sort(random.uniform(-55, 55, (2, 2)))
    width = random.uniform(8, 36)
    aims = tile_sector(Sector(azimuth, elevation), pgui.Beam(width, region="cone"))
    places = vectors(*np.meshgrid(np.linspace(*azimuth, 150), np.linspace(*elevation, 150)))
    nearest = (places @ vectors(*np.transpose(aims)).T).max(axis=-1)
    assert np.degrees(np.arccos(nearest.min())) <= width / 2 + 1e-5
    side = width / 2**0.5  # of the square that a cone holds
    assert len(aims) <= np.ceil(np.ptp(azimuth) / side) * np.ceil(np.ptp(elevation) / side)


def test_many_cones_are_staggered_and_boxes_are_not():
    sector = Sector((-50, 50), (-30, 30))
    assert len(tile_sector(sector, pgui.Beam(10, region="cone"))) < 0.85 * 15 * 9
    boxes = tile_sector(sector, pgui.Beam(50, region="box", height_deg=30))
    assert boxes == [(-25, -15), (25, -15), (-25, 15), (25, 15)]


@pytest.fixture(scope="module")
def area():
    return pgui.codebook(pgui.Design(PANEL, pgui.Beam(40, region="cone")), (-35, 40), (-10, 30))


def test_the_worst_gain_is_that_of_the_whole_area(area):
    grid = np.meshgrid(np.linspace(-35, 40, 376), np.linspace(-10, 30, 201))
    brute = best_dbi(area, vectors(*grid), 1.5)
    assert brute.min() - 0.03 < area.worst_dbi < brute.min() + 1e-3
    there = best_dbi(area, vectors(area.worst_at_deg, area.worst_elevation_deg)[None], 1.5)
    assert there[0] == pytest.approx(area.worst_dbi, abs=1e-3)
    assert area.worst_dbi >= min(result.g0_dbi for result in area.results) - 1e-3


def test_a_gap_between_beams_is_found_and_shares_are_of_solid_angle():
    design = pgui.Design(PANEL, pgui.Beam(20, region="cone"))
    book = pgui.codebook(
        design, (-30, 30), (-10, 80), centers_deg=[-25, 25], elevations_deg=[0, 45]
    )
    random = np.random.default_rng(0)
    heights = np.degrees(np.arcsin(random.uniform(*np.sin(np.radians([-10, 80])), 100_000)))
    brute = best_dbi(book, vectors(random.uniform(-30, 30, heights.size), heights), 1.5)
    shares = [np.mean(brute < book.coverage.percentile_dbi(p)) for p in (5, 50, 90)]
    assert shares == pytest.approx([0.05, 0.5, 0.9], abs=0.006)
    assert book.worst_dbi <= brute.min() and book.status == "check"
    assert "The sector has a gap" in book.warnings[0]


def test_over_a_band_each_beam_counts_with_its_lowest_gain():
    line = replace(pgui.Array.uniform(12), element=pgui.Cosine(1), frequency_hz=1e9)
    book = pgui.codebook(pgui.Design(line, pgui.Beam(25), band_hz=(0.94e9, 1.06e9)), (0, 50))
    towards = vectors(np.linspace(0, 50, 5001), 0)
    over_band = best_dbi(book, towards, 1, np.linspace(0.94, 1.06, 13)).min()
    assert book.worst_dbi == pytest.approx(over_band, abs=0.01)
    assert book.worst_dbi < best_dbi(book, towards, 1).min() - 0.05


def test_subarrays_are_judged_by_their_elements():
    design = pgui.Design(pgui.Subarrays(PANEL, (2, 1)), pgui.Beam(20, region="box"))
    book = pgui.codebook(design, (-10, 10), (-20, 20))
    grid = np.meshgrid(np.linspace(-10, 10, 201), np.linspace(-20, 20, 401))
    assert book.worst_dbi == pytest.approx(best_dbi(book, vectors(*grid), 1.5).min(), abs=0.01)


def test_a_beam_reads_back_from_the_table(area, tmp_path):
    pgui.write_study(tmp_path / "book.csv", area)
    weights = pgui.read_weights(tmp_path / "book.csv", PANEL, beam=4)
    assert weights == pytest.approx(area.results[3].weights)


@pytest.mark.parametrize(
    ("beam", "sectors", "message"),
    [
        (pgui.Beam(20), [(-30, 30), (0, 10)], "no elevation"),
        (pgui.Beam(20), [(30, -30)], "upwards"),
        (pgui.Beam(20), [], "centres, or a sector"),
        (pgui.Beam(40, region="cone"), [(-90, 90), (-60, 60)], "beyond endfire"),
        (pgui.Beam(0.01, region="cone"), [(-5, 5), (-60, 60)], "number of beams"),
    ],
)
def test_a_sector_that_cannot_be_tiled_is_refused(beam, sectors, message):
    with pytest.raises(pgui.InputError, match=message):
        pgui.codebook(pgui.Design(PANEL, beam), *sectors)
