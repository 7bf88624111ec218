"""The array that comes with its patterns: one for each port."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

from pgui.antenna import geometry
from pgui.antenna.base import ArrayBase
from pgui.antenna.elements import held_by, pattern_at, tells_back
from pgui.antenna.patterns import PatternSet
from pgui.common import Complex, InputError, require_range


@dataclass(frozen=True)
class ImportedArray(ArrayBase):
    """Ports with their own active element patterns, which belong to this geometry.

    ``includes_phase`` tells whether the patterns hold the position phase e^{+jk r·u}; if not, it
    is added from ``positions_wl``. ``notes`` say what the import assumed, ``warnings`` what
    its checks found.
    """

    patterns: PatternSet
    positions_wl: Any
    includes_phase: bool
    incident_power_w: tuple[float, ...] = ()
    enabled: tuple[bool, ...] = ()
    terminals: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._settle(enabled=True, incident_power_w=1.0)
        if len(self) != len(self.ports):
            raise InputError(f"There are {len(self)} positions for {len(self.ports)} ports.")
        geometry.check_positions(self.coordinates_wl, allow_coincident=True)
        for port, power in zip(self.ports, self.incident_power_w, strict=True):
            require_range(f"The incident power of {port}", power, 1e-15, 1e9, " W")

    @property
    def ports(self) -> tuple[str, ...]:
        return self.patterns.ports

    @property
    def frequency_hz(self) -> float | None:
        return self.patterns.frequency_hz

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        """The frequencies that the patterns hold, ascending."""
        return held_by([self.patterns])

    @property
    def scattering(self) -> Complex | None:
        """S (N, N) of all the ports, where it is known."""
        return None

    @property
    def reaches_behind(self) -> bool:
        """Whether the patterns tell the gain behind the array."""
        return tells_back(self.patterns)

    def at_frequency(self, frequency_hz: float) -> Self:
        """The same physical array at another of its frequencies."""
        pattern_at([self.patterns], frequency_hz)
        return self
