"""The tab that designs the array: its size, its thinning or its positions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray, unpaired
from pgui.common import InputError, Ints, Progress, Steps
from pgui.formats.results.layouts import layouts_csv
from pgui.studies.layouts.elements import places_of
from pgui.studies.layouts.record import LayoutRecord
from pgui.studies.layouts.specification import beams_on_layout, on_layout
from pgui.studies.layouts.study import LayoutPoint, LayoutProgress, LayoutStudy
from pgui.studies.layouts.tables import layout_cells
from pgui.ui.kit.widgets import button, tip
from pgui.ui.state.document import Document
from pgui.ui.studies.layout_controls import ALL_BEAMS, LayoutControls
from pgui.ui.studies.layout_plots import LayoutPlots
from pgui.ui.studies.results import ResultTable
from pgui.ui.studies.study import Study

_ABOUT = "Find the fewest elements that meet every requirement. A click on a point applies it."


def _port_of_elements(array: AnyArray) -> Ints:
    subarrays = array.subarrays
    return np.arange(len(array.elements)) if subarrays is None else subarrays.port_of


class LayoutView(Study):
    """``shown`` is the study in sight, which during a search is what has been found so far."""

    kind, file_name = "layout", "layouts.csv"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Search", _ABOUT)
        self.cancel.setText("Stop")
        tip(self.cancel, "End the search, and keep the layouts that it has found.")
        self.shown: LayoutStudy | None = None
        self._progress: LayoutProgress | None = None
        self._in_sight: LayoutPoint | None = None
        self._array: AnyArray | None = None
        self.controls, self.plots, self.list = LayoutControls(), LayoutPlots(), ResultTable()
        self.apply_button = button(
            "Apply", "Give the design the layout in sight.", lambda: self._apply(self._in_sight)
        )
        body = QSplitter(Qt.Orientation.Vertical)
        body.addWidget(self.plots)
        body.addWidget(self.list)
        body.setSizes([330, 150])
        self.controls.required_g0.edited.connect(self._require_g0)
        self.controls.changed.connect(self._show_present)
        self.plots.counts.picked.connect(self.apply)
        self.plots.elements.picked.connect(self._pin)
        self.list.grid.itemSelectionChanged.connect(self._show_selected)
        self.list.grid.cellDoubleClicked.connect(lambda number, _: self.apply(number))
        self.controls.follow(document.design, False)
        self.controls.tool.show_key("size" if document.design.array.editable else "thinning")
        document.changed.connect(self._follow_design)
        self._follow_design()
        self.lay_out([self.controls], body, self.apply_button)

    def _require_g0(self, g0_dbi: float | None) -> None:
        self.document.edit("Change the required G0", lambda d: replace(d, required_g0_dbi=g0_dbi))

    def _follow_design(self) -> None:
        design = self.document.design
        self.controls.follow(design, len(self.document.beams) > 1)
        if design.array is not self._array:
            before, self._array = self._array, design.array
            if before is not None:
                self._carry_pins(before, design.array)
            self._show_present()

    def _carry_pins(self, before: AnyArray, after: AnyArray) -> None:
        """Pins stay with their places, where a new layout numbers its elements anew."""
        old, new = unpaired(before), unpaired(after)
        if old.positions_wl == new.positions_wl:
            return

        def carried(names: list[str]) -> list[str]:
            places = old.coordinates_wl[places_of(tuple(names), old.ports, before.is_paired)]
            gaps = np.linalg.norm(places[:, None] - new.coordinates_wl, axis=2)
            return [new.ports[port] for port in np.nonzero(gaps < geometry.COINCIDENT_WL)[1]]

        with suppress(InputError):  # a slip of typing is reported when the search starts
            self.controls.show_pins(*map(carried, self.controls.pins(old.ports)))

    def _pin(self, element: int) -> None:
        array = self.document.design.array
        if self.runner.busy or (self._in_sight and self._in_sight.array != array):
            self._show_present()
            return
        ports = unpaired(array).ports
        try:
            self.controls.cycle_pin(ports[_port_of_elements(array)[element]], ports)
        except InputError as error:
            self.say(f"✕ {error}")

    def _show_present(self) -> None:
        """The design's own array, with its pins marked."""
        if self.runner.busy:
            return
        array, pinned = self.document.design.array, list[int]()
        with suppress(InputError):
            on, off = self.controls.pins(ports := unpaired(array).ports)
            pinned = places_of((*on, *off), ports, array.is_paired)
        points = self.shown.points if self.shown else ()
        self._in_sight = next((point for point in points if point.array == array), None)
        self.plots.counts.show_study(self.shown, self._in_sight)
        marked = np.flatnonzero(np.isin(_port_of_elements(array), pinned)).tolist()
        self.plots.show_array(array, f"The present array: {array.active.size} ports on", marked)
        self.refresh()

    def _show_point(self, point: LayoutPoint | None) -> None:
        if self.shown is not None:
            self._in_sight = point
            self.plots.show_study(self.shown, point)
            self.refresh()

    def _show_selected(self) -> None:
        if self.shown is not None and len(chosen := self.list.selected) == 1:
            self._show_point(self.shown.points[chosen[0]])

    def start(self) -> None:
        document, scope = self.document, self.controls.scope.key
        try:
            request = self.controls.request(unpaired(document.design.array).ports)
        except InputError as error:
            self.say(f"✕ {error}")
            return
        beams = document.beams if scope == ALL_BEAMS else document.design

        def work() -> Steps[LayoutRecord]:
            from pgui.studies.layouts.search import layout_steps

            return LayoutRecord.of((yield from layout_steps(beams, request)))

        self.launch(work)

    def stop(self) -> None:
        """Keep what the search has found so far."""
        found = self._progress.study if self._progress and self.runner.busy else None
        if found is None or not found.points:
            super().stop()
        else:
            self.runner.cancel()
            record = LayoutRecord.of(replace(found, stopped=True))
            self._show(record, record.known)
            self.document.keep(self.document.studies.keeping(record))

    def progressed(self, progress: Progress) -> None:
        if not isinstance(progress, LayoutProgress) or progress is self._progress:
            return
        self._progress, study = progress, progress.study
        if self.shown is None or study.points != self.shown.points:
            self._list(study)
            self.plots.counts.show_study(study, study.best)
        if progress.array is not None:
            self.plots.show_array(progress.array, progress.stage)
        elif progress.positions_wl is not None:
            self.plots.show_positions(progress.positions_wl, progress.stage)

    def _list(self, study: LayoutStudy | None) -> None:
        self.shown = study
        if study is None:
            self.list.show_cells(None)
        else:
            cautions = study.warnings + (study.best.cautions if study.best else ())
            self.list.show_cells(layout_cells(study), cautions, notes=study.notes)

    def present(self, record: LayoutRecord | None, outcome: LayoutStudy | None) -> None:
        self._progress = None
        self._list(outcome)
        if outcome is None:
            self._show_present()
            return
        self.controls.show_request(outcome.request, len(outcome.specification.designs))
        self._carry_pins(outcome.specification.array, self.document.design.array)
        self._show_point(outcome.nearest)

    def apply(self, index: int) -> None:
        """Give the design, and every beam of its list, the layout of this point."""
        if self.shown is not None and index < len(self.shown.points):
            self._apply(self.shown.points[index])

    def _apply(self, point: LayoutPoint | None) -> None:
        if point is None or point.array == self.document.design.array:
            return
        label = f"Apply the layout of {point.count}"
        if locked := [beam.name for beam in self.document.beams if beam.locked]:
            self.say(f"✕ Beam “{locked[0]}” is locked. Unlock it to apply another layout.")
        elif self.document.beams:
            self.document.edit_beams(label, lambda beams: beams_on_layout(beams, point.array))
        else:
            self.document.edit(label, lambda design: on_layout(design, point.array))

    @property
    def differences(self) -> list[str]:
        """A study of all beams no longer holds once any of them has changed."""
        found, record = super().differences, self.record
        if found or not isinstance(record, LayoutRecord) or self.outcome is None:
            return found
        if record.request.is_scanned or len(record.specification.designs) == 1:
            return []
        changed = any(record.differences(beam.design) for beam in self.document.beams)
        return ["beams"] * (
            changed or len(self.document.beams) != len(record.specification.designs)
        )

    def refresh(self) -> None:
        super().refresh()
        point = self._in_sight
        is_other = point is not None and point.array != self.document.design.array
        self.apply_button.setEnabled(is_other and not self.runner.busy)

    def table(self) -> bytes:
        return layouts_csv(self.outcome)
