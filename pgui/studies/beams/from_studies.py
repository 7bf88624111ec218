"""A codebook's or a sweep's beams, for a list of named beams. Importing it loads no solver."""

from __future__ import annotations

from pgui.common import InputError
from pgui.studies.beams.named import BeamList, NamedBeam
from pgui.studies.saving.records import CodebookRecord, Record, SweepRecord
from pgui.studies.sweeping.quantities import QUANTITIES
from pgui.synthesis.beam import Beam


def _aim(beam: Beam) -> str:
    return f"{beam.center_deg:.4g}°" + f", {beam.elevation_deg:.4g}°" * (not beam.on_cut)


def beams_of(record: Record, into: BeamList) -> list[NamedBeam]:
    """Each is named after what sets it apart, and has its weights if they still fit the list."""
    if isinstance(record, CodebookRecord):
        return [into.adopted(f"Codebook {_aim(each.design.beam)}", each) for each in record.beams]
    if not isinstance(record, SweepRecord):
        raise InputError("Only a codebook or a sweep can be added to the beams.")
    swept = QUANTITIES[record.quantity]
    return [
        into.adopted(f"{swept.label} {getattr(each.design.beam, swept.field):g}{swept.unit}", each)
        for each in record.points
    ]
