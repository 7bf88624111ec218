"""A beam when healthy, with failed ports and the old weights, and solved again without them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pgui.common import InputError, Progress, Steps, list_some, report_as
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.notices import Notice, NoticeKind
from pgui.result import Result
from pgui.solving import solve_steps
from pgui.solving.assessment import assess_steps
from pgui.studies.beams.named import BeamList
from pgui.studies.beams.solving import each_result_steps
from pgui.studies.failures.ports import port_indices, with_ports
from pgui.studies.failures.ranking import (
    SingleFailure,
    judged_without,
    margin_cost_db,
    ranking_steps,
    without_ports,
)
from pgui.studies.series import Series
from pgui.studies.views.cuts import Cut, cut_of

STATES = ("Healthy", "Failed, old weights", "Re-optimized")


@dataclass(frozen=True, eq=False)
class Failures(Series):
    """The beam named ``beam`` in three states, and the ``ranking`` of single failures.

    ``failed`` has the weights of ``healthy`` with the failed ``ports`` at zero. ``reoptimized``
    is solved again with those ports switched off, and ``met`` is its verdict. ``cuts`` are the
    three patterns through the beam. ``ranking`` is empty if it was not asked for.

    ``requests`` are the designs of all the beams as they were given, and ``all_healthy`` their
    results with no failure, each under one of ``beam_names``.
    """

    requests: tuple[Design, ...]
    beam_names: tuple[str, ...]
    all_healthy: tuple[Result, ...]
    ranking: tuple[SingleFailure, ...]
    ports: tuple[str, ...]
    beam: str
    failed: Result
    reoptimized: Result
    cuts: tuple[Cut, ...]

    @property
    def healthy(self) -> Result:
        return self.all_healthy[self.beam_names.index(self.beam)]

    @property
    def results(self) -> tuple[Result, Result, Result]:
        return self.healthy, self.failed, self.reoptimized

    @property
    def names(self) -> tuple[str, ...]:
        return STATES

    @property
    def met(self) -> bool:
        return self.reoptimized.met

    @property
    def status(self) -> str:
        return self.reoptimized.status

    @property
    def own_warnings(self) -> tuple[str, ...]:
        lost = self.healthy.design.array.active.size - self.reoptimized.design.array.active.size
        text = (
            "Both ports of a pair are switched together, so the re-optimized weights also do "
            "without each failed port's partner."
        )
        return (Notice(text, NoticeKind.HARDWARE),) * (lost > len(self.ports))

    def __str__(self) -> str:
        noun = "port" + "s" * (len(self.ports) > 1)
        where = f", in “{self.beam}”" * (len(self.beam_names) > 1)
        cost_db = margin_cost_db(self.healthy, self.failed)
        what = "margin" if self.healthy.requirements else "G0"
        healthy, new = self.healthy, self.reoptimized
        name, loss_db = "G0", healthy.g0_dbi - new.g0_dbi
        if new.design.hardware.objective == "eirp" and new.eirp_dbm is not None:
            name, loss_db = "EIRP", (healthy.eirp_dbm or 0.0) - new.eirp_dbm
        change = f"{abs(loss_db):.2f} dB {'less' if loss_db >= 0 else 'more'} {name}"
        again = f"meet the request with {change}" if self.met else "do not meet the request"
        return (
            f"The failure of {noun} {list_some(self.ports)} costs {cost_db:z.2f} dB of "
            f"{what}{where}. New weights {again}."
        )


def _cut(result: Result) -> Cut:
    design = result.design
    return cut_of(design, result.weights[design.array.active], cross=False, reach=result.reach)


def judge_steps(
    requests: Sequence[Design],
    names: Sequence[str],
    healthy: Sequence[Result],
    ranking: Sequence[SingleFailure],
    ports: Sequence[str],
    beam: str,
    reoptimized: Result,
) -> Steps[Failures]:
    """The study with all its figures, from weights that are known."""
    shown = healthy[list(names).index(beam)]
    with one_blas_thread():
        active, back_off_db = without_ports(shown, port_indices(shown.design.array, ports))
        failed = yield from assess_steps(shown.design, active, back_off_db)
        cuts = tuple(map(_cut, (shown, failed, reoptimized)))
    given = tuple(requests), tuple(names), tuple(healthy), tuple(ranking), tuple(ports)
    return Failures(*given, beam, failed, reoptimized, cuts)


def _with_ports_on(beams: BeamList, indices: Sequence[int]) -> BeamList:
    """A failed port that the design has switched off was working in the healthy array."""
    design = beams.current.design
    array = with_ports(design.array, indices, on=True)
    if array is design.array:
        return beams
    if any(beam.kept and (beam.locked or beam.kept.loaded_from) for beam in beams):
        raise InputError(
            "A failed port is already switched off, so the weights that were loaded or locked "
            "are not those of the healthy array. Switch it on, or solve the design again."
        )
    return beams.edited(design.with_array(array))


def _worst_beam_steps(healthy: Sequence[Result], indices: Sequence[int]) -> Steps[int]:
    costs_db = []
    for number, result in enumerate(healthy):
        yield Progress("Finding the beam that loses most", number / len(healthy))
        costs_db.append(margin_cost_db(result, judged_without(result, indices)))
    return costs_db.index(max(costs_db))


def failure_steps(
    beams: BeamList,
    failed: Iterable[str | int] = (),
    beam: str | None = None,
    rank: bool = True,
    earlier: Failures | None = None,
) -> Steps[Failures]:
    """Rank the single failures over all ``beams``, and show those ``failed`` in one ``beam``.

    With no ports, the costliest single failure is shown. With no beam, it is the one that loses
    most. An ``earlier`` study of the same beams lends its solves and its ranking.
    """
    requests, array = [each.design for each in beams], beams.current.design.array
    indices = port_indices(array, failed)
    chosen = None if beam is None else beams.index_of(beam)
    if not (indices or rank):
        raise InputError("Name the failed ports, or let the single failures be ranked.")
    beams = _with_ports_on(beams, indices)
    array = beams.current.design.array
    if array.active.size < 2:
        raise InputError("An array with one port has nothing left after a failure.")
    ranking: Sequence[SingleFailure] = ()
    if earlier is not None and earlier.healthy.design.array == array:
        healthy, ranking = list(earlier.all_healthy), earlier.ranking
    else:
        healthy = yield from each_result_steps(beams.beams)
    if rank and not ranking:
        ranking = yield from ranking_steps(beams.names, healthy)
    indices = indices or port_indices(array, [ranking[0].port])
    if chosen is None:
        chosen = yield from _worst_beam_steps(healthy, indices)
    damaged = healthy[chosen].design.with_array(with_ports(array, indices, on=False))
    solving = report_as(solve_steps(damaged), Progress("Solving without the failed ports"))
    reoptimized = yield from solving
    ports, name = [array.ports[index] for index in indices], beams.names[chosen]
    return (
        yield from judge_steps(requests, beams.names, healthy, ranking, ports, name, reoptimized)
    )
