"""How a check says that its finding is only a note."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    text: str


def warning_if(may_mislead: bool, text: str) -> str | Note:
    return text if may_mislead else Note(text)
