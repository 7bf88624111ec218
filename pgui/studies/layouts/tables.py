"""The layouts of a study as rows: for JSON and CSV, and as text. Importing it loads no solver."""

from __future__ import annotations

from typing import Any

from pgui.studies.layouts.study import LayoutPoint, LayoutStudy
from pgui.studies.tables import VERDICTS, Cells


def point_figures(point: LayoutPoint) -> dict[str, Any]:
    """One layout by its JSON keys and CSV columns. Levels are the lowest of any beam."""
    across_wl, up_wl = point.aperture_wl
    return {
        "elements": int(point.array.elements.active.size),
        "ports": int(point.array.active.size),
        "met": point.met,
        "g0_dbi": point.g0_dbi,
        "eirp_dbm": point.eirp_dbm,
        "aperture_x_wl": across_wl,
        "aperture_y_wl": up_wl,
        "least_spacing_wl": point.least_spacing_wl,
        "layout": point.layout_text,
        "missed": point.misses_text,
    }


def layout_cells(study: LayoutStudy) -> Cells:
    """A row for each layout, the fewest elements first."""
    with_eirp = study.is_for_eirp
    header = [study.request.noun.capitalize(), "G0 (dBi)", *["EIRP (dBm)"] * with_eirp, "Verdict"]
    rows = [
        [
            str(point.count),
            f"{point.g0_dbi:z.3f}",
            *([f"{point.eirp_dbm:z.2f}"] if with_eirp else []),
            VERDICTS[point.status],
            point.layout_text,
            ", ".join(row.label for _, row in point.misses),
        ]
        for point in study.points
    ]
    tips = ["\n".join(point.warnings) for point in study.points]
    return Cells([*header, "Layout", "Missed"], rows, tips)
