"""The flags for the band, and for the limit on the ports' reflection."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from pgui.antenna.arrays import AnyArray
from pgui.cli.console import warn
from pgui.cli.flags.layout import LAYOUT_FLAGS
from pgui.common import InputError
from pgui.design import Design
from pgui.formats.units import format_frequency, parse_frequency, split_quantity

_NONE = "none"


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("band and active match").add_argument
    add(
        "--band",
        metavar="LOW,HIGH",
        help="meet the request from 3.4GHz,3.6GHz, say; none drops a saved band",
    )
    add(
        "--max-reflection",
        metavar="DB",
        help="limit every port's active reflection, such as -10; none drops a saved limit",
    )


def band_in(text: str | None, flag: str) -> tuple[float, float] | None:
    """In hertz, from ``3.4GHz,3.6GHz`` or ``3.4,3.6GHz``."""
    if text is None or text.lower() == _NONE:
        return None
    ends = text.split(",")
    quantities = [quantity for end in ends if (quantity := split_quantity(end))]
    if not len(ends) == len(quantities) == 2:
        raise InputError(f"{flag} takes two frequencies such as 3.4GHz,3.6GHz, not {text!r}.")
    (_, first_unit), (_, last_unit) = quantities
    try:
        low_hz = parse_frequency(ends[0] if first_unit else ends[0] + last_unit)
        high_hz = parse_frequency(ends[1])
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if not low_hz < high_hz:
        raise InputError(f"{flag} takes the lower frequency first, not {text!r}.")
    return low_hz, high_hz


def _limit_in(text: str) -> float | None:
    if text.lower() == _NONE:
        return None
    limit_db, unit = split_quantity(text) or (0.0, "?")
    if unit not in ("", "db"):
        raise InputError(f"--max-reflection takes a level in dB such as -10, not {text!r}.")
    if limit_db > 0:
        warn(
            f"--max-reflection {limit_db:g} lets a port get back more than it is fed. A return "
            f"loss of {limit_db:g} dB is --max-reflection {-limit_db:g}."
        )
    return limit_db


def changes_from(options: Namespace) -> dict[str, Any]:
    """The fields of Design that these flags set or clear."""
    changes: dict[str, Any] = {}
    if options.band is not None:
        changes["band_hz"] = band_in(options.band, "--band")
    if options.max_reflection is not None:
        changes["max_reflection_db"] = _limit_in(options.max_reflection)
    return changes


def _is_file(element: str | None) -> bool:
    built_in = ("isotropic", "cos", "cosine", "3gpp")
    return element is not None and element.partition(":")[0].lower() not in built_in


def _implied_frequency_hz(
    options: Namespace, band_hz: tuple[float, float], saved: AnyArray | None
) -> float | None:
    """None where --frequency, the pattern files or a saved array that is kept tell it."""
    is_new = any(getattr(options, flag) is not None for flag in (*LAYOUT_FLAGS, "positions"))
    if options.frequency or options.patterns or _is_file(options.element):
        return None
    if saved is not None and saved.frequency_hz is not None:
        return saved.frequency_hz if is_new else None
    if not is_new and (saved is None or saved.editable is None):
        return None
    middle_hz = sum(band_hz) / 2
    warn(
        f"With no --frequency, wavelengths are those of the band's middle, "
        f"{format_frequency(middle_hz)}.",
        prefix="",
    )
    return middle_hz


def for_array(options: Namespace, saved: Design | None) -> Namespace:
    """The options, with the band that applies and the frequency that it implies."""
    band_hz = saved.band_hz if saved and not options.band else band_in(options.band, "--band")
    if saved is None:  # a saved design must stay as it is, or its weights would be solved again
        band_hz = band_hz or band_in(getattr(options, "view", None), "--view")
    if band_hz is None:
        return options
    implied_hz = _implied_frequency_hz(options, band_hz, saved.array if saved else None)
    frequency = options.frequency if implied_hz is None else f"{implied_hz!r}Hz"
    band = ",".join(f"{hz!r}Hz" for hz in band_hz)
    return Namespace(**vars(options) | {"band": band, "frequency": frequency})
