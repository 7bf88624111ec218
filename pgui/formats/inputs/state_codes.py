"""What selects each row of a table of states: a code, or a control voltage, of either part."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, InputError, Ints, decibels
from pgui.formats.tables.cells import parse_number, parse_switch
from pgui.formats.tables.columns import Columns
from pgui.formats.tables.factors import RESPONSE
from pgui.formats.tables.quantities import Quantity, naming
from pgui.hardware.measured import MAX_CODE

AMPLITUDE_WORDS = (
    "amplitude", "amp", "gain", "attenuator", "attenuation", "atten", "attn", "att", "vga", "dsa",
)  # fmt: skip
PHASE_WORDS = ("phase", "shifter", "ps", "ph", "dps")
_CODE_WORDS = ("code", "state", "word", "setting", "index")


def _code_column(name: str, parts: tuple[str, ...]) -> Quantity:
    return Quantity(name, " ".join(f"{part}_{code}" for part in parts for code in _CODE_WORDS))


_AMPLITUDE_CODE = _code_column("amplitude_code", AMPLITUDE_WORDS)
_PHASE_CODE = _code_column("phase_code", PHASE_WORDS)
_CODE = Quantity("code", " ".join((*_CODE_WORDS, "register")), qualifiers="dec hex bin binary")
_PART = Quantity("part", "part kind type component control stage table", exact=True)
_SWITCH = Quantity(
    "attenuator",
    "attenuator attenuator_bit step_attenuator rx_attenuator tx_attenuator",
    exact=True,
)
_VOLTS = ("V", "mV")
_VOLTAGE_WORDS = ("voltage", "volts", "bias", "vctrl")


def _voltage_column(name: str, parts: tuple[str, ...]) -> Quantity:
    spellings = " ".join(f"{part}_{word}" for part in parts for word in _VOLTAGE_WORDS)
    return Quantity(name, spellings, _VOLTS, qualifiers="control ctrl tuning")


_AMPLITUDE_VOLTAGE = _voltage_column("amplitude_voltage", AMPLITUDE_WORDS)
_PHASE_VOLTAGE = _voltage_column("phase_voltage", PHASE_WORDS)
_VOLTAGE = Quantity(
    "voltage",
    "voltage volts bias vctrl vctl vc vtune vt vbias vcontrol v_ctrl v_tune v_bias "
    "control_voltage ctrl_voltage tuning_voltage bias_voltage dac_voltage varactor_voltage",
    _VOLTS,
    qualifiers="control ctrl tuning dc",
)
_AMPLITUDE, _PHASE = (_AMPLITUDE_CODE, _AMPLITUDE_VOLTAGE), (_PHASE_CODE, _PHASE_VOLTAGE)
_EITHER = (_CODE, _VOLTAGE)
SELECTORS = (*_AMPLITUDE, *_PHASE, *_EITHER)
QUANTITIES = (*SELECTORS, _PART, _SWITCH)
NO_CODE = -1
SWITCHED = MAX_CODE + 1
"""Added to a code while reading, where the step attenuator is switched in."""
_FEWEST_BIT_ROWS = 4
"""So many codes such as 0, 1, 10 and 11 are binary. Fewer may be decimal by chance."""
_SHIFTER_SPREAD, _ATTENUATOR_SPREAD = 0.3, 0.7
"""The mean of e^{j phase} is shorter than the first for a phase shifter, which goes all round, and
longer than the second for an attenuator."""
_SHIFTER_RIPPLE_DB, _LEAST_RANGE_DB = 6, 3
"""A phase shifter's gain varies by less than the first, and an attenuator's by over the second."""


@dataclass(frozen=True, eq=False)
class Selection:
    """Each row's code (M,) for one part. Codes that only count control voltages index ``volts``."""

    codes: Ints
    volts: tuple[float, ...] = ()

    def only(self, rows: np.ndarray) -> Selection:
        """With no code in the other rows."""
        return Selection(np.where(rows, self.codes, NO_CODE), self.volts)


def _parse_code(cell: str) -> int | None:
    if cell in ("", "-"):
        return NO_CODE
    if re.fullmatch(r"0x[0-9a-f]{1,8}|0b[01]{1,32}", cell, re.IGNORECASE):
        return int(cell, 0)
    value = parse_number(cell)
    return int(value) if value is not None and 0 <= value <= MAX_CODE and value % 1 == 0 else None


def _base_prefix(columns: Columns, place: int) -> str:
    """0x or 0b where the title says so, or where all codes are written in 0 and 1."""
    title, cells = (
        columns.table.titles[place].casefold(),
        set(columns.table.texts(place)) - {"", "-"},
    )
    if re.search(r"(?<![a-z])hex", title):
        return "0x"
    are_bits = all(set(cell) <= {"0", "1"} for cell in cells) and len(cells) >= _FEWEST_BIT_ROWS
    return "0b" if are_bits or re.search(r"(?<![a-z])bin", title) else ""


def _codes(columns: Columns, quantity: Quantity) -> Ints:
    place = columns.place(quantity)
    prefix = _base_prefix(columns, place)

    def parse(cell: str) -> int | None:
        is_bare = re.fullmatch(r"[0-9a-f]+", cell, re.IGNORECASE) and not (
            prefix == "0b" and cell.lower().startswith(prefix)
        )
        return _parse_code(prefix + cell if is_bare else cell)

    return np.array(columns.table.parsed(place, parse, "a whole number from 0"))


def settle_bare_voltage(columns: Columns) -> None:
    """Beside a code and no other level, a column Voltage is what was measured, not the control."""
    has_code = any(quantity in columns for quantity in (_CODE, _AMPLITUDE_CODE, _PHASE_CODE))
    has_level = any(q in columns for q in RESPONSE.quantities if q is not RESPONSE.phase)
    if has_code and not has_level and _VOLTAGE in columns and not columns.chosen(_VOLTAGE):
        place = columns.place(_VOLTAGE)
        if naming(columns.table.titles[place], RESPONSE.size).rank:
            columns.places[RESPONSE.size.name] = columns.places.pop(_VOLTAGE.name)


def _is_blank(cell: str) -> bool:
    return cell in ("", "-")


def _holds_volts(columns: Columns, quantity: Quantity) -> bool:
    """A column that the user has chosen as the code may be titled as a voltage."""
    title = columns.table.titles[columns.place(quantity)]
    return bool(quantity.units or re.search(r"volt|[\[(]m?V[\])]", title, re.IGNORECASE))


def _selection(columns: Columns, kinds: tuple[Quantity, ...]) -> Selection:
    """From the first of these columns that the table has: a code comes before a voltage."""
    present = [quantity for quantity in kinds if quantity in columns]
    if not present:
        return Selection(np.full(len(columns.table.rows), NO_CODE))
    quantity = next(filter(columns.chosen, present), present[0])
    if not _holds_volts(columns, quantity):
        return Selection(_codes(columns, quantity))
    values, unit = columns.values(_VOLTAGE, columns.place(quantity), np.nan, _is_blank)
    values = values * (1e-3 if unit == "mV" else 1)
    volts = np.unique(values[~np.isnan(values)])
    codes = np.where(np.isnan(values), NO_CODE, np.searchsorted(volts, values))
    return Selection(codes, tuple(volts.round(12).tolist()))


def names_shifter(cell: str) -> bool | None:
    words = set(re.findall(r"[a-z]+", cell.lower()))
    shifter, attenuator = bool(words & {*PHASE_WORDS}), bool(words & {*AMPLITUDE_WORDS})
    return shifter if shifter != attenuator else None


def _looks_like_shifter(columns: Columns, values: Complex, ports: Ints) -> bool:
    first = values[ports == ports[0]]
    spread = abs(np.exp(1j * np.angle(first)).mean())
    span_db = np.ptp(decibels(np.abs(first) ** 2))
    shifter = spread < _SHIFTER_SPREAD and span_db < _SHIFTER_RIPPLE_DB
    if not shifter and not (spread > _ATTENUATOR_SPREAD and span_db > _LEAST_RANGE_DB):
        columns.ask(
            ": are these an attenuator's codes or a phase shifter's? Name the column "
            "amplitude_code or phase_code, or choose it as one of them (--columns)."
        )
    part = "a phase shifter" if shifter else "an attenuator"
    columns.notes.append(f"{columns.source} names no part, and by its values is taken as {part}.")
    return bool(shifter)


def selections(columns: Columns, values: Complex, ports: Ints) -> tuple[Selection, Selection]:
    """What sets the attenuator and the phase shifter in each row. A row may lack one of them."""
    amplitude, phase = _selection(columns, _AMPLITUDE), _selection(columns, _PHASE)
    if not any(quantity in columns for quantity in (*_AMPLITUDE, *_PHASE)):
        either = _selection(columns, _EITHER)
        if _PART in columns:
            shifter = np.array(
                columns.table.parsed(columns.place(_PART), names_shifter, "attenuator or phase")
            )
        else:
            shifter = np.array(_looks_like_shifter(columns, values, ports))
        amplitude, phase = either.only(~shifter), either.only(shifter)
    if (neither := (amplitude.codes == NO_CODE) & (phase.codes == NO_CODE)).any():
        line = columns.table.lines[neither.argmax()]
        raise InputError(f"{columns.source}, line {line}: the row has no code.")
    if _SWITCH in columns and (rows := np.flatnonzero(amplitude.codes != NO_CODE)).size:
        switched = columns.table.only(rows).parsed(columns.place(_SWITCH), parse_switch, "1 or 0")
        amplitude.codes[rows] += SWITCHED * np.array(switched)
    return amplitude, phase
