"""The import preview: ports, positions, patterns and what was assumed, with overrides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QPlainTextEdit, QProgressBar, QWidget

from pgui.antenna.arrays import AnyArray, Array
from pgui.antenna.elements import Tabulated
from pgui.antenna.radiator import covers_hemisphere
from pgui.common import InputError, Progress
from pgui.design import Design
from pgui.formats.inputs.positions import Positions, read_positions
from pgui.formats.tables.columns import TableChoices, UnclearTableError
from pgui.ui.files.table_dialog import TABLES, ask_table
from pgui.ui.importing import jobs
from pgui.ui.importing.jobs import Preview
from pgui.ui.importing.mapping_dialog import MappingDialog, sample_in
from pgui.ui.importing.overrides import Overrides
from pgui.ui.importing.port_table import PortTable
from pgui.ui.kit import dialogs, theme
from pgui.ui.kit.layouts import row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.settings import offer_choices
from pgui.ui.plots.layout import LayoutPlot
from pgui.ui.plots.pane import Pane
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner

if TYPE_CHECKING:
    from pgui.formats.patterns.loading import PatternFiles

_LIGHT_BLUE = "#7db8f5"
"""Thin lines need more contrast on a dark ground than the theme's mid-tones give."""


class ImportDialog(QDialog):
    """Nothing in the open design changes until a button accepts the preview.

    ``measured_chosen`` gives the patterns that are to be compared with the current beam.
    """

    measured_chosen = Signal(list)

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
        self._shown_hz: float | None = None
        self.mapping: MappingDialog | None = None
        self.ports, self.layout_plot = PortTable(), LayoutPlot()
        self.patterns = Pane("Element patterns", "θ (°)", "Realized gain (dBi)")
        self._curves, self._marked = (
            self.patterns.curve(_LIGHT_BLUE if theme.is_dark(self) else theme.BLUE),
            self.patterns.curve(theme.ORANGE, 2),
        )
        self.overrides = Overrides()
        self.frequency, self.view = self.overrides.frequency, self.overrides.view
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
        self.accept_measured = button(
            "Compare as a measured beam",
            "Lay this pattern over the current beam's prediction. The array stays as it is.",
            self.take_measured,
        )
        cancel = button("Cancel", "Leave the design as it is.", self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.ports, 0, 0)
        grid.addWidget(row(self.layout_plot, self.patterns), 0, 1)
        grid.addWidget(self.overrides, 1, 0)
        grid.addWidget(self.notes, 1, 1)
        uses = self.accept_measured, self.accept_element, self.accept_array
        grid.addWidget(row(self.bar, self.stage, None, *uses, cancel), 2, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(0, 1)
        self.resize(1180, 640)
        self.ports.model.edited.connect(self._assemble)
        self.ports.view.selectionModel().selectionChanged.connect(self._draw)
        self.layout_plot.picked.connect(
            lambda port: self.ports.view.selectRow(self.ports.model.order.index(port))
        )
        self.overrides.edited.connect(self._assemble)
        self.overrides.columns_wanted.connect(self.show_columns)
        self.overrides.positions_wanted.connect(self._load_positions)
        self.overrides.positions_reset.connect(self.set_positions)
        self.finished.connect(runner.cancel)
        self._read()

    def _start(self, job: Job) -> None:
        self.preview = None
        self._runner.submit(job)
        self._show_state()

    def _show_state(self) -> None:
        self.bar.setVisible(self._runner.busy)
        self.stage.setVisible(self._runner.busy)
        ready = self.preview is not None and not self.preview.obstacle
        found = self.found
        self.accept_measured.setEnabled(found is not None and bool(self.ports.model.chosen))
        self.accept_measured.setDefault(bool(found and found.measured and len(found.ports) == 1))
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
        if isinstance(error, UnclearTableError) and self.found is None:
            self.show_columns()
        if self.found is None and self._may_map() and self.mapping is not None:
            self.mapping.show_question(str(error))
        if not isinstance(error, InputError):
            dialogs.show_unexpected(self, error)

    def _read(self) -> None:
        self.found = None
        tables = TableChoices() if self.mapping is None else self.mapping.choices
        work = partial(jobs.read_steps, self._paths, self.overrides.frequency_hz, tables)
        self._start(Job(work, self._was_read, self._failed, self._progressed))

    def _was_read(self, found: PatternFiles) -> None:
        self.found = found
        if found.measured:
            self.overrides.offer_columns()
        if self.mapping is not None:
            self.mapping.show_clear(len(found.ports))
        if found.ports != self.ports.model.names:
            self.ports.model.load(found.ports)
        self.overrides.offer_frequencies(found, self.overrides.frequency_hz)
        self._assemble()

    def _may_map(self) -> bool:
        """Whether the files are tables. Their dialog is made when it is first needed."""
        if self.mapping is None and (sample := sample_in(self._paths, TableChoices())):
            self.mapping = MappingDialog(self, sample, self._paths)
            self.mapping.edited.connect(self._read)
            self.overrides.offer_columns()
            if self.found is not None:
                self.mapping.show_clear(len(self.found.ports))
        return self.mapping is not None

    def show_columns(self) -> None:
        if self._may_map() and self.mapping is not None:
            self.mapping.show()

    def _load_positions(self) -> None:
        model = self.ports.model

        def read(path: Path, choices: TableChoices) -> Positions:
            positions = read_positions(path, choices)
            positions.for_ports(model.names, model.chosen)  # so that its questions are asked now
            return positions

        if self.found and (path := dialogs.ask_open(self, "Load positions", TABLES)):
            with dialogs.reporting(self, "Load positions"):
                if positions := ask_table(self, "Load positions", partial(read, path)):
                    self.set_positions(positions)

    def set_positions(self, positions: Positions | None = None) -> None:
        self._positions, self.ports.model.typed = positions, False
        self._assemble()

    def _choices(self) -> dict[str, Any]:
        """The fields of ImportChoices. Typed positions keep their lengths at another frequency."""
        model, hertz = self.ports.model, self.frequency.key if self.frequency.count() else None
        if hertz and self._shown_hz:
            model.positions_wl *= hertz / self._shown_hz
        self._shown_hz = hertz
        typed = Positions("The table", model.positions_wl.copy(), physical=False)
        positions = typed if model.typed else self._positions
        return self.overrides.choices | {"ports": model.chosen, "positions": positions}

    def _assemble(self) -> None:
        if self.found is None:
            return
        hertz = self.overrides.frequency_hz
        if self.found.frequencies_hz and self.found.nearest(hertz).patterns.frequency_hz != hertz:
            self._read()  # there was no room for this frequency
            return
        work = partial(jobs.preview_steps, self.found, self._choices(), self.overrides.observation)
        self._start(Job(work, self._assembled, self._failed, self._progressed))

    def _assembled(self, preview: Preview) -> None:
        self.preview, array, model = preview, preview.array, self.ports.model
        model.positions_wl[list(model.chosen)] = array.coordinates_wl
        model.redraw()
        offer_choices(self.view, array)
        lines = [f"✕ {preview.obstacle}"] * bool(preview.obstacle)
        lines += [f"⚠ {warning}" for warning in array.warnings]
        if (
            self.found is not None
            and len(self.found.frequencies_hz) > 1
            and not self.found.listing.nominal_hz
        ):
            lines.append(
                f"• The files hold {len(self.found.frequencies_hz)} frequencies: choose yours."
            )
        lines += [f"• {note}" for note in (*array.notes, preview.note) if note]
        self.notes.setPlainText(dialogs.for_window("\n".join(lines)))
        self.overrides.offer_mirror(preview.is_one_sided)
        if preview.doubts_power:
            self.overrides.power.setFocus()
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

    def _apply(self, label: str, array: AnyArray) -> None:
        def change(design: Design) -> Design:
            design = design.with_array(array)
            if array.editable is None:
                design = design.with_region("cut").with_beam(transition_deg=None)
            elif not covers_hemisphere(array):
                design = design.with_region("cut")
            return replace(design, **self.overrides.observation)

        if self._document.edit(label, change):
            self.accept()

    def take_array(self) -> None:
        if self.preview is not None:
            self._apply("Import patterns", self.preview.array)

    def take_measured(self) -> None:
        from pgui.formats.inputs.measured_beams import patterns_in

        if self.found is None:
            return
        overrides, array_hz = self.overrides, self._document.design.array.frequency_hz
        with dialogs.reporting(self, "Compare as a measured beam"):
            beams = patterns_in(
                self.found, overrides.frequency_hz, array_hz, overrides.power.number
            )
            self.measured_chosen.emit([beams[port] for port in self.ports.model.chosen])
            self.accept()

    def take_element(self) -> None:
        """The port is assembled alone, so that it keeps no warning that concerns another."""
        if self.preview is None or self.found is None:
            return
        model = self.ports.model
        selected = [model.order[number] for number in self.ports.selected_rows()]
        port = next((port for port in selected if port in model.chosen), model.chosen[0])
        choices = self.overrides.choices | {"ports": (port,)}
        work = partial(jobs.element_steps, self.found, choices)
        self._runner.submit(Job(work, self._took_element, self._failed, self._progressed))
        self._show_state()

    def _took_element(self, element: Tabulated) -> None:
        self._show_state()
        array, hertz = self._document.design.array, element.patterns.frequency_hz
        with dialogs.reporting(self, "Import an element"):
            base = array.editable or Array.uniform(16)
            if hertz:
                base = replace(base, element=element).with_frequency(hertz)
            elements = replace(base, element=element)
            self._apply(
                "Import an element", array.with_elements(elements) if array.editable else elements
            )
