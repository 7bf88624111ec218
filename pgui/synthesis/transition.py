"""Where the solver lets the sidelobes begin.

The optimizer uses every free direction, so a transition that is too wide fills with lobes, which
buy almost nothing. The solver starts from the fall that the aperture needs, moves an edge outward
where that wins gain, and inward where a lobe shows. A typed transition is the widest allowed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, Real
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.synthesis.problem import Judgement, Problem
from pgui.synthesis.regions.lobes import CAUTIOUS_RISE_DB, RISE_DB, crossing
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import SIDE

# All widths are in lobes. Those of the estimate are fitted to the linear program of an even line,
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
_WORTH_DB, _WORTH_IF_THOROUGH_DB = 0.45, 0.2
"""The gain for each lobe of width from which an edge moves outward. The cost of a transition dies
away within about 0.1 lobes, so the first leaves some 0.03 dB, and the second nothing. The second
is for a typed transition, and for EIRP, whose cost dies away more slowly."""
_STEP, _LONGEST_STEP, _STEP_IN = 0.08, 0.25, 0.25
_LEAP = 0.3
"""Further than any step, and short of leaving room for a whole lobe."""
_ROOM_FOR_CODES = 0.35
_AT_EDGE = 0.12
"""A sample this near to the sidelobes' edge holds the skirt, not a lobe."""
_SLOPE_SPAN = 0.03


@dataclass(frozen=True, eq=False)
class Transition:
    """A ``reach`` on the problem's fan, which may grow to ``widest`` where that wins ``worth_db``
    for each lobe. ``problem`` has its sidelobes begin there."""

    problem: Problem
    reach: Real
    widest: Real
    worth_db: float

    def _at(self, reach: Real, widest: Real) -> Transition:
        zones = self.problem.zones.with_sidelobes(self.problem.layers.fan.beyond(reach))
        return replace(self, problem=self.problem.with_zones(zones), reach=reach, widest=widest)

    def for_codes(self) -> Transition:
        """With room for the skirt to move as the weights are rounded, but not for a lobe."""
        return self._at(self.reach + _ROOM_FOR_CODES, self.widest)

    def leapt(self, widest: Real) -> Transition | None:
        """Moved out all round, whatever the duals promise; None if it is at its ``widest``."""
        if (self.reach >= np.minimum(widest, self.problem.layers.fan.limit)).all():
            return None
        return self._at(np.minimum(self.reach + _LEAP, widest), widest)

    def narrowed(self, weights: Complex, judgement: Judgement) -> Transition | None:
        """Moved in towards the dip before each lobe that is over the dSLL; None if none is."""
        layers, fan = self.problem.layers, self.problem.layers.fan
        allowed = judgement.lowest_power * layers.zones.side_level
        # Weights that miss the dSLL anyway may have lobes as high as their other sidelobes.
        side = judgement.margins[SIDE]
        allowed *= 10 ** (max(MET_TOLERANCE_DB, -side.margin_db if side else 0) / 10)
        inward = np.zeros(self.reach.size)
        reach = np.minimum(self.reach, fan.limit)
        found = layers.lobes(weights, judgement.lowest_power, CAUTIOUS_RISE_DB, exact=True)
        for lobes in found.values():
            high = (lobes.power > allowed) & np.isinf(fan.far_level[lobes.ray])
            np.maximum.at(inward, lobes.ray[high], (reach[lobes.ray] - lobes.dip_radius)[high])
        if not (inward > 0).any():
            return None
        inward = fan.spread(np.where(inward > 0, np.clip(inward, _STEP, _STEP_IN), 0))
        spare = reach - needed_reach(self.problem)  # no one move passes the estimate by much
        inward = np.minimum(inward, np.maximum(spare, _STEP))
        moved = inward > 0.01
        reach = np.where(moved, np.maximum(reach - inward, fan.edge + _STEP), self.reach)
        return self._at(reach, np.where(moved, reach, self.widest))

    def widened(self, weights: Complex, samples: Samples, duals: Real) -> Transition | None:
        """Moved out where the samples' duals promise enough gain; None if they do nowhere."""
        layers, fan = self.problem.layers, self.problem.layers.fan
        if not (free := self.reach < np.minimum(self.widest, fan.limit)).any():
            return None
        side = samples.demand == SIDE
        ray, radius = fan.locate(samples.theta_deg[side], samples.phi_deg[side])
        at_edge = radius < self.reach[ray] + _AT_EDGE
        held = np.bincount(ray[at_edge], duals[side][at_edge], self.reach.size)
        field = np.sqrt(np.max(list(layers.skirts(weights).values()), axis=0))
        here, before = (fan.at_reach(field, self.reach - back) for back in (0, _SLOPE_SPAN))
        falls = 2 * np.clip(before / np.maximum(here, 1e-300) - 1, 0, 1) / _SLOPE_SPAN
        gains_db = free * fan.density(10 / np.log(10) * held * falls)
        if gains_db.mean() < self.worth_db:
            return None
        outward = np.minimum(_STEP * np.sqrt(gains_db / (2 * self.worth_db)), _LONGEST_STEP)
        return self._at(np.minimum(self.reach + outward, self.widest), self.widest)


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
    fan = problem.layers.fan
    widest, needed = fan.limit + _STEP, needed_reach(problem)
    is_thorough = not automatic or problem.amplitude.eirp
    start = Transition(problem, widest, widest, _WORTH_IF_THOROUGH_DB if is_thorough else _WORTH_DB)
    if not automatic and (fan.limit <= needed + _LOBE_FREE).all():
        return start
    return start._at(np.minimum(needed + (0 if automatic else _LOBE_FREE), widest), widest)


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
