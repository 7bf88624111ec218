"""Finding the pattern of a whole array among those of its ports."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pgui.common import Complex, Real
from pgui.formats.patterns.port import PortPattern

_MOST_SAMPLES = 4000
_MOST_SUMS = 4
_MOST_FITTED = 256
"""More ports than this are only compared with their plain sum, as a fit would take seconds."""
_HIGHER_PEAK = 1.1
"""A beam of two or more ports peaks at least this much over any of them, in amplitude."""
_MISFIT = 0.01
"""A sum differs from the true one by less than this share: by rounding, or a solver's tolerance."""
_INDEPENDENT = 10
"""A fit proves something only if the ports differ from each other by this many times its misfit."""


def _samples(pattern: PortPattern) -> Complex:
    fields = [pattern.components[name].ravel() for name in sorted(pattern.components)]
    count = min(fields[0].size, _MOST_SAMPLES)
    some = np.random.default_rng(0).choice(fields[0].size, count, replace=False)
    return np.concatenate([field[some] for field in fields]).astype(complex)


def is_sum(pattern: PortPattern, ports: Sequence[PortPattern]) -> bool:
    """Whether the pattern is what two or more of the ports radiate together, with any weights."""
    alike = pattern.grid.same_as(ports[0].grid) and pattern.content == ports[0].content
    if len(ports) < 2 or not (alike and pattern.has_phase):
        return False
    target = _samples(pattern)
    size = np.linalg.norm(target)
    plain = sum(map(_samples, ports))
    for scale in (1, 1 / np.sqrt(len(ports))):  # at each port's power, or at that power in all
        if np.linalg.norm(target - scale * plain) < _MISFIT * size:
            return True
    if len(ports) > min(_MOST_FITTED, target.size // 4) or not size:
        return False
    fields = np.column_stack([_samples(port) for port in ports])
    weights, _, _, singular = np.linalg.lstsq(fields, target, rcond=None)
    misfit = float(np.linalg.norm(fields @ weights - target) / size)
    driven = np.abs(weights) > 0.05 * np.abs(weights).max()
    independent = singular[-1] > _INDEPENDENT * max(misfit, 1e-4) * singular[0]
    return bool(misfit < _MISFIT and independent and driven.sum() > 1)


def sums_among(patterns: Sequence[PortPattern]) -> list[int]:
    """The indices of the patterns that are sums of the others.

    Those have the highest peaks, or, if they were scaled down, the highest for their power.
    """
    peaks = np.array([max(np.abs(data).max() for data in p.components.values()) for p in patterns])
    sizes = np.array(
        [np.linalg.norm([*map(np.linalg.norm, p.components.values())]) for p in patterns]
    )
    return _highest_sums(patterns, peaks) or _highest_sums(patterns, peaks / sizes.clip(1e-30))


def _highest_sums(patterns: Sequence[PortPattern], peaks: Real) -> list[int]:
    order = np.argsort(-peaks).tolist()
    for count in range(min(_MOST_SUMS, len(patterns) - 2), 0, -1):
        if peaks[order[count - 1]] > _HIGHER_PEAK * peaks[order[count]]:
            ports = [patterns[n] for n in order[count:]]
            if all(is_sum(patterns[n], ports) for n in order[:count]):
                return sorted(order[:count])
    return []
