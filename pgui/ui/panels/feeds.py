"""How ports feed the elements: in subarrays, and in two polarizations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox

from pgui import api
from pgui.antenna.arrays import AnyArray, DualPolarized, Subarrays, paired, regrouped, unpaired
from pgui.antenna.blocks import block_sizes
from pgui.antenna.elements import Patch
from pgui.antenna.polarization import CIRCULAR
from pgui.antenna.subarrays import MAX_TILT_DEG
from pgui.design import Design
from pgui.formats.inputs.groups import load_groups
from pgui.ui.files.table_dialog import TABLES, ask_table, show_notes
from pgui.ui.kit import dialogs
from pgui.ui.kit.inputs import Choice, Spin
from pgui.ui.kit.layouts import form, row
from pgui.ui.kit.widgets import button, tip
from pgui.ui.panels.panel import Panel
from pgui.ui.state.document import Document


def with_pairs(design: Design, dual: bool) -> Design:
    """With two ports for each element, or with one.

    Pairs are judged by their total power. A beam from circular patches stays in its hand, with its
    limit on the axial ratio, whether pairs are made or undone.
    """
    array = paired(design.array) if dual else unpaired(design.array)
    elements = design.array.editable
    if elements is not None and isinstance(patch := elements.element, Patch):
        hand = design.polarization or patch.polarization
        if hand in CIRCULAR:
            circular = replace(elements, element=replace(patch, polarization=hand))
            array = array.with_elements(circular)
            return replace(
                design.with_array(array), beam=design.beam, polarization=hand if dual else None
            )
    return replace(design.with_array(array), polarization=None)


def _feed_of(array: AnyArray) -> dict[str, Any]:
    """What stays when the elements are grouped anew."""
    old = array.subarrays
    return {"tilt_deg": old.tilt_deg, "delays": old.delays} if old else {}


class FeedsPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.across = Choice({}, "The columns of elements, along x, that one port feeds.")
        self.up = Choice({}, "The rows of elements, along y, that one port feeds.")
        self.tilt = Spin(
            -MAX_TILT_DEG,
            MAX_TILT_DEG,
            1,
            "°",
            "Where fixed phases within each subarray turn its beam: towards +y, or towards +x "
            "where it is one row. A downtilt is negative.",
        )
        self.delays, self.dual = QCheckBox("By delays"), QCheckBox("Dual-polarized elements")
        tip(
            self.delays,
            "The inner phases are lengths of line, and grow with frequency. Otherwise they are "
            "the same over a band, and the tilt squints.",
        )
        tip(
            self.dual,
            "Two ports for each element, in orthogonal polarizations. Their powers add up for a "
            "receiver of both.",
        )
        self.load = button(
            "From a file…",
            "A table with a row for each element: its subarray, and its inner amplitude_db and "
            "phase_deg. Or select elements under Elements, and press Group.",
            self._load_groups,
        )
        self.ungroup = button(
            "Ungroup",
            "Give each element its own port again.",
            partial(self._edit, "Ungroup", lambda array: regrouped(array, array.elements)),
        )
        self.second = Choice({}, "The pattern of each element's second port.")
        self._blocks, self._tilts = (
            row(self.across, "×", self.up, None),
            row(self.tilt, self.delays),
        )
        self._form = form(self)
        self._form.addRow("Block", self._blocks)
        self._form.addRow("Tilt", self._tilts)
        self._form.addRow(row(self.load, self.ungroup))
        self._form.addRow(self.dual)
        self._form.addRow("Port b", self.second)
        for choice in (self.across, self.up):
            choice.setMinimumContentsLength(5)
            choice.edited.connect(self._choose_block)
        self.tilt.edited.connect(partial(self._set, "tilt_deg"))
        self.delays.clicked.connect(lambda checked: self._set("delays", checked))
        self.dual.clicked.connect(
            lambda dual: document.edit("Change the polarizations", partial(with_pairs, dual=dual))
        )
        self.second.edited.connect(self._choose_second)
        self._shown: AnyArray | None = None
        document.refused.connect(self._forget)
        self.follow()

    def _forget(self) -> None:
        self._shown = None

    def _edit(self, label: str, change: Callable[[AnyArray], AnyArray]) -> None:
        self.document.edit(label, lambda design: design.with_array(change(design.array)))

    def _choose_block(self) -> None:
        block = (self.across.key or 1, self.up.key or 1)

        def change(array: AnyArray) -> AnyArray:
            if block == (1, 1):
                return regrouped(array, array.elements)
            return regrouped(array, Subarrays(array.elements, block, **_feed_of(array)))

        self._edit("Change the subarrays", change)

    def _set(self, name: str, value: Any) -> None:
        if (subarrays := self.document.design.array.subarrays) is not None:
            self._edit(
                "Change the tilt", lambda a: regrouped(a, replace(subarrays, **{name: value}))
            )

    def _load_groups(self) -> None:
        title, array = "Load subarrays", self.document.design.array
        with dialogs.reporting(self, title):
            path = dialogs.ask_open(self, title, TABLES)
            if path and (
                loaded := ask_table(self, title, partial(load_groups, path, array.elements))
            ):
                grouped = replace(loaded.subarrays, **_feed_of(array))
                self._edit(title, lambda old: regrouped(old, grouped))
                show_notes(self, title, loaded.notes)

    def _choose_second(self, key: str) -> None:
        title, array = "The pattern of port b", self.document.design.array
        with dialogs.reporting(self, title):
            if key == "turned":
                self._edit("Change port b", lambda old: DualPolarized.of(unpaired(old)))
            elif key == "file" and (path := dialogs.ask_open(self, title, "Patterns (*.*)")):
                frequency_hz = array.patterns.frequency_hz if array.patterns else None
                second = api.import_element(path, frequency_hz=frequency_hz)
                self._edit("Change port b", lambda old: DualPolarized.of(unpaired(old), second))
        self._forget()
        self.refresh()

    def refresh(self) -> None:
        array = self.document.design.array
        if array is self._shown:
            return
        self._shown, subarrays = array, array.subarrays
        sizes = block_sizes(array.elements)
        self._form.setRowVisible(self._blocks, sizes is not None)
        block = subarrays.block if subarrays else (1, 1)
        for axis, choice in enumerate((self.across, self.up) if sizes else ()):
            options = {size: str(size) for size in sizes[axis]} if sizes else {}
            choice.set_options(options if block else {None: "Listed", **options})
            choice.show_key(block and block[axis])
        self._form.setRowVisible(self._tilts, subarrays is not None)
        self.ungroup.setEnabled(subarrays is not None)
        if subarrays is not None:
            self.tilt.show_value(subarrays.tilt_deg)
            self.tilt.setSuffix(f"° in {subarrays.tilt_axis}")
            self.delays.setChecked(subarrays.delays)
        self.dual.setChecked(array.is_paired)
        self.dual.setVisible(array.editable is not None)
        self._form.setRowVisible(self.second, array.is_paired and array.patterns is not None)
        second = array.second if isinstance(array, DualPolarized) else None
        own = {"own": second.patterns.ports[0]} if second else {}
        self.second.set_options(own | {"turned": "Port a, turned 90°", "file": "From a file…"})
        self.second.show_key("own" if second else "turned")
