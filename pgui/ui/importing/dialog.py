"""The import preview: ports, positions, patterns and what was assumed, with overrides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QPlainTextEdit, QProgressBar, QWidget

from pgui.antenna.arrays import Array
from pgui.antenna.elements import Tabulated
from pgui.antenna.radiator import covers_hemisphere
from pgui.common import InputError, Progress
from pgui.design import Design
from pgui.formats.positions import Positions, read_positions
from pgui.formats.units import format_frequency
from pgui.ui.importing import jobs
from pgui.ui.importing.jobs import Preview
from pgui.ui.importing.port_table import PortTable
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.widgets import Choice, Spin, button, form, plain_label, row
from pgui.ui.panels.settings import observation_controls, offer_choices
from pgui.ui.plots.layout import LayoutPlot
from pgui.ui.plots.pane import Pane, tint
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner

if TYPE_CHECKING:
    from pgui.formats.patterns.loading import PatternFiles


class ImportDialog(QDialog):
    """Nothing in the open design changes until a button accepts the preview."""

    def __init__(
        self, parent: QWidget, document: Document, runner: Runner, paths: Sequence[Path]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import element patterns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner, self._paths = document, runner, paths
        self.found: PatternFiles | None = None
        self.preview: Preview | None = None
        self._positions: Positions | None = None
        self.ports, self.layout_plot = PortTable(), LayoutPlot()
        self.patterns = Pane("Element patterns", "θ (°)", "Realized gain (dBi)")
        self._curves, self._marked = (
            self.patterns.curve(theme.BLUE),
            self.patterns.curve(theme.ORANGE, 2),
        )
        self._curves.setPen(tint(theme.BLUE, 130))
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was found and assumed")
        self.bar, self.stage = QProgressBar(textVisible=False), plain_label(wrap=False)
        self.bar.setFixedWidth(160)
        self.accept_array = button(
            "Import as the array", "Replace the array by these ports.", self.take_array
        )
        self.accept_element = button(
            "Use as the element",
            "Give every element of an editable array the selected port's pattern.",
            self.take_element,
        )
        cancel = button("Cancel", "Leave the design as it is.", self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.ports, 0, 0)
        grid.addWidget(row(self.layout_plot, self.patterns), 0, 1)
        grid.addWidget(self._overrides(), 1, 0)
        grid.addWidget(self.notes, 1, 1)
        grid.addWidget(
            row(self.bar, self.stage, None, self.accept_element, self.accept_array, cancel),
            2,
            0,
            1,
            2,
        )
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(0, 1)
        self.resize(1180, 640)
        self.ports.model.edited.connect(self._assemble)
        self.ports.view.selectionModel().selectionChanged.connect(self._draw)
        self.layout_plot.picked.connect(
            lambda port: self.ports.view.selectRow(self.ports.model.order.index(port))
        )
        self.finished.connect(runner.cancel)
        self._read(None)

    def _overrides(self) -> QWidget:
        self.frequency = Choice({}, "The frequency to import.")
        self.given_frequency = Spin(
            1e-3,
            1e4,
            4,
            " GHz",
            "The files name no frequency.",
            step=1e-3,
            none="Unknown",
            usual=3.5,
        )
        self.phase = Choice(
            {None: "Detect", True: "In the files", False: "Add it from the positions"},
            "Whether the patterns hold the phase of each element's position. A wrong choice "
            "gives a wrong beam.",
        )
        self.power = Spin(
            1e-3,
            1e4,
            5,
            " W",
            "The power that drove each port. It sets the realized gain.",
            step=1e-3,
            none="From the files, or 1 W",
            usual=0.01,
        )
        self.kind = Choice(
            {None: "From the names", False: "Modal (watts)", True: "Terminal (volts)"},
            "What HFSS's Edit Sources expects for these ports.",
        )
        holder = QWidget()
        self._form = form(holder)
        self._form.addRow("Frequency", row(self.frequency, self.given_frequency))
        self._form.addRow(
            "Positions",
            row(
                button(
                    "Load…",
                    "A CSV with a row for each port. You can also type in the table.",
                    self._load_positions,
                ),
                button(
                    "Reset",
                    "Take the positions from the files again.",
                    partial(self.set_positions, None),
                ),
            ),
        )
        self._form.addRow("Position phase", self.phase)
        self._form.addRow("Incident power", self.power)
        self._form.addRow("Ports are", self.kind)
        self.view: dict[str, Any] = {}
        for field, (label, control) in observation_controls().items():
            self.view[field] = control
            self._form.addRow(label, control)
        overrides: list[Any] = [self.given_frequency, self.phase, self.power, self.kind]
        for each in (*overrides, *self.view.values()):
            each.edited.connect(self._assemble)
        self.frequency.edited.connect(self._read)
        self.given_frequency.hide()
        return holder

    def _view(self) -> dict[str, Any]:
        return {
            field: c.key if isinstance(c, Choice) else c.number for field, c in self.view.items()
        }

    def _start(self, job: Job) -> None:
        self.preview = None
        self._runner.submit(job)
        self._show_state()

    def _show_state(self) -> None:
        self.bar.setVisible(self._runner.busy)
        self.stage.setVisible(self._runner.busy)
        ready = self.preview is not None and not self.preview.obstacle
        self.accept_element.setEnabled(ready)
        self.accept_array.setEnabled(
            ready and self.preview is not None and len(self.preview.array) > 1
        )

    def _progressed(self, progress: Progress) -> None:
        self.stage.setText(f"{progress.stage[:60]}…")
        self.bar.setRange(0, 0 if progress.fraction is None else 100)
        self.bar.setValue(round(100 * (progress.fraction or 0)))

    def _failed(self, error: Exception) -> None:
        self.notes.setPlainText(dialogs.for_window(f"✕ {error}"))
        self._curves.clear()
        self._marked.clear()
        self._show_state()
        if not isinstance(error, InputError):
            dialogs.show_unexpected(self, error)

    def _read(self, frequency_hz: float | None) -> None:
        self.found = None
        work = partial(jobs.read_steps, self._paths, frequency_hz)
        self._start(Job(work, self._was_read, self._failed, self._progressed))

    def _was_read(self, found: PatternFiles) -> None:
        self.found = found
        if found.patterns.ports != self.ports.model.names:
            self.ports.model.load(found.patterns.ports)
        self.frequency.set_options(
            {hertz: format_frequency(hertz) for hertz in found.frequencies_hz}
        )
        if found.frequencies_hz:
            self.frequency.show_key(found.patterns.frequency_hz)
        self.frequency.setVisible(bool(found.frequencies_hz))
        self.given_frequency.setVisible(not found.frequencies_hz)
        self._assemble()

    def _load_positions(self) -> None:
        if path := dialogs.ask_open(self, "Load positions"):
            with dialogs.reporting(self, "Load positions"):
                self.set_positions(read_positions(path))

    def set_positions(self, positions: Positions | None) -> None:
        self._positions, self.ports.model.typed = positions, False
        self._assemble()

    def _assemble(self) -> None:
        if self.found is None:
            return
        model, ghz = self.ports.model, self.given_frequency.number
        typed = Positions("The table", model.positions_wl.copy(), physical=False)
        choices = {
            "ports": model.chosen,
            "positions": typed if model.typed else self._positions,
            "includes_phase": self.phase.key,
            "incident_power_w": self.power.number,
            "frequency_hz": ghz and ghz * 1e9,
            "terminals": self.kind.key,
        }
        work = partial(jobs.preview_steps, self.found, choices, self._view())
        self._start(Job(work, self._assembled, self._failed, self._progressed))

    def _assembled(self, preview: Preview) -> None:
        self.preview, array, model = preview, preview.array, self.ports.model
        model.positions_wl[list(model.chosen)] = array.coordinates_wl
        model.redraw()
        offer_choices(self.view, array)
        lines = [f"✕ {preview.obstacle}"] * bool(preview.obstacle)
        lines += [f"⚠ {warning}" for warning in array.warnings]
        if self.found is not None and len(self.found.frequencies_hz) > 1:
            lines.append(
                f"• The files hold {len(self.found.frequencies_hz)} frequencies: choose yours."
            )
        lines += [f"• {note}" for note in (*array.notes, preview.note) if note]
        self.notes.setPlainText(dialogs.for_window("\n".join(lines)))
        if any("--incident-power" in warning for warning in array.warnings):
            self.power.setFocus()
        self._draw()
        self._show_state()

    def _draw(self) -> None:
        if self.preview is None:
            return
        preview, model = self.preview, self.ports.model
        selected = {model.order[number] for number in self.ports.selected_rows()}
        self.layout_plot.show_elements(model.positions_wl, model.taken, selected=selected)
        whole = len(preview.level_db) == len(model.chosen)
        marked = [n for n, port in enumerate(model.chosen) if port in selected and whole]
        for curve, levels in (
            (self._curves, preview.level_db),
            (self._marked, preview.level_db[marked]),
        ):
            gapped = np.pad(np.maximum(levels, -150), ((0, 0), (0, 1)), constant_values=np.nan)
            curve.setData(
                np.tile(np.append(preview.theta_deg, np.nan), len(levels)), gapped.ravel()
            )
        absolute = preview.array.patterns.absolute
        self.patterns.set_labels(
            f"θ (°) at φ = {preview.phi_deg:g}°",
            "Realized gain (dBi)" if absolute else "Level (dB)",
        )
        top = float(preview.level_db.max(initial=-300))
        self.patterns.set_home((-90, 90), (top - 28, top + 2))

    def _apply(self, label: str, array: Any) -> None:
        def change(design: Design) -> Design:
            design = design.with_array(array)
            if not isinstance(array, Array):
                design = design.with_region("cut").with_beam(transition_deg=None)
            elif not covers_hemisphere(array):
                design = design.with_region("cut")
            return replace(design, **self._view())

        if self._document.edit(label, change):
            self.accept()

    def take_array(self) -> None:
        if self.preview is not None:
            self._apply("Import patterns", self.preview.array)

    def take_element(self) -> None:
        if self.preview is None:
            return
        model, imported = self.ports.model, self.preview.array
        selected = [model.order[number] for number in self.ports.selected_rows()]
        port = next((model.chosen.index(p) for p in selected if p in model.chosen), 0)
        element = Tabulated(imported.patterns.select([port]), imported.incident_power_w[port])
        array = self._document.design.array
        base = array if isinstance(array, Array) else Array.uniform(16)
        frequency_hz = base.frequency_hz if base.unit == "mm" else imported.frequency_hz
        self._apply("Import an element", replace(base, element=element, frequency_hz=frequency_hz))
