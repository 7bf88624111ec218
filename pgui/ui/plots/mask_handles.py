"""The user's own mask on the plot of a cut: drag a corner or a whole line, add or remove one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QMenu, QToolTip

from pgui.design import Design
from pgui.synthesis.beam import Beam
from pgui.synthesis.mask import Mask
from pgui.synthesis.masking import corner_edits
from pgui.synthesis.masking.corner_edits import MaskCorner, MaskLine
from pgui.synthesis.masking.outlines import levels_at, outlines_of
from pgui.ui.kit import theme
from pgui.ui.plots.handles import REACH_PX, Handles, distance_to_side
from pgui.ui.plots.limits import CAP_COLOUR
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.state.document import Document

_COLOURS = {"floor_db": theme.GREEN, "ceiling_db": theme.RED, "ceiling_dbi": CAP_COLOUR}
_NAMES = {"floor_db": "floor", "ceiling_db": "ceiling", "ceiling_dbi": "ceiling in dBi"}
_SIZE_PX, _CROWDED_SIZE_PX, _CROWD = 8, 5, 30
"""A mask of many corners, as from a file, has smaller handles."""
_NEW_HALF_WIDTH_DEG = 3.0


@dataclass(frozen=True)
class _Drag:
    """G0 moves as the beam follows. The pointer is read against the G0 that it started with, or
    else a raised floor would lower G0, and so raise itself further."""

    beam: Beam
    held: MaskCorner | MaskLine
    g0_dbi: float
    start: QPointF | None = None


class MaskHandles(Handles):
    """On the solved cut, or ``across`` it: on the elevation cut through a beam over the sky."""

    def __init__(self, plot: PatternPlot, document: Document, across: bool = False) -> None:
        super().__init__(plot)
        self._document, self._across = document, across
        self._g0_dbi: float | None = None
        self._drag: _Drag | None = None
        self.corners: list[MaskCorner] = []
        document.changed.connect(self._place)
        plot.drawn.connect(self._follow)
        plot.menu_opening.connect(self._extend_menu)

    @property
    def _mask(self) -> Mask | None:
        beam = self._document.design.beam
        return beam.mask if beam.on_cut != self._across and self._g0_dbi is not None else None

    @property
    def _origin_deg(self) -> float:
        """Where the mask's 0° lies on the plot."""
        beam = self._document.design.beam
        from_centre = self._across and beam.mask is not None and beam.mask.axis == "theta"
        return beam.elevation_deg if from_centre else 0.0

    def _zero_dbi(self, column: str, g0_dbi: float | None = None) -> float:
        return (
            0.0 if column == "ceiling_dbi" else (self._g0_dbi or 0.0) if g0_dbi is None else g0_dbi
        )

    def _xy(self, column: str, angle_deg: float, level_db: float) -> tuple[float, float]:
        return angle_deg + self._origin_deg, level_db + self._zero_dbi(column)

    def _read(self, column: str, at: QPointF, g0_dbi: float | None = None) -> tuple[float, float]:
        """The mask's angle and level at a point of the plot."""
        (left, right), _ = self.plot.item.vb.viewRange()
        angle_deg = min(max(at.x(), left), right) - self._origin_deg
        return round(angle_deg, 1) + 0.0, round(at.y() - self._zero_dbi(column, g0_dbi), 1) + 0.0

    def _follow(self, g0_dbi: float) -> None:
        self._g0_dbi = g0_dbi
        self._place()

    def _place(self) -> None:
        mask = self._mask
        self.corners = [] if mask is None else corner_edits.corners_of(mask)
        size_px = _CROWDED_SIZE_PX if len(self.corners) > _CROWD else _SIZE_PX
        self.show_points(
            np.array([self._xy(c.column, c.angle_deg, c.level_db) for c in self.corners]),
            [_COLOURS[corner.column] for corner in self.corners],
            [size_px] * len(self.corners),
        )

    def take(self, index: int) -> None:
        self._drag = _Drag(self._document.design.beam, self.corners[index], self._g0_dbi or 0.0)
        self._document.begin_drag()

    def _line_at(self, at: QPointF) -> MaskLine | None:
        """The nearest line, if it is within reach."""
        if (mask := self._mask) is None:
            return None
        point = self.in_pixels([at.x(), at.y()])
        sides = [
            (distance_to_side(point, *self.in_pixels([self._xy(column, *end) for end in side])),
             column, number)
            for column, own in outlines_of(mask).items()
            for number, outline in enumerate(own)
            for side in pairwise(outline)
        ]  # fmt: skip
        distance_px, column, number = min(sides, default=(np.inf, "", 0))
        return MaskLine(column, number) if distance_px <= REACH_PX else None

    def on_line(self, at: QPointF) -> bool:
        return self._line_at(at) is not None

    def take_line(self, at: QPointF) -> None:
        if (line := self._line_at(at)) is not None:
            self._drag = _Drag(self._document.design.beam, line, self._g0_dbi or 0.0, QPointF(at))
            self._document.begin_drag()

    def drag_to(self, at: QPointF) -> None:
        if (drag := self._drag) is None or not self._document.dragging:
            return
        if isinstance(drag.held, MaskCorner):
            target = self._read(drag.held.column, at, drag.g0_dbi)
            beam, (deg, db) = corner_edits.with_mask_corner_at(drag.beam, drag.held, target)
            unit = "dBi" if drag.held.column == "ceiling_dbi" else "dB"
            what, text = "corner", f"{deg:.1f}°, {db:.1f} {unit}"
        else:
            shift = self._along_one_axis(at - (at if drag.start is None else drag.start))
            beam, (deg, db) = corner_edits.with_mask_line_shifted(drag.beam, drag.held, shift)
            what, text = "line", f"{deg:+.1f}°" if deg else f"{db:+.1f} dB"
        self._document.edit(f"Move a {what} of the mask", partial(replace, beam=beam))
        QToolTip.showText(QCursor.pos(), text, self.plot)

    def _along_one_axis(self, moved: QPointF) -> tuple[float, float]:
        """A line goes up and down or sideways, so that raising it does not nudge its angles."""
        across_px, up_px = np.abs(self.in_pixels([moved.x(), moved.y()]))
        return (moved.x(), 0.0) if across_px > up_px else (0.0, moved.y())

    def drop(self) -> None:
        self._drag = None
        QToolTip.hideText()
        self._document.end_drag()

    def _edit(self, label: str, change: Callable[[Mask], Mask]) -> None:
        def changed(design: Design) -> Design:
            assert design.beam.mask is not None
            beam = replace(design.beam, mask=change(design.beam.mask))
            return replace(design, beam=corner_edits.checked(beam))

        self._document.edit(label, changed)

    def _remove(self, corner: MaskCorner) -> None:
        self._edit("Remove a corner of the mask", lambda mask: corner_edits.removed(mask, corner))

    def _add(self, column: str, angle_deg: float, level_db: float) -> None:
        def add(mask: Mask) -> Mask:
            return corner_edits.added(mask, column, angle_deg, level_db)

        self._edit("Add a corner to the mask", add)

    def _start(self, column: str, angle_deg: float, level_db: float) -> None:
        def start(mask: Mask) -> Mask:
            return corner_edits.with_stretch(mask, column, angle_deg, level_db, _NEW_HALF_WIDTH_DEG)

        self._edit(f"Add a {_NAMES[column]}", start)

    def double_clicked(self, at: QPointF) -> bool:
        """On a corner it removes it. On a line it adds one, which leaves the line as it is."""
        if (mask := self._mask) is None:
            return False
        if (index := self.nearest(at)) is not None:
            self._remove(self.corners[index])
            return True
        if (line := self._line_at(at)) is None:
            return False
        angle_deg, _ = self._read(line.column, at)
        if levels := levels_at(outlines_of(mask)[line.column], angle_deg):
            self._add(line.column, angle_deg, levels[0])
        return True

    def _extend_menu(self, menu: QMenu, at: QPointF) -> None:
        if (mask := self._mask) is None:
            return
        menu.addSeparator()
        if (index := self.nearest(at)) is not None:
            menu.addAction("Remove this corner", partial(self._remove, self.corners[index]))
            return
        floor_axis = self._document.design.beam.region_at().floor_axis
        for column, outlines in outlines_of(mask).items():
            name, corner = _NAMES[column], self._read(column, at)
            if outlines:
                menu.addAction(
                    f"Add a corner to the {name} here", partial(self._add, column, *corner)
                )
            fits = column != "floor_db" or (outlines and mask.axis == floor_axis)
            if fits and not levels_at(outlines, corner[0]):
                menu.addAction(f"Start a new {name} here", partial(self._start, column, *corner))
