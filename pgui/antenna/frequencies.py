"""Imported patterns at several frequencies, of which one is in use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pgui.antenna.base import Position
from pgui.antenna.patterns import PatternSet
from pgui.common import InputError, list_some, require_range

_SAME_FREQUENCY = 1e-5
"""Frequencies that differ by less than this share are one, written with fewer digits."""


def same_frequency(a_hz: float, b_hz: float) -> bool:
    return abs(a_hz - b_hz) <= _SAME_FREQUENCY * abs(a_hz)


@dataclass(frozen=True)
class HeldFrequency:
    """All that an import knows of one frequency. The fields are those of ImportedArray."""

    patterns: PatternSet
    incident_power_w: tuple[float, ...]
    warnings: tuple[str, ...] = ()
    references_wl: tuple[Position, ...] = ()

    def __post_init__(self) -> None:
        ports = self.patterns.ports
        if len(self.incident_power_w) != len(ports):
            raise InputError(
                f"There are {len(self.incident_power_w)} powers for {len(ports)} ports."
            )
        if len(self.references_wl) not in (0, len(ports)):
            raise InputError(
                f"There are {len(self.references_wl)} phase references for {len(ports)} ports."
            )
        for port, power in zip(ports, self.incident_power_w, strict=True):
            require_range(f"The incident power of {port}", power, 1e-15, 1e9, " W")

    @property
    def frequency_hz(self) -> float:
        """0 where the files state none."""
        return self.patterns.frequency_hz or 0.0


def frequencies_of(held: Sequence[HeldFrequency]) -> tuple[float, ...]:
    """The frequencies that are stated, ascending."""
    return tuple(sorted(each.frequency_hz for each in held if each.frequency_hz))


def check_others(own: HeldFrequency, others: Sequence[HeldFrequency]) -> None:
    """Refuse other frequencies that are not of the same ports, or not other."""
    if any(other.patterns.ports != own.patterns.ports for other in others):
        raise InputError("The patterns must be of the same ports at every frequency.")
    if others and len(set(frequencies_of([own, *others]))) <= len(others):
        raise InputError("Each set of patterns needs a frequency of its own.")


def switch_to(
    frequency_hz: float, held: Sequence[HeldFrequency]
) -> tuple[HeldFrequency, tuple[HeldFrequency, ...]]:
    """The one of ``held`` that is for this frequency, and the others in ascending order."""
    chosen = min(held, key=lambda each: abs(each.frequency_hz - frequency_hz))
    if not chosen.frequency_hz:
        raise InputError(
            "The patterns state no frequency. Give theirs when you import them (--frequency)."
        )
    if not same_frequency(chosen.frequency_hz, frequency_hz):
        listed = list_some([f"{hertz / 1e9:g}" for hertz in frequencies_of(held)], 12)
        raise InputError(
            f"The patterns hold no data at {frequency_hz / 1e9:g} GHz, only at {listed} GHz."
        )
    others = [each for each in held if each is not chosen]
    return chosen, tuple(sorted(others, key=lambda each: each.frequency_hz))
