"""Above the beam's sliders: which of the named beams they edit. It is hidden with one beam."""

from __future__ import annotations

from PySide6.QtWidgets import QCheckBox, QComboBox

from pgui.studies.beams.settings import MEASUREMENTS
from pgui.ui.beams import status
from pgui.ui.kit.layouts import column
from pgui.ui.kit.widgets import plain_label, tip
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document

_OWN = ("band_hz", *MEASUREMENTS)


class BeamSelector(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.choice, self._names = QComboBox(), list[str]()
        self.choice.setAccessibleName("Selected beam")
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        tip(self.choice, "The beam that the sliders edit, and that the plots and the verdict show.")
        self.own = QCheckBox("Own band, calibration and states")
        tip(
            self.own,
            "Ticked, a change to the band, the calibration or the measured states reaches only "
            "this beam, as for receive beside transmit. Otherwise it reaches every unticked beam.",
        )
        self.tally = plain_label()
        column(self, self.choice, self.tally, self.own).setContentsMargins(0, 0, 0, 4)
        self.choice.activated.connect(document.select)
        self.own.clicked.connect(self._set_own)
        document.results_changed.connect(self._show_tally)
        self.follow()

    def _show_tally(self) -> None:
        """The verdict above the plots is the selected beam's alone, so this speaks for the rest."""
        results = list(map(self.document.results.result_of, self.document.beams))
        text = status.tally_of(status.STALE if each is None else each.status for each in results)
        missed = any(each is not None and not each.met for each in results)
        self.tally.setText(f"{'✕' if missed else '✓' if all(results) else '○'} {text}")
        font = self.tally.font()
        font.setBold(missed)
        self.tally.setFont(font)

    def _set_own(self, is_own: bool) -> None:
        self.document.edit_beams(
            self.own.text(), lambda beams: beams.with_own([beams.selected], _OWN, is_own)
        )

    def refresh(self) -> None:
        beams = self.document.beams
        self.setHidden(len(beams) < 2)
        if len(beams) < 2 or self.document.dragging:
            return
        if beams.names != self._names:
            self._names = beams.names
            self.choice.clear()
            self.choice.addItems(self._names)
        self._show_tally()
        self.choice.setCurrentIndex(beams.selected)
        self.own.setChecked(set(_OWN) <= set(beams.current.own))
