"""Fields and powers summed element by element, with none of pgui's own numerics."""

import numpy as np

_RANDOM = np.random.default_rng(7)
THETA, PHI = _RANDOM.uniform(-180, 180, 60), _RANDOM.uniform(0, 360, 60)


def weights(count, seed=1):
    return np.random.default_rng(seed).normal(size=(count, 2)) @ [1, 1j]


def steering(positions, theta, phi):
    t, p = np.radians(theta), np.radians(phi)
    u = np.column_stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
    return np.exp(2j * np.pi * u @ np.array(positions).T)


def sphere(step=1.0):
    """θ, φ and shares of the midpoint rule."""
    theta, phi = np.meshgrid(np.arange(step / 2, 180, step), np.arange(step / 2, 360, step))
    shares = np.sin(np.radians(theta.ravel()))
    return theta.ravel(), phi.ravel(), shares / shares.sum()


def three_gpp_db(theta, phi, azimuth_width=65, elevation_width=65, gain=8):
    """The standard's formula in its own frame, where the zenith is our +y."""
    t, p = np.radians(theta), np.radians(phi)
    zenith = np.degrees(np.arccos(np.sin(t) * np.sin(p)))
    azimuth = np.degrees(np.arctan2(np.sin(t) * np.cos(p), np.cos(t)))
    vertical = -np.minimum(12 * ((zenith - 90) / elevation_width) ** 2, 30)
    horizontal = -np.minimum(12 * (azimuth / azimuth_width) ** 2, 30)
    return gain - np.minimum(-(vertical + horizontal), 30)
