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
from pgui.hardware.errors import Yield
from pgui.hardware.noise import NoiseModel
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam
from pgui.synthesis.difference.axis import mainlobe_beam
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.regions.kinds import REGIONS, PolygonRegion
from pgui.synthesis.widest import widest_all_round_deg, widest_transition_deg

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
MAX_EFFORT = 20
WIDEST_BAND = 4.0
"""The largest ratio among a band's ends and the array's own frequency."""
_USUAL_MARGIN_DB = 6.0
"""For a share of builds the sidelobes lie about this far under the dSLL, so the fall is longer."""


@dataclass(frozen=True)
class Design:
    """An array, the beam asked of it, and how to solve for it.

    None leaves a choice to the array: ``cut_phi_deg`` is its long axis (0 for a cone or box, whose
    azimuth runs along that cut), ``polarization`` the dominant one, ``gain`` the usual one for its
    patterns, and ``step_deg`` follows its aperture. A higher ``effort`` tries more starts.

    With ``band_hz`` (lowest, highest), one set of weights meets the request at every frequency.
    ``max_reflection_db`` limits the active reflection of every port. With a ``yield_request``, that
    share of builds meets every limit in spite of its errors.

    ``required_g0_dbi`` and ``required_eirp_dbm`` are the least that the beam must give. Each is
    checked, and is also a limit of the solve when the other quantity is the objective.

    ``off_axis`` is an envelope round the beam's centre, which the solve holds. With a ``noise``
    model, G/T is worked out, and checked if the model requires one.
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
    band_hz: tuple[float, float] | None = None
    max_reflection_db: float | None = None
    yield_request: Yield | None = None
    required_g0_dbi: float | None = None
    required_eirp_dbm: float | None = None
    off_axis: OffAxisEnvelope | None = None
    noise: NoiseModel | None = None

    def __post_init__(self) -> None:
        if self.array.has_turned_elements and not self.beam.whole_sphere:
            object.__setattr__(self, "beam", replace(self.beam, whole_sphere=True))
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
        self.hardware.check_ports(len(self.array))
        self._check_band()
        hardware = self.hardware.at_frequency(self.array.frequency_hz, self.band_hz)
        object.__setattr__(self, "hardware", hardware)  # states measured over frequency follow it
        self._check_required_levels()
        self._check_difference()
        if self.noise is not None:
            self.noise.check_array(self.array, self.gain)
        if self.max_reflection_db is not None:
            require_range("The limit on reflection", self.max_reflection_db, -60, 20, " dB")
            if self.array.scattering is None:
                raise InputError(
                    "A limit on reflection needs the ports' S-parameters. Import the patterns "
                    "with their Touchstone file."
                )
        if self.method in RIVALS and (unknown := self.beyond_rivals):
            raise InputError(f"{self.method.upper()} knows no {unknown}. Use auto or pgm for that.")

    def _check_difference(self) -> None:
        if not self.beam.is_difference:
            return
        if self.method != "auto":
            raise InputError(f"{self.method.upper()} knows no difference beam. Use auto for that.")
        if self.yield_request is not None:
            raise InputError("A share of builds cannot be asked of a difference beam.")
        if self.beam.axial_ratio_db is not None:
            raise InputError("A difference beam takes no limit on the axial ratio.")

    def _check_required_levels(self) -> None:
        if self.required_g0_dbi is not None:
            require_range("The required G0", self.required_g0_dbi, -100, 100, " dBi")
        if self.required_eirp_dbm is not None:
            require_range("The required EIRP", self.required_eirp_dbm, -100, 200, " dBm")
            if not self.has_eirp:
                raise InputError(
                    "These patterns have no absolute level, so an EIRP cannot be required of them."
                )

    @property
    def has_eirp(self) -> bool:
        """Whether the patterns have an absolute level, without which the EIRP is unknown."""
        return self.array.patterns is None or self.array.patterns.absolute

    @property
    def may_be_circular(self) -> bool:
        """Whether a circular polarization is chosen, or could turn out to be the dominant one."""
        if self.polarization is not None:
            return self.polarization in ("rhcp", "lhcp")
        return "rhcp" in self.array.polarizations

    def _check_band(self) -> None:
        if self.band_hz is None:
            return
        if len(self.band_hz) != 2 or not self.band_hz[0] < self.band_hz[1]:
            raise InputError("A band is two frequencies, the lower one first.")
        object.__setattr__(self, "band_hz", (float(self.band_hz[0]), float(self.band_hz[1])))
        if (own_hz := self.array.frequency_hz) is None:
            raise InputError("A band needs the frequency at which the array's positions are given.")
        ends_hz = (*self.band_hz, own_hz)
        if not max(ends_hz) <= WIDEST_BAND * min(ends_hz):
            low, high, own = (f"{hz / 1e9:g} GHz" for hz in ends_hz)
            raise InputError(
                f"The band, {low} to {high}, and the array's own frequency, {own}, must lie within "
                f"a factor of {WIDEST_BAND:g}. Check their units."
            )

    @property
    def beyond_rivals(self) -> str | None:
        """The first thing asked for that the rival methods cannot take."""
        hardware = self.hardware
        asked = {
            "amplitude range or EIRP": hardware.amplitude_range_db is not None
            or hardware.objective == "eirp"
            or self.required_eirp_dbm is not None,
            "mask, shaped floor or ripple limit": self.beam.is_masked,
            "limit on the axial ratio": self.beam.axial_ratio_db is not None,
            "band": self.band_hz is not None,
            "limit on reflection": self.max_reflection_db is not None,
            "off-axis envelope": self.off_axis is not None,
            "share of builds": self.yield_request is not None,
        }
        return next((name for name, is_asked in asked.items() if is_asked), None)

    @cached_property
    def phi_deg(self) -> float:
        """The cut's φ, chosen or by default."""
        if self.cut_phi_deg is not None:
            return self.cut_phi_deg
        return default_cut_deg(self.array) if self.beam.on_cut else 0.0

    @cached_property
    def mainlobe_beam(self) -> Beam:
        """The beam, or for a difference beam the flat one whose mainlobe holds its two lobes."""
        return mainlobe_beam(self.array, self.beam, self.phi_deg)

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
        beam = self.mainlobe_beam
        if self.yield_request is not None and beam.sll_db is not None:
            beam = replace(beam, sll_db=max(beam.sll_db - _USUAL_MARGIN_DB, -100))
        band = 1.0, 1.0
        if self.band_hz is not None and (own_hz := self.array.frequency_hz) is not None:
            band = self.band_hz[0] / own_hz, self.band_hz[1] / own_hz
        if beam.whole_sphere:
            return widest_all_round_deg(beam, self.array, self.phi_deg, band)
        return widest_transition_deg(beam, length, band)

    def with_array(self, array: AnyArray) -> Design:
        """With another array, and without the settings that belonged to the old one."""
        changes: dict[str, Any] = {"array": array}
        if array.patterns is not self.array.patterns:
            changes |= {"cut_phi_deg": None, "polarization": None, "gain": None, "band_hz": None}
            changes["beam"] = replace(self.beam, cross_db=None, back_db=None)
        if array.patterns is not None and not array.patterns.absolute:
            changes["required_eirp_dbm"] = None
        if array.scattering is None:
            changes["max_reflection_db"] = None
        if array.frequency_hz is None:
            changes["band_hz"] = None
        if array.is_paired != self.array.is_paired or self.polarization not in array.polarizations:
            changes["polarization"] = None
        is_same_kind = (
            array.patterns is self.array.patterns and array.is_paired == self.array.is_paired
        )
        if self.beam.axial_ratio_db is not None and not (
            is_same_kind and "rhcp" in array.polarizations
        ):
            changes["beam"] = replace(changes.get("beam", self.beam), axial_ratio_db=None)
        was_for_array = self.array.has_turned_elements or array.patterns is not self.array.patterns
        if self.beam.whole_sphere and was_for_array and not array.has_turned_elements:
            changes["beam"] = changes.get("beam", self.beam).brought_in_front()
        if array.ports != self.array.ports:
            changes["hardware"] = self.hardware.for_other_ports()
        return replace(self, **changes)

    def with_region(self, region: str) -> Design:
        """With another kind of region, and without what cannot be carried over to it. A polygon
        starts as a hexagon within the beam's width."""
        beam = self.beam
        if region == beam.region:
            return self
        require_choice("The region", region, tuple(REGIONS))
        kind = REGIONS[region]
        changes: dict[str, Any] = {"region": region, "transition_deg": None, "corners_deg": ()}
        if kind.on_cut:
            changes["elevation_deg"] = 0.0
        if beam.has_own_floor or kind.on_cut or beam.on_cut:
            changes["mask"] = None
        if kind.on_cut:
            changes["difference_axis"] = "azimuth"
        if beam.shape == "csc2":
            changes["shape"] = "flat"
        if kind is PolygonRegion:
            changes["corners_deg"] = beam.region_at().hexagon_deg()
        gain = None if self.gain == "cut-directivity" else self.gain
        return replace(self, beam=replace(beam, **changes), gain=gain)

    def with_beam(self, **changes: Any) -> Design:
        return replace(self, beam=self.beam.changed(**changes))
