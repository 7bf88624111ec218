"""Patterns and figures worked out from first principles. Nothing here imports pgui."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

DATA = Path(__file__).parent / "data"
THETA = np.arange(-9000, 9001) / 100
ETA_OVER_2PI = 376.730313 / (2 * np.pi)


def db(power):
    return 10 * np.log10(np.maximum(power, 1e-300))


def reference_cases():
    with (DATA / "reference_cases.csv").open() as file:
        return list(csv.DictReader(file))


def isotropic_gain(positions, weights, vectors):
    """Directivity in these directions (M, 3)."""
    coupling = np.sinc(2 * np.linalg.norm(positions[:, None] - positions, axis=-1))
    parts = np.array_split(vectors, 1 + len(vectors) // 5000)
    field = np.concatenate([np.exp(2j * np.pi * (part @ positions.T)) @ weights for part in parts])
    return np.abs(field) ** 2 / (weights.conj() @ coupling @ weights).real


def line_gain(positions, weights, theta=THETA):
    angle = np.radians(theta, dtype=float)
    return isotropic_gain(
        positions, weights, np.column_stack([np.sin(angle), 0 * angle, np.cos(angle)])
    )


def highest_lobe(level_db, fall_db=-3.0):
    """The highest sidelobe of levels (relative to G0) that lead outward from the mainlobe."""
    fallen = np.flatnonzero(level_db <= fall_db)
    if not fallen.size:
        return -np.inf
    rest = level_db[fallen[0] :]
    return rest[rest > np.minimum.accumulate(rest) + 0.1].max(initial=-np.inf)


def figures(gain, beamwidth, center, transition, theta=THETA):
    """G0 and oSLL of a gain on the 0.01° grid."""
    off = np.abs(theta - center) - beamwidth / 2
    edges = np.interp(center + np.array([-0.5, 0.5]) * beamwidth, theta, gain)
    g0 = db(np.append(gain[off <= 1e-9], edges).min())
    level = db(gain) - g0
    outward = level[(off > 0) & (theta > center)], level[(off > 0) & (theta < center)][::-1]
    sll = max(*map(highest_lobe, outward), level[off >= transition - 1e-9].max(initial=-np.inf))
    return g0, sll if sll > -150 else None


def sky_lobes(gain_at, in_mainlobe, centre, rays=360, steps=240):
    """G0 on a polar grid, and the highest sidelobe in dBi along any straight line in (u, v)."""
    turn = 2 * np.pi * (np.arange(rays) + 0.37) / rays
    heading = np.column_stack([np.cos(turn), np.sin(turn)])
    along = heading @ centre[:2]
    horizon = np.sqrt(along**2 + 1 - centre[:2] @ centre[:2]) - along
    radius = horizon[:, None] * np.sin(np.linspace(0, np.pi / 2, steps))
    uv = centre[:2] + radius[..., None] * heading[:, None]
    vectors = np.dstack([uv, np.sqrt(np.maximum(1 - (uv**2).sum(axis=-1), 0))])
    gain, inside = db(gain_at(vectors.reshape(-1, 3))).reshape(rays, steps), in_mainlobe(vectors)
    g0 = gain[inside].min()
    return g0, g0 + max(
        highest_lobe(ray[~main] - g0) for ray, main in zip(gain, inside, strict=True)
    )


def line_figures(result):
    """Of a result for isotropic elements, on the cut φ = 0."""
    design = result.design
    gain = line_gain(design.array.coordinates_wl, result.weights)
    return figures(gain, design.beam.beamwidth_deg, design.beam.center_deg, design.transition_deg)


@cache
def _line41_fields(folder):
    files = [
        np.loadtxt(folder / f"element_{n}.csv", delimiter=",", skiprows=1) for n in range(1, 42)
    ]
    return files[0][:, 2], np.array([rows[:, 3] + 1j * rows[:, 4] for rows in files]).T


def line41_gain(samples, weights, gain):
    """The HFSS line's gain on the 0.01° grid, straight from its files."""
    from scipy.interpolate import CubicSpline

    theta, fields = _line41_fields(samples / "hfss-csv-line41")
    power = np.abs(CubicSpline(theta, fields @ weights)(THETA)) ** 2
    if gain == "realized":
        return power / (ETA_OVER_2PI * np.sum(np.abs(weights) ** 2))
    return power / (0.5 * np.trapezoid(power * np.cos(np.radians(THETA)), np.radians(THETA)))


def hemisphere(step=0.25):
    """Azimuth and elevation in degrees, and unit vectors, over the front hemisphere."""
    az, el = (a.ravel() for a in np.meshgrid(*[np.arange(-90, 90.001, step)] * 2))
    return az, el, direction(az, el)


def direction(azimuth, elevation):
    az, el = np.radians(azimuth), np.radians(elevation)
    return np.stack(
        [np.cos(el) * np.sin(az), np.sin(el) + 0 * az, np.cos(el) * np.cos(az)], axis=-1
    )


def degrees_from(vectors, azimuth, elevation):
    return np.degrees(np.arccos(np.clip(vectors @ direction(azimuth, elevation), -1, 1)))


def ring_about(azimuth, elevation, low, high, rings=60, spokes=720):
    """Close directions (M, 3) from ``low`` to ``high`` degrees off a centre, both rims included."""
    centre, across, up = direction(
        np.array([azimuth, azimuth + 90, azimuth]), np.array([elevation, 0, elevation + 90])
    )
    off = np.radians(np.linspace(low, high, rings))[:, None, None]
    turn = np.linspace(0, 2 * np.pi, spokes, endpoint=False)[:, None]
    headings = np.cos(turn) * across + np.sin(turn) * up
    return (np.cos(off) * centre + np.sin(off) * headings).reshape(-1, 3)


def box_between(azimuths, elevations, columns=300, rows=120):
    """Close directions (M, 3) between two azimuths and two elevations, the edges included."""
    az, el = np.meshgrid(np.linspace(*azimuths, columns), np.linspace(*elevations, rows))
    return direction(az.ravel(), el.ravel())


def in_front(vectors):
    return vectors[vectors[:, 2] > -1e-12]


def turned_cosine_gain(positions, normals, exponent, weights):
    """The directivity towards directions (M, 3) of cos^q elements that face along ``normals``."""

    def power(vectors):
        parts = []
        for part in np.array_split(vectors, 1 + len(vectors) // 5000):
            facing = np.where(part @ normals.T > 1e-9, part @ normals.T, 0) ** (exponent / 2)
            parts.append((facing * np.exp(2j * np.pi * (part @ positions.T))) @ weights)
        return np.abs(np.concatenate(parts)) ** 2

    # Equal areas, on a Fibonacci spiral.
    number = np.arange(120_000) + 0.5
    y, turn = 1 - 2 * number / number.size, np.pi * (1 + 5**0.5) * number
    across = np.sqrt(1 - y**2)
    mean = power(np.column_stack([across * np.cos(turn), y, across * np.sin(turn)])).mean()
    return lambda vectors: power(vectors) / mean


def circle_figures(gain_at, beamwidth, center, transition):
    """G0 and the oSLL round the whole cut φ = 0, in steps of 0.01°."""
    off = np.arange(18001) / 100
    sides = [db(gain_at(direction(center + way * off, 0 * off))) for way in (-1, 1)]
    g0 = min(side[off <= beamwidth / 2 + 1e-9].min() for side in sides)
    lobes = [highest_lobe(side[off > beamwidth / 2] - g0) for side in sides]
    beyond = [side[off >= beamwidth / 2 + transition - 1e-9].max(initial=-np.inf) for side in sides]
    return g0, max(*lobes, max(beyond) - g0)


def sphere_figures(gain_at, width, azimuth, elevation, rays=720, steps=900):
    """Of a cone: G0, and the highest sidelobe along any great circle from its centre."""
    g0 = db(gain_at(ring_about(azimuth, elevation, 0, width / 2)).min())
    outward = db(gain_at(ring_about(azimuth, elevation, width / 2, 180, steps, rays))) - g0
    return g0, max(map(highest_lobe, outward.reshape(steps, rays).T))
