"""The one entry to the three searches for a layout."""

from __future__ import annotations

from dataclasses import replace

from pgui.common import InputError, Progress, Steps
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.studies.beams.named import BeamList
from pgui.studies.layouts.positions import positions_steps
from pgui.studies.layouts.request import TOOLS, LayoutRequest
from pgui.studies.layouts.size import size_steps
from pgui.studies.layouts.specification import Specification
from pgui.studies.layouts.study import LayoutStudy
from pgui.studies.layouts.thinning import thinning_steps
from pgui.studies.layouts.trials import Trials

_SEARCHES = {"size": size_steps, "thinning": thinning_steps, "positions": positions_steps}


def layout_steps(beams: Design | BeamList, request: LayoutRequest) -> Steps[LayoutStudy]:
    """Search for a layout. Each step is a ``LayoutProgress`` that holds the study so far."""
    specification = Specification.of(beams, request)
    is_open = request.count is None and not specification.sets_a_size
    if is_open and request.by == "positions":
        request = replace(request, count=int(specification.array.elements.active.size))
    elif is_open:
        other = ", or give a number of ports" * (request.by == "thinning")
        raise InputError(
            f"{TOOLS[request.by]} needs something that too small an array would miss. Require a G0 "
            f"or an EIRP, or give both a dSLL and a transition{other}."
        )
    trials = Trials(request, specification)
    yield Progress("Setting up", 0.0)
    with one_blas_thread():
        yield from _SEARCHES[request.by](trials)
    if not trials.points:
        raise trials.refusal or InputError("No layout fits these limits.")
    return trials.study
