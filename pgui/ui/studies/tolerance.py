"""How errors in the hardware spread the pattern, and the offer to design for them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from pgui.common import Complex, Steps
from pgui.design import Design
from pgui.formats.results.figures import spread_csv
from pgui.formats.storage.saved import SavedDesign
from pgui.hardware.errors import Errors, Yield
from pgui.studies.saving.records import ToleranceRecord
from pgui.ui.kit.inputs import Spin
from pgui.ui.kit.layouts import row
from pgui.ui.plots.pattern import PatternPlot
from pgui.ui.state.document import Document
from pgui.ui.state.solver import Solver
from pgui.ui.studies.study import Study
from pgui.ui.studies.yield_row import YieldRow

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
            "amplitude_db": Spin(0, 10, 3, " dB", "Each channel's amplitude error, rms.", 0.3, 0.1),
            "phase_deg": Spin(0, 180, 2, "°", "Each channel's phase error, rms.", 3.0, 0.5),
            "dead_share": Spin(0, 90, 2, " %", "Each channel's chance of being dead.", 0.0, 0.5),
            "builds": Spin(10, 20_000, 0, "", "How many builds to simulate.", 1000, 100),
            "seed": Spin(0, 99_999, 0, "", "The same seed gives the same builds.", 0),
            "g0_loss_db": Spin(
                0, 30, 2, " dB", "How far a build's G0 may fall.", 0.5, 0.1, none="any", usual=0.5
            ),
            "sll_slack_db": Spin(0, 60, 1, " dB", "How far a build may pass a limit.", 0.0, 0.5),
        }
        amplitude, phase, dead, builds, seed, loss, slack = self.fields.values()
        self.plot = PatternPlot("Tolerance")
        self.request = YieldRow(document, solver, self._errors)
        self.request.asked.connect(self._run_when_solved)
        self._awaited: Design | None = None
        self._followed: Yield | None = None
        for spin in (amplitude, phase, dead):
            spin.edited.connect(self.request.refresh)
        document.changed.connect(self._follow_request)
        solver.updated.connect(self._solver_updated)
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
                    "and no limit is passed by over",
                    slack,
                    None,
                ),
                self.request,
            ],
            self.plot,
        )
        self._follow_request()
        self.request.refresh()

    def _errors(self) -> Errors:
        values = {field: spin.number for field, spin in self.fields.items()}
        values["dead_share"] = round(values["dead_share"] / 100, 9)
        return Errors(**values)

    def _show_errors(self, errors: Errors) -> None:
        for field, spin in self.fields.items():
            value = getattr(errors, field)
            spin.show_value(100 * value if field == "dead_share" else value)
        self.request.refresh()

    def _follow_request(self) -> None:
        """A new request in the design sets the controls to judge builds as it does."""
        asked = self.document.design.yield_request
        if asked is not None and asked != self._followed:
            now = self._errors()
            self._show_errors(replace(asked.errors, builds=now.builds, seed=now.seed))
        self._followed = asked

    def _run_when_solved(self) -> None:
        self._awaited = self.document.design

    def _solver_updated(self) -> None:
        if (result := self._solver.final) is not None:
            awaited, self._awaited = self._awaited, None
            if result.design == awaited:
                self.start()
        self.refresh()

    def finished_weights(self) -> Complex | None:
        return None if self._solver.final is None else self._solver.final.weights

    def state_of(self, record: ToleranceRecord) -> SavedDesign:
        return SavedDesign(record.design).with_result(self.outcome.nominal)

    def start(self) -> None:
        if (result := self._solver.final) is None:
            self.say("There are no finished weights yet.")
            return
        errors = self._errors()

        def work() -> Steps[ToleranceRecord]:
            from pgui.studies.builds import builds_steps

            return ToleranceRecord.of((yield from builds_steps(result, errors)))

        self.launch(work)

    def present(self, record: ToleranceRecord | None, outcome: Builds | None) -> None:
        self.spread = outcome.spread if outcome else None
        if outcome is not None:
            self.plot.show_cut(outcome.cut, outcome.nominal.design.beam, outcome.nominal.g0_dbi)
            self._show_errors(outcome.spread.errors)
        else:
            self.plot.clear_cut()
        self.plot.show_band(self.spread)

    def table(self) -> bytes:
        assert self.spread is not None
        return spread_csv(self.spread)
