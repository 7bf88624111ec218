"""The lowest dSLL at which a beam keeps a G0."""

from __future__ import annotations

import numpy as np

from pgui.common import Progress, Steps, report_as, require_range
from pgui.design import Design
from pgui.result import Result
from pgui.solving import solve_steps
from pgui.studies.sweeping.sweeps import Solved

_STEPS_PER_DB = 100
"""The answer is a whole hundredth of a dB, the last digit that is shown."""
_HIGHEST_DB, _LOWEST_DB = 0.0, -100.0
_FIRST_DB, _FIRST_STRIDE_DB = -20.0, 8.0
"""The search strides from the present dSLL, or from this one, and doubles its stride each time."""


def lowest_sll_steps(
    design: Design, g0_dbi: float, tried: list[Result] | None = None
) -> Steps[Result | None]:
    """The lowest dSLL that meets the request with at least this G0. None if none does.

    Every result on the way is added to ``tried``.
    """
    require_range("The G0 to keep", g0_dbi, -100, 100, " dBi")
    ends = round(_LOWEST_DB * _STEPS_PER_DB), round(_HIGHEST_DB * _STEPS_PER_DB)
    lost, kept, best = ends[0] - 1, ends[1] + 1, None
    first_db = _FIRST_DB if design.beam.sll_db is None else design.beam.sll_db
    level, stride = round(first_db * _STEPS_PER_DB), round(_FIRST_STRIDE_DB * _STEPS_PER_DB)
    total = np.log2(kept - lost)
    while kept - lost > 1:
        sll_db = level / _STEPS_PER_DB
        progress = Progress(f"Trying {sll_db:g} dB", 1 - np.log2(kept - lost) / total)
        # G0 may change by only 0.002 dB for a dB of dSLL, which the usual precision would hide.
        steps = solve_steps(design.with_beam(sll_db=sll_db), precise=True)
        result = yield from report_as(steps, progress)
        if tried is not None:
            tried.append(result)
        yield Solved(progress.stage, progress.fraction, result)
        if result.met and result.g0_dbi >= g0_dbi:
            kept, best = level, result
        else:
            lost = level
        if lost < ends[0]:
            level = max(kept - stride, ends[0])
        elif kept > ends[1]:
            level = min(lost + stride, ends[1])
        else:
            level = (lost + kept) // 2
        stride *= 2
    return best
