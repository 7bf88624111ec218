"""A complex number for each row, in whichever form its table gives it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, Real
from pgui.formats.tables.cells import parse_complex
from pgui.formats.tables.columns import Columns
from pgui.formats.tables.quantities import (
    AMPLITUDE,
    ATTENUATION,
    GAIN,
    IMAG,
    PHASE,
    POWER,
    REAL,
    Quantity,
)

COMPLEX = Quantity(
    "complex", "complex w wn weight weights excitation coefficient coeff s21 response", exact=True
)
_BYSTANDERS = {"x", "y", "z", "row", "col", "column", "freq", "frequency", "temp", "enabled"}
"""Words in the titles of numbers that are surely no size and no phase."""
_AGREE_OF_ITSELF, _AGREE_OF_LARGEST = 0.02, 0.008
"""Two forms of one number may differ by this much, as after rounding in a spreadsheet."""


@dataclass(frozen=True)
class Factors:
    """The columns for a size and a phase, or real and imaginary parts, or complex cells."""

    size: Quantity
    phase: Quantity

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return (self.size, self.phase, REAL, IMAG, ATTENUATION, POWER, COMPLEX)

    def suffices(self, found: set[str]) -> bool:
        singles = (self.size, self.phase, ATTENUATION, POWER, COMPLEX)
        return {"real", "imag"} <= found or any(each.name in found for each in singles)

    def _sizes(self, columns: Columns) -> dict[str, Real]:
        """By the first of size, power and attenuation: the others are often on other scales."""
        kinds = [q for q in (self.size, POWER, ATTENUATION) if q in columns]
        kinds = [q for q in kinds if columns.chosen(q)] or kinds
        varied = [q for q in kinds if len(set(columns.table.texts(columns.places[q.name][0]))) > 1]
        if varied and varied[0] is not kinds[0]:
            same, other = (columns.table.title(columns.place(q)) for q in (kinds[0], varied[0]))
            columns.ask(f": {same} is constant, but {other} is not. Choose one (--columns).")
        for quantity in kinds[:1]:
            if quantity is ATTENUATION:
                return {"attenuation": columns.attenuated(quantity)}
            places = columns.forms(quantity)
            return {columns.table.title(n): columns.amplitudes(quantity, n) for n in places}
        return {}

    def _cells(self, columns: Columns) -> tuple[dict[str, Complex], dict[str, Real]]:
        """A column such as "weight" holds complex numbers, or else sizes: (complex, sizes)."""
        if COMPLEX not in columns:
            return {}, {}
        place = columns.place(COMPLEX)
        values = np.array(columns.table.parsed(place, parse_complex, "a complex number"))
        title = columns.table.title(place)
        # Both signs with no phase are those of a real taper, unless they are large enough for dB.
        signed = -1 <= values.real.min() < 0 < values.real.max() and self.phase not in columns
        if values.imag.any():
            return {title: values}, {}
        if signed and "dB" not in columns.choices.units:
            columns.notes.append(
                f"{columns.source} has no phase, so a negative {title} is taken as 180°, and the "
                "others as 0°."
            )
            return {title: values}, {}
        return {}, {title: columns.amplitudes(self.size, place)}

    def _assume(self, columns: Columns, quantity: Quantity, assumed: str, quiet: bool) -> None:
        """A form may be missing, unless a column that was not understood may be it."""
        if columns.chosen(quantity):
            return
        keys = columns.table.keys
        if unknown := [
            n for n in columns.unread_numbers if _BYSTANDERS.isdisjoint(keys[n].split("_"))
        ]:
            columns.ask(
                f" has no column for {quantity.name}. Is it {columns.table.title(unknown[0])}? "
                f"Say which it is, or that there is none (--columns {quantity.name}=none).",
                quantity,
            )
        if not quiet:
            columns.notes.append(f"{columns.source} has no {quantity.name}, so {assumed}.")

    def read(self, columns: Columns, quiet: bool = False) -> Complex:
        """Where a table gives several forms, all must agree.

        With ``quiet``, a missing size or phase is ordinary, and gets no note.
        """
        table = columns.table
        places = columns.places.get(self.phase.name, [])
        if places and not any(any(table.texts(place)) for place in places):  # never filled in
            del columns.places[self.phase.name]
        forms, sizes = self._cells(columns)
        if REAL in columns and IMAG in columns:
            real, imag = (table.numbers(columns.place(part)) for part in (REAL, IMAG))
            forms = {"real and imag": real + 1j * imag} | forms
        elif REAL in columns and not columns.chosen(REAL):  # a lone i rather counts the rows
            del columns.places[REAL.name]
        sizes = self._sizes(columns) or sizes
        turns = {
            table.title(place): np.exp(1j * np.radians(columns.degrees(self.phase, place)))
            for place in (columns.forms(self.phase) if self.phase in columns else ())
        }
        whole = next(iter(forms.values()), None)
        if whole is None and not turns:
            if IMAG in columns:
                columns.ask(" has an imaginary part and no real one. Say which it is (--columns).")
            self._assume(columns, self.phase, "all phases are taken as 0°", quiet)
        if whole is None and not sizes:
            self._assume(columns, self.size, "all amplitudes are taken as equal", quiet)
        whole = np.ones(len(table.rows), complex) if whole is None else whole
        for size_name, size in (sizes or {"": np.abs(whole)}).items():
            for turn_name, turn in (turns or {"": np.exp(1j * np.angle(whole))}).items():
                forms[" and ".join(filter(None, (size_name, turn_name)))] = size * turn
        return _agreed(columns, forms)


def _agreed(columns: Columns, forms: dict[str, Complex]) -> Complex:
    (first, values), *others = forms.items()
    allowed = _AGREE_OF_ITSELF * np.abs(values) + _AGREE_OF_LARGEST * np.abs(values).max()
    for name, other in others:
        if (apart := np.abs(other - values) > allowed).any():
            raise InputError(
                f"{columns.source}, line {columns.table.lines[int(apart.argmax())]}: {first} "
                f"disagree with {name}. If you edited some of these columns, delete the others."
            )
    return values


WEIGHT = Factors(AMPLITUDE, PHASE)
RESPONSE = Factors(GAIN, replace(PHASE, spellings=f"{PHASE.spellings} phase_error"))
"""What a channel was measured to do to a signal."""
