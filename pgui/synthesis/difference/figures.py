"""The figures of a difference beam. Importing this module loads no solver."""

from __future__ import annotations

from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class DifferenceFigures:
    """The null and the slope of a difference beam. Over a band each is the band's worst.

    ``null_db`` is the gain in the direction of the beam's centre, relative to G0, the peak of the
    lower lobe. ``null_shift_deg`` is how far from the centre the pattern's true minimum lies.

    ``slope_per_deg`` is the slope of the field through the null, with an isotropic antenna's field
    as 1. ``slope_ratio`` is that slope over the highest that the same Σ|w|² could give. For a line
    it is |Σ x w| / √(Σ|w|² Σx²), with the steering taken out.

    ``lobes_deg`` are the angles from the centre to the two lobes' peaks, and ``opposite_signs``
    tells whether the field changes its sign between them.
    """

    null_db: float
    slope_ratio: float
    slope_per_deg: float
    null_shift_deg: float
    lobes_deg: tuple[float, float]
    opposite_signs: bool

    def figures(self) -> dict[str, object]:
        """The JSON keys: the fields, by name."""
        return asdict(self)

    @property
    def phrases(self) -> list[str]:
        """The main figures in words, for a list of others."""
        return [
            f"null {self.null_db:.1f} dB",
            f"slope ratio {self.slope_ratio:.3f}",
            f"slope {self.slope_per_deg:.3g} per degree",
        ]
