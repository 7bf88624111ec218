"""The flags of a satellite terminal: its off-axis envelope and its noise model."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from pgui.cli.flags.values import given, refuse
from pgui.common import InputError
from pgui.design import Design
from pgui.formats.units import HERTZ, parse_numbers, split_quantity
from pgui.hardware.noise import NoiseModel
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import PLANES, RULES, EnvelopeSegment

_NONE = "none"
_CARRIER = {"power_dbw", "bandwidth_hz"}
_ENVELOPE_FLAGS = {
    "power_dbw": "carrier_power",
    "bandwidth_hz": "carrier_bandwidth",
    "reference_bandwidth_hz": "off_axis_reference",
    "skew_deg": "skew",
    "skew_tolerance_deg": "skew_tolerance",
    "start_deg": "off_axis_start",
}
_NOISE_FLAGS = {
    "loss_db": "feed_loss",
    "sky_k": "sky_temperature",
    "ground_k": "ground_temperature",
    "tilt_deg": "zenith_angle",
    "antenna_k": "antenna_temperature",
    "required_g_over_t_db": "require_gt",
}
"""The flag of each field."""


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("off-axis envelope").add_argument
    add("--off-axis", choices=(*RULES, _NONE), help="a published rule; none drops a saved one")
    add(
        "--off-axis-segment",
        action="append",
        metavar="FROM,TO,A[,B][,PLANE]",
        help=f"your own A - B log θ; repeatable. PLANE is {', '.join(PLANES)}; default along",
    )
    add("--off-axis-reference", metavar="4kHz", help="your segments are dBW in this, not dBi")
    add("--off-axis-start", type=float, metavar="DEG", help="limit nothing nearer to the beam")
    add("--carrier-power", type=float, metavar="DBW", help="into the whole array, for a density")
    add("--carrier-bandwidth", metavar="5MHz", help="over which that power is spread")
    add("--skew", type=float, metavar="DEG", help="from azimuth to the arc; default 0")
    add("--skew-tolerance", type=float, metavar="DEG", help="to each side; 90 is any skew")
    add = parser.add_argument_group("G/T").add_argument
    add("--noise-figure", metavar="DB", help="of each port's amplifier; none drops a saved model")
    add("--feed-loss", type=float, metavar="DB", help="before each amplifier; default 0")
    add("--sky-temperature", type=float, metavar="K", help=f"default {NoiseModel.sky_k:g}")
    add("--ground-temperature", type=float, metavar="K", help=f"default {NoiseModel.ground_k:g}")
    add("--zenith-angle", type=float, metavar="DEG", help="of the array's broadside; default 0")
    add("--antenna-temperature", type=float, metavar="K", help="in place of sky and ground")
    add("--require-gt", type=float, metavar="DB/K", help="the least G/T over the mainlobe")


def _bandwidth_hz(text: str, flag: str) -> float:
    value, unit = split_quantity(text) or (0.0, "")
    if unit not in HERTZ:
        raise InputError(f"{flag} takes a bandwidth with its unit, such as 5MHz, not {text!r}.")
    return value * HERTZ[unit]


def _segment(text: str) -> EnvelopeSegment:
    numbers, _, plane = text.rpartition(",")
    if split_quantity(plane):
        numbers, plane = text, "along"
    from_deg, to_deg, a_db, *slope = parse_numbers(numbers, "--off-axis-segment", 3, 4)
    return EnvelopeSegment(from_deg, to_deg, a_db, sum(slope), plane.strip().lower())


def _envelope_from(options: Namespace, saved: OffAxisEnvelope | None) -> OffAxisEnvelope | None:
    if options.off_axis:
        refuse(options, ("off_axis_segment",), "does not go with --off-axis")
    is_new = bool(options.off_axis or options.off_axis_segment)
    if options.off_axis == _NONE or not (is_new or saved):
        refuse(options, tuple(_ENVELOPE_FLAGS.values()), "needs --off-axis or --off-axis-segment")
        return None
    changes = given(options, **_ENVELOPE_FLAGS)
    for name in changes.keys() & {"bandwidth_hz", "reference_bandwidth_hz"}:
        changes[name] = _bandwidth_hz(changes[name], "--" + _ENVELOPE_FLAGS[name].replace("_", "-"))
    if is_new:
        segments = tuple(map(_segment, options.off_axis_segment or ()))
        changes = {"reference_bandwidth_hz": None} | changes
        changes |= {"rule": options.off_axis, "segments": segments}
        rule = RULES.get(options.off_axis)
        if not (rule.reference_bandwidth_hz if rule else changes["reference_bandwidth_hz"]):
            changes = dict.fromkeys(_CARRIER) | changes
        elif not (saved and saved.bandwidth_hz) and not changes.keys() >= _CARRIER:
            raise InputError(
                "An envelope on the EIRP density needs --carrier-power and --carrier-bandwidth."
            )
    return OffAxisEnvelope(**changes) if saved is None else replace(saved, **changes)


def _noise_from(options: Namespace, saved: NoiseModel | None) -> NoiseModel | None:
    text = options.noise_figure
    if (text is None and saved is None) or (text or "").lower() == _NONE:
        refuse(options, tuple(_NOISE_FLAGS.values()), "needs --noise-figure")
        return None
    changes = given(options, **_NOISE_FLAGS)
    if options.antenna_temperature is not None:
        by_pattern = "sky_temperature", "ground_temperature", "zenith_angle"
        refuse(options, by_pattern, "does not go with --antenna-temperature")
    elif changes.keys() & {"sky_k", "ground_k", "tilt_deg"}:
        changes["antenna_k"] = None
    if text is not None:
        (changes["noise_figure_db"],) = parse_numbers(text, "--noise-figure", 1)
    return NoiseModel(**changes) if saved is None else replace(saved, **changes)


def changes_from(options: Namespace, saved: Design | None) -> dict[str, Any]:
    """The fields of Design that these flags set, keep or clear."""
    return {
        "off_axis": _envelope_from(options, saved.off_axis if saved else None),
        "noise": _noise_from(options, saved.noise if saved else None),
    }
