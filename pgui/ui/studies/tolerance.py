"""How errors in the hardware spread the pattern."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgui.common import Steps
from pgui.design import Design
from pgui.formats.figures import spread_csv
from pgui.ui.kit.widgets import Spin, row
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread


class ToleranceView(Study):
    file_name = "tolerance.csv"

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__(
            document, "Simulate", "Build the current weights many times, with random errors."
        )
        self._solver = solver
        self.spread: Spread | None = None
        self.fields = {
            "amplitude_db": Spin(0, 10, 2, " dB", "Each channel's amplitude error, rms.", 0.3, 0.1),
            "phase_deg": Spin(0, 180, 1, "°", "Each channel's phase error, rms.", 3.0, 0.5),
            "dead_share": Spin(0, 90, 1, " %", "Each element's chance of being dead.", 0.0, 0.5),
            "builds": Spin(10, 20_000, 0, "", "How many builds to simulate.", 1000, 100),
            "seed": Spin(0, 99_999, 0, "", "The same seed gives the same builds.", 0),
            "g0_loss_db": Spin(0, 30, 2, " dB", "How far a build's G0 may fall.", 0.5, 0.1),
            "sll_slack_db": Spin(
                0,
                60,
                1,
                " dB",
                "How far a build's sidelobes may pass the dSLL. An optimum sits on its "
                "limit, so design a few dB under your spec and allow that here.",
                0.0,
                0.5,
            ),
        }
        amplitude, phase, dead, builds, seed, loss, slack = self.fields.values()
        self.plot = PatternPlot("Tolerance")
        self.lay_out(
            [
                row(
                    "Amplitude error",
                    amplitude,
                    "Phase error",
                    phase,
                    "Dead",
                    dead,
                    "Builds",
                    builds,
                    "Seed",
                    seed,
                    None,
                ),
                row(
                    "A build passes if G0 falls by at most",
                    loss,
                    "and the sidelobes are over by at most",
                    slack,
                    None,
                ),
            ],
            self.plot,
        )

    def subject(self, design: Design) -> object:
        return self.document.state

    def start(self) -> None:
        result, frame = self._solver.final, self._solver.frame
        if result is None or frame is None:
            self.say("There are no finished weights yet.")
            return
        values = {field: spin.number for field, spin in self.fields.items()}
        values["dead_share"] /= 100

        def work() -> Steps[Spread]:
            from pgui.hardware.tolerance import Errors
            from pgui.studies.tolerance import tolerance_steps

            return (yield from tolerance_steps(result, Errors(**values)))

        def finished(spread: Spread) -> str:
            self.spread = spread
            self.plot.show_cut(frame.cut, result.design.beam, result.g0_dbi)
            self.plot.show_band(spread)
            return str(spread)

        self.launch(work, finished)

    def table(self) -> bytes:
        assert self.spread is not None
        return spread_csv(self.spread)
