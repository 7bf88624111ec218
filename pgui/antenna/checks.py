"""Checks on imported patterns. Each returns warnings, none if all is well."""

from __future__ import annotations

import hashlib

import numpy as np

from pgui.antenna.angle_grid import MAX_PHI_GAP_DEG
from pgui.antenna.patterns import REALIZED_GAIN_OHMS, PatternSet
from pgui.antenna.phase_centres import Slopes
from pgui.common import Real, list_some

MISMATCH_WL = 0.3
"""Coupling moves a phase centre by up to some 0.2 λ, and the next element lies 0.5 λ away."""
_SIDEWAYS_DEG = 60.0
"""A measured element whose power is centred further out than this was not facing 0°."""


def _names(patterns: PatternSet, which: np.ndarray) -> str:
    """A sentence of its own, so that the cause before it can stand alone in a headline."""
    names = [patterns.ports[i] for i in np.arange(len(patterns.ports))[which]]
    return f"This concerns {list_some(names)}."


def radiated_power_w(patterns: PatternSet) -> Real | None:
    """Each port's radiated power (N,), where the files hold the whole field in volts."""
    if not (patterns.absolute and patterns.power_components and patterns.grid.covers_up_to(180)):
        return None
    weights = patterns.grid.sphere_weights().ravel() / REALIZED_GAIN_OHMS
    total = np.zeros(len(patterns.ports))
    for name in patterns.power_components:
        total += [weights @ np.abs(port.ravel()) ** 2 for port in patterns.components[name]]
    return total


def power(
    patterns: PatternSet, incident_w: Real, stated_w: Real, assumed: bool, in_volts: bool
) -> list[str]:
    """The power in the fields, against the stated radiated power and the incident power."""
    if not patterns.absolute:
        return []
    radiated = radiated_power_w(patterns)
    ask = "Give the incident power (--incident-power): HFSS terminals at 1 V and 50 Ω take 0.01 W."
    if radiated is None:
        peaks = [np.abs(port).max() ** 2 for data in patterns.components.values() for port in data]
        peak = max(peaks) / REALIZED_GAIN_OHMS / incident_w.max()
        if assumed and peak < 0.1:
            level = 10 * np.log10(max(peak, 1e-30))
            return [f"At 1 W, no element's realized gain exceeds {level:.1f} dBi. {ask}"]
        return []
    warnings = []
    ratio = radiated / np.where(stated_w > 0, stated_w, np.nan)
    odd = (ratio > 1.25) | (ratio < 0.8)
    if odd.any():
        worst = ratio[odd][np.abs(np.log(ratio[odd] + 1e-30)).argmax()]
        warnings.append(
            f"A port's field carries {worst:.2g} times the stated radiated power. "
            f"{_names(patterns, odd)} The file may hold more than this one port: export it again "
            "or leave it out."
        )
    share = radiated / incident_w
    if (over := (share > 1.15) & ~odd).any():
        warnings.append(
            f"A port radiates up to {share[over].max():.2g} times the incident power, which no "
            f"passive port can. {_names(patterns, over)} Check the file.{f' {ask}' * in_volts}"
        )
    if assumed and np.median(share) < 0.05:
        warnings.append(f"The ports radiate only {np.median(share):.1%} of the assumed 1 W. {ask}")
    return warnings


def duplicates(patterns: PatternSet, positions_wl: Real, includes_phase: bool) -> list[str]:
    """Ports with the very same samples, or with none."""
    groups: dict[bytes, list[int]] = {}
    silent = np.zeros(len(patterns.ports), bool)
    for port in range(len(patterns.ports)):
        digest = hashlib.sha256()
        for data in patterns.components.values():
            digest.update(np.ascontiguousarray(data[port]).data)
        groups.setdefault(digest.digest(), []).append(port)
        silent[port] = not any(data[port].any() for data in patterns.components.values())
    warnings = [f"A port's field is zero everywhere. {_names(patterns, silent)}"] * bool(
        silent.any()
    )
    for ports in [ports for ports in groups.values() if len(ports) > 1][:5]:
        apart = not includes_phase and np.ptp(positions_wl[ports], axis=0).any()
        cause = "Unless they share a unit cell, a" if apart else "A"
        warnings.append(
            f"Ports have identical patterns. {_names(patterns, np.array(ports))} {cause} "
            "file was copied, or the sources were not changed between exports."
        )
    return warnings


def spikes(patterns: PatternSet) -> list[str]:
    """Single samples that tower over the rest of their pattern, as damage to a file makes them."""
    for port, name in enumerate(patterns.ports):
        size = np.max([np.abs(data[port]) for data in patterns.components.values()], axis=0)
        row, column = np.unravel_index(size.argmax(), size.shape)
        beside = max(size[r, column] for r in (row - 1, row + 1) if 0 <= r < len(size))
        if size[row, column] > 3 * beside:
            theta, phi = patterns.grid.theta_deg[row], patterns.grid.phi_deg[column]
            return [
                f"{name}: the sample at θ = {theta:g}°, φ = {phi:g}° towers over its neighbours. "
                "The file may be damaged."
            ]
    return []


def broadside(patterns: PatternSet) -> list[str]:
    """Measured sweeps whose angle does not seem to count from broadside."""
    theta = patterns.grid.theta_deg
    power = sum((np.abs(data) ** 2).sum(axis=(0, 2)) for data in patterns.components.values())
    power = power * np.gradient(theta)
    centre = power @ np.exp(1j * np.radians(theta))
    mean_deg = np.degrees(np.angle(centre))
    if abs(centre) > power.sum() / 2 and abs(mean_deg) > _SIDEWAYS_DEG:  # not a dipole's circle
        return [
            f"The patterns point to {mean_deg:.0f}°, but the angle is taken from broadside. If "
            f"the antenna faced that way, say so (--columns broadside={mean_deg:.0f})."
        ]
    return []


def shared_positions(patterns: PatternSet, positions_wl: Real) -> list[str]:
    """More ports at one place than the two polarizations of an element."""
    _, place, counts = np.unique(positions_wl, axis=0, return_inverse=True, return_counts=True)
    if counts.max() <= 2:
        return []
    shared = _names(patterns, place.ravel() == counts.argmax())
    return [f"Ports share one position. {shared} Check the positions."]


def mismatch(patterns: PatternSet, mismatch_wl: Real) -> list[str]:
    """Ports whose phase slopes put them this far (N,) from their positions."""
    far = mismatch_wl > MISMATCH_WL
    if not far.any():
        return []
    return [
        f"The phase slopes disagree with the positions by up to {mismatch_wl.max():.2f} λ. "
        f"{_names(patterns, far)} Check the order, the axes and the unit."
    ]


def sampling(patterns: PatternSet, slopes: Slopes, positions_wl: Real, guess_wl: Real) -> list[str]:
    """Steps in angle too wide for the aperture. ``guess_wl`` (N, 3) are the phase centres."""
    grid = patterns.grid
    size_wl = max(float(np.linalg.norm(np.ptp(positions_wl, axis=0))), 1.0)
    needed = float(np.degrees(0.5 / size_wl))
    phi_steps = np.diff(grid.phi_deg)
    # Towards the horizon, a step in θ is a smaller one across the aperture.
    middles = np.radians(grid.theta_deg[1:] + grid.theta_deg[:-1]) / 2
    widest = max(grid.theta_step_deg, float(np.max(np.diff(grid.theta_deg) * np.cos(middles))))
    step = max(widest, float(phi_steps[phi_steps <= MAX_PHI_GAP_DEG].max(initial=0)))
    if patterns.has_phase and step > 1.05 * needed:
        return [
            f"Steps of {step:.3g}° are too coarse for an aperture of {size_wl:.1f} λ: detail from "
            f"coupling is lost between samples. Export in steps of {needed:.2g}° or less."
        ]
    centres = slopes.centres_wl(guess_wl)
    if (rough := slopes.roughness_deg(centres) > 45).any():
        return [
            "The phase jumps between samples, so the pattern cannot be interpolated. "
            f"{_names(patterns, rough)} Export in finer steps, with the phase centre near the "
            "array."
        ]
    return []
