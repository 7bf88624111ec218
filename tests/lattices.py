"""The figures of a large panel from first principles, with no table of directions by elements."""

import numpy as np

from tests import oracle, ordinary


def _on_grid(result):
    """The distinct x and y of the elements, and the weights on those."""
    x, y, _ = result.design.array.coordinates_wl.T
    (xs, column), (ys, row) = (np.unique(each.round(9), return_inverse=True) for each in (x, y))
    grid = np.zeros((xs.size, ys.size), complex)
    grid[column, row] = result.weights
    return xs, ys, grid


def power_of(result):
    """|F w|² as a function of unit vectors (M, 3), for isotropic or cosine elements."""
    xs, ys, grid = _on_grid(result)
    exponent = getattr(result.design.array.element, "exponent", 0)

    def of_part(vectors):
        x, y = (np.exp(2j * np.pi * np.outer(vectors[:, i], at)) for i, at in enumerate((xs, ys)))
        return abs(((x @ grid) * y).sum(axis=1)) ** 2 * np.maximum(vectors[:, 2], 0) ** exponent

    return lambda vectors: np.concatenate(
        [of_part(part) for part in np.array_split(vectors, 1 + len(vectors) // 5000)]
    )


def radiated(result):
    """By isotropic elements."""
    places, weights = result.design.array.coordinates_wl, result.weights
    return sum(
        (own.conjugate() * np.sinc(2 * np.linalg.norm(places - place, axis=1)) @ weights).real
        for own, place in zip(weights, places, strict=True)
    )


def figures(result):
    """G0 for isotropic elements, and the highest of every lobe and of all beyond a cone's typed
    transition, with some twelve directions to a lobe."""
    beam, power_at = result.design.beam, power_of(result)
    steps = int(18 * np.ptp(result.design.array.coordinates_wl, axis=0).max()) + 60
    centre = oracle.direction(beam.center_deg, beam.elevation_deg)
    beyond = [0.0]

    def noted(vectors):
        power = power_at(vectors)
        if beam.transition_deg is not None and beam.region == "cone":
            off_deg = oracle.degrees_from(vectors, beam.center_deg, beam.elevation_deg)
            beyond.append(power[off_deg >= beam.beamwidth_deg / 2 + beam.transition_deg].max())
        return power

    inner, lobe = oracle.sky_lobes(
        noted, lambda vectors: ordinary.in_mainlobe(beam, vectors), centre, 3 * steps, steps
    )
    lowest = min(inner, oracle.db(power_at(ordinary._outline(beam)).min()))
    return lowest - oracle.db(radiated(result)), max(lobe, oracle.db(max(beyond))) - lowest
