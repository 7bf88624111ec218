"""The verdict on several results together. Importing it loads no solver."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from pgui.common import list_some
from pgui.notices import Notice, NoticeKind, kind_of
from pgui.result import Result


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

    def _gathered(self, texts_of: Callable[[Result], Sequence[str]]) -> list[Notice]:
        """Each text once: as it is if every result has it, or else after the names of those that
        do. Misses come first, then what is common."""
        holders = defaultdict(list)
        for name, result in zip(self.names, self.results, strict=True):
            for text in texts_of(result):
                holders[text].append(name)
        common = {text for text, names in holders.items() if len(names) == len(self.results)}
        order = sorted(holders, key=lambda t: (kind_of(t) is not NoticeKind.MISS, t not in common))
        whose = {text: f"{list_some(holders[text], 8)}: " * (text not in common) for text in order}
        return [Notice(whose[text] + text, kind_of(text)) for text in order]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the study as a whole, and then those of its results."""
        return (*self.own_warnings, *self._gathered(lambda result: result.warnings))

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warnings that a table of the results' margins does not already state."""
        return tuple(text for text in self.warnings if kind_of(text) is not NoticeKind.MISS)

    @property
    def notes(self) -> tuple[str, ...]:
        """One of each kind. Results seldom agree on a note's figure, so the first stands for
        the others, and each result keeps its own."""
        by_kind = defaultdict(list)
        for note in self._gathered(lambda result: result.notes):
            by_kind[note if note.kind is NoticeKind.OTHER else note.kind].append(note)
        return tuple(
            Notice(first + " Others have a similar note." * bool(others), first.kind)
            for first, *others in by_kind.values()
        )

    def tally(self, noun: str) -> str:
        """Such as "7 of 9 points met, 2 with something to check"."""
        count = Counter(result.status for result in self.results)
        text = f"{count['met'] + count['check']} of {len(self.results)} {noun} met"
        return text + f", {count['check']} with something to check" * bool(count["check"])
