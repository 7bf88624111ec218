"""The tab in which measured beams are laid over their predictions, and correct the weights."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from pgui.common import InputError, Steps
from pgui.formats.results.calibration import calibration_csv, overlay_csv
from pgui.studies.measured.measurement import MeasuredPattern, Measurement, path_of
from pgui.studies.measured.record import MeasuredRecord
from pgui.studies.measured.tables import CHANNEL_COLUMNS, channel_cells
from pgui.studies.saving.saved_result import Kept
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.state.worker import Job, Runner
from pgui.ui.studies.measured_plots import ChannelPlots, OverlayPlots
from pgui.ui.studies.study import Study
from pgui.ui.verdict.table import RequirementTable

if TYPE_CHECKING:
    from pgui.studies.measured.channels import ChannelFit
    from pgui.studies.measured.study import MeasuredBeams

_ABOUT = "Lay a measured cut or sphere over the prediction of the current weights."
_NO_WEIGHTS = "There are no finished weights yet. Solve or load those that were measured."


def _page(*widgets: QWidget, grows: QWidget) -> QWidget:
    page = QWidget()
    column(page, *widgets, margin=4, grows=grows)
    return page


class MeasuredView(Study):
    """Each measurement keeps the beam that was current when it was loaded, so none goes stale."""

    kind, file_name = "measured", "calibration.csv"

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(document, "Load measurement…", _ABOUT)
        self._solver, self._import_runner = solver, Runner(self)
        self.export.setText("Export calibration…")
        tip(self.export, "Save each channel's fitted gain and phase, as a calibration table.")
        self.choice = Choice({}, "The measurement that is shown. All of them enter the fit.")
        self.choice.setMinimumContentsLength(18)
        self.plane = Choice({}, "The cut of the measurement that is drawn.")
        self.fit_level, self.fit_pointing = QCheckBox("Fit level"), QCheckBox("Fit pointing")
        tip(self.fit_level, "Draw the measurement at the prediction's level. No verdict changes.")
        tip(self.fit_pointing, "Take a pointing offset as the mount's, and leave it out of all.")
        self.remove = button("Remove", "Take this measurement out of the design.", self._remove)
        self.export_overlay = button(
            "Export overlay…", "Save the measured and predicted levels.", self._export_overlay
        )
        self.calibrate = button(
            "Calibrate and solve",
            "Take the fit as the calibration, on top of any that was in use, switch dead channels "
            "off, and solve again.",
            self._calibrate,
        )
        self._lay_out_pages()
        self.choice.edited.connect(self._show_beam)
        self.plane.edited.connect(self._draw)
        for box in (self.fit_level, self.fit_pointing):
            box.toggled.connect(lambda: self._study(self._measurements))
        self._choices = row(self.choice, self.plane, self.remove)
        boxes = self.fit_level, self.fit_pointing
        controls = row(self._choices, *boxes, None, self.export_overlay, self.calibrate)
        self.lay_out([controls], self.pages)

    def _lay_out_pages(self) -> None:
        self.plots, self.channel_plots = OverlayPlots(), ChannelPlots()
        self.rows, self.summary = RequirementTable(), plain_label()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Warnings and notes")
        self.channels = QTableWidget(0, len(CHANNEL_COLUMNS))
        self.channels.setAccessibleName("Fitted channels")
        self.channels.setHorizontalHeaderLabels(list(CHANNEL_COLUMNS))
        self.channels.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.channels.verticalHeader().hide()
        self.channels.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.channels.horizontalHeader().setStretchLastSection(True)
        self.pages = QTabWidget(documentMode=True, tabPosition=QTabWidget.TabPosition.South)
        self.pages.addTab(self.plots, "Overlay")
        self.pages.addTab(_page(self.rows, self.notes, grows=self.notes), "Compliance and notes")
        self.pages.addTab(
            _page(self.summary, self.channel_plots, grows=self.channel_plots), "Channels"
        )
        self.pages.addTab(self.channels, "Channel table")

    @property
    def _measurements(self) -> tuple[Measurement, ...]:
        record = self.document.studies.measured
        return () if record is None else record.measurements

    @property
    def differences(self) -> list[str]:
        return []

    def start(self) -> None:
        if self._solver.final is None:
            self.say(_NO_WEIGHTS)
            return
        mode = QFileDialog.FileMode.ExistingFiles
        if paths := dialogs.ask_paths(self, "Load a measured beam", mode, "All files (*)"):
            self.load(paths)

    def load(self, paths: Sequence[Path]) -> None:
        """Read these files as measurements of the current beam."""
        array_hz = self.document.design.array.frequency_hz

        def read() -> Steps[list[MeasuredPattern]]:
            from pgui.formats.inputs.measured_beams import read_measured_steps

            return (yield from read_measured_steps(paths, array_hz=array_hz))

        self.runner.submit(
            Job(read, self.add_patterns, partial(self._ask, paths), self._progressed)
        )
        self.say("Reading…")

    def _ask(self, paths: Sequence[Path], error: Exception) -> None:
        """The import dialog asks what a file leaves open: its columns, units or frequency."""
        from pgui.ui.importing.dialog import ImportDialog

        self._failed(error)
        if isinstance(error, InputError):
            dialog = ImportDialog(self, self.document, self._import_runner, paths)
            dialog.measured_chosen.connect(self.add_patterns)
            dialog.open()

    def add_patterns(self, patterns: Sequence[MeasuredPattern]) -> None:
        """Take these as measurements of the current weights."""
        if (result := self._solver.final) is None:
            self.say(_NO_WEIGHTS)
            return
        beam = Kept.of(result)
        self._study(
            (*self._measurements, *(Measurement(each, beam, self._path) for each in patterns))
        )

    def _study(self, measurements: tuple[Measurement, ...]) -> None:
        if not measurements:
            return
        record = MeasuredRecord(
            measurements, self.fit_level.isChecked(), self.fit_pointing.isChecked()
        )

        def work() -> Steps[MeasuredRecord]:
            yield from record.outcome_steps()
            return record

        self.launch(work)

    def _remove(self) -> None:
        kept = tuple(each for n, each in enumerate(self._measurements) if n != self.choice.key)
        if kept:
            self._study(kept)
        else:
            self._forget()

    @property
    def _path(self) -> str:
        beams = self.document.state.beam_list
        return path_of(beams.current, beams)

    def _is_trusted(self, fit: ChannelFit) -> bool:
        text = "\n\n".join(["The fit may be wrong.", *fit.doubts])
        return not fit.doubts or bool(dialogs.choose(self, "Measured beams", text, "Use it anyway"))

    def _calibrate(self) -> None:
        fit: ChannelFit = self.outcome.fit
        if fit.path != self._path:
            whose = f"“{fit.path}”" if fit.path else "a beam that has no calibration of its own"
            self.say(f"The fit belongs to another calibration. Select {whose} first.")
        elif self._is_trusted(fit) and self.document.edit("Calibrate", fit.applied_to):
            off = " Dead channels are switched off." * bool(fit.dead)
            self.say(f"The fit is now the calibration.{off} Export the weights again.")

    def present(self, record: MeasuredRecord | None, outcome: MeasuredBeams | None) -> None:
        if record is not None:
            for box, on in (
                (self.fit_level, record.fit_level),
                (self.fit_pointing, record.fit_pointing),
            ):
                with QSignalBlocker(box):
                    box.setChecked(on)
        beams = outcome.beams if outcome else ()
        self.choice.set_options({n: f"{n + 1}: {beam.name}" for n, beam in enumerate(beams)})
        if beams:
            self.choice.show_key(len(beams) - 1)
        self._show_beam()
        self._show_fit(outcome)

    def _show_fit(self, outcome: MeasuredBeams | None) -> None:
        fit = outcome.fit if outcome else None
        self.channel_plots.setVisible(fit is not None)
        said = [str(fit), *(f"⚠ {text}" for text in fit.warnings)] if fit else []
        self.summary.setText(outcome.why_no_fit if outcome and not fit else "\n".join(said))
        cells = channel_cells(fit) if fit else []
        self.channels.setRowCount(len(cells))
        for number, texts in enumerate(cells):
            for place, text in enumerate(texts):
                self.channels.setItem(number, place, QTableWidgetItem(text))
        self.channels.resizeColumnsToContents()
        if fit is not None:
            self.channel_plots.show_fit(fit)

    def _show_beam(self) -> None:
        study: MeasuredBeams | None = self.outcome
        if study is None:
            self.plots.clear()
            self.rows.show_rows(())
            self.notes.clear()
            return
        beam, fit = study.beams[self.choice.key], study.fit
        self.plane.set_options({n: f"φ = {deg:g}°" for n, deg in enumerate(beam.planes_deg)})
        self.plane.show_key(beam.principal_planes[0])
        self.plane.setVisible(len(beam.planes_deg) > 1)
        self.rows.show_rows(beam.requirements)
        lines = [
            str(beam),
            *(f"⚠ {text}" for text in (*beam.warnings, *(fit.warnings if fit else ()))),
        ]
        lines += [
            f"• {text}" for text in (*(fit.notes if fit else [study.why_no_fit]), *beam.notes)
        ]
        self.notes.setPlainText(dialogs.for_window("\n".join(lines)))
        self._draw()

    def _draw(self) -> None:
        self.plots.show_trace(self.outcome.beams[self.choice.key], self.plane.key)

    def refresh(self) -> None:
        super().refresh()
        shown = self.outcome is not None and not self.runner.busy
        fitted = shown and self.outcome.fit is not None
        if shown and self.status.text() == dialogs.for_window(str(self.outcome)):
            # The bar above gives the design's verdict, so this one must say whose it is.
            self.status.setText(
                f"{'✓' if self.outcome.met else '✕'} Measured. {self.status.text()}"
            )
        self._choices.setVisible(shown)
        self.export_overlay.setEnabled(shown)
        self.export.setEnabled(fitted)
        self.calibrate.setEnabled(fitted)

    def may_export(self) -> bool:
        return self.current and self._is_trusted(self.outcome.fit)

    def table(self) -> bytes:
        return calibration_csv(self.outcome.fit)

    def _export_overlay(self) -> None:
        self.save_table("overlay.csv", partial(overlay_csv, self.outcome))
