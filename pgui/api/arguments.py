"""The forms in which the public functions take paths and columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

AnyPath: TypeAlias = str | PathLike[str]
ColumnChoices: TypeAlias = Mapping[str, str | int]
"""For a quantity in a table, its column's title or number from 1, or "none"."""


def as_paths(given: AnyPath | Sequence[AnyPath]) -> list[Path]:
    return [Path(path) for path in ([given] if isinstance(given, str | PathLike) else given)]
