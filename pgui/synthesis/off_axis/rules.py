"""Envelopes of the form A - B log θ, and the regulators' rules that are made of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.common import InputError, Real, require_choice, require_range

PLANES = {
    "along": "along the arc",
    "across": "across the arc",
    "cross-along": "cross-polar, along the arc",
    "cross-across": "cross-polar, across the arc",
}
"""The planes in which a segment can hold, with their labels. The arc is the geostationary one."""
SMALLEST_ANGLE_DEG = 0.01
"""No segment starts nearer to the beam's axis, where log θ has no value."""


@dataclass(frozen=True)
class EnvelopeSegment:
    """A ceiling of ``a_db`` - ``b_db`` log10(θ), for θ in degrees from the beam's centre.

    Attributes:
        from_deg: Where it starts, on both sides of the beam.
        to_deg: Where it ends, at 180° at most.
        a_db: Its level at 1°, in the envelope's unit.
        b_db: Its fall for each decade of θ; 0 for a constant level.
        plane: "along" or "across" the geostationary arc, for the co-polar pattern;
            "cross-along" or "cross-across" for the cross-polar one.
    """

    from_deg: float
    to_deg: float
    a_db: float
    b_db: float = 0.0
    plane: str = "along"

    def __post_init__(self) -> None:
        require_choice("A segment's plane", self.plane, tuple(PLANES))
        require_range("A segment's first angle", self.from_deg, SMALLEST_ANGLE_DEG, 180, "°")
        require_range("A segment's last angle", self.to_deg, SMALLEST_ANGLE_DEG, 180, "°")
        require_range("A segment's level A", self.a_db, -100, 100, " dB")
        require_range("A segment's slope B", self.b_db, 0, 60, " dB")
        if self.to_deg <= self.from_deg:
            raise InputError(
                f"A segment from {self.from_deg:g}° to {self.to_deg:g}° is empty. Give the smaller "
                "angle first."
            )

    def level_db(self, off_axis_deg: Real | float) -> Real:
        """The level at these angles from the beam's centre, also beyond the segment's ends."""
        decades: Real = np.log10(np.maximum(off_axis_deg, SMALLEST_ANGLE_DEG))
        return self.a_db - self.b_db * decades

    def __str__(self) -> str:
        slope = f" - {self.b_db:g} log θ" if self.b_db else ""
        return f"{self.a_db:g}{slope} from {self.from_deg:g}° to {self.to_deg:g}°"


@dataclass(frozen=True)
class Rule:
    """A published envelope.

    Attributes:
        label: A short title, for a menu.
        citation: The paragraphs and the edition that the segments were read in.
        reference_bandwidth_hz: The levels are an EIRP density, in dBW in this bandwidth. With
            None they are a gain in dBi.
        segments: The ceilings.
        span_hz: The rule is not meant for frequencies outside this, to transmit or to receive.
    """

    label: str
    citation: str
    reference_bandwidth_hz: float | None
    segments: tuple[EnvelopeSegment, ...]
    span_hz: tuple[float, float] | None = None


def _segments(**planes: list[tuple[float, float, float, float]]) -> tuple[EnvelopeSegment, ...]:
    return tuple(
        EnvelopeSegment(*row, plane=plane.replace("_", "-"))
        for plane, rows in planes.items()
        for row in rows
    )


_C_HZ, _KU_HZ, _KA_HZ = (3.4e9, 7.1e9), (10.7e9, 14.5e9), (17.7e9, 31e9)
_GAIN_EDITION = "as amended at 81 FR 55336, 18 August 2016"
_DENSITY_EDITION = "as published at 81 FR 55339, 18 August 2016"

RULES = {
    "fcc-25.209-ku": Rule(
        "FCC §25.209 gain, Ku",
        f"47 CFR §25.209(a)(2), (a)(5), (b)(1) and (b)(2), {_GAIN_EDITION}",
        None,
        _segments(
            along=[(1.5, 7, 29, 25), (7, 9.2, 8, 0), (9.2, 19.1, 32, 25), (19.1, 180, 0, 0)],
            across=[(3, 19.1, 32, 25), (19.1, 180, 0, 0)],
            cross_along=[(1.8, 7, 19, 25)],
            cross_across=[(3, 7, 19, 25)],
        ),
        _KU_HZ,
    ),
    "fcc-25.209-ka": Rule(
        "FCC §25.209 gain, Ka",
        f"47 CFR §25.209(a)(3), (a)(6) and (b)(3), {_GAIN_EDITION}",
        None,
        _segments(
            along=[(2, 7, 29, 25), (7, 9.2, 8, 0), (9.2, 19.1, 32, 25), (19.1, 180, 0, 0)],
            across=[(3.5, 7, 32, 25), (7, 9.2, 10.9, 0), (9.2, 19.1, 35, 25), (19.1, 180, 3, 0)],
            cross_along=[(2, 7, 19, 25)],
            cross_across=[(2, 7, 19, 25)],
        ),
        _KA_HZ,
    ),
    "fcc-25.209-other": Rule(
        "FCC §25.209 gain, other",
        f"47 CFR §25.209(a)(1), (a)(4), (b)(1) and (b)(2), {_GAIN_EDITION}",
        None,
        _segments(
            along=[(1.5, 7, 29, 25), (7, 9.2, 8, 0), (9.2, 48, 32, 25), (48, 180, -10, 0)],
            across=[(3, 48, 32, 25), (48, 180, -10, 0)],
            cross_along=[(1.8, 7, 19, 25)],
            cross_across=[(3, 7, 19, 25)],
        ),
    ),
    "fcc-25.218-ku": Rule(
        "FCC §25.218 density, Ku",
        f"47 CFR §25.218(f), {_DENSITY_EDITION}",
        4e3,
        _segments(
            along=[(1.5, 7, 15, 25), (7, 9.2, -6, 0), (9.2, 19.1, 18, 25), (19.1, 180, -14, 0)],
            across=[(3, 19.1, 18, 25), (19.1, 180, -14, 0)],
            cross_along=[(1.5, 7, 5, 25)],
            cross_across=[(1.5, 7, 5, 25)],
        ),
        _KU_HZ,
    ),
    "fcc-25.218-c": Rule(
        "FCC §25.218 density, C",
        f"47 CFR §25.218(d), {_DENSITY_EDITION}",
        4e3,
        _segments(
            along=[(1.5, 7, 26.3, 25), (7, 9.2, 5.3, 0), (9.2, 48, 29.3, 25), (48, 180, -12.7, 0)],
            across=[(3, 48, 29.3, 25), (48, 180, -12.7, 0)],
            cross_along=[(1.5, 7, 16.3, 25)],
            cross_across=[(1.5, 7, 16.3, 25)],
        ),
        _C_HZ,
    ),
}
