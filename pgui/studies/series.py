"""The verdict on several results together. Importing it loads no solver."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from pgui.common import list_some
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

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each is said once: as it is if every result has it, or else after the names of those
        that do. Misses come first, then what is common."""
        holders = defaultdict(list)
        for name, result in zip(self.names, self.results, strict=True):
            for warning in result.warnings:
                holders[warning].append(name)
        common = {text for text, names in holders.items() if len(names) == len(self.results)}
        order = sorted(
            holders, key=lambda text: (not text.startswith("Not met"), text not in common)
        )
        said = (t if t in common else f"{list_some(holders[t], 8)}: {t}" for t in order)
        return (*self.own_warnings, *said)

    def tally(self, noun: str) -> str:
        """Such as "7 of 9 points met, 2 with something to check"."""
        count = Counter(result.status for result in self.results)
        text = f"{count['met'] + count['check']} of {len(self.results)} {noun} met"
        return text + f", {count['check']} with something to check" * bool(count["check"])
