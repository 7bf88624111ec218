"""The import preview's form: what the user may choose, or put right."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from pgui.formats.units import format_frequency
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, tip
from pgui.ui.panels.settings import observation_controls

if TYPE_CHECKING:
    from pgui.formats.patterns.loading import PatternFiles

_TOUCHSTONE_FILES = "Touchstone (*.s*p *.ts)"


class Overrides(QWidget):
    """``edited`` asks for a new preview."""

    edited = Signal()
    columns_wanted = Signal()
    positions_wanted = Signal()
    positions_reset = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.touchstone: Path | None = None
        self.frequency = Choice({}, "The frequency to work at. The others are kept for a band.")
        self.given_frequency = Spin(
            1e-3, 1e4, 4, " GHz", "The files name no frequency.",
            step=1e-3, none="Unknown", usual=3.5,
        )  # fmt: skip
        self.phase = Choice(
            {
                None: "As stated, or detect",
                True: "In the files",
                False: "Add it from the positions",
            },
            "Whether the patterns hold the phase of each element's position. A wrong choice "
            "gives a wrong beam.",
        )
        self.power = Spin(
            1e-3, 1e4, 5, " W", "The power that drove each port. It sets the realized gain.",
            step=1e-3, none="From the files, or 1 W", usual=0.01,
        )  # fmt: skip
        self.kind = Choice(
            {None: "From the names", False: "Modal (watts)", True: "Terminal (volts)"},
            "What HFSS's Edit Sources expects for these ports.",
        )
        self.columns = button(
            "Columns…",
            "Say which column of the tables is which, in which unit, and how their angles count.",
            self.columns_wanted.emit,
        )
        self.mirror = QCheckBox("Mirror it in the planes xz and yz")
        tip(self.mirror, "Complete a symmetric element that is given on one quadrant or one half.")
        self.view: dict[str, Any] = {}
        self._lay_out()
        for each in (self.frequency, self.given_frequency, self.phase, self.power, self.kind):
            each.edited.connect(self.edited)
        for each in self.view.values():
            each.edited.connect(self.edited)
        self.mirror.toggled.connect(self.edited)

    def _lay_out(self) -> None:
        self._form = form(self)
        self._form.addRow("Frequency", row(self.frequency, self.given_frequency))
        self._form.addRow("Table", self.columns)
        self._form.addRow("Partial pattern", self.mirror)
        load = button(
            "Load…",
            "A table with a row for each port. You can also type in the list of ports.",
            self.positions_wanted.emit,
        )
        reset = button(
            "Reset", "Take the positions from the files again.", self.positions_reset.emit
        )
        self._form.addRow("Positions", row(load, reset))
        self._form.addRow("Position phase", self.phase)
        self._form.addRow("Incident power", self.power)
        self._form.addRow("Ports are", self.kind)
        pick = button("Load…", "A Touchstone file, for the active match.", self._pick_touchstone)
        beside = button(
            "Reset", "Take the file beside the patterns, if any.", lambda: self.set_touchstone(None)
        )
        self._form.addRow("S-parameters", row(pick, beside))
        for field, (label, control) in observation_controls().items():
            self.view[field] = control
            self._form.addRow(label, control)
        self.given_frequency.hide()
        for folded in (self.columns, self.mirror):
            self._form.setRowVisible(folded, False)

    def _pick_touchstone(self) -> None:
        if path := dialogs.ask_open(self, "Load S-parameters", _TOUCHSTONE_FILES):
            self.set_touchstone(path)

    def set_touchstone(self, path: Path | None) -> None:
        self.touchstone = path
        self.edited.emit()

    def offer_columns(self) -> None:
        self._form.setRowVisible(self.columns, True)

    def offer_mirror(self, is_one_sided: bool) -> None:
        self._form.setRowVisible(self.mirror, is_one_sided or self.mirror.isChecked())

    def offer_frequencies(self, found: PatternFiles, wanted_hz: float | None) -> None:
        held = found.frequencies_hz
        self.frequency.set_options({hertz: format_frequency(hertz) for hertz in held})
        if held:
            self.frequency.show_key(found.nearest(wanted_hz).patterns.frequency_hz)
        self.frequency.setVisible(bool(held))
        self.given_frequency.setVisible(not held)

    @property
    def frequency_hz(self) -> float | None:
        if self.frequency.count():
            return self.frequency.key
        return self.given_frequency.number and self.given_frequency.number * 1e9

    @property
    def choices(self) -> dict[str, Any]:
        """Fields of ImportChoices."""
        return {
            "includes_phase": self.phase.key,
            "incident_power_w": self.power.number,
            "frequency_hz": self.frequency_hz,
            "terminals": self.kind.key,
            "touchstone": self.touchstone,
            "mirror": self.mirror.isChecked(),
        }

    @property
    def observation(self) -> dict[str, Any]:
        """Fields of Design: the cut, the polarization and the gain."""
        return {
            field: c.key if isinstance(c, Choice) else c.number for field, c in self.view.items()
        }
