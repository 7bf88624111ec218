"""Asking, over a preview of a table, what its columns and units are."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Generic

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pgui.common import InputError, T
from pgui.formats.tables.choices import NO_COLUMN, TableChoices
from pgui.formats.tables.columns import Columns, UnclearTableError
from pgui.formats.tables.labels import PORT
from pgui.formats.units import ANGLE_UNITS, FREQUENCY_UNITS, LENGTH_UNITS, LEVEL_UNITS
from pgui.ui.kit import dialogs

TABLES = "Tables (*.csv *.txt *.tab *.tsv *.xlsx *.xlsm)"
STATE_FILES = "Tables and Touchstone files (*.csv *.txt *.tab *.tsv *.xlsx *.xlsm *.s2p *.ts)"
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 50, 40
_UNIT_KINDS: dict[str, tuple[str, ...]] = {
    "Lengths": LENGTH_UNITS,
    "Levels": LEVEL_UNITS,
    "Phases": ANGLE_UNITS,
    "Frequencies": FREQUENCY_UNITS,
}
_UNIT_LABELS = {"wl": "wavelengths", "um": "µm", "deg": "degrees", "rad": "radians"}


class TableDialog(QDialog, Generic[T]):
    """The table is read again after each answer, and can be loaded once it is clear."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        read: Callable[[TableChoices], T],
        question: UnclearTableError,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._read = read
        self.value: T | None = None
        self._columns: Columns | None = None
        self._found: dict[int, str] = {}
        self.roles: list[QComboBox] = []
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.preview = QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self._answers = QHBoxLayout()
        self.sheet = self._answer("Sheet", {name: name for name in question.sheets}, "choose…")
        self.units = {
            kind: self._answer(
                f"{kind} with no unit", {u: _UNIT_LABELS.get(u, u) for u in units}, "not given"
            )
            for kind, units in _UNIT_KINDS.items()
        }
        self._answers.addStretch()
        self.lacking: dict[str, QCheckBox] = {}
        self._ticks = QVBoxLayout()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.load = buttons.addButton("Load", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.message)
        layout.addLayout(self._answers)
        layout.addLayout(self._ticks)
        layout.addWidget(self.preview)
        layout.addWidget(buttons)
        self.resize(720, 440)
        self._show_answer(self.sheet, bool(question.sheets))
        self._show_table(question.columns)
        self._show_question(question)
        self.sheet.currentIndexChanged.connect(self._change_sheet)
        for box in self.units.values():
            box.currentIndexChanged.connect(self._try)

    def _answer(self, label: str, options: dict[str, str], open_text: str) -> QComboBox:
        holder, box = QWidget(), QComboBox()
        box.setAccessibleName(label)
        box.addItem(open_text, None)
        for key, text in options.items():
            box.addItem(text, key)
        line = QHBoxLayout(holder)
        line.setContentsMargins(0, 0, 8, 0)
        line.addWidget(QLabel(label))
        line.addWidget(box)
        self._answers.addWidget(holder)
        return box

    @staticmethod
    def _show_answer(box: QComboBox, shown: bool) -> None:
        if holder := box.parentWidget():
            holder.setVisible(shown)

    def _show_table(self, columns: Columns | None) -> None:
        """The first row of the preview says what each column is read as."""
        self._columns, self.roles = columns, []
        self.preview.setRowCount(0)
        self.preview.setColumnCount(0)
        quantities = columns.layout.quantities if columns else ()
        for kind, box in self.units.items():
            self._show_answer(box, any(q.units == _UNIT_KINDS[kind] for q in quantities))
        if columns is None:
            return
        table, count = columns.table, min(len(columns.table.keys), _PREVIEW_COLUMNS)
        rows = table.rows[:_PREVIEW_ROWS]
        self.preview.setColumnCount(count)
        self.preview.setRowCount(len(rows) + 1)
        self.preview.setHorizontalHeaderLabels([table.title(place) for place in range(count)])
        self.preview.setVerticalHeaderLabels(["Read as", *map(str, table.lines[: len(rows)])])
        self._found = {n: name for name, places in columns.places.items() for n in places}
        for place in range(count):
            box = QComboBox()
            box.setAccessibleName(f"Read {table.title(place)} as")
            box.addItem("not read", None)
            for quantity in quantities:
                box.addItem(quantity.name.replace("_", " "), quantity.name)
            box.setCurrentIndex(max(box.findData(self._found.get(place)), 0))
            box.currentIndexChanged.connect(self._try)
            self.roles.append(box)
            self.preview.setCellWidget(0, place, box)
            for number, cells in enumerate(rows, 1):
                self.preview.setItem(number, place, QTableWidgetItem(cells[place][:60]))
        self.preview.resizeColumnsToContents()

    def _show_question(self, question: UnclearTableError) -> None:
        name = question.may_lack
        if name and name not in self.lacking:
            text = "Take the rows in order" if name == PORT.name else f"There is no {name} column"
            self.lacking[name] = QCheckBox(text)
            self.lacking[name].toggled.connect(self._try)
            self._ticks.addWidget(self.lacking[name])
        self._show_verdict(str(question), clear=False)

    def _show_verdict(self, text: str, clear: bool) -> None:
        self.message.setText(re.sub(r" \(--[^)]+\)", "", text))
        self.load.setEnabled(clear)

    def _changed_columns(self) -> dict[str, str | int]:
        """An answer for each quantity whose columns the user has changed."""
        now = {place: box.currentData() for place, box in enumerate(self.roles)}
        changed = [
            (self._found.get(n), name) for n, name in now.items() if self._found.get(n) != name
        ]
        answers: dict[str, str | int] = {
            name: NO_COLUMN for name, tick in self.lacking.items() if tick.isChecked()
        }
        for name in {name for pair in changed for name in pair if name}:
            places = [place for place in now if now[place] == name]
            if len(places) > 1:
                raise InputError(f"Only one column can be read as {name.replace('_', ' ')}.")
            answers[name] = places[0] + 1 if places else NO_COLUMN
        return answers

    def _attempt(self, columns: dict[str, str | int]) -> UnclearTableError | None:
        units = [unit for box in self.units.values() if (unit := box.currentData())]
        try:
            self.value = self._read(TableChoices(units, columns, self.sheet.currentData()))
        except UnclearTableError as question:
            self._show_question(question)
            return question
        self._show_verdict("The table is clear now, and can be loaded.", clear=True)
        return None

    def _try(self) -> None:
        try:
            self._attempt(self._changed_columns())
        except InputError as error:
            self._show_verdict(str(error), clear=False)

    def _change_sheet(self) -> None:
        for tick in self.lacking.values():
            tick.setChecked(False)
        try:
            question = self._attempt({})
        except InputError as error:
            self._show_table(None)
            self._show_verdict(str(error), clear=False)
        else:
            self._show_table(question.columns if question else None)


def ask_table(parent: QWidget, title: str, read: Callable[[TableChoices], T]) -> T | None:
    """What ``read`` gives, once the user has answered its questions; None after Cancel."""
    try:
        return read(TableChoices())
    except UnclearTableError as question:
        dialog = TableDialog(parent, title, read, question)
    value = dialog.value if dialog.exec() else None
    dialog.deleteLater()
    return value


def show_notes(parent: QWidget, title: str, notes: Sequence[str]) -> None:
    if notes:
        dialogs.show_message(parent, title, "\n".join(notes))
