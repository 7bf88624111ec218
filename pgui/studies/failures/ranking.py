"""The margin that each single failure costs, with the weights left as they are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pgui.common import Complex, InputError, Progress, Steps, decibels
from pgui.native import one_blas_thread
from pgui.requirements import Requirement, RequirementKind, worst_of
from pgui.result import Result
from pgui.solving import problem_of
from pgui.solving.assessment import back_off_db_of, rows_alone

_SAME_COST_DIGITS = 3
"""Costs that agree to so many decimals, as those of mirrored ports do, are listed in port order."""


@dataclass(frozen=True)
class SingleFailure:
    """What the failure of ``port`` does to ``beam``, which is the beam that it costs most.

    ``cost_db`` is how far that beam's worst margin falls, and ``worst`` is its worst row
    afterwards. Where nothing is required of a beam, the cost is the loss of G0. ``beams_missed``
    counts the beams that are not met once this port has failed.
    """

    port: str
    beam: str
    cost_db: float
    worst: Requirement | None
    g0_loss_db: float
    eirp_loss_db: float | None
    beams_missed: int


def without_ports(healthy: Result, indices: Sequence[int]) -> tuple[Complex, float]:
    """The weights of the active ports with these at zero, and how far the strongest channel that
    is left lies under full power, in dB. The other channels are driven exactly as before."""
    design, on = healthy.design, healthy.design.array.active
    weights = np.array(healthy.weights)
    weights[list(indices)] = 0
    before, after = healthy.weights[on], weights[on]
    if not after.any():
        raise InputError("These failures leave no port that is fed.")
    back_off_db = 0.0 if healthy.states is None else back_off_db_of(design, healthy.states)
    peak_power = problem_of(design).amplitude.peak_power
    return after, back_off_db + float(decibels(peak_power(before) / peak_power(after)))


def _worst_row(result: Result) -> Requirement | None:
    """The yield is a share of builds, and so has no margin in dB to lose."""
    return worst_of(row for row in result.requirements if row.kind is not RequirementKind.YIELD)


def margin_cost_db(healthy: Result, failed: Result) -> float:
    """How far the worst margin falls. With no margin to begin with, it is the loss of G0 or the
    size of a new miss, whichever is more."""
    rows = _worst_row(healthy), _worst_row(failed)
    before, after = (None if row is None else row.margin_db for row in rows)
    if before is not None and after is not None:
        return before - after
    return max(healthy.g0_dbi - failed.g0_dbi, -math.inf if after is None else -after)


def judged_without(healthy: Result, indices: Sequence[int]) -> Result:
    """The main figures and the rows of these weights, with these ports dead."""
    with one_blas_thread():
        return rows_alone(healthy.design, *without_ports(healthy, indices))


def _single_failure(port: str, beam: str, healthy: Result, failed: Result) -> SingleFailure:
    before_dbm, after_dbm = healthy.eirp_dbm, failed.eirp_dbm
    return SingleFailure(
        port,
        beam,
        margin_cost_db(healthy, failed),
        _worst_row(failed),
        healthy.g0_dbi - failed.g0_dbi,
        None if before_dbm is None or after_dbm is None else before_dbm - after_dbm,
        beams_missed=int(not failed.met),
    )


def ranking_steps(names: Sequence[str], results: Sequence[Result]) -> Steps[list[SingleFailure]]:
    """Each port that is on, the costliest first, over beams of these ``names`` and ``results``."""
    array = results[0].design.array
    ports = array.active.tolist()
    worst: dict[int, SingleFailure] = {}
    missed = dict.fromkeys(ports, 0)
    # A beam's tables are built once, so the beams are the outer loop.
    for number, (name, healthy) in enumerate(zip(names, results, strict=True)):
        stage = "Failing each port" + f", in beam {number + 1} of {len(names)}" * (len(names) > 1)
        for done, port in enumerate(ports):
            yield Progress(stage, (number + done / len(ports)) / len(names))
            failed = judged_without(healthy, [port])
            missed[port] += not failed.met
            found = _single_failure(array.ports[port], name, healthy, failed)
            if port not in worst or found.cost_db > worst[port].cost_db:
                worst[port] = found
    ranking = [replace(worst[port], beams_missed=missed[port]) for port in ports]
    return sorted(ranking, key=lambda each: -round(each.cost_db, _SAME_COST_DIGITS))
