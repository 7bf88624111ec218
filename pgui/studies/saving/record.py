"""What every saved study can tell: its request, whether it still holds, and its figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Self

from pgui.common import Complex, Progress, Steps
from pgui.design import Design
from pgui.result import Result
from pgui.studies.saving import requests
from pgui.studies.saving.saved_result import Kept

CHECKING = "Checking the saved weights"


def restored_steps(kept: Sequence[Kept]) -> Steps[list[Result]]:
    """Saved weights as results, with their figures worked out again."""
    results = []
    for number, each in enumerate(kept):
        yield Progress(CHECKING, number / len(kept))
        results.append(each.result())
    return results


class Record:
    """A finished study. A new kind is a frozen dataclass, and a field of `Studies`."""

    kind: ClassVar[str]
    """The name of that field."""

    @property
    def design(self) -> Design:
        """The request that it was run for, or that of its first point."""
        raise NotImplementedError

    @property
    def varied(self) -> tuple[str, ...]:
        """The fields of the design or its beam that the study sets itself."""
        return ()

    def differences(self, design: Design, weights: Complex | None = None) -> list[str]:
        """What keeps it from holding for this design, whose finished ``weights`` these are."""
        return requests.differences(self.design, design, self.varied)

    @property
    def request_text(self) -> str:
        varied = ", ".join(map(requests.name_of, self.varied))
        return requests.request_text(self.design) + f" Set by the study: {varied}." * bool(varied)

    def _recompute(self) -> Steps[Any]:
        raise NotImplementedError

    def knowing(self, outcome: object) -> Self:
        """Itself, spared from working out what has just been found."""
        vars(self)["_outcome"] = outcome
        return self

    @property
    def known(self) -> Any:
        """The outcome, or None until it has been worked out."""
        return vars(self).get("_outcome")

    def outcome_steps(self) -> Steps[Any]:
        """The study with all its figures."""
        if self.known is None:
            self.knowing((yield from self._recompute()))
        return self.known
