"""No lobe within the transition, as a constraint.

Along each ray from the mainlobe's edge, once the gain has begun to fall, a sample is at most the
larger of the sidelobe ceiling and a little less than the sample before it. So the solver itself
finds how wide the skirt should be in each direction.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import Ints, Mask, Real
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.lobes import FALL, Lobes
from pgui.synthesis.regions.samples import Samples
from pgui.synthesis.regions.zones import SIDE
from pgui.synthesis.search.settings import Sampling
from pgui.synthesis.transition import Transition

_LEAST_FALL_DB = 2.0
"""Over the width of a lobe, a skirt falls by at least this. A level shoulder would hold a lobe
between its samples, or as soon as the weights are rounded."""
_KNEE_ON_CUT, _KNEE_ON_SKY = 1.1 * FALL, 0.9
"""Of the floor's power at its edge: the skirt may rise only while it is over this. Off a cut it is
stricter than the rule for sidelobes, as dips that hover at that become lobes between the rays."""
_NO_LIMIT = -1e7
"""The knee of a ray's first sample, which has none before it and may take any level."""
_FEWEST_RAYS = 16


@dataclass(frozen=True, eq=False)
class Held:
    """The samples at which limits are held, with the ``decay`` and ``knee`` (M,) of ``Terms``.

    ``height`` (M,) is about how many times its ceiling's power a skirt has there, or else 1.
    """

    samples: Samples
    decay: Real
    knee: Real
    height: Real

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, which: Mask | Ints) -> Held:
        return Held(self.samples[which], self.decay[which], self.knee[which], self.height[which])

    @classmethod
    def plain(cls, samples: Samples) -> Held:
        """Samples that lie on no skirt."""
        none = np.zeros(len(samples), np.float32)
        return cls(samples, none, none, none + 1)

    @staticmethod
    def joined(parts: Sequence[Held]) -> Held:
        if len(parts) == 1:
            return parts[0]
        columns = zip(*((part.decay, part.knee, part.height) for part in parts), strict=True)
        return Held(Samples.joined([part.samples for part in parts]), *map(np.concatenate, columns))


def _along_rays(layers: Layers, layer: int, rays: Ints, places: Real, height: Real) -> Held:
    """Runs of K samples along each of these L rays of the fan.

    ``places`` (3, L, K) are their radii, θ and φ, and ``height`` is (L, K).
    """
    (radius, theta_deg, phi_deg), level = places, layers.zones.side_level
    decay, knee = np.ones((2, *radius.shape), np.float32)
    decay[:, 1:] = 10 ** (-_LEAST_FALL_DB / 20 * np.abs(radius[:, 1:] - radius[:, :-1]))
    share = _KNEE_ON_CUT if layers.zones.on_cut else _KNEE_ON_SKY
    knee[:, 0], knee[:, 1:] = _NO_LIMIT, np.sqrt(share * layers.fan.edge_level[rays, None] / level)
    ones = np.ones(radius.size, int)
    samples = Samples(theta_deg.ravel(), phi_deg.ravel(), SIDE * ones, level * ones, layer * ones)
    return Held(samples, decay.ravel(), knee.ravel(), np.maximum(height, 1).ravel())


def _places_at(layers: Layers, rays: Ints, radius: Real) -> Real:
    """The radii, θ and φ (3, L, K) of the fan's steps that are nearest to these radii (L, K)."""
    fan = layers.fan
    steps = np.abs(fan.radius[rays, None] - radius[..., None]).argmin(axis=2)
    return np.array([each[rays[:, None], steps] for each in (fan.radius, *fan.angles_deg)])


def skirt_samples(
    transition: Transition, at_layers: Sequence[int], sampling: Sampling
) -> list[Held]:
    """For each of these layers, samples from the mainlobe's edge across the transition."""
    layers, fan = transition.problem.layers, transition.problem.layers.fan
    reach, rays = np.minimum(transition.reach, fan.limit), np.arange(fan.edge.size)
    if fan.is_ring:
        count = max(np.pi * float(np.mean(fan.edge + reach)) * sampling.across, _FEWEST_RAYS)
        count = min(4 * int(np.ceil(count / 4)), rays.size)
        rays = np.rint(np.arange(count) * rays.size / count).astype(int)
    rays = rays[(fan.walked & np.isinf(fan.far_level) & (reach > fan.edge))[rays]]
    if not rays.size:
        return []
    edge, width = fan.edge[rays, None], (reach - fan.edge)[rays, None]
    steps = min(int(np.ceil(width.max() * sampling.along)), fan.radius.shape[1] - 1)
    places = _places_at(layers, rays, edge + width * np.arange(steps + 1) / steps)
    # As a guess, the skirt falls along a straight line in dB, over the width that it needs.
    needed = np.clip(transition.needed[rays, None] - edge, 1e-3, width)
    height = (fan.edge_level[rays, None] / layers.zones.side_level) ** (
        1 - (places[0] - edge) / needed
    )
    return [_along_rays(layers, layer, rays, places, height) for layer in at_layers]


def lobe_samples(layers: Layers, layer: int, lobes: Lobes, ceiling: float) -> Held:
    """For each of these lobes, its dip and then its top. ``ceiling`` is the power of the dSLL."""
    _, radius = layers.fan.locate(lobes.theta_deg, lobes.phi_deg)
    dips = lobes.dip_radius, lobes.dip_theta_deg, lobes.dip_phi_deg
    places = np.stack([dips, (radius, lobes.theta_deg, lobes.phi_deg)], axis=2)
    height = np.repeat(lobes.dip_power[:, None] / ceiling, 2, axis=1)
    return _along_rays(layers, layer, lobes.ray, places, height)
