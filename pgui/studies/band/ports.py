"""What comes back out of each port, at each frequency."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pgui.antenna.scattering import ActiveMatch
from pgui.common import Complex, InputError, Real
from pgui.design import Design
from pgui.hardware.dispersion import weights_at
from pgui.studies.band.span import SpanHz, spectrum_over
from pgui.synthesis.margin import MET_TOLERANCE_DB
from pgui.wording import in_ghz

NO_SCATTERING = "The active match needs imported patterns with their Touchstone file."


@dataclass(frozen=True, eq=False)
class PortMatch:
    """The match of N ``ports`` at F ``frequencies_hz``. Tables are (F, N).

    A port with a weight of zero has NaN for its reflection and VSWR, and only a returned power.
    """

    ports: tuple[str, ...]
    frequencies_hz: Real
    matches: tuple[ActiveMatch, ...]
    limit_db: float | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def reflection_db(self) -> Real:
        return np.array([match.reflection_db for match in self.matches])

    @cached_property
    def vswr(self) -> Real:
        return np.array([match.vswr for match in self.matches])

    @cached_property
    def returned_power_db(self) -> Real:
        """Against the strongest port's feed."""
        return np.array([match.returned_power_db for match in self.matches])

    @cached_property
    def tarc_db(self) -> Real:
        """(F,)"""
        return np.array([match.tarc_db for match in self.matches])

    @property
    def worst_db(self) -> Real:
        """The worst port's reflection (F,)."""
        return np.nanmax(self.reflection_db, axis=1)

    @property
    def worst_frequencies(self) -> list[int]:
        """For each port, the place of the frequency at which it gets back the most."""
        return self.returned_power_db.argmax(axis=0).tolist()

    def remark(self, frequency: int, port: int) -> str:
        level_db = self.reflection_db[frequency, port]
        if np.isnan(level_db):
            return "not fed"
        if self.limit_db is not None and level_db > self.limit_db + MET_TOLERANCE_DB:
            return "over the limit"
        return "gets back more than it is fed" if level_db > 0 else ""

    def __str__(self) -> str:
        frequency = int(self.worst_db.argmax())
        port = self.matches[frequency].worst_port
        vswr = self.vswr[frequency, port]
        limit = "" if self.limit_db is None else f" The limit is {self.limit_db:g} dB."
        return (
            f"Worst active reflection {self.worst_db[frequency]:z.2f} dB "
            f"({f'VSWR {vswr:.2f}' if np.isfinite(vswr) else 'no finite VSWR'}), at port "
            f"{self.ports[port]} and {in_ghz(self.frequencies_hz[frequency])}. "
            f"Worst TARC {self.tarc_db.max():z.2f} dB.{limit}"
        )


def port_match(design: Design, active: Complex, span_hz: SpanHz | None = None) -> PortMatch:
    """Of weights for the ports that are on. With no span, at the frequencies of the verdict."""
    array = design.array
    if array.scattering is None:
        raise InputError(NO_SCATTERING)
    weights = np.zeros(len(array), complex)
    weights[array.active] = active
    found, missing = {}, []
    for each_hz in spectrum_over(design, span_hz).frequencies_hz:
        hz = each_hz or array.frequency_hz
        assert hz is not None
        if (matrix := array.at_frequency(hz).scattering) is None:
            missing.append(in_ghz(hz))
        else:
            found[hz] = ActiveMatch(matrix, weights_at(design.hardware, array, weights, hz))
    note = f"The S-parameters do not reach {', '.join(missing)}."
    if not found:
        raise InputError(note)
    return PortMatch(
        array.ports,
        np.array(list(found)),
        tuple(found.values()),
        design.max_reflection_db,
        (note,) if missing else (),
    )
