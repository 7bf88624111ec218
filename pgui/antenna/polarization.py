"""Field components, for the time factor e^{+jωt}.

Ludwig-3: x = Eθ cos φ - Eφ sin φ, y = Eθ sin φ + Eφ cos φ. RHCP = (x + jy)/√2, LHCP = (x - jy)/√2.
"""

from __future__ import annotations

import numpy as np

from pgui.common import Complex, Real

POLARIZATIONS = ("x", "y", "theta", "phi", "rhcp", "lhcp")
TOTAL = "total"
"""The sum of two orthogonal polarizations' powers, or the one magnitude that a file holds."""
CIRCULAR = ("rhcp", "lhcp")
LINEAR_DB = 60.0
"""The highest axial ratio that is reported. It stands for a linear field, or the opposite hand."""
CROSS = {"x": "y", "y": "x", "theta": "phi", "phi": "theta", "rhcp": "lhcp", "lhcp": "rhcp"}
LABELS = {
    "x": "Ludwig-3 x",
    "y": "Ludwig-3 y",
    "theta": "theta",
    "phi": "phi",
    "rhcp": "RHCP",
    "lhcp": "LHCP",
    "z": "Cartesian z",
    "total": "total",
}


def project(e_theta: Complex, e_phi: Complex, phi_deg: Real, polarization: str) -> Complex:
    """One polarization of a field. ``phi_deg`` broadcasts against the components."""
    if polarization in ("theta", "phi"):
        return e_theta if polarization == "theta" else e_phi
    cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    if polarization == "x":
        return e_theta * cos - e_phi * sin
    if polarization == "y":
        return e_theta * sin + e_phi * cos
    turn = 1j if polarization == "rhcp" else -1j
    return (e_theta + turn * e_phi) * ((cos + turn * sin) / np.sqrt(2))


def ludwig_parts(phi_deg: Real, polarization: str) -> tuple[Complex, Complex]:
    """How much (M,) of a polarization there is in a unit field of Ludwig-3 x, and in one of y."""
    if polarization in ("x", "y"):
        in_x = np.full(phi_deg.shape, float(polarization == "x"))
        return in_x, 1 - in_x
    cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    return project(cos, -sin, phi_deg, polarization), project(sin, cos, phi_deg, polarization)


def axial_ratio_db(cross_over_co: Real | float) -> Real:
    """(|E_co| + |E_cross|) / (|E_co| - |E_cross|) in dB, from the ratio of the two hands' fields.

    Where the opposite hand is as strong or stronger, it is ``LINEAR_DB``.
    """
    ratio = np.minimum(cross_over_co, cross_polar_ratio(LINEAR_DB))
    return np.minimum(20 * np.log10((1 + ratio) / (1 - ratio)), LINEAR_DB)


def cross_polar_ratio(axial_ratio_db: float) -> float:
    """|E_cross| / |E_co| of a field with this axial ratio."""
    return float(np.tanh(axial_ratio_db * np.log(10) / 40))


def to_spherical(
    components: dict[str, Complex], theta_deg: Real, phi_deg: Real
) -> dict[str, Complex] | None:
    """Eθ and Eφ from a complete set of components (T, P), or None if the set is not complete.

    Cartesian components are called ``ex``, ``ey`` and ``ez``. Circular ones are taken as HFSS
    defines them, (Eθ ± jEφ)/√2; another phase reference changes no circular or total gain.
    """
    have, c = components.keys(), components
    cos, sin = np.cos(np.radians(phi_deg)), np.sin(np.radians(phi_deg))
    if {"theta", "phi"} <= have:
        return {"theta": c["theta"], "phi": c["phi"]}
    if {"x", "y"} <= have:
        return {"theta": c["x"] * cos + c["y"] * sin, "phi": c["y"] * cos - c["x"] * sin}
    if {"ex", "ey", "ez"} <= have:
        theta = np.radians(theta_deg)[:, None]
        level = c["ex"] * cos + c["ey"] * sin
        return {
            "theta": level * np.cos(theta) - c["ez"] * np.sin(theta),
            "phi": c["ey"] * cos - c["ex"] * sin,
        }
    if {"rhcp", "lhcp"} <= have:
        root = np.sqrt(2)
        return {"theta": (c["rhcp"] + c["lhcp"]) / root, "phi": 1j * (c["lhcp"] - c["rhcp"]) / root}
    return None
