"""Several results as a table of text, the same in the window, the report and the command line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pgui.result import Result
from pgui.studies.comparison.methods import LABELS

if TYPE_CHECKING:
    from pgui.studies.comparison.compare import Comparison
    from pgui.studies.series import Series

VERDICTS = {"met": "✓ Met", "check": "⚠ Met, check", "not met": "✕ Not met"}
SETTINGS = "Best with"
"""The heading of the settings with which a classic taper did best."""


def _number(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:z.{decimals}f}"


def _transition(result: Result) -> str:
    return ", ".join(dict.fromkeys(f"{width:.1f}" for width in result.transition_deg or ()))


_Columns = dict[str, Callable[[Result], str]]
_MAIN: _Columns = {
    "G0 (dBi)": lambda result: _number(result.g0_dbi, 3),
    "oSLL (dB)": lambda result: _number(result.sll_db) or "none",
    "Verdict": lambda result: VERDICTS[result.status],
    "EIRP (dBm)": lambda result: _number(result.eirp_dbm),
}
_FURTHER: _Columns = {
    "Ripple (dB)": lambda result: _number(None if result.difference else result.ripple_db, 1),
    "Null (dB)": lambda result: _number(result.null_db, 1),
    "Slope ratio": lambda result: _number(result.slope_ratio, 3),
    "Axial ratio (dB)": lambda result: _number(result.axial_ratio_db),
    "G/T (dB/K)": lambda result: _number(result.g_over_t_db),
    "Highest power (dBW)": lambda result: _number(result.highest_power_dbw),
    "Transition (°)": _transition,
    "Reflection (dB)": lambda result: _number(result.reflection_db, 1),
    "TARC (dB)": lambda result: _number(result.tarc_db, 1),
    "Yield": lambda result: "" if result.share_met is None else f"{result.share_met:.1%}",
}


@dataclass(frozen=True)
class Cells:
    """``tips`` has a text for each row."""

    header: list[str]
    rows: list[list[str]]
    tips: list[str]


def requirement_labels(results: Sequence[Result]) -> list[str]:
    """The label of every row that any of the ``results`` has, in the order of the table."""
    return list(dict.fromkeys(row.label for result in results for row in result.requirements))


def _margin_column(label: str) -> Callable[[Result], str]:
    def cell(result: Result) -> str:
        rows = (row for row in result.requirements if row.label == label)
        return next((row.margin_text + " ✕" * (not row.met) for row in rows), "")

    return cell


def _columns(results: Sequence[Result]) -> _Columns:
    margins = {f"Margin: {label}": _margin_column(label) for label in requirement_labels(results)}
    return _MAIN | margins | _FURTHER


def _tip(result: Result) -> list[str]:
    rows = (f"{'✓' if row.met else '✕'} {row}" for row in result.requirements)
    return [*rows, *result.cautions, *result.notes]


def filled_columns(header: list[str], rows: list[list[str]], tips: list[str]) -> Cells:
    """The table of this ``header``, ``rows`` and ``tips``, less the columns that no row fills."""
    kept = [n for n in range(len(header)) if not rows or any(row[n] for row in rows)]
    return Cells([header[n] for n in kept], [[row[n] for n in kept] for row in rows], tips)


def series_cells(series: Series, title: str) -> Cells:
    """A row for each result of ``series``. ``title`` heads the column of their names."""
    columns = _columns(series.results)
    rows = [
        [name, *(cell(result) for cell in columns.values())]
        for name, result in zip(series.names, series.results, strict=True)
    ]
    return filled_columns(
        [title, *columns], rows, ["\n".join(_tip(result)) for result in series.results]
    )


def comparison_cells(comparison: Comparison, with_settings: bool = True) -> Cells:
    """A row for each method of ``comparison``, with its tuned settings if ``with_settings``."""
    columns = _columns(comparison.results)
    header = ["Method", *columns, "Taper loss (dB)", "Time (s)", SETTINGS]
    rows, tips = [], []
    for row in comparison.rows:
        cells = dict.fromkeys(header, "") | {"Method": LABELS[row.method]}
        if (result := row.result) is None:
            cells["Verdict"] = "Cannot take it"
            tips.append(row.refusal)
        else:
            cells |= {title: cell(result) for title, cell in columns.items()}
            cells["Taper loss (dB)"] = _number(result.taper_loss_db, 1)
            cells["Time (s)"] = _number(result.solve_seconds, 3)
            cells[SETTINGS] = row.settings * with_settings
            settings = [f"{SETTINGS} {row.settings}."] * bool(row.settings)
            tips.append("\n".join([*settings, *_tip(result)]))
        rows.append(list(cells.values()))
    return filled_columns(header, rows, tips)
