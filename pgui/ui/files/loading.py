"""Loading tables into the open design: positions and weights."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QWidget

from pgui.design import Design
from pgui.formats.design_file import SavedDesign
from pgui.formats.inputs.ports import ChooseBeamError, LoadedWeights, read_weights
from pgui.formats.inputs.positions import read_positions
from pgui.formats.tables.columns import TableChoices
from pgui.ui.files.table_dialog import TABLES, ask_table, show_notes
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document


class Loading:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window, self._document = window, document

    def positions(self) -> None:
        """The element, the grouping and the pairs stay."""

        def change(design: Design) -> Design:
            array, old = positions.array(frequency_hz), design.array
            if old.editable is not None:
                array = replace(array, element=old.editable.element)
            return design.with_array(old.with_elements(array))

        window, title = self._window, "Load positions"
        if (path := dialogs.ask_open(window, title, TABLES)) is None:
            return
        with dialogs.reporting(window, title):
            read = ask_table(window, title, lambda choices: read_positions(path, choices).ordered())
            if read is None:
                return
            positions, frequency_hz = read, self._document.design.array.frequency_hz
            if positions.physical:
                frequency_hz = dialogs.ask_frequency(window, frequency_hz)
            if frequency_hz is not None or not positions.physical:
                self._document.edit(title, change)
                show_notes(window, title, positions.notes)

    def _read_weights(self, title: str, path: Path, design: Design) -> LoadedWeights | None:
        beams: list[int | None] = []

        def read(choices: TableChoices) -> LoadedWeights | None:
            try:
                beam = beams[0] if beams else None
                return read_weights(path, design.array, beam, design.hardware, choices)
            except ChooseBeamError as error:
                if beams:
                    raise
                question = "Which beam of the codebook?"
                offset = error.first - 1  # the dialog counts from 1
                question += f" 1 is its Beam_ID {error.first}." * bool(offset)
                number = dialogs.ask_number(self._window, title, question, error.last - offset)
                beams.append(None if number is None else number + offset)
                return None if beams[0] is None else read(choices)

        return ask_table(self._window, title, read)

    def weights(self) -> None:
        window, title, design = self._window, "Load weights", self._document.design
        if (path := dialogs.ask_open(window, title, TABLES)) is None:
            return
        with dialogs.reporting(window, title):
            if (loaded := self._read_weights(title, path, design)) is None:
                return
            design = design.with_beam(**loaded.aim(design.beam))
            weights = loaded.weights * np.array(design.array.enabled)
            weights /= max(np.abs(weights).max(), 1e-300)
            self._document.push(title, SavedDesign(design, weights, loaded_from=path.name))
            show_notes(window, title, loaded.warnings)
