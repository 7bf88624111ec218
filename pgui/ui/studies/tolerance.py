"""How errors in the hardware spread the pattern."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pgui.common import Complex, Steps
from pgui.formats.figures import spread_csv
from pgui.formats.saved import SavedDesign
from pgui.studies.records import ToleranceRecord
from pgui.ui.kit.widgets import Spin, row
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.studies.study import Study

if TYPE_CHECKING:
    from pgui.hardware.tolerance import Spread
    from pgui.studies.builds import Builds


class ToleranceView(Study):
    kind, file_name = "tolerance", "tolerance.csv"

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
        solver.updated.connect(self.refresh)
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

    def finished_weights(self) -> Complex | None:
        return None if self._solver.final is None else self._solver.final.weights

    def state_of(self, record: ToleranceRecord) -> SavedDesign:
        return SavedDesign(record.design).with_result(self.outcome.nominal)

    def start(self) -> None:
        if (result := self._solver.final) is None:
            self.say("There are no finished weights yet.")
            return
        values = {field: spin.number for field, spin in self.fields.items()}
        values["dead_share"] /= 100

        def work() -> Steps[ToleranceRecord]:
            from pgui.hardware.tolerance import Errors
            from pgui.studies.builds import builds_steps

            return ToleranceRecord.of((yield from builds_steps(result, Errors(**values))))

        self.launch(work)

    def present(self, record: ToleranceRecord | None, outcome: Builds | None) -> None:
        self.spread = outcome.spread if outcome else None
        if outcome is not None:
            self.plot.show_cut(outcome.cut, outcome.nominal.design.beam, outcome.nominal.g0_dbi)
            for field, spin in self.fields.items():
                scale = 100 if field == "dead_share" else 1
                spin.show_value(scale * getattr(outcome.spread.errors, field))
        else:
            self.plot.clear_cut()
        self.plot.show_band(self.spread)

    def table(self) -> bytes:
        assert self.spread is not None
        return spread_csv(self.spread)
