"""The rows F (P, M, N) of M inequalities in P parts, whose powers add."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import Complex


def padded(values: np.ndarray, parts: int) -> np.ndarray:
    """Values (P, ...) with parts of zeros added."""
    if len(values) == parts:
        return values
    return np.concatenate(
        [values, np.zeros((parts - len(values), *values.shape[1:]), values.dtype)]
    )


@dataclass(frozen=True, eq=False)
class DenseRows:
    """F, held whole."""

    fields: Complex


def joined_rows(parts: Sequence[DenseRows]) -> DenseRows:
    most = max(len(part.fields) for part in parts)
    return DenseRows(np.hstack([padded(part.fields, most) for part in parts]))
