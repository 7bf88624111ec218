"""Simulate the full-wave example with NEC-2 (Debian's nec2c): an ffd set and its S-parameters.

Twelve dipoles along y, half a wavelength apart along x and a quarter wavelength over a perfect
ground at 2.4 GHz. Every feed has 50 Ω in series. One port at a time is driven with 1 W of
available power, so the files are active element patterns, with the position phase in them.

    python resources/make_nec2_dipoles.py [FOLDER]
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from cmath import pi, rect
from collections.abc import Sequence
from pathlib import Path

COUNT = 12
FREQUENCY_HZ = 2.4e9
FREQUENCIES_HZ = (2.35e9, FREQUENCY_HZ, 2.45e9)
WAVELENGTH_M = 299_792_458 / FREQUENCY_HZ
SEGMENTS = 15
FEED_SEGMENT = SEGMENTS // 2 + 1
OHMS = 50
VOLTS_FOR_ONE_WATT = (8 * OHMS) ** 0.5
THETA_STEP, PHI_STEP = 5, 5
DECIMALS = 3
"""Of fields that peak at 16 V. With the steps, this keeps the set under 2 MB."""
HEIGHT_M, HALF_LENGTH_M, RADIUS_M = 0.25 * WAVELENGTH_M, 0.228 * WAVELENGTH_M, 0.002 * WAVELENGTH_M
X_M = [(n - (COUNT - 1) / 2) * WAVELENGTH_M / 2 for n in range(COUNT)]
PORTS = [f"NEC2_dipole{number}:1" for number in range(1, COUNT + 1)]

Sweep = tuple[float, float, int]
"""Start and step in degrees, and the number of samples."""
_BROADSIDE: Sweep = (0, 0, 1)


def _listing(weights: Sequence[complex], theta: Sweep, phi: Sweep, frequency_hz: float) -> str:
    """NEC-2's output for these incident waves, in √W."""
    cards = ["CM dipoles over ground", "CE"]
    for tag, x in enumerate(X_M, 1):
        ends = (x, -HALF_LENGTH_M, HEIGHT_M, x, HALF_LENGTH_M, HEIGHT_M, RADIUS_M)
        cards.append(f"GW {tag} {SEGMENTS} " + " ".join(f"{value:.7f}" for value in ends))
    cards += ["GE 1", "GN 1", f"FR 0 1 0 0 {frequency_hz / 1e6} 0"]
    cards += [f"LD 4 {tag} {FEED_SEGMENT} {FEED_SEGMENT} {OHMS} 0" for tag in range(1, COUNT + 1)]
    for tag, weight in enumerate(weights, 1):
        if volts := VOLTS_FOR_ONE_WATT * complex(weight):
            cards.append(f"EX 0 {tag} {FEED_SEGMENT} 0 {volts.real:.8f} {volts.imag:.8f}")
    cards += [f"RP 0 {theta[2]} {phi[2]} 1010 {theta[0]} {phi[0]} {theta[1]} {phi[1]}", "EN"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.nec").write_text("\n".join(cards) + "\n")
        subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], cwd=folder, check=True)
        return Path(folder, "out.txt").read_text()


def _rows(listing: str, title: str) -> list[list[str]]:
    """The cells of the first table of numbers under a title."""
    table = re.search(r"(^ *-?\d[\d.]* +-?\d.*\n)+", listing.partition(title)[2], re.MULTILINE)
    return [line.split() for line in table[0].splitlines()] if table else []


def simulate(
    weights: Sequence[complex], theta: Sweep, phi: Sweep, frequency_hz: float = FREQUENCY_HZ
) -> list[list[float]]:
    """NEC-2's rows: θ, φ, directive gain in dBi, then rEθ and rEφ as volts and degrees."""
    rows = _rows(_listing(weights, theta, phi, frequency_hz), "RADIATION PATTERNS")
    return [[float(cell) for cell in (*row[:2], row[4], *row[-4:])] for row in rows]


def active_reflections(
    weights: Sequence[complex], frequency_hz: float = FREQUENCY_HZ
) -> list[complex]:
    """Γ of each port that is fed, from the input impedance that NEC-2 reports, less the 50 Ω."""
    listing = _listing(weights, _BROADSIDE, _BROADSIDE, frequency_hz)
    rows = _rows(listing, "ANTENNA INPUT PARAMETERS")
    ohms = [complex(float(row[6]), float(row[7])) - OHMS for row in rows]
    return [(z - OHMS) / (z + OHMS) for z in ohms]


def returned_waves(weights: Sequence[complex], frequency_hz: float = FREQUENCY_HZ) -> list[complex]:
    """The wave in √W that leaves each port, from the current in its feed."""
    listing = _listing(weights, _BROADSIDE, _BROADSIDE, frequency_hz)
    feeds = _rows(listing, "CURRENTS AND LOCATION")[FEED_SEGMENT - 1 :: SEGMENTS]
    amperes = [complex(float(row[-4]), float(row[-3])) for row in feeds]
    return [w - 2 * OHMS * i / VOLTS_FOR_ONE_WATT for w, i in zip(weights, amperes, strict=True)]


def _alone(port: int) -> list[float]:
    return [float(n == port) for n in range(COUNT)]


def _ffd(port: int) -> str:
    thetas, phis = 180 // THETA_STEP + 1, 360 // PHI_STEP + 1
    lines = [f"0 180 {thetas}", f"0 360 {phis}", f"Frequencies {len(FREQUENCIES_HZ)}"]
    for hertz in FREQUENCIES_HZ:
        rows = simulate(_alone(port), (0, THETA_STEP, thetas // 2 + 1), (0, PHI_STEP, phis), hertz)
        fields = {
            (round(theta), round(phi)): (rect(a, pi * p / 180), rect(b, pi * q / 180))
            for theta, phi, _, a, p, b, q in rows
        }
        lines.append(f"Frequency {hertz:e}")
        for theta in range(0, 181, THETA_STEP):
            for phi in range(0, 361, PHI_STEP):
                pair = fields[theta, phi] if theta <= 90 else (0j, 0j)  # nothing under the ground
                parts = (round(x, DECIMALS) + 0.0 for e in pair for x in (e.real, e.imag))
                lines.append(" ".join(f"{x:g}" for x in parts))
    return "\n".join(lines) + "\n"


def _touchstone() -> str:
    lines = ["! Simulated with NEC-2", f"# GHz S RI R {OHMS}"]
    lines += [f"! Port[{number}] = {name}" for number, name in enumerate(PORTS, 1)]
    for hertz in FREQUENCIES_HZ:
        columns = [returned_waves(_alone(port), hertz) for port in range(COUNT)]
        pairs = [f"{s.real:.6f} {s.imag:.6f}" for row in zip(*columns, strict=True) for s in row]
        fours = [" ".join(pairs[first : first + 4]) for first in range(0, len(pairs), 4)]
        lines.append(f"{hertz / 1e9:g} " + "\n ".join(fours))
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    index = ["Source Name  File Name  X  Y  Z", f"# Nominal frequency: {FREQUENCY_HZ / 1e9:g} GHz"]
    for port, x in enumerate(X_M):
        (folder / f"nec2_dipole_{port + 1}.ffd").write_text(_ffd(port))
        index.append(f"{PORTS[port]} nec2_dipole_{port + 1} {x:.8f} 0 {HEIGHT_M:.8f}")
    index.append("# Position phase: included")
    (folder / "nec2_index.txt").write_text("\n".join(index) + "\n")
    (folder / f"nec2_dipoles.s{COUNT}p").write_text(_touchstone())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "nec2-dipoles")
