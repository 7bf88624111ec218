"""What every layer shares: the input error, array types, and the protocol for long work."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the element type in mixed arithmetic, so these three only tell the reader.
Real: TypeAlias = NDArray[Any]
Complex: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]
T = TypeVar("T")

LIGHT_SPEED = 299_792_458.0
"""Metres per second."""


class InputError(ValueError):
    """Bad input. The message names the file or setting, the place and the cause."""


@dataclass(frozen=True)
class Progress:
    """A step of long work. ``fraction`` runs from 0 to 1 and is None where it is unknown."""

    stage: str
    fraction: float | None = None


Steps: TypeAlias = Generator[Progress, None, T]
"""Long work is a generator: it yields progress, returns its result, and is cancelled by closing."""


def finish(steps: Steps[T], on_progress: Callable[[Progress], object] | None = None) -> T:
    """Run long work to its end."""
    try:
        while True:
            try:
                progress = next(steps)
            except StopIteration as end:
                return end.value
            if on_progress is not None:
                on_progress(progress)
    finally:
        steps.close()


def report_as(steps: Steps[T], progress: Progress) -> Steps[T]:
    """Run inner work, still cancellable at each of its steps, under the outer work's name."""
    try:
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return end.value
            yield progress
    finally:
        steps.close()


def decibels(power: Any) -> Any:
    """10 log10 of a power ratio, no lower than -300 dB."""
    return 10 * np.log10(np.maximum(power, 1e-30))


def stretches(held: Mask) -> Ints:
    """The start and the end (K, 2) of each run of true values, as in a slice."""
    return np.flatnonzero(np.diff(np.concatenate([[0], held, [0]]))).reshape(-1, 2)


def require_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a value outside [low, high], NaN included."""
    if not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"{name} must be from {low:g}{unit} to {high:g}{unit}, not {value:g}.")


def require_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse a value that is not one of ``choices``."""
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def list_some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
