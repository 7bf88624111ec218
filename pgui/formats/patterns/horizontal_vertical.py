"""What a chamber's H and V are: the probe's two polarizations, which may or may not turn with φ."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from pgui.common import list_some
from pgui.formats.patterns import name_parsing
from pgui.formats.patterns.port import PortPattern
from pgui.formats.patterns.readers.chamber_mapping import unclear

_HORIZONTAL, _VERTICAL = ("h", "hpol"), ("v", "vpol")
_COMPONENTS = {"spherical": ("phi", "theta"), "ludwig": ("x", "y")}
_MEANINGS = {
    "spherical": "H is taken as Eφ and V as Eθ",
    "ludwig": "H is taken as Ludwig-3 x and V as Ludwig-3 y",
}
_TURNING = 0.1
"""Of the power at broadside. Eθ and Eφ vary with φ by over this, even in magnitude alone (0.19),
and Ludwig-3 components only by the chamber's drift."""


def _turns_with_phi(pieces: list[PortPattern]) -> bool | None:
    """Every plane passes through broadside, where only Eθ and Eφ differ from plane to plane.

    None where no two planes show it.
    """
    at_broadside: dict[tuple, list[complex]] = defaultdict(list)
    for piece in pieces:
        (component, data), theta = next(iter(piece.components.items())), piece.grid.theta_deg
        pole = int(np.abs(theta).argmin())
        if abs(theta[pole]) < piece.grid.theta_step_deg / 2 and piece.part != "phase":
            key = name_parsing.without_marks(piece.name, True), piece.frequency_hz
            at_broadside[*key, component, piece.part] += data[pole].tolist()
    fields = [np.array(each) for each in at_broadside.values() if len(each) > 1]
    power = sum(np.sum(np.abs(each) ** 2) for each in fields)
    varying = sum(np.sum(np.abs(each - each.mean()) ** 2) for each in fields)
    return bool(varying > _TURNING * power) if power else None


def _convention(pieces: list[PortPattern]) -> tuple[str, str]:
    """Which pair of components H-pol and V-pol are, and why."""
    if len({phi for piece in pieces for phi in piece.planes}) == 1:
        return "ludwig", "as on a horizontal cut"
    turns = _turns_with_phi(pieces)
    if turns is None:
        raise unclear(
            f"{pieces[0].path}: H and V may be Eφ and Eθ, or Ludwig-3 x and y. Say which "
            "(--columns hv=spherical or hv=ludwig)."
        )
    why = f"since at broadside they {'turn' if turns else 'do not turn'} with φ"
    return "spherical" if turns else "ludwig", why


def with_components(pieces: list[PortPattern], said: str) -> list[PortPattern]:
    """With H and V as field components. ``said`` is the user's convention, or empty."""
    held = {name for piece in pieces for name in piece.components}
    marked = [piece for piece in pieces if piece.components.keys() & {*_HORIZONTAL, *_VERTICAL}]
    if {"h", "v"} <= held and not said:
        where = list_some(list(dict.fromkeys(piece.path.name for piece in marked)), 2)
        raise unclear(
            f"{where}: H and V may be polarizations, cuts or ports. Name them H-pol and V-pol, or "
            "phi0 and phi90, or say which they are (--columns hv=ludwig, spherical, cuts or ports)."
        )
    if not marked:
        return pieces
    names = dict.fromkeys(("h", "v"), "co")  # a lone letter in a name says nothing
    notes: tuple[str, ...] = ()
    if said or held & {"hpol", "vpol"}:
        convention, why = (said, "as given") if said else _convention(marked)
        horizontal, vertical = _COMPONENTS[convention]
        names = dict.fromkeys(_HORIZONTAL, horizontal) | dict.fromkeys(_VERTICAL, vertical)
        notes = (f"{_MEANINGS[convention]}, {why} (--columns hv).",)

    def renamed(piece: PortPattern) -> PortPattern:
        components = {names.get(name, name): data for name, data in piece.components.items()}
        return replace(piece, components=components, notes=(*piece.notes, *notes))

    return list(map(renamed, pieces))
