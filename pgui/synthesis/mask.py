"""A mask of the user's own: floors and ceilings that run in straight lines between its rows."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from pgui.common import InputError, Real, require_choice

AXES = ("theta", "elevation")
COLUMNS = ("floor_db", "ceiling_db", "ceiling_dbi")
MOST_ROWS = 4000
_LEVEL_RANGE_DB = (-120, 80)
_TOUCH_DB = 1e-6


class MaskError(InputError):
    """``row`` counts from 0, so that a reader can name the line of its file."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(f"Row {row + 1} of the mask: {cause}")
        self.row, self.cause = row, cause


@dataclass(frozen=True)
class MaskRow:
    """Levels in dB are relative to G0. None leaves a limit free."""

    angle_deg: float
    floor_db: float | None = None
    ceiling_db: float | None = None
    ceiling_dbi: float | None = None


@dataclass(frozen=True, eq=False)
class Line:
    """An unbroken stretch of one limit: rising angles (K,), their levels, and their rows."""

    angles_deg: Real
    levels_db: Real
    rows: range

    @property
    def span_deg(self) -> tuple[float, float]:
        return float(self.angles_deg[0]), float(self.angles_deg[-1])

    def at(self, angle_deg: Real) -> Real:
        """The level. It runs straight on for a little beyond both ends."""
        level = np.interp(angle_deg, self.angles_deg, self.levels_db)
        if self.angles_deg.size > 1:
            slopes = np.diff(self.levels_db) / np.diff(self.angles_deg)
            before = slopes[0] * np.minimum(angle_deg - self.angles_deg[0], 0)
            after = slopes[-1] * np.maximum(angle_deg - self.angles_deg[-1], 0)
            level = level + np.clip(before + after, -20, 20)
        return level

    def pieces(self, least_bend: float, most: int) -> list[Line]:
        """Cut at its sharpest corners: those whose slope changes by this many dB a degree."""
        bends = np.abs(np.diff(np.diff(self.levels_db) / np.diff(self.angles_deg)))
        sharpest = np.argsort(-bends, kind="stable")[: most - 1]
        cuts = [0, *np.sort(sharpest[bends[sharpest] >= least_bend]) + 1, len(self.rows) - 1]
        parts = [slice(first, last + 1) for first, last in pairwise(cuts)]
        return [Line(self.angles_deg[s], self.levels_db[s], self.rows[s]) for s in parts]


@dataclass(frozen=True)
class Mask:
    """``rows`` are ``MaskRow``s, or tuples of angle, floor, ceiling and ceiling in dBi.

    A limit runs between two neighbouring rows that both give it, and a repeated angle makes a step.
    G0 is the highest level for which the gain is at least G0 + floor everywhere. The angle is the
    signed θ of a cut, or off a cut the angle from the beam's centre. With the ``axis`` "elevation"
    it is a box's elevation.
    """

    rows: tuple[MaskRow, ...]
    axis: str = "theta"

    def __post_init__(self) -> None:
        given: Any = self.rows
        rows = tuple(_as_row(number, row) for number, row in enumerate(given))
        object.__setattr__(self, "rows", rows)
        require_choice("The mask's axis", self.axis, AXES)
        if len(rows) > MOST_ROWS:
            raise InputError(f"The mask has {len(rows):,} rows; the limit is {MOST_ROWS:,}.")
        if not any(self.lines(column) for column in COLUMNS):
            raise InputError("The mask sets no floor and no ceiling.")
        for number in range(1, len(rows)):
            if rows[number].angle_deg < rows[number - 1].angle_deg:
                raise MaskError(
                    number,
                    f"{rows[number].angle_deg:g}° comes after {rows[number - 1].angle_deg:g}°. "
                    "The angles must rise.",
                )
        self._refuse_contradiction()

    def lines(self, column: str) -> list[Line]:
        """The stretches of one of ``COLUMNS``. A row with no neighbour limits its angle alone."""
        runs: list[list[int]] = []
        for number, row in enumerate(self.rows):
            if getattr(row, column) is not None:
                joins = runs and runs[-1][-1] == number - 1
                if not joins or row.angle_deg == self.rows[number - 1].angle_deg:
                    runs.append([])
                runs[-1].append(number)
        return [
            Line(
                np.array([self.rows[number].angle_deg for number in run]),
                np.array([getattr(self.rows[number], column) for number in run]),
                range(run[0], run[-1] + 1),
            )
            for run in runs
        ]

    @property
    def floor_span_deg(self) -> tuple[float, float] | None:
        """From the first angle with a floor to the last; None for a mask of ceilings alone."""
        angles = [row.angle_deg for row in self.rows if row.floor_db is not None]
        return (angles[0], angles[-1]) if angles else None

    @property
    def floor_span_on_circle_deg(self) -> tuple[float, float] | None:
        """The same round a whole circle, on which a floor may run through 180° and on from -180°.
        Its widest gap is then outside the mainlobe, and the span ends beyond 180°."""
        spans = [line.span_deg for line in self.lines("floor_db")]
        gaps = [(before[1], after[0]) for before, after in pairwise(spans) if before[1] < after[0]]
        if self.floor_span_deg != (-180, 180) or not gaps:
            return self.floor_span_deg
        last_deg, first_deg = max(gaps, key=lambda gap: gap[1] - gap[0])
        return first_deg, last_deg + 360

    def raised(self, by_db: float) -> Mask:
        """With every ceiling this much higher."""

        def up(level_db: float | None) -> float | None:
            return None if level_db is None else round(level_db + by_db, 9)

        rows = (
            replace(row, ceiling_db=up(row.ceiling_db), ceiling_dbi=up(row.ceiling_dbi))
            for row in self.rows
        )
        return replace(self, rows=tuple(rows))

    def _refuse_contradiction(self) -> None:
        """Both limits are straight between rows, so if they cross, they have crossed at a row."""
        angles = np.array([row.angle_deg for row in self.rows])

        def strictest(column: str, sign: float) -> Real:
            levels = np.full(angles.size, -np.inf)
            for line in self.lines(column):
                on = (angles >= line.span_deg[0]) & (angles <= line.span_deg[1])
                levels[on] = np.maximum(levels[on], sign * line.at(angles[on]))
            return sign * levels

        floor, ceiling = strictest("floor_db", 1), strictest("ceiling_db", -1)
        crossed = np.flatnonzero(floor > ceiling + _TOUCH_DB).tolist()
        if crossed:
            number = next((n for n in crossed if self.rows[n].floor_db is not None), crossed[0])
            raise MaskError(
                number,
                f"at {angles[number]:g}° the floor, {floor[number]:.4g} dB, is over the ceiling, "
                f"{ceiling[number]:.4g} dB. Leave a gap where one steps to the other.",
            )


def _as_row(number: int, given: Any) -> MaskRow:
    try:
        row = given if isinstance(given, MaskRow) else MaskRow(*given)
        angle_deg = float(row.angle_deg)
        levels = [None if (db := getattr(row, name)) is None else float(db) for name in COLUMNS]
    except (TypeError, ValueError):
        raise MaskError(number, "it must be an angle and up to three levels.") from None
    if not abs(angle_deg) <= 180:
        raise MaskError(number, f"the angle must be from -180° to 180°, not {angle_deg:g}.")
    levels = [None if db is None or math.isnan(db) else db for db in levels]
    low, high = _LEVEL_RANGE_DB
    for name, level_db in zip(COLUMNS, levels, strict=True):
        if level_db is not None and not low <= level_db <= high:
            raise MaskError(number, f"{name} must be from {low} to {high}, not {level_db:g}.")
    return MaskRow(angle_deg, *levels)
