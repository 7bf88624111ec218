"""G0, oSLL and the match of given weights, frequency by frequency."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pgui.antenna.scattering import ActiveMatch
from pgui.common import Complex, Real
from pgui.design import Design
from pgui.hardware.dispersion import weights_at
from pgui.solving import problem_of
from pgui.studies.band.span import SpanHz, spectrum_over, usual_span
from pgui.synthesis.difference.problem import DifferenceLayers
from pgui.synthesis.problem import Judgement
from pgui.synthesis.regions.layers import Layers
from pgui.synthesis.regions.zones import FIRST_KEEP_OUT
from pgui.wording import in_ghz


@dataclass(frozen=True, eq=False)
class BandResponse:
    """One set of weights at F frequencies. Each array is (F,), and NaN where it has no value.

    ``ratios`` are the frequencies over the array's own; ``frequencies_hz`` is NaN if it has none.
    ``sll_db`` is relative to the G0 at the same frequency. ``keep_out_dbi`` (F, K) is the highest
    gain in each keep-out.
    """

    design: Design
    ratios: Real
    frequencies_hz: Real
    g0_dbi: Real
    sll_db: Real
    keep_out_dbi: Real
    reflection_db: Real
    tarc_db: Real

    @property
    def band_sll_db(self) -> Real:
        """Relative to the lowest G0 of all these frequencies, as a band is judged."""
        return self.sll_db + self.g0_dbi - self.g0_dbi.min()

    @property
    def keep_out_db(self) -> Real:
        """(F, K), relative to the lowest G0 too."""
        return self.keep_out_dbi - self.g0_dbi.min()

    def name_of(self, index: int) -> str:
        """A frequency in words: in percent from the array's own, if that is not known."""
        if np.isnan(hz := self.frequencies_hz[index]):
            return f"{100 * (self.ratios[index] - 1):+z.3g}%"
        return in_ghz(hz)

    def __str__(self) -> str:
        lowest = int(self.g0_dbi.argmin())
        text = f"lowest G0 {self.g0_dbi[lowest]:.2f} dBi, at {self.name_of(lowest)}"
        if not np.isnan(self.sll_db).all():
            highest = int(np.nanargmax(self.band_sll_db))
            text += f"; oSLL {self.band_sll_db[highest]:.2f} dB, at {self.name_of(highest)}"
        if self.ratios.size == 1:
            return f"The patterns hold one frequency here: {text}."
        return f"From {self.name_of(0)} to {self.name_of(-1)}: {text}."


def _keep_outs_dbi(design: Design, verdict: Judgement) -> list[float]:
    margins = verdict.margins[FIRST_KEEP_OUT:][: len(design.beam.keep_outs)]
    return [np.nan if each is None else verdict.g0_dbi + each.level_db for each in margins]


def _match_db(matrix: Complex | None, weights: Complex) -> tuple[float, float]:
    if matrix is None:
        return np.nan, np.nan
    match = ActiveMatch(matrix, weights)
    return match.worst_db, match.tarc_db


def band_response(design: Design, active: Complex, span_hz: SpanHz | None = None) -> BandResponse:
    """Of weights for the ports that are on, from their true dips and peaks, as the verdict is."""
    own, spectrum = problem_of(design), spectrum_over(design, span_hz or usual_span(design))
    layers = own.layers
    if spectrum is not layers.spectrum:
        layers = (
            layers.over(spectrum)
            if isinstance(layers, DifferenceLayers)
            else Layers(spectrum, own.zones)
        )
    problem = replace(own, layers=layers, port_limits=())
    samples, ratio = problem.extrema(active)
    weights = np.zeros(len(design.array), complex)
    weights[design.array.active] = active
    verdicts, matches = [], []
    for index in range(spectrum.ratios.size):
        here = layers.frequency_of(samples.layer) == index
        verdicts.append(problem.judge_at(active, samples[here], ratio[here]))
        fed = weights_at(design.hardware, design.array, weights, spectrum.frequencies_hz[index])
        matches.append(_match_db(spectrum.radiator_at(index).array.scattering, fed))
    is_known = design.array.frequency_hz is not None
    reflection_db, tarc_db = np.array(matches).T
    return BandResponse(
        design,
        spectrum.ratios,
        np.array(spectrum.frequencies_hz, float) * (1 if is_known else np.nan),
        np.array([verdict.g0_dbi for verdict in verdicts]),
        np.array([verdict.sll_db for verdict in verdicts], float),
        np.array([_keep_outs_dbi(design, verdict) for verdict in verdicts]),
        reflection_db,
        tarc_db,
    )
