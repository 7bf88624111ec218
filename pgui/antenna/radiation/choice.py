"""Which kind of ``PortFields`` each kind of array has."""

from __future__ import annotations

from pgui.antenna.arrays import AnyArray, Array, DualPolarized, ImportedArray, Subarrays
from pgui.antenna.elements import Cosine, Isotropic, Patch, Tabulated
from pgui.antenna.patterns import PatternSet
from pgui.antenna.polarization import TOTAL
from pgui.antenna.radiation.direct import ModelledFields, SampledFields
from pgui.antenna.radiation.grouped import GroupedFields
from pgui.antenna.radiation.paired import IdealPairFields, PairedFields
from pgui.antenna.radiation.port_fields import PortFields
from pgui.antenna.radiation.turned import TurnedFields
from pgui.common import InputError


def _check_turnable(array: Array, patterns: PatternSet) -> None:
    """Refuse an element from a file whose data does not tell its field once it is turned."""
    if not patterns.is_vector and patterns.polarizations != (TOTAL,):
        raise InputError(
            "An element that is turned or rolled needs both field components with their phases, "
            "as its polarization turns with it. Export re and im of rETheta and rEPhi."
        )
    if not patterns.grid.covers_up_to(180 if array.has_turned_elements else 90):
        needed = "whole sphere" if array.has_turned_elements else "whole front hemisphere"
        raise InputError(
            f"An element that is turned or rolled needs its pattern over the {needed}, and this "
            f"one covers {patterns.grid}. Export the sphere."
        )


def _element_fields(array: Array, radiates: str | None) -> PortFields:
    element, rotations = array.element, array.rotations
    upright: PortFields
    if isinstance(element, Tabulated):
        upright = SampledFields.of_element(array, element)
    else:
        upright = ModelledFields(array, element)
    # A scalar element that is the same all round its axis does not change with its roll.
    is_unchanged = isinstance(element, Isotropic) or (
        isinstance(element, Cosine) and not array.has_turned_elements
    )
    if rotations is None or (is_unchanged and radiates is None):
        return upright
    if array.patterns is not None:
        _check_turnable(array, array.patterns)
    ends_at_horizon = array.has_turned_elements and isinstance(element, Cosine | Patch)
    return TurnedFields(upright, rotations[array.active], ends_at_horizon, radiates)


def fields_of(array: AnyArray, radiates: str | None = None) -> PortFields:
    """The fields of the ports that are on.

    ``radiates`` is the Ludwig-3 polarization of a scalar element that is turned in a pair.
    """
    match array:
        case DualPolarized(single=single, other=None):
            if array.editable is not None and array.editable.rotations is not None:
                return PairedFields(fields_of(single, "x"), fields_of(single, "y"))
            return IdealPairFields(fields_of(single))
        case DualPolarized(single=single, other=other):
            assert other is not None
            return PairedFields(fields_of(single), fields_of(other))
        case Subarrays(elements=elements):
            return GroupedFields(array, fields_of(elements, radiates))
        case ImportedArray():
            return SampledFields.of_ports(array)
        case Array():
            return _element_fields(array, radiates)
