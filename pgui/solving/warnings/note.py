"""How a check says that its finding is only a note."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pgui.solving.evidence import Evidence


@dataclass(frozen=True)
class Note:
    text: str


def as_notes(check: Callable[[Evidence], Iterable[str]]) -> Callable[[Evidence], Iterable[Note]]:
    return lambda evidence: map(Note, check(evidence))


def warning_if(may_mislead: bool, text: str) -> str | Note:
    return text if may_mislead else Note(text)
