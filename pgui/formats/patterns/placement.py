"""Where an import's elements are, and whether their position phase is still to be added."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna import checks
from pgui.antenna.patterns import PatternSet
from pgui.antenna.phase_centres import (
    Slopes,
    dual_polarized_pairs,
    find_positions,
    offsets_from_references,
)
from pgui.common import InputError, Real

_DOUBLED = 0.1
"""Slopes that repeat the references to within this share of the array's size are no chance."""
_MAGNITUDES = (
    "The files hold magnitudes only. All phase is taken from the positions, so phase "
    "differences between elements, from coupling or feeds, are missing."
)


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known of the positions at one frequency, in wavelengths (N, 3) or None.

    ``given_wl`` are the user's, ``listed_wl`` those of a txt index, and ``references_wl`` the
    phase references that the files state. ``includes_phase`` is as the user or the index says.
    """

    patterns: PatternSet
    slopes: Slopes
    given_wl: Real | None
    listed_wl: Real | None
    references_wl: Real | None
    includes_phase: bool | None

    @property
    def applies_references(self) -> bool:
        """Always, unless the user asks for the phase from the files or from other positions."""
        set_aside = self.includes_phase or (
            self.includes_phase is False and self.given_wl is not None
        )
        return self.references_wl is not None and not set_aside

    @property
    def known_wl(self) -> Real | None:
        stated = (self.given_wl, self.listed_wl, self.references_wl)
        return next((positions for positions in stated if positions is not None), None)


@dataclass(frozen=True, eq=False)
class Placement:
    """The decision, which is made at one frequency and holds at all."""

    positions_wl: Real
    includes_phase: bool
    notes: list[str]


def _by_references(evidence: Evidence, references_wl: Real) -> Placement:
    notes = [
        "The files state each port's phase reference, and the position phase is added from it."
    ]
    if evidence.given_wl is not None:
        notes.append(
            "The given positions only place the elements, and affect no gain. To take the phase "
            "from them instead, set the position phase to be added (--position-phase)."
        )
        return Placement(evidence.given_wl, False, notes)
    offsets_wl = offsets_from_references(evidence.slopes, references_wl)
    if offsets_wl.any():
        notes.append("The elements are shown where the phase slopes put them, away from the ports.")
    return Placement(references_wl + offsets_wl, False, notes)


def _by_slopes(evidence: Evidence, source: str) -> Placement:
    patterns, known_wl = evidence.patterns, evidence.known_wl
    finding = find_positions(evidence.slopes, known_wl)
    said = evidence.includes_phase
    includes = patterns.has_phase and (finding.includes_phase if said is None else said)
    positions_wl = finding.positions_wl
    if known_wl is None:
        pairs = dual_polarized_pairs(patterns, positions_wl)
        positions_wl = positions_wl.copy()
        positions_wl[pairs] = positions_wl[pairs].mean(axis=1, keepdims=True)
        if len(patterns.ports) == 2 and pairs.size:
            return Placement(positions_wl, includes, [])
        if not includes:
            raise InputError(
                f"{source}: the patterns hold no position phase, and no positions are given. "
                "Pick the export's index file, or give the positions (--positions)."
            )
        notes = ["Positions are estimated from the phase slopes; they affect no gain."]
    else:
        whose = "from the files" if evidence.given_wl is None else "as given"
        notes = [f"Positions are {whose}{'; they affect no gain' * includes}."]
    how = "found from the phase slopes" if said is None else "as stated"
    if not patterns.has_phase:
        notes.append(_MAGNITUDES)
    elif includes:
        notes.append(f"The files hold the position phase ({how}).")
    else:
        notes.append(
            f"The files leave the position phase out ({how}); it is added from the positions."
        )
    return Placement(positions_wl, includes, notes)


def _of_one_port(evidence: Evidence) -> Placement:
    notes = ["One pattern can serve as the element of an array (--element)."]
    if not evidence.patterns.has_phase:
        notes.append("The file holds magnitudes only; all phase is taken from the positions.")
    known_wl = evidence.known_wl
    return Placement(np.zeros((1, 3)) if known_wl is None else known_wl, False, notes)


def place(evidence: Evidence, source: str) -> Placement:
    patterns = evidence.patterns
    if len(patterns.ports) == 1:
        return _of_one_port(evidence)
    if evidence.applies_references:
        assert evidence.references_wl is not None
        placement = _by_references(evidence, evidence.references_wl)
    else:
        placement = _by_slopes(evidence, source)
    if count := len(dual_polarized_pairs(patterns, placement.positions_wl)):
        placement.notes.append(
            f"The ports form {count} dual-polarized pair{'s' * (count > 1)}. Shape the total power "
            "to use both polarizations (--polarization), or take the ports of one (--ports)."
        )
    extent_wl = np.ptp(placement.positions_wl, axis=0)
    if extent_wl[2] > max(*extent_wl[:2], checks.MISMATCH_WL):
        placement.notes.append(
            "The array lies along z, so its broadside is at θ = 90°. Beams are shaped within 90° "
            "of +z: for a broadside beam, export in axes that have the array along x."
        )
    return placement


def _doubts_on_references(evidence: Evidence, references_wl: Real) -> list[str]:
    if not evidence.patterns.has_phase:
        return []
    offsets_wl = offsets_from_references(evidence.slopes, references_wl)
    spread_wl = (references_wl - references_wl.mean(axis=0)) @ evidence.slopes.seen
    if (
        offsets_wl.any()
        and np.abs(offsets_wl - spread_wl).max() < _DOUBLED * np.abs(spread_wl).max()
    ):
        return [
            "The phase slopes repeat the stated locations, as if the files held the position phase "
            "already. It is added, as the files state, which doubles the array's size. If that is "
            "wrong, set the position phase to be in the files (--position-phase)."
        ]
    if evidence.given_wl is None:
        return []
    apart_wl = (evidence.given_wl - references_wl - offsets_wl) @ evidence.slopes.seen
    mismatch_wl = np.linalg.norm(apart_wl - apart_wl.mean(axis=0), axis=1)
    return checks.mismatch(evidence.patterns, mismatch_wl)


def doubts(evidence: Evidence, positions_wl: Real, includes_phase: bool) -> list[str]:
    """What speaks against the placement, at the frequency of this evidence."""
    patterns, said = evidence.patterns, evidence.includes_phase
    if len(patterns.ports) == 1:
        return []
    if not includes_phase and (shared := checks.shared_positions(patterns, positions_wl)):
        return shared
    if evidence.applies_references:
        assert evidence.references_wl is not None
        return _doubts_on_references(evidence, evidence.references_wl)
    if not patterns.has_phase:
        return []
    finding = find_positions(evidence.slopes, evidence.known_wl)
    if includes_phase != finding.includes_phase and (
        said is not None or evidence.known_wl is not None
    ):
        found = "hold" if finding.includes_phase else "leave out"
        against = "unlike at the chosen frequency" if said is None else "against your choice"
        return [
            f"The phase slopes say that the files {found} the position phase, {against}. "
            "Adding it twice, or never, gives a plausible but wrong beam."
        ]
    warnings = checks.mismatch(patterns, finding.mismatch_wl)
    if includes_phase and said is None and evidence.listed_wl is not None:
        warnings.append(
            "The files seem to hold the position phase already, so the index's positions are not "
            "applied. If the ports only lie away from their radiators, that is wrong. Check the "
            "phase centre of the export, and set the position phase (--position-phase)."
        )
    return warnings
