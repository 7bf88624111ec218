"""The off-axis envelope that a design asks for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pgui.common import InputError, require_choice, require_range
from pgui.synthesis.off_axis.rules import RULES, SMALLEST_ANGLE_DEG, EnvelopeSegment

MOST_SEGMENTS = 32
"""Each segment is a zone that every step of the solve searches."""


def bandwidth_text(bandwidth_hz: float) -> str:
    """A bandwidth in kHz or MHz."""
    return f"{bandwidth_hz / 1e6:g} MHz" if bandwidth_hz >= 1e6 else f"{bandwidth_hz / 1e3:g} kHz"


@dataclass(frozen=True)
class OffAxisEnvelope:
    """A ceiling on the gain or the EIRP density, against the angle from the beam's centre.

    It follows the beam as that is steered, and holds in two planes through the beam's centre:
    along the geostationary arc, and across it.

    Attributes:
        rule: The name of a published rule, such as "fcc-25.218-ku"; or None, with ``segments``.
        segments: An envelope of your own.
        reference_bandwidth_hz: Your own segments are an EIRP density, in dBW in this bandwidth.
            With None they are a gain in dBi.
        power_dbw: For a density, the carrier's power at the input of the whole array.
        bandwidth_hz: For a density, the bandwidth over which that power is spread evenly.
        skew_deg: The direction of the arc at the beam's centre. It lies along rising azimuth
            at 0°, and along rising elevation at 90°.
        skew_tolerance_deg: The envelope holds at every skew within this much of ``skew_deg``.
            With 90° it holds at any skew.
        start_deg: Nothing is limited nearer to the beam's centre than this. Starting later than a
            rule does departs from that rule.
    """

    rule: str | None = None
    segments: tuple[EnvelopeSegment, ...] = ()
    reference_bandwidth_hz: float | None = None
    power_dbw: float | None = None
    bandwidth_hz: float | None = None
    skew_deg: float = 0.0
    skew_tolerance_deg: float = 0.0
    start_deg: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "segments", tuple(self.segments))
        self._check_source()
        self._check_carrier()
        require_range("The skew", self.skew_deg, -180, 180, "°")
        require_range("The tolerance on the skew", self.skew_tolerance_deg, 0, 90, "°")
        if self.start_deg is not None:
            require_range("The envelope's start", self.start_deg, SMALLEST_ANGLE_DEG, 180, "°")
            if not self.held_segments:
                raise InputError(f"Nothing is left of the envelope beyond {self.start_deg:g}°.")

    def _check_source(self) -> None:
        if (self.rule is None) == (not self.segments):
            raise InputError("An off-axis envelope is either a named rule or segments of your own.")
        if self.rule is not None:
            require_choice("The off-axis rule", self.rule, tuple(RULES))
            if self.reference_bandwidth_hz is not None:
                raise InputError(f"The rule {self.rule} has its own unit, {self.unit}.")
        elif not all(isinstance(segment, EnvelopeSegment) for segment in self.segments):
            raise InputError("An envelope's segments must be a sequence of EnvelopeSegment.")
        require_range("The number of segments", len(self.segments), 0, MOST_SEGMENTS)

    def _check_carrier(self) -> None:
        if self.reference_hz is None:
            if self.power_dbw is not None or self.bandwidth_hz is not None:
                raise InputError(
                    "This envelope limits the gain in dBi, so it takes no power or bandwidth."
                )
            return
        require_range("The reference bandwidth", self.reference_hz, 1, 1e10, " Hz")
        if self.power_dbw is None or self.bandwidth_hz is None:
            raise InputError(f"An envelope in {self.unit} needs the carrier's power and bandwidth.")
        require_range("The carrier's power", self.power_dbw, -60, 60, " dBW")
        require_range("The carrier's bandwidth", self.bandwidth_hz, 1, 1e10, " Hz")

    @property
    def reference_hz(self) -> float | None:
        """The bandwidth that the levels refer to; None if they are a gain."""
        if self.rule is None:
            return self.reference_bandwidth_hz
        return RULES[self.rule].reference_bandwidth_hz

    @property
    def unit(self) -> str:
        """The unit of the segments' levels."""
        if self.reference_hz is None:
            return "dBi"
        return "dBW/" + bandwidth_text(self.reference_hz).removeprefix("1 ")

    @property
    def gain_to_level_db(self) -> float:
        """What is added to a gain in dBi to give a level in ``unit``.

        For a density this is the power that falls in one reference bandwidth: all of it, if the
        carrier is narrower than that.
        """
        if self.reference_hz is None or self.power_dbw is None or self.bandwidth_hz is None:
            return 0.0
        return self.power_dbw - 10 * math.log10(max(self.bandwidth_hz / self.reference_hz, 1))

    @property
    def all_segments(self) -> tuple[EnvelopeSegment, ...]:
        """The rule's segments, or the user's own."""
        return self.segments if self.rule is None else RULES[self.rule].segments

    @property
    def held_segments(self) -> tuple[EnvelopeSegment, ...]:
        """What is left of the segments beyond ``start_deg``."""
        start_deg = self.start_deg or 0.0
        return tuple(
            replace(segment, from_deg=max(segment.from_deg, start_deg))
            for segment in self.all_segments
            if segment.to_deg > start_deg
        )

    @property
    def departs_from_rule(self) -> bool:
        """Whether ``start_deg`` leaves out some of a published rule."""
        return self.rule is not None and self.held_segments != self.all_segments

    def __str__(self) -> str:
        source = f"Own segments in {self.unit}" if self.rule is None else RULES[self.rule].citation
        tolerance = f" ± {self.skew_tolerance_deg:g}°" if self.skew_tolerance_deg else ""
        parts = [source, f"skew {self.skew_deg:g}°{tolerance}"]
        if self.power_dbw is not None and self.bandwidth_hz is not None:
            parts.append(f"{self.power_dbw:g} dBW over {bandwidth_text(self.bandwidth_hz)}")
        if self.start_deg is not None:
            parts.append(f"from {self.start_deg:g}°")
        return "; ".join(parts)
