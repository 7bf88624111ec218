"""Loading and saving the mask and the polygon of the open design."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from pgui.common import InputError
from pgui.design import Design
from pgui.formats import files
from pgui.formats.inputs.masks import LoadedMask, mask_csv, read_mask
from pgui.formats.inputs.polygons import polygon_csv, read_polygon
from pgui.synthesis.masking import corner_edits, own_mask, reshaping
from pgui.ui.files.table_dialog import TABLES, ask_table, show_notes
from pgui.ui.kit import dialogs
from pgui.ui.state.document import Document


def _with_mask(design: Design, loaded: LoadedMask) -> Design:
    if loaded.mask.axis == "elevation" and design.beam.on_cut:
        design = design.with_region("box")
    try:
        beam = corner_edits.checked(reshaping.with_mask(design.beam, loaded.mask))
        return replace(design, beam=beam)
    except InputError as error:
        raise loaded.placed(error) from None


def load_mask(window: QWidget, document: Document) -> None:
    title = "Load a mask"
    if (path := dialogs.ask_open(window, title, TABLES)) is None:
        return
    with dialogs.reporting(window, title):
        if loaded := ask_table(window, title, partial(read_mask, path)):
            design = _with_mask(document.design, loaded)
            document.edit(title, lambda _: design)
            show_notes(window, title, loaded.notes)


def save_mask(window: QWidget, document: Document, transition_deg: tuple[float, float]) -> None:
    """``transition_deg`` is where the dSLL begins below and above a beam on a cut."""
    title = "Save the mask"
    with dialogs.reporting(window, title):
        beam, has_envelope = document.design.beam, document.design.off_axis is not None
        mask, notes = own_mask.mask_for_file(beam, transition_deg, has_envelope)
        if path := dialogs.ask_save(window, title, "mask.csv"):
            files.write_bytes(path, mask_csv(mask))
            show_notes(window, title, notes)


def load_polygon(window: QWidget, document: Document) -> None:
    title = "Load a polygon"
    if (path := dialogs.ask_open(window, title, TABLES)) is None:
        return
    with dialogs.reporting(window, title):
        design = document.design.with_region("polygon")
        if loaded := ask_table(
            window,
            title,
            partial(read_polygon, path, design.phi_deg, whole_sphere=design.beam.whole_sphere),
        ):
            beam = corner_edits.checked(replace(design.beam, corners_deg=loaded.corners_deg))
            document.edit(title, lambda _: replace(design, beam=beam))
            show_notes(window, title, loaded.notes)


def save_polygon(window: QWidget, document: Document) -> None:
    title = "Save the polygon"
    if path := dialogs.ask_save(window, title, "polygon.csv"):
        with dialogs.reporting(window, title):
            files.write_bytes(path, polygon_csv(document.design.beam.corners_deg))
