"""From the cells of one row to a beam. Files and the window's table both come through here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pgui.common import InputError
from pgui.design import Design
from pgui.formats.beam_tables.cells import NONE_WORDS, Files, Measurement
from pgui.formats.beam_tables.columns import AS_SAVED, COLUMNS, Column
from pgui.studies.beams import settings
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.synthesis.regions.kinds import REGIONS

NAME = "name"
"""The key of the one column that is no setting."""


def _value(column: Column, text: str, design: Design, files: Files, saved: Design | None) -> Any:
    cell = column.cell
    if text.casefold() in NONE_WORDS and cell.may_be_empty:
        return cell.empty
    if isinstance(cell, Measurement) and text.casefold() == AS_SAVED:
        if saved is None:
            raise InputError("the design has no beam of this name to take it from. Name its file.")
        return column.value_in(saved)
    value = cell.value(text, design, files)
    if column.setting == "sll_db" and value > 0:
        raise InputError(f"it is relative to G0. For {value:g} dB under G0, write -{value:g}.")
    return value


def _in_region(design: Design, changes: dict[str, Any]) -> Design:
    """In the region that the row asks for, without what belonged to the design's own region."""
    if changes.get("corners_deg"):
        changes.setdefault("region", "polygon")
    region = changes.get("region", design.beam.region)
    if region == "polygon" and not changes.get("corners_deg", design.beam.corners_deg):
        raise InputError("A polygon needs its corners, or their file, in the column Polygon.")
    if changes.get("height_deg") is not None and not REGIONS[region].has_height:
        raise InputError(f"Only a box has a height, and this beam's region is {region}.")
    return design if region == "polygon" else design.with_region(region)


def _with_parts(design: Design, changes: dict[str, Any], parts: Mapping[Column, Any]) -> None:
    for column, value in parts.items():
        whole = changes.get(column.setting, settings.setting(design, column.setting))
        if whole is not None:
            changes[column.setting] = replace(whole, **{column.part: value})
        elif value is not None:
            needed = COLUMNS[column.setting].label
            raise InputError(f"{column.label} needs the column {needed}, or the design's own.")


def design_with_cells(
    design: Design, texts: Mapping[str, str], files: Files, saved: Design | None = None
) -> Design:
    """The design with what these cells ask for, by their columns' keys. Empty ones change nothing.

    ``saved`` is the request that the beam had before, if it is not a new one.
    """
    changes: dict[str, Any] = {}
    parts: dict[Column, Any] = {}
    for key in sorted(texts.keys() - {NAME}, key=lambda key: key != "cut_phi_deg"):
        column, text = COLUMNS[key], " ".join(texts[key].split())
        if not text:
            continue
        try:
            value = _value(column, text, design, files, saved)
        except InputError as error:
            raise InputError(f"{column.label}: {error}") from None
        if column.part:
            parts[column] = value
        else:
            changes[column.setting] = value
        if key == "cut_phi_deg":  # first, since a polygon's file is read along the cut
            design = replace(design, cut_phi_deg=value)
    _with_parts(design, changes, parts)
    return settings.with_settings(_in_region(design, changes), changes)


def beam_with_cells(
    beams: BeamList, beam: NamedBeam, texts: Mapping[str, str], files: Files
) -> NamedBeam:
    """A beam of this list after an edit of its cells.

    A common setting becomes the beam's own once it differs from the design's. An empty cell gives
    it back to the design, and clears any other setting that can be cleared.
    """
    texts, own = dict(texts), set(beam.own)
    common = {}
    for key, text in texts.items():
        if key == NAME or text.strip():
            continue
        column = COLUMNS[key]
        if column.setting in own:
            common[column.setting] = beams.common_value(column.setting)
            own.discard(column.setting)
        elif column.setting not in settings.COMMON and column.cell.may_be_empty:
            texts[key] = NONE_WORDS[0]
    design = settings.with_settings(beam.design, common)
    edited = design_with_cells(design, texts, files, beam.design)
    own |= settings.differing(design, edited, settings.COMMON).keys()
    return replace(beam.with_design(edited), name=texts.get(NAME, beam.name), own=tuple(own))
