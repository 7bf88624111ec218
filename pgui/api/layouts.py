"""The inverse questions: the smallest array for a specification, and the lowest dSLL for a G0."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from pgui.common import InputError, finish
from pgui.design import Design
from pgui.result import Result
from pgui.studies.beams.named import BeamList
from pgui.studies.layouts.request import LayoutRequest

if TYPE_CHECKING:
    from pgui.studies.layouts.study import LayoutStudy


def layout(
    beams: Design | BeamList | Mapping[str, Design],
    by: str,
    *,
    count: int | None = None,
    min_spacing_wl: float | None = None,
    max_spacing_wl: float | None = None,
    max_aperture_wl: float | tuple[float, float] | None = None,
    aperture_shape: str | None = None,
    symmetric: bool = False,
    pinned: Iterable[str | int] = (),
    pinned_off: Iterable[str | int] = (),
    scan_deg: Iterable[float] = (),
    scan_elevation_deg: Iterable[float] = (),
) -> LayoutStudy:
    """The fewest elements that meet every requirement, or the best layout of a given number.

    The study's ``points`` are the layouts, each with its ``array`` and the ``results`` of the usual
    solve. ``best`` is the one that was sought, or None if no layout meets the requirements.

    Args:
        beams: One design, or named beams on one array, all of which the layout must serve.
        by: "size" for the smallest line or lattice, "thinning" to switch ports off, or
            "positions" to move the elements.
        count: For thinning and positions, the number of ports or elements. None seeks the fewest.
        min_spacing_wl: For size and positions, the least distance between elements. By default
            0.5, or for size the present spacing if that is less.
        max_spacing_wl: For size, the largest spacing.
        max_aperture_wl: For size and positions, the largest distance from the first element to the
            last: one length, or one along x and one along y.
        aperture_shape: For positions, "rectangle", "ellipse" or "circle". By default, the present
            lattice's outline.
        symmetric: For thinning and positions, whether to keep mirror symmetry in x and in y.
        pinned: The names of the ports that stay on in thinning, or stay in place in positions.
        pinned_off: For thinning, the names of the ports that must be off.
        scan_deg: Centres of the beam, each of which the layout must serve. For named beams, it is
            the selected one that is scanned.
        scan_elevation_deg: Elevations, each of which is taken with every centre.
    """
    from pgui.studies.layouts.search import layout_steps

    if isinstance(beams, Mapping):
        beams = BeamList.of(beams)
    if not (isinstance(beams, Design) or (isinstance(beams, BeamList) and len(beams))):
        raise InputError("A layout is sought for a design, or for one or more named beams.")
    settings: dict[str, Any] = {
        "max_aperture_wl": max_aperture_wl,
        "pinned": pinned,
        "pinned_off": pinned_off,
        "scan_deg": scan_deg,
        "scan_elevation_deg": scan_elevation_deg,
    }
    request = LayoutRequest(
        by,
        count,
        min_spacing_wl,
        max_spacing_wl,
        aperture_shape=aperture_shape,
        symmetric=symmetric,
        **settings,
    )
    return finish(layout_steps(beams, request))


def lowest_sll(design: Design, g0_dbi: float) -> Result | None:
    """The result at the lowest dSLL, to 0.01 dB, that keeps a G0. None if no dSLL does.

    Args:
        design: The request. Its own dSLL is only where the search starts.
        g0_dbi: The G0 that the beam must keep.
    """
    from pgui.studies.lowest_sll import lowest_sll_steps

    return finish(lowest_sll_steps(design, g0_dbi))
