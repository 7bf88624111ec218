"""Simulate the full-wave example with NEC-2 (Debian's nec2c), and write it as an ffd set.

Twelve dipoles along y, half a wavelength apart along x, a quarter wavelength over a perfect
ground, at 2.4 GHz. Every feed has 50 Ω in series. One port at a time is driven with 1 W of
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
WAVELENGTH_M = 299_792_458 / FREQUENCY_HZ
SEGMENTS = 15
OHMS = 50
VOLTS_FOR_ONE_WATT = (8 * OHMS) ** 0.5
THETA_STEP, PHI_STEP = 3, 5
HEIGHT_M, HALF_LENGTH_M, RADIUS_M = 0.25 * WAVELENGTH_M, 0.228 * WAVELENGTH_M, 0.002 * WAVELENGTH_M
X_M = [(n - (COUNT - 1) / 2) * WAVELENGTH_M / 2 for n in range(COUNT)]

Sweep = tuple[float, float, int]
"""Start and step in degrees, and the number of samples."""


def simulate(weights: Sequence[complex], theta: Sweep, phi: Sweep) -> list[list[float]]:
    """NEC-2's rows: θ, φ, directive gain in dBi, then rEθ and rEφ as volts and degrees."""
    feed = SEGMENTS // 2 + 1
    cards = ["CM dipoles over ground", "CE"]
    for tag, x in enumerate(X_M, 1):
        ends = (x, -HALF_LENGTH_M, HEIGHT_M, x, HALF_LENGTH_M, HEIGHT_M, RADIUS_M)
        cards.append(f"GW {tag} {SEGMENTS} " + " ".join(f"{value:.7f}" for value in ends))
    cards += ["GE 1", "GN 1", f"FR 0 1 0 0 {FREQUENCY_HZ / 1e6} 0"]
    cards += [f"LD 4 {tag} {feed} {feed} {OHMS} 0" for tag in range(1, COUNT + 1)]
    for tag, weight in enumerate(weights, 1):
        if volts := VOLTS_FOR_ONE_WATT * complex(weight):
            cards.append(f"EX 0 {tag} {feed} 0 {volts.real:.8f} {volts.imag:.8f}")
    cards += [f"RP 0 {theta[2]} {phi[2]} 1010 {theta[0]} {phi[0]} {theta[1]} {phi[1]}", "EN"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.nec").write_text("\n".join(cards) + "\n")
        subprocess.run(["nec2c", "-i", "in.nec", "-o", "out.txt"], cwd=folder, check=True)
        listing = Path(folder, "out.txt").read_text().partition("RADIATION PATTERNS")[2]
    rows = [line.split() for line in listing.splitlines() if re.match(r"\s*-?\d+\.\d+\s", line)]
    return [[float(cell) for cell in (*row[:2], row[4], *row[-4:])] for row in rows]


def _ffd(port: int) -> str:
    thetas, phis = 180 // THETA_STEP + 1, 360 // PHI_STEP + 1
    drive = [float(n == port) for n in range(COUNT)]
    rows = simulate(drive, (0, THETA_STEP, thetas // 2 + 1), (0, PHI_STEP, phis))
    fields = {
        (round(theta), round(phi)): (rect(a, pi * p / 180), rect(b, pi * q / 180))
        for theta, phi, _, a, p, b, q in rows
    }
    lines = [f"0 180 {thetas}", f"0 360 {phis}", "Frequencies 1", f"Frequency {FREQUENCY_HZ:e}"]
    for theta in range(0, 181, THETA_STEP):
        for phi in range(0, 361, PHI_STEP):
            pair = fields[theta, phi] if theta <= 90 else (0j, 0j)  # nothing under the ground
            lines.append(" ".join(f"{round(x, 4) + 0.0:g}" for e in pair for x in (e.real, e.imag)))
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    index = ["Source Name  File Name  X  Y  Z"]
    for port, x in enumerate(X_M):
        (folder / f"nec2_dipole_{port + 1}.ffd").write_text(_ffd(port))
        index.append(f"NEC2_dipole{port + 1}:1 nec2_dipole_{port + 1} {x:.8f} 0 {HEIGHT_M:.8f}")
    index.append("# Position phase: included")
    (folder / "nec2_index.txt").write_text("\n".join(index) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "nec2-dipoles")
