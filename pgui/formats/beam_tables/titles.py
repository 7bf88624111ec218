"""Which title names which column of a table of beams, and what is asked about the others."""

from __future__ import annotations

import re

from pgui.formats.beam_tables.columns import COLUMNS, Column
from pgui.formats.beam_tables.rows import NAME
from pgui.formats.tables.cells import looks_numeric, parse_switch
from pgui.formats.tables.columns import (
    Columns,
    Layout,
)
from pgui.formats.tables.quantities import Quantity
from pgui.formats.units import ANGLE_UNITS, FREQUENCY_UNITS

UNITS = {"°": ANGLE_UNITS, "dB": ("dB",), "dBi": ("dB",), "dBm": ("dB",), "dB/K": ("dB",)}


def _quantity(column: Column) -> Quantity:
    """Named as its flag is, for ``--columns``. Its key and its label are spellings too."""
    name = re.sub(r"_(deg|db[im]?|km|hz)$", "", column.key)
    label = "_".join(re.findall(r"\w+", column.label.casefold()))
    units = UNITS.get(column.unit, ())
    spellings = f"{name} {label} {column.spellings}" + f" {column.key}" * (not units)
    if column.key == "corners_deg":  # which holds text, but whose key names a unit
        units = ANGLE_UNITS
    return Quantity(name, spellings, units, exact=True, qualifiers=column.qualifiers)


QUANTITIES = {key: _quantity(column) for key, column in COLUMNS.items()}
BEAM_NAME = Quantity(NAME, "name beam_name label beam_label", exact=True)
BEAM_NUMBER = Quantity("beam", "beam beams id no number index idx nr", exact=True)
_ALONG = "azimuth az angle theta sector beam"
FROM = Quantity("from", "from start left az_min min_azimuth", ANGLE_UNITS, qualifiers=_ALONG)
TO = Quantity("to", "to stop end right az_max max_azimuth", ANGLE_UNITS, qualifiers=_ALONG)


def _band_end(name: str, ends: str) -> Quantity:
    kinds = "f", "freq", "frequency", "band"
    spellings = [f"{kind}_{end} f{end}" for kind in kinds for end in ends.split()]
    return Quantity(name, " ".join(spellings), FREQUENCY_UNITS, exact=True)


BAND_LOW = _band_end("band_low", "low lo lower min start from")
BAND_HIGH = _band_end("band_high", "high hi upper max stop end to")
_OTHER = Quantity("other", "", exact=True)
"""Stands for the columns that are not read: ``other=none`` says that none of them is a request."""
_OUTCOMES = re.compile(r"achieved|obtained|osll|margin|status|verdict|comment|remark|notes?\b")
_SWITCHES = re.compile(r"(enabled?|active|used?|in use|included?|on|status|state)\b")
_LIKE_REQUEST = re.compile(
    r"(?<![a-z])(db[a-z]?|deg(rees?)?|rad|[kmg]?hz|tilt|limit|level|gain|angle|width|null|sll)"
    r"(?![a-z])|°|differen|delta"
)
LAYOUT = Layout(
    (BEAM_NAME, BEAM_NUMBER, *QUANTITIES.values(), FROM, TO, BAND_LOW, BAND_HIGH, _OTHER),
    lambda found: bool(found - {BEAM_NAME.name, BEAM_NUMBER.name}),
    "a beam's name, center_deg, beamwidth_deg, sll_db or another of its settings",
    totals=False,
)


def ask_about_unread(columns: Columns) -> None:
    """A limit or an angle that was passed over would give a plausible wrong beam."""
    for place in columns.unread:
        title, texts = columns.table.title(place), columns.table.texts(place)
        if not any(texts):
            continue
        any_off = any(parse_switch(text) is False for text in texts)
        if any_off and _SWITCHES.match(title.casefold()) and not columns.chosen(_OTHER):
            columns.ask(
                f": the column {title} switches rows off, but every row would be a beam. Remove "
                "those rows, or load them all with other=none (--columns).",
                _OTHER,
            )
        is_outcome = _OUTCOMES.search(title.casefold())
        in_cells = any(
            looks_numeric(text) and _LIKE_REQUEST.search(text.casefold()) for text in texts
        ) or {"difference", "diff", "delta", "δ"} & {text.casefold() for text in texts}
        in_title = any(map(looks_numeric, texts)) and _LIKE_REQUEST.search(title.casefold())
        if (in_cells or in_title) and not is_outcome and not columns.chosen(_OTHER):
            columns.ask(
                f": the column {title} may be part of the request. Say which setting it is, or "
                "with other=none that no other column is one (--columns).",
                _OTHER,
            )
        columns.notes.append(f"{columns.source}: the column {title} is not read.")
