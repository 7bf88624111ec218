"""The noise model of a receiving array, from which its G/T follows."""

from __future__ import annotations

from dataclasses import dataclass

from pgui.antenna.arrays import AnyArray
from pgui.antenna.radiator import covers_hemisphere, default_gain
from pgui.common import InputError, require_range

AMBIENT_K = 290.0
"""The temperature of every loss, and the one that a noise figure refers to."""


@dataclass(frozen=True)
class NoiseModel:
    """A loss and then an amplifier behind each port, under a sky and over a ground.

    The amplifiers have enough gain that the weights add no noise, and their noise is uncorrelated.

    Attributes:
        noise_figure_db: That of each port's amplifier.
        loss_db: The loss between a port and its amplifier, at 290 K.
        sky_k: The brightness temperature of all that lies above the horizon.
        ground_k: That of all that lies below it.
        tilt_deg: The angle from the zenith to the array's broadside. A positive tilt lowers the
            side of positive azimuth.
        antenna_k: An antenna temperature to use in place of the pattern's integral over sky and
            ground, for patterns that hold only a cut.
        required_g_over_t_db: The least G/T over the mainlobe, in dB/K; None only reports it.
    """

    noise_figure_db: float
    loss_db: float = 0.0
    sky_k: float = 20.0
    ground_k: float = AMBIENT_K
    tilt_deg: float = 0.0
    antenna_k: float | None = None
    required_g_over_t_db: float | None = None

    def __post_init__(self) -> None:
        require_range("The noise figure", self.noise_figure_db, 0, 30, " dB")
        require_range("The loss before the amplifier", self.loss_db, 0, 30, " dB")
        require_range("The sky's temperature", self.sky_k, 1, 1e5, " K")
        require_range("The ground's temperature", self.ground_k, 1, 1e5, " K")
        require_range("The array's tilt", self.tilt_deg, -180, 180, "°")
        if self.antenna_k is not None:
            require_range("The antenna temperature", self.antenna_k, 1, 1e5, " K")
        if self.required_g_over_t_db is not None:
            require_range("The required G/T", self.required_g_over_t_db, -100, 100, " dB/K")

    def check_array(self, array: AnyArray, gain: str | None) -> None:
        """Refuse an ``array``, or a kind of ``gain`` (None: its default), that gives no G/T."""
        if (gain or default_gain(array)) == "cut-directivity":
            raise InputError(
                "G/T needs the gain in dBi, and cut directivity only compares directions on one "
                "cut. Choose another gain, or import patterns with an absolute level."
            )
        if self.antenna_k is None and not covers_hemisphere(array):
            raise InputError(
                "G/T needs patterns over the whole front hemisphere, to weigh sky against ground. "
                "For these, give the antenna temperature."
            )

    @property
    def receiver_k(self) -> float:
        """The noise temperature of the loss and the amplifier, referred to the port."""
        return AMBIENT_K * (10 ** ((self.noise_figure_db + self.loss_db) / 10) - 1)

    def __str__(self) -> str:
        parts = [f"noise figure {self.noise_figure_db:g} dB", f"loss {self.loss_db:g} dB at 290 K"]
        if self.antenna_k is not None:
            parts.append(f"antenna temperature {self.antenna_k:g} K")
        else:
            parts.append(f"sky {self.sky_k:g} K, ground {self.ground_k:g} K")
            parts.append(f"broadside {self.tilt_deg:g}° from the zenith")
        return ", ".join(parts)
