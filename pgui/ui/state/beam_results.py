"""The results of the named beams. They stand outside the history of edits, each under its request,
so that a beam is solved again only when that has changed, and not after an undo."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

from pgui.result import Result
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.studies.saving.saved_result import Kept

_SPARE_RESULTS = 256
"""Results of earlier requests are held for undo: as many as there are beams, and this many more."""


@dataclass(eq=False)
class _Entry:
    result: Result

    @cached_property
    def kept(self) -> Kept:
        return Kept.of(self.result)


class BeamResults:
    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}

    def result_of(self, beam: NamedBeam) -> Result | None:
        """None for a stale beam."""
        entry = self._entries.get(beam.key)
        return None if entry is None else entry.result

    def keep(self, beam: NamedBeam, result: Result) -> None:
        entry = self._entries[beam.key] = _Entry(result)
        if result.loaded_from is None:  # saved weights serve their request when it comes back
            self._entries[beam.request_key] = entry

    def forget(self, beam: NamedBeam) -> None:
        self._entries.pop(beam.request_key, None)

    def trim(self, beams: BeamList) -> None:
        """Drop the oldest results that none of these beams has."""
        room = len(beams) + _SPARE_RESULTS
        if len(self._entries) > 2 * len(beams) + room:
            in_use = {key for beam in beams for key in (beam.key, beam.request_key)}
            for key in [key for key in self._entries if key not in in_use][:-room]:
                del self._entries[key]

    def with_weights(self, beam: NamedBeam) -> NamedBeam:
        """The beam with the weights that have been solved for it, as it is saved or locked."""
        entry = None if beam.kept else self._entries.get(beam.key)
        return beam if entry is None else replace(beam, kept=entry.kept)
