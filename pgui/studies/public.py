"""The studies, as the public API offers them. Each loads its machinery on first use."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pgui.common import Real, finish
from pgui.design import Design
from pgui.result import Result
from pgui.studies.comparison.methods import LABELS

if TYPE_CHECKING:
    from pgui.studies.band.ports import PortMatch
    from pgui.studies.band.response import BandResponse
    from pgui.studies.builds import Builds
    from pgui.studies.codebooks.codebook import Codebook
    from pgui.studies.comparison.compare import Comparison
    from pgui.studies.sweeping.sweeps import Sweep


def _listed(values: Iterable[float] | None) -> list[float] | None:
    return None if values is None else [float(value) for value in values]


def sweep(design: Design, over: str, values: Iterable[float]) -> Sweep:
    """A full solve at each value of "center", "beamwidth" or "sll"."""
    from pgui.studies.sweeping.sweeps import Sweep, sweep_steps

    return Sweep(over, finish(sweep_steps(design, over, list(values))))


def codebook(
    design: Design,
    sector_deg: tuple[float, float] | None = None,
    elevation_sector_deg: tuple[float, float] | None = None,
    *,
    centers_deg: Iterable[float] | None = None,
    elevations_deg: Iterable[float] | None = None,
) -> Codebook:
    """Beams that tile a sector, or that lie at the listed angles, and the gain over that sector."""
    from pgui.studies.codebooks.codebook import codebook_steps

    centers, elevations = _listed(centers_deg), _listed(elevations_deg)
    return finish(codebook_steps(design, centers, sector_deg, elevations, elevation_sector_deg))


def compare(design: Design, methods: Iterable[str] = tuple(LABELS)) -> Comparison:
    """The request by other optimizers and by classic tapers, all with ideal weights."""
    from pgui.studies.comparison.compare import Comparison, compare_steps

    names = [methods] if isinstance(methods, str) else list(methods)
    return Comparison(design, finish(compare_steps(design, names)))


def tolerance(result: Result, **errors: Any) -> Builds:
    """These weights, built many times with random errors: by default, those of their yield."""
    from pgui.hardware.tolerance import Errors
    from pgui.studies.builds import builds_steps

    asked = result.design.yield_request
    return finish(builds_steps(result, replace(asked.errors if asked else Errors(), **errors)))


def gain_dbi(
    result: Result,
    theta_deg: ArrayLike,
    phi_deg: ArrayLike | None = None,
    *,
    frequency_hz: float | None = None,
    cross_polar: bool = False,
) -> Real:
    """The result's own kind of gain, at angles that broadcast; NaN where nothing tells it.

    With no φ, signed θ runs along the design's cut. With no frequency, it is the array's own.
    """
    from pgui.studies.views import gain

    phi_deg = result.design.phi_deg if phi_deg is None else phi_deg
    return gain.gain_dbi(result, theta_deg, phi_deg, frequency_hz, cross_polar)


def over_band(result: Result, span_hz: tuple[float, float] | None = None) -> BandResponse:
    """The figures of these weights at each frequency of a span, with no new solve.

    With no span it is the design's band, or all that the patterns hold, or ±5%.
    """
    from pgui.studies.band.response import band_response
    from pgui.studies.band.span import checked_span

    design = result.design
    span_hz = None if span_hz is None else checked_span(design, span_hz)
    return band_response(design, result.weights[design.array.active], span_hz)


def active_match(result: Result, span_hz: tuple[float, float] | None = None) -> PortMatch:
    """Each port's active reflection and VSWR; with no span, at the frequencies of the verdict."""
    from pgui.studies.band.ports import port_match
    from pgui.studies.band.span import checked_span

    design = result.design
    span_hz = None if span_hz is None else checked_span(design, span_hz)
    return port_match(design, result.weights[design.array.active], span_hz)
