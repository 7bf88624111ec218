"""The least G0 and EIRP that the beam must give."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox

from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import form
from pgui.ui.kit.widgets import tip
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document
from pgui.ui.state.solved import Solved

_LEVELS = {
    "required_g0_dbi": (
        "G0 at least",
        " dBi",
        "G0 is checked against this. With EIRP as the objective, the solve also holds G0 up to it.",
    ),
    "required_eirp_dbm": (
        "EIRP at least",
        " dBm",
        "EIRP is checked against this. With gain as the objective, the solve also holds EIRP up to "
        "it. The power of each element is set under Hardware.",
    ),
}


class RequiredPanel(Panel):
    """A level that is ticked starts at what the present weights give, so that it is met."""

    def __init__(self, document: Document, solved: Solved) -> None:
        super().__init__(document)
        self._solved = solved
        self.ticks: dict[str, QCheckBox] = {}
        self.fields: dict[str, Spin] = {}
        layout = form(self)
        for field, (label, unit, about) in _LEVELS.items():
            self.ticks[field] = tick = QCheckBox(label)
            self.fields[field] = spin = Spin(-100, 200, 2, unit, about, value=0, step=0.1)
            tip(tick, about)
            spin.setAccessibleName(label)
            layout.addRow(tick, spin)
            tick.clicked.connect(partial(self._switch, field))
            spin.edited.connect(partial(self._set, field))
        self.follow()

    def _set(self, field: str, level: Any) -> None:
        self.document.edit("Change a required level", lambda d: replace(d, **{field: level}))

    def _switch(self, field: str, _checked: bool = False) -> None:
        if not self.ticks[field].isChecked():
            self._set(field, None)
            return
        reached = getattr(self._solved.result, field.removeprefix("required_"), None)
        self._set(field, self.fields[field].number if reached is None else _tenth_under(reached))

    def refresh(self) -> None:
        design = self.document.design
        for field, spin in self.fields.items():
            level = getattr(design, field)
            self.ticks[field].setChecked(level is not None)
            spin.setEnabled(level is not None)
            if level is not None:
                spin.show_value(level)
        self.ticks["required_eirp_dbm"].setEnabled(design.has_eirp)


def _tenth_under(level_db: float) -> float:
    return max(math.floor(10 * level_db) / 10, -100.0)
