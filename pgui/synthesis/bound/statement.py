"""What a bound says, in figures and in words. Importing it loads no solver."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

_LEAST_GAP_DB = 0.001
"""The last digit that is shown: a smaller gap is rounded up to it."""


@dataclass(frozen=True)
class Bound:
    """A level that no weights exceed if they meet the request.

    With gain as the objective it is ``bound_dbi``, on G0, and ``gap_db`` is the result's distance
    from it, if the result is met. With EIRP as the objective it is ``bound_eirp_dbm``. That one is
    a ceiling and has no gap, since the best weights that exist can lie dBs under it.

    Both are None where the request is proved ``impossible``, and where no bound was computed, which
    ``note`` then explains. Otherwise ``note`` says what the bound leaves out.
    """

    bound_dbi: float | None
    gap_db: float | None = None
    impossible: bool = False
    note: str = ""
    bound_eirp_dbm: float | None = None

    @property
    def short_text(self) -> str:
        """The statement for a place beside G0, which it does not repeat."""
        if self.gap_db is None:
            return str(self)
        return f"G0 is {self._gap_text(self.gap_db)} {self.note}".strip()

    def figures(self, met: bool, for_eirp: bool) -> dict[str, Any]:
        """The JSON keys of the bound on a result.

        Args:
            met: Whether the result is met. If it is not, ``impossible`` is among the keys.
            for_eirp: Whether EIRP is the objective, which adds ``bound_eirp_dbm``.
        """
        figures: dict[str, Any] = {"bound_dbi": self.bound_dbi}
        if for_eirp:
            figures["bound_eirp_dbm"] = self.bound_eirp_dbm
        if not met:
            figures["impossible"] = self.impossible
        return figures

    @staticmethod
    def _gap_text(gap_db: float) -> str:
        return f"within {max(gap_db, _LEAST_GAP_DB):.3f} dB of the best possible."

    def __str__(self) -> str:
        if self.impossible:
            text = "Proved impossible: no weights meet this request."
        elif self.bound_eirp_dbm is not None:
            ceiling_dbm = math.ceil(100 * self.bound_eirp_dbm) / 100
            text = (
                f"The EIRP has a ceiling of {ceiling_dbm:.2f} dBm. No weights that meet this "
                "request pass it, and even the best may not reach it."
            )
        elif self.bound_dbi is None:
            text = ""
        elif self.gap_db is None:
            text = (
                "Not found, and not proved impossible: G0 would be at most "
                f"{self.bound_dbi:.2f} dBi."
            )
        else:
            text = f"{self.bound_dbi - self.gap_db:.2f} dBi, {self._gap_text(self.gap_db)}"
        return f"{text} {self.note}".strip()
