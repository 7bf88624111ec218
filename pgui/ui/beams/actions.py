"""What can be done to the list of beams, from the menus and from its table."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from pgui.formats import files
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document

_TABLES = "Tables (*.csv *.xlsx *.txt *.tab)"
_CSV = "CSV (*.csv)"


class BeamActions:
    """Most act on the beams that are picked in the table. ``tell`` gets a line on what was done."""

    def __init__(self, window: QWidget, document: Document, tell: Callable[[str], object]) -> None:
        self._window, self._document, self._tell = window, document, tell

    def _add(self, label: str, make: Callable[[BeamList], Iterable[NamedBeam]], at: int) -> None:
        """The first of the new beams is selected."""
        self._document.edit_beams(label, lambda beams: beams.adding(make(beams), at).selecting(at))

    @property
    def _count(self) -> int:
        return len(self._document.state.beam_list)

    def add(self) -> None:
        """A new beam at the end, which starts from the selected beam's request."""
        name = f"Beam {self._count + 1}"
        self._add("Add a beam", lambda beams: [NamedBeam(name, beams.common_design)], self._count)

    def duplicate(self) -> None:
        places = self._document.picked_places
        self._add("Duplicate", lambda beams: [beams[i] for i in places], places[-1] + 1)

    def add_study(self, kind: str) -> None:
        """The beams of the design's "codebook" or "sweep", with their weights."""
        from pgui.studies.beams.from_studies import beams_of

        if (record := self._document.studies.records.get(kind)) is None:
            self._document.refused.emit(f"There is no {kind} yet. Run one under Studies.")
        else:
            self._add(f"Add the {kind}", lambda beams: beams_of(record, beams), self._count)

    def delete(self) -> None:
        places = set(self._document.picked_places)
        self._document.edit_beams("Delete", lambda beams: beams.without(places))

    def move(self, by: int) -> None:
        """The picked beams, a place up for -1 or down for 1."""
        places, order = self._document.picked_places, list(range(self._count))
        if places[0] + by >= 0 and places[-1] + by < len(order):
            for place in places[::-by]:
                order[place], order[place + by] = order[place + by], order[place]
            self._document.edit_beams("Reorder", lambda beams: beams.reordered(order))

    def lock(self, places: Iterable[int], locked: bool) -> None:
        solved = self._document.results.with_weights

        def change(beams: BeamList) -> BeamList:
            changed = {i: solved(beams[i]) if locked else beams[i] for i in places}
            return beams.replacing({i: beam.with_lock(locked) for i, beam in changed.items()})

        self._document.edit_beams("Lock" if locked else "Unlock", change)

    def take(self, label: str, loaded: BeamList) -> None:
        """A table's beams, in place of the list or after it, as the user chooses."""
        answer: str | None = "Replace"
        if count := len(self._document.beams):
            question = (
                f"Should these {len(loaded)} beams replace the design's {count}, or follow them?"
            )
            answer = dialogs.choose(self._window, label, question, "Replace", "Add")
        if answer == "Replace":
            self._document.edit_beams(label, lambda _: loaded)
        elif answer == "Add":
            new = [replace(beam, locked=False, kept=None) for beam in loaded]
            self._add(label, lambda _: new, count)

    def load_table(self) -> None:
        from pgui.formats.beam_tables.reader import read_beams
        from pgui.ui.files.table_dialog import ask_table, show_notes

        title, beams = "Load a table of beams", self._document.state.beam_list
        if path := dialogs.ask_open(self._window, title, _TABLES):
            with dialogs.reporting(self._window, title):
                if loaded := ask_table(self._window, title, lambda c: read_beams(path, beams, c)):
                    self.take(title, loaded.beams)
                    show_notes(self._window, title, loaded.notes)

    def paste_table(self, text: str) -> None:
        """A table with its header, which is read as a file is."""
        from pgui.formats.beam_tables.reader import pasted_beams
        from pgui.ui.files.table_dialog import ask_table, show_notes

        title, beams = "Paste a table of beams", self._document.state.beam_list
        with dialogs.reporting(self._window, title):
            if loaded := ask_table(self._window, title, lambda c: pasted_beams(text, beams, c)):
                self.take(title, loaded.beams)
                show_notes(self._window, title, loaded.notes)

    def save_table(self) -> None:
        from pgui.formats.beam_tables.writer import table_bytes

        title = "Save the table of beams"
        if path := dialogs.ask_save(self._window, title, "beams.csv", f"{_CSV};;Excel (*.xlsx)"):
            with dialogs.reporting(self._window, title):
                files.write_bytes(path, table_bytes(self._document.state.beam_list, path))
                self._tell(f"Wrote {path}")

    @property
    def additions(self) -> dict[str, Callable[[], None]]:
        """The ways to add beams, by their entries in a menu."""
        return {
            "A new beam": self.add,
            "The codebook's beams": lambda: self.add_study("codebook"),
            "The sweep's beams": lambda: self.add_study("sweep"),
        }
