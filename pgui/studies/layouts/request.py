"""What a search for a layout is asked. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from pgui.antenna import geometry
from pgui.common import InputError, require_choice, require_range

TOOLS = {"size": "Size", "thinning": "Thinning", "positions": "Positions"}
USUAL_SPACING_WL = 0.5
"""The least spacing where none is given. Closer elements couple strongly, and few fit."""
MAX_SCAN_BEAMS = 400
"""Every trial layout is solved at each scan angle, so more would take hours."""
_NAMES = {
    "count": "A number of elements",
    "min_spacing_wl": "A least spacing",
    "max_spacing_wl": "A largest spacing",
    "max_aperture_wl": "A largest aperture",
    "aperture_shape": "The aperture's shape",
    "symmetric": "Symmetry",
    "pinned": "A pinned element",
    "pinned_off": "A port that is pinned off",
}
APPLIES_TO = {
    "count": ("thinning", "positions"),
    "min_spacing_wl": ("size", "positions"),
    "max_spacing_wl": ("size",),
    "max_aperture_wl": ("size", "positions"),
    "aperture_shape": ("positions",),
    "symmetric": ("thinning", "positions"),
    "pinned": ("thinning", "positions"),
    "pinned_off": ("thinning",),
}
"""The tools that take each setting. All take a scan range."""


@dataclass(frozen=True)
class LayoutRequest:
    """Which tool to use, and its limits. ``pgui.layout`` documents every field."""

    by: str
    count: int | None = None
    min_spacing_wl: float | None = None
    max_spacing_wl: float | None = None
    max_aperture_wl: tuple[float, float] | None = None
    aperture_shape: str | None = None
    symmetric: bool = False
    pinned: tuple[str, ...] = ()
    pinned_off: tuple[str, ...] = ()
    scan_deg: tuple[float, ...] = ()
    scan_elevation_deg: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_choice("The layout tool", self.by, tuple(TOOLS))
        self._settle()
        for field in fields(self):
            tools = APPLIES_TO.get(field.name, TOOLS)
            if self.by not in tools and getattr(self, field.name) != field.default:
                raise InputError(
                    f"{_NAMES[field.name]} goes with {' and '.join(tools)}, not with {self.by}."
                )
        self._check_lengths()
        if self.count is not None:
            require_range("The number of elements", self.count, 1, geometry.MAX_PORTS)
            if self.count != int(self.count):
                raise InputError(f"The number of elements must be whole, not {self.count:g}.")
            object.__setattr__(self, "count", int(self.count))
        for angle_deg in (*self.scan_deg, *self.scan_elevation_deg):
            require_range("A scan angle", angle_deg, -180, 180, "°")
        beams = max(len(self.scan_deg), 1) * max(len(self.scan_elevation_deg), 1)
        require_range("The number of scan angles", beams, 1, MAX_SCAN_BEAMS)

    def _settle(self) -> None:
        """Take one value or any sequence where a tuple is held."""
        for name in ("pinned", "pinned_off"):
            given = getattr(self, name)
            ports = [given] if isinstance(given, str | int) else given
            object.__setattr__(self, name, tuple(str(port).strip() for port in ports))
        for name in ("scan_deg", "scan_elevation_deg"):
            given = getattr(self, name)
            angles = map(float, [given] if isinstance(given, int | float) else given)
            object.__setattr__(self, name, tuple(dict.fromkeys(angles)))
        if self.max_aperture_wl is not None:
            sides = np.asarray(self.max_aperture_wl, float).ravel().tolist()
            if len(sides) not in (1, 2):
                raise InputError("The aperture is one length, or one along x and one along y.")
            object.__setattr__(self, "max_aperture_wl", (sides[0], sides[-1]))

    def _check_lengths(self) -> None:
        least, most = self.min_spacing_wl, self.max_spacing_wl
        for name, length_wl in (("The least spacing", least), ("The largest spacing", most)):
            if length_wl is not None:
                require_range(name, length_wl, 0.05, 100, " λ")
        if least is not None and most is not None and least > most:
            raise InputError(f"The least spacing, {least:g} λ, is over the largest, {most:g} λ.")
        for side_wl in self.max_aperture_wl or ():
            require_range("The largest aperture", side_wl, 0.05, 1000, " λ")
        if self.aperture_shape is not None:
            require_choice("The aperture's shape", self.aperture_shape, geometry.OUTLINES)
            if self.max_aperture_wl is None:
                raise InputError(
                    "The aperture's shape needs its size too: give a largest aperture."
                )

    @property
    def is_scanned(self) -> bool:
        return bool(self.scan_deg or self.scan_elevation_deg)

    @property
    def noun(self) -> str:
        """What is counted."""
        return "ports" if self.by == "thinning" else "elements"
