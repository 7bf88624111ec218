"""The report's plot of a terminal's off-axis levels."""

from __future__ import annotations

from pgui.studies.views.off_axis_cuts import off_axis_cuts
from pgui.ui.files.report.pages import Pages
from pgui.ui.files.report.pictures import picture_of
from pgui.ui.pages.off_axis import OffAxisPlots
from pgui.ui.state.solver_jobs import Frame


def add_off_axis(pages: Pages, frame: Frame) -> None:
    if (envelope := frame.design.off_axis) is None:
        return
    pages.heading("Off-axis levels")
    pages.text(f"{envelope}. This is no certification.")
    plots = OffAxisPlots()
    plots.show_cuts(off_axis_cuts(frame.design, frame.active), envelope)
    pages.picture(picture_of(plots, 320))
