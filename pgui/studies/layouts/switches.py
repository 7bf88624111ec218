"""Which ports thinning may switch, and which it switches together."""

from __future__ import annotations

import numpy as np

from pgui.antenna.arrays import AnyArray, switched, unpaired
from pgui.common import InputError, Ints, Mask, Real
from pgui.studies.layouts.elements import places_of
from pgui.studies.layouts.study import LayoutPoint
from pgui.studies.layouts.symmetry import mirror_groups
from pgui.studies.layouts.trials import Trials


class Switches:
    """The groups of ports that are switched together: a pair, or a port and its mirror images."""

    def __init__(self, trials: Trials) -> None:
        request, self._array = trials.request, trials.specification.array
        single = unpaired(self._array)
        self._group_of: Ints = (
            mirror_groups(single.coordinates_wl) if request.symmetric else np.arange(len(single))
        )
        on, off = (
            self._holding(places_of(names, single.ports, self._array.is_paired))
            for names in (request.pinned, request.pinned_off)
        )
        if (both := np.flatnonzero((on & off)[self._group_of])).size:
            mirrored = ", itself or through its mirror image" * request.symmetric
            raise InputError(f"Port {single.ports[both[0]]} is pinned both on and off{mirrored}.")
        self.pinned: Mask = on
        self.usable: Mask = on | ~(off | self._holding(np.flatnonzero(~np.array(single.enabled))))
        self.sizes: Ints = np.bincount(self._group_of) * (1 + self._array.is_paired)
        if not self.usable.any():
            raise InputError("Every port is switched off or pinned off.")
        self._check_count(request.count)

    def _holding(self, ports: Ints | list[int]) -> Mask:
        return np.isin(np.arange(self._group_of.max() + 1), self._group_of[ports])

    def _check_count(self, count: int | None) -> None:
        most = self.count(self.usable)
        fewest = max(self.count(self.pinned), int(self.sizes[self.usable].min()))
        if count is not None and not fewest <= count <= most:
            raise InputError(
                f"{count} ports are asked for, and the pins, the symmetry and the ports that are "
                f"off allow {fewest} to {most}."
            )

    def count(self, on: Mask) -> int:
        return int(self.sizes[on].sum())

    def array(self, on: Mask) -> AnyArray:
        """With only these groups on. A subarray's elements that were off stay off."""
        ports_on, subarrays = on[self._group_of], self._array.subarrays
        if subarrays is not None:
            was_on = np.array(subarrays.enabled)[subarrays.port_of]
            ports_on = ports_on[subarrays.port_of] & (subarrays.elements.enabled | ~was_on)
        return switched(self._array, tuple(ports_on.tolist()))

    def on_in(self, point: LayoutPoint) -> Mask:
        return self._holding(unpaired(point.array).active)

    def groups_in(self, point: LayoutPoint) -> Ints:
        """For each port that is on, the place of its group among the groups that are on."""
        groups = np.tile(self._group_of, 1 + self._array.is_paired)[point.array.active]
        return np.unique(groups, return_inverse=True)[1]

    def without_weakest(self, on: Mask, strengths: Real, count: int) -> Mask:
        """At most ``count`` ports, and as near to it as the groups allow.

        ``strengths`` are those of the groups that are on.
        """
        kept, excess = on.copy(), self.count(on) - count
        weakest = np.flatnonzero(on)[strengths.argsort(kind="stable")]
        for must_fit in (True, False):
            for group in weakest[~self.pinned[weakest]]:
                is_needed = excess >= self.sizes[group] if must_fit else excess > 0
                if is_needed and kept[group] and np.count_nonzero(kept) > 1:
                    kept[group], excess = False, excess - self.sizes[group]
        return kept
