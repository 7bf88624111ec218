"""Saying what a table of patterns holds. Each answer reads the whole import again."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from pgui.common import InputError
from pgui.formats.tables.choices import TableChoices
from pgui.ui.importing.column_roles import ColumnRoles
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import column, form, row
from pgui.ui.kit.widgets import button, plain_label

if TYPE_CHECKING:
    from pgui.formats.patterns.plain_tables import Sample

_UNSAID = "As the file says"
_SETTINGS: dict[str, tuple[str, dict[str, str], str]] = {
    "angle_sign": (
        "The angle grows",
        {"": "Towards +x", "-1": "Towards -x"},
        "A turntable that turns the antenna towards +x sees it from -x. A wrong choice mirrors "
        "every steered beam.",
    ),
    "phi_sign": ("φ grows", {"": "From x to y", "-1": "From x to -y"}, "Which way φ counts."),
    "phase_sign": (
        "A delay is",
        {"": "A negative phase", "-1": "A positive phase"},
        "A network analyser shows a delay as a negative phase, and a phase lag as a positive one.",
    ),
    "levels": (
        "Plain dB are",
        {"": _UNSAID, "dbi": "dBi", "relative": "Relative"},
        "Only levels in dBi give realized gain and EIRP.",
    ),
    "hv": (
        "H and V are",
        {
            "": _UNSAID,
            "spherical": "Eφ and Eθ",
            "ludwig": "Ludwig-3 x and y",
            "cuts": "The cuts φ = 0° and 90°",
            "ports": "Ports",
        },
        "What H and V mean in the titles or the files' names.",
    ),
    "labels": (
        "Other labels are",
        {"": "Not known", "ports": "Ports"},
        "Whether columns or files whose labels are not understood are different ports.",
    ),
    "across": (
        "Matrix: the header is",
        {
            "": _UNSAID,
            "theta": "θ",
            "phi": "φ",
            "frequency_ghz": "Frequency in GHz",
            "frequency_mhz": "Frequency in MHz",
            "frequency_hz": "Frequency in Hz",
            "port": "The ports",
        },
        "What the numbers over the columns are, in a table with a matrix of values.",
    ),
    "cells": (
        "Matrix: the cells are",
        {
            "": _UNSAID,
            "gain_dbi": "Gain in dBi",
            "level_dbr": "Relative dB",
            "gain_linear": "Linear gain",
            "amplitude_linear": "Linear amplitude",
            "phase_deg": "Phase in degrees",
            "complex": "Complex values",
        },
        "What stands under those numbers.",
    ),
}
"""By its name in a mapping: each setting's label, its options, and its tooltip."""
_SETTINGS_PER_FORM = 3


def sample_in(paths: Sequence[Path], choices: TableChoices) -> Sample | None:
    """The table to show, if these files are tables."""
    from pgui.formats.patterns.plain_tables import sample_of

    try:
        return sample_of(paths, choices)
    except InputError:  # which reading the files reports
        return None


class MappingDialog(QDialog):
    """It shows ``sample``, one table of the import of ``paths``. ``edited`` follows each answer."""

    edited = Signal()

    def __init__(self, parent: QWidget, sample: Sample, paths: Sequence[Path]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Columns of {sample.path.name}")
        self._paths = paths
        self.message, self.flags, self.roles = plain_label(), plain_label(), ColumnRoles()
        self.message.setMinimumHeight(3 * self.fontMetrics().height())
        self.broadside = Spin(-360, 360, 2, "°", "What the swept angle reads at broadside.", 0.0)
        self.settings = {
            name: Choice(options, tip) for name, (_, options, tip) in _SETTINGS.items()
        }
        sheets = {None: "Every sheet"} | {name: name for name in sample.sheets}
        self.sheet = Choice(sheets, "The sheets of the workbook to read.")
        self.sheet.setVisible(False)
        self.done_button = button("Done", "Read the files with these answers.", self.accept)
        column(
            self,
            self.message,
            row(*self._forms()),
            self.roles,
            row(self.flags, self.sheet, self.done_button),
            margin=8,
            grows=self.roles,
        )
        self.sheet.setVisible(len(sample.sheets) > 1)
        self.done_button.setMaximumWidth(self.done_button.sizeHint().width())
        self.roles.show_sample(sample)
        self.resize(1000, 560)
        for control in (self.sheet, self.settings["across"]):
            control.edited.connect(self._show_other_table)
        for control in (self.sheet, *self.settings.values()):
            control.edited.connect(self._changed)
        self.broadside.edited.connect(self._changed)
        self.roles.edited.connect(self._changed)

    def _forms(self) -> list[QWidget]:
        rows: list[tuple[str, QWidget]] = [("Broadside is at", self.broadside)]
        rows += [(_SETTINGS[name][0], control) for name, control in self.settings.items()]
        holders = []
        for first in range(0, len(rows), _SETTINGS_PER_FORM):
            holders.append(QWidget())
            layout = form(holders[-1])
            for label, control in rows[first : first + _SETTINGS_PER_FORM]:
                layout.addRow(label, control)
        return holders

    def _show_other_table(self) -> None:
        if (sample := sample_in(self._paths, self.choices)) is not None:
            self.roles.show_sample(sample)

    def _changed(self) -> None:
        answers = ",".join(f"{name}={answer}" for name, answer in self.choices.columns.items())
        self.flags.setText(f"On the command line: --columns {answers}" * bool(answers))
        self.edited.emit()

    @property
    def choices(self) -> TableChoices:
        answers = {name: control.key for name, control in self.settings.items() if control.key}
        if self.broadside.number:
            answers["broadside"] = f"{self.broadside.number:g}"
        return TableChoices((), self.roles.answers | answers, self.sheet.key)

    def show_question(self, text: str) -> None:
        self.message.setText(f"✕ {dialogs.for_window(text)}")

    def show_clear(self, ports: int) -> None:
        self.message.setText(
            f"✓ The files are clear, and hold {ports} port{'s' * (ports > 1)}. These answers serve "
            "every file of the import."
        )
