"""The verdict on several results together. Importing it loads no solver."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pgui.common import list_some
from pgui.notices import Notice, NoticeKind, kind_of
from pgui.result import Result

_NUMBER = re.compile(r"-?[\d.]+")


class Series:
    """A study's ``results``, each under one of ``names``, with the states of a single result."""

    if TYPE_CHECKING:  # a field of some kinds

        @property
        def results(self) -> Sequence[Result]: ...

    @property
    def names(self) -> Sequence[str]:
        raise NotImplementedError

    @property
    def own_warnings(self) -> tuple[str, ...]:
        """Those that concern the study as a whole."""
        return ()

    @property
    def met(self) -> bool:
        return all(result.met for result in self.results)

    @property
    def status(self) -> str:
        """As ``Result.status``: the worst of any result's, or "check" for a warning of its own."""
        return "not met" if not self.met else "check" if self.warnings else "met"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the study as a whole, then the misses, then what is common. Each is said once:
        as it is if every result has it, or else after the names of those that do."""
        holders = defaultdict(list)
        for name, result in zip(self.names, self.results, strict=True):
            for text in result.warnings:
                holders[text].append(name)
        common = {text for text, names in holders.items() if len(names) == len(self.results)}
        order = sorted(holders, key=lambda t: (kind_of(t) is not NoticeKind.MISS, t not in common))
        whose = {text: f"{list_some(holders[text], 8)}: " * (text not in common) for text in order}
        return (*self.own_warnings, *(Notice(whose[text] + text, kind_of(text)) for text in order))

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warnings that a table of the results' margins does not already state."""
        return tuple(text for text in self.warnings if kind_of(text) is not NoticeKind.MISS)

    @property
    def notes(self) -> tuple[str, ...]:
        """Results seldom agree on a note's figures. So of the notes that differ only in those,
        the first stands for the others. Each result keeps its own."""
        alike = defaultdict(list)
        for name, result in zip(self.names, self.results, strict=True):
            for note in result.notes:
                alike[_NUMBER.sub("", note)].append((name, note))
        return tuple(map(self._standing_for, alike.values()))

    def _standing_for(self, notes: Sequence[tuple[str, str]]) -> Notice:
        first = notes[0][1]
        names = [name for name, note in notes if note == first]
        whose = f"{list_some(names, 8)}: " * (len(names) < len(self.results))
        others = " Others have a similar note." * (len(names) < len(notes))
        return Notice(whose + first + others, kind_of(first))

    def tally(self, noun: str) -> str:
        """Such as "7 of 9 points met, 2 with something to check"."""
        count = Counter(result.status for result in self.results)
        text = f"{count['met'] + count['check']} of {len(self.results)} {noun} met"
        return text + f", {count['check']} with something to check" * bool(count["check"])
