"""Where the solver lets the sidelobes begin.

Multistart by the ADMM, previews and the methods on a fixed grid take the fall that the aperture
needs. The method of multipliers takes a wider transition, and holds the skirt across it free of
lobes. A typed transition is the widest allowed. Widths are in lobes, as on a ``Fan``.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import RISE_DB, crossing
from pgui.synthesis.regions.zones import SIDE

# The widths of the estimate are fitted to the linear program of an even line,
# as multiples of A = acosh(R) / π, within which a Chebyshev beam falls to the ratio 1/R.
_PENCIL_REACH = 1.1
"""A beam no wider than the array's own needs this many A, counted from its centre."""
_FALL, _LEAST_FALL = 0.89, 0.68
"""A wide beam needs this many A from its edge, and never under so many lobes."""
_AWKWARD_HALF_WIDTH, _AWKWARD_SPREAD, _AWKWARD_FALL = 0.75, 0.17, 0.1
"""A beam of about this half width, too wide for one lobe and too narrow for two, needs more."""
_LOBE_FREE = 0.45
"""A transition up to this much wider than the estimate seldom holds a lobe. A typed one starts no
wider than that."""
_BEYOND_LIMIT = 0.08
"""A reach this far past the fan's limit stands for the request's own widest transition."""
_ROOM_FOR_CODES = 0.35


@dataclass(frozen=True, eq=False)
class Transition:
    """A ``reach`` (R,) on the problem's fan. ``problem`` has its sidelobes begin there.

    ``needed`` (R,) is the estimate of the reach that the aperture needs.
    """

    problem: Problem
    reach: Real
    needed: Real

    def at(self, reach: Real) -> Transition:
        """At this reach, or at the request's widest transition if that ends sooner."""
        problem, fan = self.problem, self.problem.layers.fan
        reach = np.minimum(reach, fan.limit + _BEYOND_LIMIT)
        if np.array_equal(reach, self.reach):
            return self
        zones = problem.zones.with_sidelobes(fan.beyond(reach))
        return replace(self, problem=problem.with_zones(zones), reach=reach)

    def for_codes(self, weights: Complex) -> Transition:
        """Ending where the skirt of these weights (N,) has fallen to the dSLL, with room for it to
        move as they are rounded, but not for a lobe."""
        problem, layers = self.problem, self.problem.layers
        level = (
            layers.zones.side_level
            * problem.judge_at(weights, *layers.extrema(weights)).lowest_power
        )
        reaches = [crossing(layers.fan, power, level) for power in layers.skirts(weights).values()]
        reach = np.minimum(np.max(reaches, axis=0), self.reach)
        return self.at(reach + _ROOM_FOR_CODES)


def needed_reach(problem: Problem) -> Real:
    """The estimate of the reach that costs some 0.03 dB of G0."""
    fan = problem.layers.fan
    low, high = problem.layers.spectrum.spread
    ratio = np.sqrt(np.maximum(fan.edge_level / problem.zones.side_level, 1))
    chebyshev, half = np.arccosh(ratio) / np.pi, fan.support()
    awkward = _AWKWARD_FALL * np.exp(-(((half - _AWKWARD_HALF_WIDTH) / _AWKWARD_SPREAD) ** 2))
    fall = np.maximum((_FALL + awkward) * chebyshev, _LEAST_FALL)
    fall = np.maximum(fall, _PENCIL_REACH * chebyshev - half)
    # Over a band the beam squints: the floor must hold where it has moved away, and the sidelobes
    # where it has moved in.
    edge = fan.normals @ fan.centre + half
    end = np.maximum(low * edge, high * edge) + fall
    return fan.enclosing(np.maximum(end / low, end / high) - edge + half)


def first_transition(problem: Problem, automatic: bool) -> Transition | None:
    """Where to start. None if the sidelobes are not limited."""
    if not problem.layers.limited[SIDE]:
        return None
    needed, limit = needed_reach(problem), problem.layers.fan.limit
    widest = Transition(problem, limit + _BEYOND_LIMIT, needed)
    if not automatic and (limit <= needed + _LOBE_FREE).all():
        return widest
    return widest.at(needed + (0 if automatic else _LOBE_FREE))


def reach_as_solved(problem: Problem, weights: Complex, judgement: Judgement) -> Real:
    """The reach of an automatic transition, read off the final weights: it ends where the
    skirt falls to the oSLL. So the same weights always show the same zones."""
    layers, fan = problem.layers, problem.layers.fan
    level = 0.0 if judgement.sll_db is None else 10 ** (judgement.sll_db / 10)
    if layers.limited[SIDE]:
        level = min(level, layers.zones.side_level)
    skirts, lowest = layers.skirts(weights, exact=True), judgement.lowest_power
    reaches = []
    for layer, lobes in layers.lobes(weights, lowest, RISE_DB, exact=True).items():
        reaches.append(crossing(fan, skirts[layer], level * lowest))
        np.minimum.at(reaches[-1], lobes.ray, lobes.dip_radius)
    # Over a band, one frequency's first lobe may lie under another's skirt.
    return np.max(reaches, axis=0)
