"""The ranking of single failures as text, for the window, the report and the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgui.studies.tables import VERDICTS, Cells, filled_columns

if TYPE_CHECKING:
    from pgui.studies.failures.study import Failures

_HEADER = (
    *("Port", "Margin lost (dB)", "In beam", "Worst row", "Margin left"),
    *("G0 lost (dB)", "EIRP lost (dB)", "Verdict"),
)


def ranking_cells(study: Failures) -> Cells:
    """A row for each single failure of ``study``, the costliest first."""
    beams, rows = len(study.beam_names), []
    for each in study.ranking:
        verdict = VERDICTS["not met" if each.beams_missed else "met"]
        if each.beams_missed and beams > 1:
            verdict += f" in {each.beams_missed} of {beams}"
        rows.append(
            [
                each.port,
                f"{each.cost_db:z.2f}",
                each.beam * (beams > 1),
                each.worst.label if each.worst else "",
                each.worst.margin_text if each.worst else "",
                f"{each.g0_loss_db:z.2f}",
                "" if each.eirp_loss_db is None else f"{each.eirp_loss_db:z.2f}",
                verdict,
            ]
        )
    return filled_columns(list(_HEADER), rows, [""] * len(rows))
