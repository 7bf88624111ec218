"""The beams that one layout must serve, and each of them on another layout.

Importing it loads no solver.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

from pgui.antenna.arrays import AnyArray
from pgui.common import InputError
from pgui.design import Design
from pgui.studies.beams.named import FIRST_NAME, BeamList
from pgui.studies.layouts.request import LayoutRequest


def on_layout(design: Design, array: AnyArray) -> Design:
    """The design on another layout of its elements, with its beam in the same directions.

    What was measured port by port stays only while no element has moved.
    """
    changed = design.with_array(array)
    if array.elements.positions_wl != design.array.elements.positions_wl:
        changed = replace(changed, hardware=design.hardware.for_other_ports())
    if changed.phi_deg != design.phi_deg:  # the default cut follows the array's long axis
        changed = replace(changed, cut_phi_deg=design.phi_deg)
    return changed


def beams_on_layout(beams: BeamList, array: AnyArray) -> BeamList:
    """Every beam of the list on another layout, with no weights."""
    moved = (
        replace(beam, design=on_layout(beam.design, array), kept=None, locked=False)
        for beam in beams
    )
    return replace(beams, beams=tuple(moved))


def _angles(scanned_deg: Sequence[float], own_deg: float) -> list[float]:
    """The scan angles, with the beam's own angle first if it lies within them."""
    is_within = not scanned_deg or min(scanned_deg) <= own_deg <= max(scanned_deg)
    return list(dict.fromkeys([own_deg] * is_within + list(scanned_deg)))


@dataclass(frozen=True, eq=False)
class Specification:
    """``designs`` share one array, and each has one of ``names``.

    ``main`` is the place of the one whose weights are shown and written.
    """

    names: tuple[str, ...]
    designs: tuple[Design, ...]
    main: int = 0

    def __post_init__(self) -> None:
        if len(self.names) != len(self.designs) or not 0 <= self.main < len(self.designs):
            raise ValueError("a layout study's beams do not match their names")

    @classmethod
    def of(cls, beams: Design | BeamList, request: LayoutRequest) -> Self:
        """One beam or a whole list. With a scan range, the selected beam at each angle."""
        if request.is_scanned:
            return cls._scanned(
                beams if isinstance(beams, Design) else beams.current.design, request
            )
        if isinstance(beams, Design):
            return cls((FIRST_NAME,), (beams,))
        for beam in beams:
            if beam.locked:
                raise InputError(
                    f"Beam “{beam.name}” is locked, and another layout needs other weights. "
                    "Unlock it first."
                )
        return cls(tuple(beams.names), tuple(beam.design for beam in beams), beams.selected)

    @classmethod
    def _scanned(cls, design: Design, request: LayoutRequest) -> Self:
        azimuths = _angles(request.scan_deg, design.beam.center_deg)
        elevations = _angles(request.scan_elevation_deg, design.beam.elevation_deg)
        names, designs = [], []
        for azimuth, elevation in product(azimuths, elevations):
            names.append(f"{azimuth:g}°" + f", el {elevation:g}°" * (len(elevations) > 1))
            try:
                designs.append(design.with_beam(center_deg=azimuth, elevation_deg=elevation))
            except InputError as error:
                raise InputError(f"Scanned to {names[-1]}: {error}") from None
        return cls(tuple(names), tuple(designs))

    @property
    def design(self) -> Design:
        return self.designs[self.main]

    @property
    def array(self) -> AnyArray:
        return self.design.array

    @property
    def sets_a_size(self) -> bool:
        """Whether any beam asks for something that too small an array cannot give.

        A dSLL alone does not: an automatic transition widens until any array meets it.
        """
        return any(map(_sets_a_size, self.designs))


def _sets_a_size(design: Design) -> bool:
    beam = design.beam
    levels = [design.required_g0_dbi, design.required_eirp_dbm]
    levels += [design.noise.required_g_over_t_db] if design.noise else []
    has_skirt = beam.sll_db is not None and beam.transition_deg is not None
    has_ceiling = beam.mask is not None or design.off_axis is not None
    return has_skirt or has_ceiling or any(level is not None for level in levels)
