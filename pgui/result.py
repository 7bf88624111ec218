"""Weights with their verified figures."""

from __future__ import annotations

from dataclasses import dataclass

from pgui.antenna.polarization import LABELS
from pgui.antenna.radiator import GAIN_LABELS
from pgui.common import Complex
from pgui.design import Design
from pgui.hardware.codes import States

WORTH_SEARCHING_DB = 0.02
"""A result further than this from the bound might gain from more starts."""


@dataclass(frozen=True, eq=False)
class Result:
    """Every figure is recomputed from ``weights``, at the pattern's true dips and peaks.

    ``weights`` (N,) are what is fed to each port: the largest amplitude is 1, and an element that
    is switched off has 0. ``sll_db`` and ``keep_out_db`` are relative to G0; ``sll_db`` is None
    where the beam leaves no room for sidelobes. ``eirp_dbm`` is the lowest in the mainlobe, or None
    for patterns with no absolute level. With quantization, ``ideal`` is the result before it and
    ``states`` are those of the elements that are on. ``loaded_from`` names the file of weights
    that were evaluated, not solved for.
    """

    design: Design
    weights: Complex
    g0_dbi: float
    sll_db: float | None
    keep_out_db: tuple[float, ...]
    met: bool
    gain: str
    polarization: str | None
    eirp_dbm: float | None
    taper_loss_db: float
    efficiency_loss_db: float
    supergain: float
    warnings: tuple[str, ...] = ()
    solve_seconds: float = 0.0
    ideal: Result | None = None
    states: States | None = None
    loaded_from: str | None = None

    @property
    def gain_label(self) -> str:
        """Which gain is meant, in words."""
        polarization = f", {LABELS[self.polarization]}" if self.polarization else ""
        return GAIN_LABELS[self.gain] + polarization

    def __str__(self) -> str:
        text = f"{'Met' if self.met else 'Not met'}: G0 {self.g0_dbi:.2f} dBi ({self.gain_label})"
        return text if self.sll_db is None else f"{text}, oSLL {self.sll_db:.2f} dB"


@dataclass(frozen=True)
class Bound:
    """No weights that meet the request have a G0 over ``bound_dbi``.

    It is None where the request is proved ``impossible``, and where no bound was computed, which
    ``note`` then explains. ``gap_db`` is the result's distance from it, if the result is met.
    """

    bound_dbi: float | None
    gap_db: float | None = None
    impossible: bool = False
    note: str = ""

    def __str__(self) -> str:
        if self.impossible:
            text = "Proved impossible: no weights meet this request."
        elif self.bound_dbi is None:
            text = ""
        elif self.gap_db is None:
            text = (
                "Not found, and not proved impossible: G0 would be at most "
                f"{self.bound_dbi:.2f} dBi."
            )
        else:
            g0_dbi = self.bound_dbi - self.gap_db
            text = (
                f"{g0_dbi:.2f} dBi, within {max(self.gap_db, 0.001):.3f} dB of the best possible."
            )
        return f"{text} {self.note}".strip()


@dataclass(frozen=True)
class Offer:
    """A request that has been solved and met."""

    label: str
    design: Design
    g0_dbi: float

    def __str__(self) -> str:
        return f"{self.label} (G0 {self.g0_dbi:.2f} dBi)"
