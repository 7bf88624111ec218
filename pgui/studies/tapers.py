"""Today's practice: steered tapers and a Woodward-Lawson beam, each at its best for a request.

Each has a few settings that a designer would try by hand. They are searched, and ranked as the
solver ranks its own weights: met first, then by G0 less the cost of any miss.
"""

from __future__ import annotations

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Protocol, TypeAlias

import numpy as np

from pgui.antenna.directions import from_cosines, phasors, spherical_angles, unit_vectors
from pgui.antenna.geometry import typical_spacing
from pgui.common import Complex, Progress, Real, Steps
from pgui.design import Design
from pgui.native import one_blas_thread
from pgui.result import Result
from pgui.solving import evaluate, problem_of
from pgui.studies.methods import TAPER_LABELS
from pgui.synthesis.problem import Problem
from pgui.synthesis.regions.zones import MAIN

Setting: TypeAlias = dict[str, Any]

_SAME_COLUMN_WL = 0.02
_LINE_WIDTH_WL = 0.25
"""An array narrower than this is a line, whose uneven gaps can be allowed for."""
_MOST_SIZES = 40
"""How many sizes of the part that is fed are tried along an axis."""
_LEVELS_DB = tuple(np.arange(13, 70.1, 0.5).tolist())
_SQUINTS_LOBES = tuple(np.linspace(-1, 1, 41).round(2).tolist())
_ROUNDS, _STARTS = 4, 3
_FLOOR_SAMPLES_PER_LOBE = 8


@dataclass(frozen=True)
class Knob:
    """One setting: all its ``values``, and the ``first`` few, which are tried in combination."""

    values: Sequence[Any]
    first: Sequence[Any]


def _spread(values: Sequence[Any], count: int) -> Knob:
    picked = np.unique(np.linspace(0, len(values) - 1, count).round().astype(int))
    return Knob(values, [values[index] for index in picked])


class _Axis:
    """The ports' places (N,) along one horizontal ``direction`` (2,), from their middle."""

    def __init__(self, positions_wl: Real, phi_deg: float) -> None:
        self.direction = unit_vectors(90, phi_deg)[:2]
        places = positions_wl[:, :2] @ self.direction
        self.places_wl = places - (places.max() + places.min()) / 2
        ordered = np.sort(self.places_wl)
        self.columns_wl = ordered[np.diff(ordered, prepend=-np.inf) > _SAME_COLUMN_WL]
        across = positions_wl[:, :2] @ unit_vectors(90, phi_deg + 90)[:2]
        self._is_line = np.ptp(across) < _LINE_WIDTH_WL
        span = float(np.ptp(places))
        # Off a lattice, nearly every port has a column of its own.
        fitting = round(2 * span / typical_spacing(positions_wl)) + 1
        if not self._is_line and self.columns_wl.size > fitting:
            self.columns_wl = np.linspace(-span / 2, span / 2, fitting // 2 + 1)
        self.count = self.columns_wl.size
        self.length_wl = span * self.count / max(self.count - 1, 1)

    @cached_property
    def cells(self) -> Real:
        """The length (N,) of a line that each port stands for, so that gaps add no taper."""
        if not self._is_line or self.count < 2:
            return np.ones(self.places_wl.size)
        return np.interp(self.places_wl, self.columns_wl, np.gradient(self.columns_wl))

    def lit_by(self, window: Real) -> Real:
        """Amplitudes (N,), with the window over as many of the middle columns as it is long."""
        fed = self.columns_wl[(self.count - window.size) // 2 :][: window.size]
        first, last = fed[0], fed[-1]
        inside = np.abs(self.places_wl - np.clip(self.places_wl, first, last)) <= _SAME_COLUMN_WL
        return inside * np.interp(self.places_wl, np.linspace(first, last, window.size), window)


class _Aperture:
    """The axes along which the request shapes the beam, its floor, and how to steer."""

    def __init__(self, problem: Problem) -> None:
        self.radiator = radiator = problem.radiator
        self._on_cut = problem.zones.on_cut
        turns = (0,) if self._on_cut else (0, 90)
        self.axes = [_Axis(radiator.positions_wl, radiator.cut_phi_deg + turn) for turn in turns]
        self.lobes = 1 / np.maximum([axis.length_wl for axis in self.axes], 0.5)
        """The spacing (axes,) of orthogonal beams, in direction cosines."""
        samples = problem.layers.samples(_FLOOR_SAMPLES_PER_LOBE)
        floor = samples[samples.demand == MAIN]
        self._frame = np.array([axis.direction for axis in self.axes])
        self.floor_at = unit_vectors(floor.theta_deg, floor.phi_deg)[:, :2] @ self._frame.T
        self.floor_amplitude = np.sqrt(floor.level)
        self.middle = (self.floor_at.min(axis=0) + self.floor_at.max(axis=0)) / 2
        sources = ["positions"] if radiator.shared else ["patterns", "positions"]
        self.phases = Knob(sources, sources)

    def _angles(self, cosines: Real) -> tuple[Real, Real]:
        if not self._on_cut:
            return spherical_angles(from_cosines(cosines @ self._frame))
        theta = np.degrees(np.arcsin(np.clip(cosines[:, 0], -1, 1)))
        phi = np.full(theta.size, self.radiator.cut_phi_deg)
        return np.clip(theta, *self.radiator.cut_range_deg), phi

    def steering(self, cosines: Real, phases: str) -> Complex:
        """Unit weights (K, N) for beams at direction cosines (K, axes), all in phase at the
        array's middle: from the ports' "positions", or from their own "patterns" there."""
        radiator, (theta, phi) = self.radiator, self._angles(cosines)
        if phases == "positions":
            places = radiator.positions_wl
            places = places - (places.max(axis=0) + places.min(axis=0)) / 2
            return phasors(-unit_vectors(theta, phi) @ places.T)
        parts = [
            radiator.fields(theta, phi, name).conj()
            * radiator.centre_phase(theta, phi, name)[:, None]
            for name in radiator.components
        ]
        stronger = np.abs(parts).sum(axis=1).argmax(axis=0)
        return np.exp(1j * np.angle(np.choose(stronger, parts)))

    def element_amplitude(self, cosines: Real) -> Real:
        """A port's rms field (K,), no lower than a tenth of its highest among these."""
        radiator, angles = self.radiator, self._angles(cosines)
        parts = np.abs([radiator.envelope(*angles, name) for name in radiator.components])
        amplitude = np.sqrt((parts**2).mean(axis=(0, 2)))
        return np.maximum(amplitude, max(0.1 * amplitude.max(), 1e-30))


class _Method(Protocol):
    knobs: dict[str, Knob]

    def weights(self, setting: Setting) -> Complex: ...

    def describe(self, setting: Setting) -> list[str]: ...


class _Taper:
    """A window along each axis. Its beam is widened by feeding only the middle of the array."""

    def __init__(self, aperture: _Aperture, kind: str, sll_db: float | None) -> None:
        self._aperture, self._kind = aperture, kind
        self.knobs = {"phases": aperture.phases}
        for number, axis in enumerate(aperture.axes):
            sizes = np.unique(np.geomspace(1, axis.count, 2 * _MOST_SIZES).round().astype(int))
            every = range(1, axis.count + 1) if axis.count <= _MOST_SIZES else sizes.tolist()
            self.knobs[f"fed {number}"] = _spread(every, 16 if len(aperture.axes) == 1 else 6)
            self.knobs[f"squint {number}"] = Knob(_SQUINTS_LOBES, [0.0])
        if kind != "uniform":
            # Windows count from the peak, and the dSLL from G0, which lies some dB under it.
            asked_db = 15.0 if sll_db is None else -sll_db
            self.knobs["level"] = Knob(_LEVELS_DB, [max(asked_db + 3, 13), asked_db + 13])
        if kind == "taylor":
            self.knobs["nbar"] = Knob(range(2, 11), [4])

    def _window(self, count: int, setting: Setting) -> Real:
        from scipy.signal import windows

        if self._kind == "taylor":
            return np.asarray(windows.taylor(count, setting["nbar"], setting["level"], norm=False))
        with warnings.catch_warnings():  # its caution under 45 dB concerns spectral analysis
            warnings.filterwarnings("ignore", "This window is not suitable")
            return np.asarray(windows.chebwin(count, setting["level"]))

    def weights(self, setting: Setting) -> Complex:
        aperture = self._aperture
        squint = [setting[f"squint {number}"] for number in range(len(aperture.axes))]
        aim = aperture.middle + aperture.lobes * squint
        weights: Complex = aperture.steering(aim[None], setting["phases"])[0]
        for number, axis in enumerate(aperture.axes):
            count = setting[f"fed {number}"]
            if self._kind == "uniform":
                weights = weights * axis.lit_by(np.ones(count))
            else:
                weights = weights * axis.lit_by(self._window(count, setting)) * axis.cells
        return weights

    def describe(self, setting: Setting) -> list[str]:
        words = [f"designed for -{setting['level']:g} dB"] if "level" in setting else []
        words += [f"n-bar {setting['nbar']}"] if "nbar" in setting else []
        weights = self.weights(setting)
        return [*words, f"{np.count_nonzero(weights)} of {weights.size} ports fed"]


class _WoodwardLawson:
    """A sum of uniform beams a lobe apart, each as high as the floor asks there.

    The floor is carried on for ``wider`` lobes, and then falls to nothing over ``soft`` lobes.
    """

    def __init__(self, aperture: _Aperture) -> None:
        self._aperture = aperture
        self.knobs = {
            "phases": aperture.phases,
            "wider": _spread(np.linspace(0, 2, 41).round(2).tolist(), 5),
            "soft": Knob(np.linspace(0.1, 4, 40).round(1).tolist(), [0.1, 1.0, 2.0]),
            **{f"offset {n}": Knob((0.0, 0.5), (0.0, 0.5)) for n in range(len(aperture.axes))},
        }

    def _samples(self, setting: Setting) -> tuple[Real, Real]:
        """The beams' direction cosines (K, axes), and their heights (K,)."""
        from scipy.spatial import KDTree

        aperture, steps = self._aperture, []
        for number, lobe in enumerate(aperture.lobes):
            most = int(2 / lobe) + 1
            steps.append(np.arange(-most, most + 1) + setting[f"offset {number}"])
        cosines = aperture.middle + aperture.lobes * np.array(list(product(*steps)))
        cosines = cosines[np.linalg.norm(cosines, axis=1) <= 1]
        away, nearest = KDTree(aperture.floor_at / aperture.lobes).query(cosines / aperture.lobes)
        # The floor's own samples lie this far apart, so less is no distance at all.
        away = np.maximum(away - 1 / _FLOOR_SAMPLES_PER_LOBE - setting["wider"], 0)
        height = aperture.floor_amplitude[nearest] * (1 - away / setting["soft"])
        return cosines[height > 0], height[height > 0]

    def weights(self, setting: Setting) -> Complex:
        aperture, (cosines, height) = self._aperture, self._samples(setting)
        if not height.size:
            return np.zeros(aperture.radiator.count, complex)
        height = height / aperture.element_amplitude(cosines)
        cells = np.prod([axis.cells for axis in aperture.axes], axis=0)
        return np.asarray(cells * (height @ aperture.steering(cosines, setting["phases"])))

    def describe(self, setting: Setting) -> list[str]:
        return [
            f"{self._samples(setting)[1].size} beams",
            f"edge {setting['wider']:g} lobes out and {setting['soft']:g} soft",
        ]


def _best_setting(method: _Method, problem: Problem, stage: str) -> Steps[Setting]:
    """Every combination of the first values; then from the best few, one knob at a time."""
    ranks: dict[tuple[Any, ...], tuple[bool, float]] = {}
    names, knobs = list(method.knobs), list(method.knobs.values())

    def best_of(trials: list[tuple[Any, ...]]) -> Steps[list[tuple[Any, ...]]]:
        for trial in trials:
            if trial not in ranks:
                yield Progress(stage)
                weights = method.weights(dict(zip(names, trial, strict=True)))
                ranks[trial] = False, -np.inf
                if weights.any():
                    verdict = problem.judge(weights / np.abs(weights).max(), exact=False)
                    ranks[trial] = verdict.excess_db <= 0, verdict.merit_db
        return sorted(trials, key=ranks.__getitem__, reverse=True)

    starts = yield from best_of(list(product(*(knob.first for knob in knobs))))
    for current in starts[: _STARTS if problem.zones.on_cut else 1]:
        for _ in range(_ROUNDS):
            before = current
            for place, knob in enumerate(knobs):
                turned = [(*current[:place], value, *current[place + 1 :]) for value in knob.values]
                current = (yield from best_of([current, *turned]))[0]
            if current == before:
                break
    return dict(zip(names, max(ranks, key=ranks.__getitem__), strict=True))


def taper_steps(design: Design, kind: str) -> Steps[tuple[Result, str]]:
    """The best weights of one of ``TAPER_LABELS``, judged like any, and their settings in words."""
    label, started = TAPER_LABELS[kind], time.perf_counter()
    with one_blas_thread():
        problem = problem_of(design)
        problem = problem.with_zones(problem.zones.to_solve())
        aperture = _Aperture(problem)
        method: _Method = (
            _WoodwardLawson(aperture)
            if kind == "woodward"
            else _Taper(aperture, kind, design.beam.sll_db)
        )
        setting = yield from _best_setting(method, problem, f"Trying settings: {label}")
    weights = np.zeros(len(design.array), complex)
    weights[design.array.active] = method.weights(setting)
    words = method.describe(setting)
    words += [f"phases from the {setting['phases']}"] * (len(aperture.phases.values) > 1)
    result = evaluate(design, weights, label)
    return replace(result, solve_seconds=time.perf_counter() - started), ", ".join(words)
