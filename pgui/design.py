"""The user's whole request, as one frozen value. Importing it loads no solver."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from pgui.antenna import geometry
from pgui.antenna.arrays import AnyArray
from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAINS, default_cut_deg
from pgui.common import InputError, require_choice, require_range
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam, widest_transition_deg
from pgui.synthesis.regions.kinds import REGIONS

RIVALS = ("sbps1", "sbps2", "pgps1", "pgps2", "pgps3")
METHODS = ("auto", "pgm", *RIVALS)
METHOD_LABELS = {
    "auto": "auto (ADMM, refined)",
    "pgm": "PGM (the paper's run)",
    "sbps1": "SBPS1",
    "sbps2": "SBPS2 (after Fuchs)",
    "pgps1": "PGPS1 (after Lei)",
    "pgps2": "PGPS2",
    "pgps3": "PGPS3 (after Zhang)",
}
MAX_SOLVED_ELEMENTS = 1024
MAX_EFFORT = 20


@dataclass(frozen=True)
class Design:
    """An array, the beam asked of it, and how to solve for it.

    None leaves a choice to the array: ``cut_phi_deg`` is its long axis (0 for a cone or box, whose
    azimuth runs along that cut), ``polarization`` the dominant one, ``gain`` the usual one for its
    patterns, and ``step_deg`` follows its aperture. A higher ``effort`` tries more starts.
    """

    array: AnyArray
    beam: Beam
    hardware: Hardware = field(default_factory=Hardware)
    cut_phi_deg: float | None = None
    polarization: str | None = None
    gain: str | None = None
    method: str = "auto"
    step_deg: float | None = None
    effort: int = 1

    def __post_init__(self) -> None:
        require_choice("The method", self.method, METHODS)
        require_range("The effort", self.effort, 1, MAX_EFFORT)
        if not isinstance(self.effort, int):
            raise InputError(f"The effort must be a whole number, not {self.effort}.")
        if self.gain is not None:
            require_choice("The gain", self.gain, GAINS)
        if self.polarization is not None:
            require_choice("The polarization", self.polarization, tuple(LABELS))
        if self.cut_phi_deg is not None:
            require_range("The cut's φ", self.cut_phi_deg, -360, 360, "°")
        if self.step_deg is not None:
            require_range("The step", self.step_deg, 0.01, 30, "°")
        if self.gain == "cut-directivity" and not self.beam.on_cut:
            raise InputError("Cut directivity has no meaning off the cut. Choose another gain.")
        hardware = self.hardware
        hardware.check_ports(len(self.array))
        if self.method in RIVALS and (
            hardware.amplitude_range_db is not None or hardware.objective == "eirp"
        ):
            raise InputError(
                f"{self.method.upper()} knows no amplitude range or EIRP. Use auto or pgm for them."
            )

    @cached_property
    def phi_deg(self) -> float:
        """The cut's φ, chosen or by default."""
        if self.cut_phi_deg is not None:
            return self.cut_phi_deg
        return default_cut_deg(self.array) if self.beam.on_cut else 0.0

    @cached_property
    def transition_deg(self) -> float:
        """The typed transition, or the widest that an automatic one may be.

        ``Result.transition_deg`` is the one that was solved.
        """
        if self.beam.transition_deg is not None:
            return self.beam.transition_deg
        positions = self.array.elements.coordinates_wl[self.array.elements.active]
        planes = (0,) if self.beam.on_cut else (0, 90)
        length = min(geometry.extent_wl(positions, self.phi_deg + turn) for turn in planes)
        return widest_transition_deg(self.beam, length)

    def with_array(self, array: AnyArray) -> Design:
        """With another array, and without the settings that belonged to the old one."""
        changes: dict[str, Any] = {"array": array}
        if array.patterns is not self.array.patterns:
            changes |= {"cut_phi_deg": None, "polarization": None, "gain": None}
        if array.is_paired != self.array.is_paired or self.polarization not in array.polarizations:
            changes["polarization"] = None
        if array.ports != self.array.ports:
            changes["hardware"] = self.hardware.for_other_ports()
        return replace(self, **changes)

    def with_region(self, region: str) -> Design:
        """With another kind of region, and a transition to suit it."""
        if region == self.beam.region:
            return self
        require_choice("The region", region, tuple(REGIONS))
        elevation = 0.0 if REGIONS[region].on_cut else self.beam.elevation_deg
        beam = replace(self.beam, region=region, elevation_deg=elevation, transition_deg=None)
        return replace(self, beam=beam, gain=None if self.gain == "cut-directivity" else self.gain)

    def with_beam(self, **changes: Any) -> Design:
        return replace(self, beam=replace(self.beam, **changes))
