"""The report's pages for the saved studies and the pinned traces."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from pgui.common import finish
from pgui.studies.builds import Builds
from pgui.studies.codebooks.codebook import Codebook
from pgui.studies.comparison.compare import Comparison
from pgui.studies.comparison.methods import LABELS
from pgui.studies.failures.study import Failures
from pgui.studies.failures.tables import ranking_cells
from pgui.studies.layouts.study import LayoutStudy
from pgui.studies.layouts.tables import layout_cells
from pgui.studies.saving.records import Pin, Studies
from pgui.studies.series import Series
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.studies.sweeping.sweeps import Sweep
from pgui.ui.files.report.measured import add_measured
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import pattern_plot, picture_of
from pgui.ui.plots.pattern import PatternPlot, Trace
from pgui.ui.state.solver_jobs import Frame
from pgui.ui.studies.comparison_plot import ComparisonPlot
from pgui.ui.studies.coverage_plots import CodebookPlots
from pgui.ui.studies.failure_plot import FailurePlot
from pgui.ui.studies.layout_plots import LayoutPlots
from pgui.ui.studies.monopulse import MonopulsePlots
from pgui.ui.studies.results import Cells, comparison_cells, series_cells
from pgui.ui.studies.series_plots import SweepPlots
from pgui.ui.studies.tradeoff import TradeoffPlot

_MOST_FAILURES = 20
"""So many rows of a ranking fit on the page under its plot."""


def _results(pages: Pages, series: Series, cells: Cells) -> None:
    pages.table(cells.header, cells.rows)
    pages.pairs(("Warning", warning) for warning in series.cautions)
    pages.pairs(("Note", note) for note in series.notes)


def _comparison(pages: Pages, comparison: Comparison) -> None:
    plot = ComparisonPlot()
    plot.show_rows(comparison.rows)
    pages.picture(picture_of(plot, 400))
    pages.pairs(
        (LABELS[r.method], r.settings and f"Best with {r.settings}.") for r in comparison.rows
    )
    _results(pages, comparison, comparison_cells(comparison, with_settings=False))


def _sweep(pages: Pages, sweep: Sweep) -> None:
    plots = SweepPlots()
    plots.show_sweep(sweep)
    pages.picture(picture_of(plots, 260 * plots.row_count))
    _results(pages, sweep, series_cells(sweep, QUANTITIES[sweep.quantity].label))


def _plot_and_results(
    make_plot: Callable[[], Any], title: str, pages: Pages, study: Series
) -> None:
    """For a plot with ``show_study``. ``title`` heads the column of the results' names."""
    plot = make_plot()
    plot.show_study(study)
    pages.picture(picture_of(plot, 340))
    _results(pages, study, series_cells(study, title))


def _codebook(pages: Pages, book: Codebook) -> None:
    plots = CodebookPlots()
    plots.show_book(book)
    pages.picture(picture_of(plots, 380))
    _results(pages, book, series_cells(book, "Beam"))


def _tolerance(pages: Pages, builds: Builds) -> None:
    errors, plot = builds.spread.errors, PatternPlot()
    fall = (
        "" if errors.g0_loss_db is None else f", and G0 falls by at most {errors.g0_loss_db:g} dB"
    )
    pages.text(
        f"Errors of {errors.amplitude_db:g} dB and {errors.phase_deg:g}° rms, with "
        f"{100 * errors.dead_share:g}% dead; seed {errors.seed}. A build passes if it is at most "
        f"{errors.sll_slack_db:g} dB over any limit{fall}."
    )
    plot.show_cut(builds.cut, builds.nominal.design.beam, builds.nominal.g0_dbi)
    plot.show_band(builds.spread)
    pages.picture(picture_of(plot, 400))


def _failures(pages: Pages, study: Failures) -> None:
    plot, cells = FailurePlot(), ranking_cells(study)
    plot.show_study(study)
    pages.picture(picture_of(plot, 380))
    _results(pages, study, series_cells(study, "State"))
    if cells.rows:
        shown = cells.rows[:_MOST_FAILURES]
        pages.text(f"The {len(shown)} costliest of {len(cells.rows)} single failures:")
        pages.table(cells.header, shown)


def _layout(pages: Pages, study: LayoutStudy) -> None:
    plots, cells = LayoutPlots(), layout_cells(study)
    plots.show_study(study)
    pages.picture(picture_of(plots, 300))
    pages.table(cells.header, cells.rows)
    pages.pairs(("Note", note) for note in study.notes)


_SECTIONS: dict[str, tuple[str, Callable[[Pages, Any], None]]] = {
    "compare": ("Comparison", _comparison),
    "sweep": ("Sweep", _sweep),
    "codebook": ("Codebook", _codebook),
    "tolerance": ("Tolerance", _tolerance),
    "measured": ("Measured beams", add_measured),
    "tradeoff": ("Gain against EIRP", partial(_plot_and_results, TradeoffPlot, "Solved for")),
    "monopulse": ("Monopulse", partial(_plot_and_results, MonopulsePlots, "Beam")),
    "layout": ("Layout", _layout),
    "failures": ("Failed elements", _failures),
}
"""For each kind of record, its title and what lays out its outcome."""


def _pins(pages: Pages, pins: tuple[Pin, ...], frame: Frame) -> None:
    pages.heading("Pinned traces", new_page=True)
    pages.text("Each is as it was when pinned, beside the pattern of this report.")
    plot = pattern_plot(frame)
    plot.show_traces([Trace(pin.label, pin.theta_deg, pin.gain_dbi) for pin in pins])
    pages.picture(picture_of(plot, 400))
    pages.pairs((pin.label, pin.request) for pin in pins)


def add_studies(pages: Pages, studies: Studies, frame: Frame) -> None:
    assert frame.result is not None
    for kind, record in studies.records.items():
        (title, lay_out), outcome = _SECTIONS[kind], finish(record.outcome_steps())
        changed = ", ".join(record.differences(frame.design, frame.result.weights))
        pages.heading(title + " of another request" * bool(changed), new_page=True)
        if changed:
            pages.text(f"Not for this report's design, which differs in: {changed}.", bold=True)
        pages.pairs([("Run for", record.request_text), ("Result", str(outcome))])
        lay_out(pages, outcome)
    if studies.pins:
        _pins(pages, studies.pins, frame)
