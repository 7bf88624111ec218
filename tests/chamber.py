"""Beams as a chamber would measure them, from first principles. Nothing here imports pgui."""

import numpy as np

CUT_DEG = np.arange(-80, 80.1, 0.5)


def channel_errors(count, seed, gain_db=1.0, phase_deg=15.0, dead=()):
    rng = np.random.default_rng(seed)
    gains_db, phases_deg = rng.normal(0, [[gain_db], [phase_deg]], (2, count))
    errors = 10 ** (gains_db / 20) * np.exp(1j * np.radians(phases_deg))
    errors[list(dead)] = 0
    return errors


def without_common_part(errors):
    """The gains in dB and phases in degrees of the live channels, each with a mean of zero."""
    live = errors[errors != 0]
    gain_db, phase_deg = 20 * np.log10(abs(live)), np.angle(live / live.sum(), deg=True)
    return gain_db - gain_db.mean(), phase_deg - phase_deg.mean()


def far_field(positions_wl, fed, theta_deg, phi_deg=0.0):
    """Of isotropic elements, in the shape of the broadcast angles."""
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    u = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    return np.exp(2j * np.pi * u @ np.transpose(positions_wl)) @ fed


def with_noise(field, seed, under_peak_db=50.0):
    size = abs(field).max() * 10 ** (-under_peak_db / 20) / np.sqrt(2)
    real, imag = np.random.default_rng([seed, 1]).normal(0, size, (2, *field.shape))
    return field + real + 1j * imag


def write_table(path, field, theta_deg=CUT_DEG, phi_deg=None, level="Gain (dBi)", phase=True):
    columns = {"Theta (deg)": np.broadcast_to(theta_deg, field.shape)}
    if phi_deg is not None:
        columns["Phi (deg)"] = np.broadcast_to(phi_deg, field.shape)
    columns[level] = 20 * np.log10(np.maximum(abs(field), 1e-9))
    if phase:
        columns["Phase (deg)"] = np.angle(field, deg=True)
    table = np.column_stack([values.ravel() for values in columns.values()])
    np.savetxt(path, table, "%.5f", ",", header=",".join(columns), comments="")
    return path
