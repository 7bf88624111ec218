"""The classic weights, each with the settings that a designer would try by hand."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Protocol, TypeAlias

import numpy as np

from pgui.common import Complex, Real
from pgui.studies.comparison.tapers.aperture import FLOOR_SAMPLES_PER_LOBE, Aperture

Setting: TypeAlias = dict[str, Any]

_MOST_SIZES = 40
"""How many sizes of the part that is fed are tried along an axis."""
_LEVELS_DB = tuple(np.arange(13, 70.1, 0.5).tolist())
_SQUINTS_LOBES = tuple(np.linspace(-1, 1, 41).round(2).tolist())


@dataclass(frozen=True)
class Knob:
    """One setting: all its ``values``, and the ``first`` few, which are tried in combination.

    A step of a ``coarse`` one shows its worth only once the others have followed it.
    """

    values: Sequence[Any]
    first: Sequence[Any]
    coarse: bool = False

    @property
    def _stride(self) -> int:
        return 1 if self.coarse else max(math.isqrt(len(self.values) // 2), 1)

    def across(self, value: Any) -> Sequence[Any]:
        """This value, and enough of the others to find where the best lies."""
        return [value, *self.values[:: self._stride]]

    def near(self, value: Any) -> Sequence[Any]:
        """The values round this one that :meth:`across` leaves out."""
        place = int(np.searchsorted(self.values, value)) if self._stride > 1 else 0
        return self.values[max(place - self._stride + 1, 0) : place + self._stride]

    def beside(self, value: Any, way: int) -> Any:
        """The next value down or up if it is coarse, and otherwise the same."""
        if not self.coarse:
            return value
        return self.values[min(max(self.values.index(value) + way, 0), len(self.values) - 1)]


def _spread(values: Sequence[Any], count: int) -> Knob:
    picked = np.unique(np.linspace(0, len(values) - 1, count).round().astype(int))
    return Knob(values, [values[index] for index in picked], coarse=True)


class Method(Protocol):
    knobs: dict[str, Knob]

    def weights(self, setting: Setting) -> Complex: ...

    def describe(self, setting: Setting) -> list[str]: ...


class Taper:
    """A window along each axis. Its beam is widened by feeding only the middle of the array."""

    def __init__(self, aperture: Aperture, kind: str, sll_db: float | None) -> None:
        self._aperture, self._kind = aperture, kind
        self.knobs = {"phases": Knob(aperture.phase_sources, aperture.phase_sources)}
        if kind != "uniform":
            # Windows count from the peak, and the dSLL from G0, which lies some dB under it.
            # The level is the first knob, so that each size is judged at a level that suits it.
            asked_db = 13.0 if sll_db is None else max(-sll_db, 13.0)
            self.knobs["level"] = Knob(
                _LEVELS_DB, [min(asked_db + more, _LEVELS_DB[-1]) for more in (3, 12, 30)]
            )
        for number, axis in enumerate(aperture.axes):
            sizes = np.unique(np.geomspace(1, axis.count, 2 * _MOST_SIZES).round().astype(int))
            every = range(1, axis.count + 1) if axis.count <= _MOST_SIZES else sizes.tolist()
            self.knobs[f"fed {number}"] = _spread(
                every, _MOST_SIZES if len(aperture.axes) == 1 else 8
            )
            self.knobs[f"squint {number}"] = Knob(_SQUINTS_LOBES, [0.0])
        if kind == "taylor":
            self.knobs["nbar"] = Knob(range(2, 11), [4, 9])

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
        words = [f"a design level of -{setting['level']:g} dB"] if "level" in setting else []
        words += [f"n-bar {setting['nbar']}"] if "nbar" in setting else []
        weights = self.weights(setting)
        return [*words, f"{np.count_nonzero(weights)} of {weights.size} ports fed"]


class WoodwardLawson:
    """A sum of uniform beams a lobe apart, each as high as the floor asks there.

    The floor is carried on for ``wider`` lobes, and then falls to nothing over ``soft`` lobes.
    """

    def __init__(self, aperture: Aperture) -> None:
        self._aperture = aperture
        self.knobs = {
            "phases": Knob(aperture.phase_sources, aperture.phase_sources),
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
        away = np.maximum(away - 1 / FLOOR_SAMPLES_PER_LOBE - setting["wider"], 0)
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
