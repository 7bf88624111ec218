"""The band that the weights must hold over, and the limit on the ports' reflection."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox

from pgui.antenna.arrays import AnyArray, ImportedArray
from pgui.common import Progress, Steps, list_some
from pgui.design import Design
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, plain_label, tip
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document
from pgui.ui.state.worker import Job, Runner

_FIRST_SHARE = 0.025
"""A new band reaches this far to each side of the array's frequency."""
_ASKS_FREQUENCY = "First type the frequency at which the positions in λ are meant."
_TOUCHSTONE = "Load S-parameters"


def _gigahertz(about: str, none: str = "") -> Spin:
    return Spin(1e-4, 1e4, 4, " GHz", about, step=0.01, none=none, usual=1)


def _with_first_band(design: Design) -> Design:
    """The frequencies that lie next to the array's own, or a little to each side of it."""
    own_hz, held = design.array.frequency_hz, design.array.held_frequencies_hz
    assert own_hz is not None
    if held is None:
        reach_hz = round(own_hz * _FIRST_SHARE)
        return replace(design, band_hz=(own_hz - reach_hz, own_hz + reach_hz))
    low_hz = max((hz for hz in held if hz < own_hz), default=held[0])
    return replace(
        design, band_hz=(low_hz, min((hz for hz in held if hz > own_hz), default=held[-1]))
    )


def _with_end(design: Design, end: int, hz: float) -> Design:
    """An end that passes the other takes it along, so that either may be typed first."""
    assert design.band_hz is not None
    low_hz, high_hz = design.band_hz
    if end == 0:
        return replace(design, band_hz=(hz, high_hz if hz < high_hz else hz * high_hz / low_hz))
    return replace(design, band_hz=(low_hz if hz > low_hz else hz * low_hz / high_hz, hz))


def _with_frequency(design: Design, hz: float) -> Design:
    """A band moves along with the array's frequency."""
    array, band_hz = design.array, design.band_hz
    assert array.editable is not None
    if band_hz is not None and array.frequency_hz is not None:
        band_hz = band_hz[0] * hz / array.frequency_hz, band_hz[1] * hz / array.frequency_hz
    tuned = array.with_elements(array.editable.with_frequency(hz))
    return replace(design, array=tuned, band_hz=band_hz)


def _held_text(array: AnyArray) -> str:
    held = array.held_frequencies_hz
    if held is None:
        return ""
    if not held:
        return "The patterns state no frequency. Import them again, and give it."
    listed = list_some([f"{hz / 1e9:.6g}" for hz in held], 8)
    if len(held) == 1:
        return f"The patterns hold {listed} GHz alone. A band needs more frequencies."
    return f"The patterns hold {listed} GHz."


def _scattering_text(array: AnyArray) -> str:
    elements = array.elements
    if not isinstance(elements, ImportedArray):
        return "Reflection needs imported patterns, with their Touchstone file."
    if elements.s_parameters is None:
        return "No S-parameters."
    return f"S-parameters: {Path(elements.s_parameters.source).name}"


def _attaching(array: ImportedArray, path: Path) -> Steps[ImportedArray]:
    from pgui.formats.patterns.s_parameters import with_touchstone

    yield Progress("Reading")
    return with_touchstone(array, path)


class BandPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._runner, self._asking = Runner(self), False
        self.switch = QCheckBox("Hold over a band")
        tip(
            self.switch,
            "One set of weights meets the request at every frequency, and G0 is the band's lowest. "
            "Studies > Band shows any weights across frequency.",
        )
        self.frequency = _gigahertz("The frequency at which positions in λ are meant.", "GHz?")
        self.ends = [_gigahertz(f"The band's {end} frequency.") for end in ("lowest", "highest")]
        self.limit = Spin(
            -60,
            20,
            1,
            " dB",
            "The most that any port may get back, against what it is fed. -10 dB is a VSWR of "
            "1.92. Studies > Match shows each port.",
            none="No limit",
            usual=-10,
        )
        self.held, self.source = plain_label(), plain_label()
        self.load = button("Load S-parameters…", "Pick a Touchstone file.", self._pick)
        self._loading = row(self.load, None)
        self._form = form(self)
        self._form.addRow(self.switch)
        self._form.addRow(self.held)
        self._form.addRow("Array at", self.frequency)
        self._form.addRow("From", self.ends[0])
        self._form.addRow("To", self.ends[1])
        self._form.addRow("Reflection", self.limit)
        self._form.addRow(self.source)
        self._form.addRow(self._loading)
        self.switch.toggled.connect(self._switch)
        self.frequency.edited.connect(self._set_frequency)
        for end, spin in enumerate(self.ends):
            spin.edited.connect(partial(self._set_end, end))
        self.limit.edited.connect(self._set_limit)
        self.follow()

    def _switch(self, on: bool) -> None:
        self._asking = on and self.document.design.array.frequency_hz is None
        if self._asking:
            self.refresh()
            self.frequency.setFocus()
            self.frequency.selectAll()
        else:
            change = _with_first_band if on else lambda design: replace(design, band_hz=None)
            self.document.edit("Change the band", change)
            self.refresh()

    def _set_frequency(self, ghz: float | None) -> None:
        if ghz is None:
            self.refresh()
        elif self._asking:
            self.document.edit(
                "Change the band", lambda d: _with_first_band(_with_frequency(d, ghz * 1e9))
            )
        else:
            self.document.edit("Change the frequency", partial(_with_frequency, hz=ghz * 1e9))

    def _set_end(self, end: int, ghz: float) -> None:
        self.document.edit("Change the band", partial(_with_end, end=end, hz=ghz * 1e9))

    def _set_limit(self, limit_db: float | None) -> None:
        label = "Change the limit on reflection"
        self.document.edit(label, lambda design: replace(design, max_reflection_db=limit_db))

    def _pick(self) -> None:
        elements = self.document.design.array.elements
        assert isinstance(elements, ImportedArray)
        if path := dialogs.ask_open(self, _TOUCHSTONE, "Touchstone (*.s*p *.ts)"):
            failed = partial(dialogs.show_error, self, _TOUCHSTONE)
            attach = partial(self._attach, elements)
            self._runner.submit(Job(partial(_attaching, elements, path), attach, failed))

    def _attach(self, before: ImportedArray, after: ImportedArray) -> None:
        if self.document.design.array.elements is not before:
            self.document.refused.emit("The array changed meanwhile. Load its S-parameters again.")
            return
        self.document.edit(_TOUCHSTONE, lambda d: d.with_array(d.array.with_elements(after)))
        if notes := [note for note in after.notes if note not in before.notes]:
            dialogs.show_message(self, _TOUCHSTONE, "\n\n".join(notes), False)

    def refresh(self) -> None:
        design = self.document.design
        array, band_hz, held = design.array, design.band_hz, design.array.held_frequencies_hz
        self._asking &= array.frequency_hz is None and held is None
        is_on = band_hz is not None or self._asking
        with QSignalBlocker(self.switch):
            self.switch.setChecked(is_on)
        self.switch.setEnabled(is_on or held is None or len(held) > 1)
        self.held.setText(_ASKS_FREQUENCY if self._asking else _held_text(array))
        self.source.setText(_scattering_text(array))
        self.frequency.show_value(array.frequency_hz and array.frequency_hz / 1e9)
        for spin, hz in zip(self.ends, band_hz or (), strict=False):
            spin.show_value(hz / 1e9)
        self.limit.show_value(design.max_reflection_db)
        for widget, shown in (
            (self.held, bool(self.held.text())),
            (self.frequency, is_on and held is None),
            *((spin, band_hz is not None) for spin in self.ends),
            (self.limit, array.scattering is not None),
            (self._loading, array.editable is None),
        ):
            self._form.setRowVisible(widget, shown)
