"""The array that comes with its patterns: one for each port."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pgui.antenna import geometry
from pgui.antenna.base import ArrayBase, Position, as_positions
from pgui.antenna.elements import Tabulated, tells_back
from pgui.antenna.frequencies import HeldFrequency, check_others, frequencies_of, switch_to
from pgui.antenna.patterns import PatternSet
from pgui.antenna.scattering import Scattering
from pgui.common import Complex, InputError, Real, list_some


@dataclass(frozen=True)
class ImportedArray(ArrayBase):
    """Ports with their own active element patterns, which belong to this geometry.

    ``includes_phase`` tells whether the patterns hold the position phase e^{+jk r·u}; if not, it
    is added from ``references_wl``, the phase references that the files state, or without those
    from ``positions_wl``. ``notes`` say what the import assumed, and ``warnings`` what its checks
    found at this frequency. ``other_frequencies`` holds the rest of what was imported.

    ``file_places`` is each port's index among those of the files, and ``left_out`` names the rest.
    ``s_parameters`` are those of this array's ports, and ``touchstone_remarks`` the notes and
    warnings that concern them.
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
    references_wl: tuple[Position, ...] = ()
    other_frequencies: tuple[HeldFrequency, ...] = ()
    left_out: tuple[str, ...] = ()
    file_places: tuple[int, ...] = ()
    s_parameters: Scattering | None = None
    touchstone_remarks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._settle(enabled=True, incident_power_w=1.0)
        references = as_positions(self.references_wl) if len(self.references_wl) else ()
        object.__setattr__(self, "references_wl", references)
        if len(self) != len(self.ports):
            raise InputError(f"There are {len(self)} positions for {len(self.ports)} ports.")
        geometry.check_positions(self.coordinates_wl, allow_coincident=True)
        check_others(self.held[0], self.other_frequencies)
        places = set(self.file_places) & set(range(len(self) + len(self.left_out)))
        if self.file_places and not len(places) == len(self.file_places) == len(self):
            raise InputError("Each port needs a place of its own among the ports of the files.")
        if self.s_parameters is not None and self.s_parameters.port_count != len(self):
            count = self.s_parameters.port_count
            raise InputError(f"There are S-parameters of {count} ports for {len(self)} ports.")

    @property
    def held(self) -> tuple[HeldFrequency, ...]:
        """Every frequency's data, that of the array's own first."""
        own = HeldFrequency(self.patterns, self.incident_power_w, self.warnings, self.references_wl)
        return own, *self.other_frequencies

    @property
    def added_positions_wl(self) -> Real:
        """The r (N, 3) of the phase e^{+jk r·u} by which each pattern is to be multiplied."""
        if self.includes_phase:
            return np.zeros((len(self), 3))
        return np.array(self.references_wl or self.positions_wl)

    @property
    def ports(self) -> tuple[str, ...]:
        return self.patterns.ports

    @property
    def file_ports(self) -> tuple[str, ...]:
        """All the ports of the files, in their order, which a Touchstone file shares."""
        taken, others = dict(zip(self.file_places, self.ports, strict=False)), iter(self.left_out)
        if not taken:
            return *self.ports, *self.left_out
        return tuple(taken.get(n) or next(others) for n in range(len(self) + len(self.left_out)))

    @property
    def frequency_hz(self) -> float | None:
        return self.patterns.frequency_hz

    @property
    def held_frequencies_hz(self) -> tuple[float, ...] | None:
        """The frequencies that the patterns hold, ascending."""
        return frequencies_of(self.held)

    @property
    def scattering(self) -> Complex | None:
        """S (N, N) of all the ports, where it is known."""
        network, hertz = self.s_parameters, self.frequency_hz
        return network.at(hertz) if network and hertz and network.covers(hertz) else None

    @property
    def reaches_behind(self) -> bool:
        """Whether the patterns tell the gain behind the array."""
        return tells_back(self.patterns)

    def as_element(self) -> Tabulated:
        """The one port's pattern, at all its frequencies, as the element of an editable array."""
        if len(self) > 1:
            raise InputError(
                f"An element needs one pattern, not {len(self)}: {self.source} holds "
                f"{list_some(self.ports)}. Choose one (--ports)."
            )
        own, *others = (
            replace(
                held, warnings=tuple(w for w in held.warnings if w not in self.touchstone_remarks)
            )
            for held in self.held
        )
        return Tabulated(own.patterns, own.incident_power_w[0], own.warnings, tuple(others))

    def at_frequency(self, frequency_hz: float) -> Self:
        """The same physical array at another of its frequencies."""
        chosen, others = switch_to(frequency_hz, self.held)
        if chosen.patterns is self.patterns:
            return self
        assert self.frequency_hz is not None
        return replace(
            self,
            patterns=chosen.patterns,
            positions_wl=self.coordinates_wl * (chosen.frequency_hz / self.frequency_hz),
            incident_power_w=chosen.incident_power_w,
            warnings=chosen.warnings,
            references_wl=chosen.references_wl,
            other_frequencies=others,
        )
