"""The table in which an off-axis envelope of one's own is typed."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTableWidget, QWidget

from pgui.common import InputError
from pgui.synthesis.off_axis.envelope import MOST_SEGMENTS
from pgui.synthesis.off_axis.rules import PLANES, SMALLEST_ANGLE_DEG, EnvelopeSegment
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import column, row
from pgui.ui.kit.widgets import button, plain_label


class SegmentsDialog(QDialog):
    """A row for each segment. It accepts only rows that are all valid, as ``segments``."""

    def __init__(self, parent: QWidget, segments: Sequence[EnvelopeSegment], unit: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Off-axis segments")
        self.segments = tuple(segments)
        self._rows: list[tuple[Spin, Spin, Spin, Spin, Choice]] = []
        self.table = QTableWidget(0, 5)
        self.table.setHorizontalHeaderLabels(["From", "To", f"A ({unit})", "B (dB)", "Plane"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        for segment in segments:
            self._append(segment)
        self.problem = plain_label()
        self.add = button("Add", "Add a segment that goes on from the last.", self._add)
        self.remove = button("Remove", "Remove the current row, or the last.", self._remove)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        about = plain_label("Each row is a ceiling of A - B log θ, at θ degrees off the beam.")
        actions = row(self.add, self.remove, None, buttons)
        column(self, about, self.table, self.problem, actions, margin=8, grows=self.table)
        self.resize(640, 400)

    def _append(self, segment: EnvelopeSegment) -> None:
        plane = Choice(PLANES, "The plane and the polarization that the segment limits.")
        plane.show_key(segment.plane)
        cells = (
            Spin(SMALLEST_ANGLE_DEG, 180, 2, "°", "Where the segment starts.", segment.from_deg),
            Spin(SMALLEST_ANGLE_DEG, 180, 2, "°", "Where the segment ends.", segment.to_deg),
            Spin(-100, 100, 2, "", "The level at 1°.", segment.a_db),
            Spin(0, 60, 2, "", "The fall for each decade of θ; 0 is constant.", segment.b_db),
            plane,
        )
        self.table.insertRow(len(self._rows))
        for number, cell in enumerate(cells):
            self.table.setCellWidget(len(self._rows), number, cell)
        self._rows.append(cells)

    def _add(self) -> None:
        if len(self._rows) < MOST_SEGMENTS:
            _, end, _, _, plane = self._rows[-1]
            self._append(
                EnvelopeSegment(end.number if end.number < 180 else 1, 180, 0, 0, plane.key)
            )

    def _remove(self) -> None:
        if len(self._rows) > 1:
            number = self.table.currentRow() % len(self._rows)
            self.table.removeRow(number)
            del self._rows[number]

    def accept(self) -> None:
        segments = []
        for number, (start, end, level, slope, plane) in enumerate(self._rows, 1):
            try:
                numbers = start.number, end.number, level.number, slope.number
                segments.append(EnvelopeSegment(*numbers, plane.key))
            except InputError as error:
                self.problem.setText(f"Row {number}: {error}")
                return
        self.segments = tuple(segments)
        super().accept()
