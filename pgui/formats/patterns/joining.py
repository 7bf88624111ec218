"""One port's pattern from its pieces: cuts, components, and magnitude and phase held apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pgui.antenna.angle_grid import AngleGrid
from pgui.antenna.directions import phasors, unit_vectors
from pgui.antenna.patterns import Envelopes, PatternSet
from pgui.antenna.phase_centres import Slopes
from pgui.common import Complex, InputError, Real
from pgui.formats.patterns.port import PortPattern

_TOTAL_WITH_PHASE = "The total gain serves as the magnitude of the one component that has a phase."
_MOST_STEPS_SHORT = 1.5
"""Measured sweeps may end this many steps apart. One that ends sooner is cut short."""


def unlike(
    what: str, pattern: PortPattern, mine: object, first: PortPattern, theirs: object
) -> InputError:
    return InputError(
        f"{pattern.path} has {what} {mine}, but {first.path.name} has {theirs}. All ports must be "
        "exported alike, and no file may be cut short."
    )


def _resampled(pattern: PortPattern, theta_deg: Real) -> PortPattern:
    """At other θ, with the phase centre taken out while it is interpolated."""
    grid = AngleGrid(theta_deg, pattern.grid.phi_deg)
    if grid.same_as(pattern.grid):
        return pattern
    theta, phi = (each.ravel() for each in np.meshgrid(theta_deg, grid.phi_deg, indexing="ij"))
    components = {}
    for name, data in pattern.components.items():
        # Under a name that never changes sign, as the cut stays in its own plane.
        alone = PatternSet(pattern.grid, {"x": data[None]}, ("",), has_phase=pattern.has_phase)
        (centre,) = centres = Slopes(alone).centres_wl()
        values = Envelopes(alone, centres)(theta, phi, "x")[:, 0]
        values = values * phasors(unit_vectors(theta, phi) @ centre)
        components[name] = values.reshape(grid.shape).astype(np.complex64)
    note = "The sweeps were measured at different angles, and are interpolated to the same ones."
    return replace(pattern, grid=grid, components=components, notes=(*pattern.notes, note))


def at_common_angles(pieces: list[PortPattern]) -> list[PortPattern]:
    """Measured sweeps at the angles of the finest, over the range that all of them hold."""
    if not pieces[0].measured:
        return pieces
    finest = max(pieces, key=lambda piece: piece.grid.shape[0])
    theta = finest.grid.theta_deg
    ends = np.array([piece.grid.theta_deg[[0, -1]] for piece in pieces])
    for piece, own in zip(pieces, ends, strict=True):
        step = max(np.diff(theta).max(), np.diff(piece.grid.theta_deg).max())
        if np.abs(own - theta[[0, -1]]).max() > _MOST_STEPS_SHORT * step:
            raise unlike("the grid", piece, piece.grid, finest, finest.grid)
    low, high = ends[:, 0].max(), ends[:, 1].min()
    margin = np.diff(theta).min() / 4
    common = np.r_[low, theta[(theta > low + margin) & (theta < high - margin)], high]
    return [_resampled(piece, common) for piece in pieces]


def _merged(pieces: Sequence[PortPattern], components: dict[str, Complex]) -> PortPattern:
    """The first piece, with these components and with what is said of all the pieces."""
    return replace(
        pieces[0],
        components=components,
        notes=tuple(dict.fromkeys(note for piece in pieces for note in piece.notes)),
        warnings=tuple(warning for piece in pieces for warning in piece.warnings),
    )


def _twice(piece: PortPattern, first: PortPattern) -> InputError:
    other = "it holds them twice" if piece.path == first.path else f"{first.path.name} does too"
    return InputError(
        f"{piece.path} holds {piece.content} on {piece.grid}, but {other}. All ports must be "
        "exported alike, each once, and no file may be cut short."
    )


def _with_all_components(pieces: Sequence[PortPattern]) -> PortPattern:
    """From pieces that hold the same part in the same directions."""
    components: dict[str, Complex] = {}
    for piece in pieces:
        if components.keys() & piece.components.keys():
            raise _twice(piece, pieces[0])
        if (piece.absolute, piece.in_volts) != (pieces[0].absolute, pieces[0].in_volts):
            raise unlike("the components", piece, piece.content, pieces[0], pieces[0].content)
        components |= piece.components
    return _merged(pieces, components)


def _with_phase(size: PortPattern, phase: PortPattern) -> PortPattern:
    sizes = size.components
    if sizes.keys() == {"total"} and len(phase.components) == 1:
        sizes = dict.fromkeys(phase.components, sizes["total"])
        size = replace(size, notes=(*size.notes, _TOTAL_WITH_PHASE))
    fields = {
        name: np.abs(sizes[name]) * np.exp(1j * np.angle(turn))
        for name, turn in phase.components.items()
        if name in sizes
    }
    if not fields:
        raise unlike("the components", phase, phase.content, size, size.content)
    return replace(_merged([size, phase], fields), part="field")


def _whole(pieces: Sequence[PortPattern]) -> PortPattern:
    """A field or a magnitude, from pieces in the same planes."""
    by_part = defaultdict(list)
    for piece in pieces:
        if not piece.grid.same_as(pieces[0].grid):
            raise unlike("the grid", piece, piece.grid, pieces[0], pieces[0].grid)
        by_part[piece.part].append(piece)
    parts = {part: _with_all_components(each) for part, each in by_part.items()}
    if "field" in parts:
        for other in parts.values():
            if other.path != parts["field"].path:
                raise unlike(
                    "the components", other, other.content, parts["field"], "a whole field"
                )
        return parts["field"]
    if "re" in parts and "im" in parts:
        real, imag = parts["re"], parts["im"]
        if real.components.keys() != imag.components.keys() or real.absolute != imag.absolute:
            raise unlike("the components", imag, imag.content, real, real.content)
        fields = {name: data + imag.components[name] for name, data in real.components.items()}
        return replace(_merged([real, imag], fields), part="field")
    if "magnitude" not in parts:
        raise InputError(
            f"{pieces[0].path} holds {pieces[0].content}, and lacks its partner. Export re and "
            "im, or mag and ang_deg, in one file or in two that are named alike."
        )
    return (
        _with_phase(parts["magnitude"], parts["phase"]) if "phase" in parts else parts["magnitude"]
    )


def _with_all_planes(cuts: Sequence[PortPattern]) -> PortPattern:
    first = cuts[0]
    for cut in cuts[1:]:
        if not AngleGrid(cut.grid.theta_deg, first.grid.phi_deg).same_as(first.grid):
            raise unlike("the grid", cut, cut.grid, first, first.grid)
        if cut.content != first.content:
            raise unlike("the components", cut, cut.content, first, first.content)
        if cut.origin_m != first.origin_m:
            raise unlike("the origin", cut, cut.origin_m, first, first.origin_m)
    phi_deg, order = np.unique(np.concatenate([c.grid.phi_deg for c in cuts]), return_index=True)
    if phi_deg.size < sum(cut.grid.shape[1] for cut in cuts):
        raise unlike("the grid", cuts[-1], cuts[-1].grid, first, first.grid)
    components = {
        name: np.hstack([cut.components[name] for cut in cuts])[:, order]
        for name in first.components
    }
    return replace(_merged(cuts, components), grid=AngleGrid(first.grid.theta_deg, phi_deg))


def joined(pieces: Sequence[PortPattern]) -> PortPattern:
    """All that is held of one port at one frequency, as a field or a magnitude."""
    by_planes = defaultdict(list)
    for piece in pieces:
        by_planes[piece.planes].append(piece)
    cuts = [_whole(each) for each in by_planes.values()]
    return cuts[0] if len(cuts) == 1 else _with_all_planes(cuts)
