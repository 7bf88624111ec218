"""The exact values of the mask's rows and of the polygon's corners."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import TypeAlias

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from pgui.common import InputError
from pgui.design import Design
from pgui.formats.tables.cells import parse_number
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking import corner_edits
from pgui.ui.files import masks
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

Rows: TypeAlias = list[list[float | None]]
_NEW_ROW_STEP_DEG = 5.0


def _text(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def _halfway(first: list[float | None], second: list[float | None]) -> list[float | None]:
    pairs = zip(first, second, strict=True)
    return [None if a is None or b is None else round((a + b) / 2, 9) for a, b in pairs]


class _Grid(QTableWidget):
    """``enter`` takes a block of texts, and its first row and column."""

    def __init__(self, name: str, enter: Callable[[list[list[str]], int, int], None]) -> None:
        super().__init__()
        self._enter = enter
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableWidget.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.itemChanged.connect(lambda item: enter([[item.text()]], item.row(), item.column()))

    @property
    def block(self) -> tuple[range, range]:
        """The selected rows and columns."""
        cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
        if not cells:
            return range(0), range(0)
        (top, left), (bottom, right) = min(cells), max(cells)
        return range(top, bottom + 1), range(left, right + 1)

    def show_rows(self, titles: list[str], rows: Rows) -> None:
        """The first row that changes comes into sight, as when its corner is dragged."""
        changed = []
        with QSignalBlocker(self):
            self.setColumnCount(len(titles))
            self.setHorizontalHeaderLabels(titles)
            self.setRowCount(len(rows))
            for number, values in enumerate(rows):
                for place, value in enumerate(values):
                    if (item := self.item(number, place)) is None:
                        self.setItem(number, place, item := QTableWidgetItem())
                        item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                    changed += [item] * (item.text() != _text(value))
                    item.setText(_text(value))
        if changed and not self.hasFocus():
            self.scrollToItem(changed[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        (numbers, places), clipboard = self.block, QApplication.clipboard()
        if numbers and event.matches(QKeySequence.StandardKey.Copy):
            texts = ([self.model().index(n, place).data() for place in places] for n in numbers)
            clipboard.setText("\n".join(map("\t".join, texts)))
        elif numbers and event.matches(QKeySequence.StandardKey.Paste):
            cells = [line.split("\t") for line in clipboard.text().splitlines()]
            self._enter(cells, numbers[0], places[0])
        elif numbers and event.matches(QKeySequence.StandardKey.Delete):
            self._enter([[""] * len(places)] * len(numbers), numbers[0], places[0])
        else:
            super().keyPressEvent(event)


class _CornerTable(Panel):
    """A subclass says which rows of the beam it shows."""

    name, hint = "", ""

    def __init__(self, document: Document, *buttons: QWidget) -> None:
        super().__init__(document)
        self.grid = _Grid(self.name.capitalize(), self.enter)
        self.add = button("Add a row", "Add a row under the selected one.", self._add)
        self.remove = button("Remove rows", "Remove the selected rows.", self._remove)
        hint = plain_label(self.hint, wrap=False)
        hint.setMinimumWidth(1)
        controls = row(self.add, self.remove, *buttons, hint, None)
        column(self, self.grid, controls, margin=2, grows=self.grid)
        self.follow()

    def titles(self, beam: Beam) -> list[str]:
        raise NotImplementedError

    def rows(self, beam: Beam) -> Rows:
        raise NotImplementedError

    def with_rows(self, beam: Beam, rows: Rows) -> Beam:
        raise NotImplementedError

    def row_after_last(self, rows: Rows) -> list[float | None]:
        raise NotImplementedError

    def _edit(self, change: Callable[[Rows], None]) -> None:
        def changed(design: Design) -> Design:
            change(rows := self.rows(design.beam))
            return replace(design, beam=corner_edits.checked(self.with_rows(design.beam, rows)))

        self.document.edit(f"Edit the {self.name}", changed)
        self.refresh()

    def enter(self, cells: list[list[str]], top: int, left: int) -> None:
        """Texts for a block of cells. Rows are added as it needs them."""
        width = self.grid.columnCount()

        def change(rows: Rows) -> None:
            rows += [[None] * width for _ in range(top + len(cells) - len(rows))]
            for number, texts in enumerate(cells, top):
                if left + len(texts) > width:
                    raise InputError(f"{len(texts)} columns do not fit in the {self.name} here.")
                for place, text in enumerate(map(str.strip, texts), left):
                    if text and parse_number(text) is None:
                        cause = f"{text[:40]!r} is not a number"
                        raise InputError(f"Row {number + 1} of the {self.name}: {cause}.")
                    if text != _text(rows[number][place]):  # or it would lose its hidden digits
                        rows[number][place] = parse_number(text) if text else None

        self._edit(change)

    def _add(self) -> None:
        after = max(self.grid.block[0], default=self.grid.rowCount() - 1)

        def change(rows: Rows) -> None:
            pair = rows[after : after + 2]
            rows.insert(after + 1, _halfway(*pair) if len(pair) == 2 else self.row_after_last(rows))

        self._edit(change)
        self.grid.setCurrentCell(after + 1, 0)

    def _remove(self) -> None:
        numbers = self.grid.block[0]

        def change(rows: Rows) -> None:
            if not numbers:
                raise InputError("Select the rows to remove.")
            del rows[numbers.start : numbers.stop]

        self._edit(change)

    def refresh(self) -> None:
        beam = self.document.design.beam
        rows = self.rows(beam)
        self.grid.show_rows(self.titles(beam), rows)
        if self.parent() is not None:  # or it would open as a window
            self.setHidden(not rows)


class MaskTable(_CornerTable):
    name = "mask"
    hint = "An empty cell is free. A repeated angle makes a step."

    def titles(self, beam: Beam) -> list[str]:
        angle = "θ" if beam.on_cut else "From the centre"
        if beam.mask is not None and beam.mask.axis == "elevation":
            angle = "Elevation"
        return [f"{angle} (°)", "Floor (dB)", "Ceiling (dB)", "Ceiling (dBi)"]

    def rows(self, beam: Beam) -> Rows:
        return [] if beam.mask is None else [list(astuple(each)) for each in beam.mask.rows]

    def with_rows(self, beam: Beam, rows: Rows) -> Beam:
        assert beam.mask is not None
        return replace(beam, mask=Mask(rows, beam.mask.axis))  # type: ignore[arg-type]

    def row_after_last(self, rows: Rows) -> list[float | None]:
        """A free one."""
        mask = self.document.design.beam.mask
        end_deg = 90 if mask is not None and mask.axis == "elevation" else 180
        return [min((rows[-1][0] or 0.0) + _NEW_ROW_STEP_DEG, end_deg), None, None, None]


class PolygonTable(_CornerTable):
    name = "polygon"

    def __init__(self, document: Document) -> None:
        about = "A table of azimuth_deg and elevation_deg, u and v, or theta_deg and phi_deg."
        self.load = button("Load…", about, lambda: masks.load_polygon(self, document))
        self.save = button(
            "Save…", "Write the corners.", lambda: masks.save_polygon(self, document)
        )
        super().__init__(document, self.load, self.save)

    def titles(self, beam: Beam) -> list[str]:
        return ["Azimuth (°)", "Elevation (°)"]

    def rows(self, beam: Beam) -> Rows:
        return [list(corner) for corner in beam.corners_deg]

    def with_rows(self, beam: Beam, rows: Rows) -> Beam:
        for number, values in enumerate(rows, 1):
            if None in values:
                raise InputError(f"Corner {number} of the polygon needs both its angles.")
        return replace(beam, corners_deg=rows)  # type: ignore[arg-type]

    def row_after_last(self, rows: Rows) -> list[float | None]:
        return _halfway(rows[-1], rows[0])


class CornerTables(QSplitter):
    def __init__(self, document: Document) -> None:
        super().__init__(childrenCollapsible=False)
        self.polygon, self.mask_rows = PolygonTable(document), MaskTable(document)
        for table in (self.polygon, self.mask_rows):
            self.addWidget(table)
            table.refresh()
