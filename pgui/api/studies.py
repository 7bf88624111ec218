"""Studies of a request or of its weights."""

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
    """Solve in full at each value of one quantity.

    Args:
        design: The request that is varied.
        over: The quantity: "center", "beamwidth" or "sll".
        values: Its values, in degrees or dB.
    """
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
    """Solve beams that tile a sector or lie at listed angles, and find the gain over the sector.

    Args:
        design: The request of each beam, but for its direction.
        sector_deg: The lowest and highest azimuth to cover.
        elevation_sector_deg: The same in elevation, for a cone or a box.
        centers_deg: The azimuths of the beams, in place of a tiling.
        elevations_deg: Their elevations. There is a beam at each azimuth for each of these.
    """
    from pgui.studies.codebooks.codebook import codebook_steps

    centers, elevations = _listed(centers_deg), _listed(elevations_deg)
    return finish(codebook_steps(design, centers, sector_deg, elevations, elevation_sector_deg))


def compare(design: Design, methods: Iterable[str] = tuple(LABELS)) -> Comparison:
    """Solve the request by other optimizers and by classic tapers, all with ideal weights.

    Args:
        design: The request.
        methods: Their names, such as "auto", "pgps2" or "taylor". By default all are tried.
    """
    from pgui.studies.comparison.compare import Comparison, compare_steps

    names = [methods] if isinstance(methods, str) else list(methods)
    return Comparison(design, finish(compare_steps(design, names)))


def tolerance(result: Result, **errors: Any) -> Builds:
    """Simulate many builds of these weights, with random errors in each channel.

    Args:
        result: The weights with their design, from `solve` or `evaluate`.
        errors: By keyword, the rms ``amplitude_db`` and ``phase_deg``, the ``dead_share`` of
            channels, the number of ``builds``, their ``seed``, and the ``g0_loss_db`` and
            ``sll_slack_db`` that a build is allowed. The design's yield gives the defaults.
    """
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
    """The result's own kind of gain. It is NaN where neither data nor model tells it.

    Args:
        result: The weights with their design, from `solve` or `evaluate`.
        theta_deg: The angles from broadside. They broadcast with ``phi_deg``.
        phi_deg: The angles round broadside. With none, signed θ runs along the design's cut.
        frequency_hz: By default, the array's own frequency.
        cross_polar: Whether to give the cross-polar gain in place of the co-polar one.
    """
    from pgui.studies.views import gain

    phi_deg = result.design.phi_deg if phi_deg is None else phi_deg
    return gain.gain_dbi(result, theta_deg, phi_deg, frequency_hz, cross_polar)


def over_band(result: Result, span_hz: tuple[float, float] | None = None) -> BandResponse:
    """The figures of these weights at each frequency of a span, with no new solve.

    Args:
        result: The weights with their design, from `solve` or `evaluate`.
        span_hz: The lowest and highest frequency. By default it is the design's band, or else all
            that the patterns hold, or else ±5%.
    """
    from pgui.studies.band.response import band_response
    from pgui.studies.band.span import checked_span

    design = result.design
    span_hz = None if span_hz is None else checked_span(design, span_hz)
    return band_response(design, result.weights[design.array.active], span_hz)


def active_match(result: Result, span_hz: tuple[float, float] | None = None) -> PortMatch:
    """Each port's active reflection and VSWR. It needs S-parameters.

    Args:
        result: The weights with their design, from `solve` or `evaluate`.
        span_hz: The lowest and highest frequency. By default, the frequencies of the verdict.
    """
    from pgui.studies.band.ports import port_match
    from pgui.studies.band.span import checked_span

    design = result.design
    span_hz = None if span_hz is None else checked_span(design, span_hz)
    return port_match(design, result.weights[design.array.active], span_hz)
