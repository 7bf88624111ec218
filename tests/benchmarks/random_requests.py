"""Seeded random requests as command-line flags, which any version of pgui understands."""

import os
from pathlib import Path

import numpy as np

PANELS = ("4x4", "5x7", "6x6", "8x4", "8x8", "8x8", "10x6", "10x10", "12x8", "12x12")
IMPORTED = (
    ("hfss-csv-line41", "", 1.0),
    ("hfss-csv-line41", "", 1.0),
    ("cst-ffs-11port", "", 1.5),
    ("hfss-ffd-4x16", "--ports 1-32", 1.0),
)
"""A sample's folder, further flags, and a factor on the beamwidth."""


def _limits(random, shallowest_db, deepest_db):
    """A dSLL with or without a keep-out, a limit on amplitude, both, or nothing."""
    kind = random.choice(
        ["none", "sll", "keep-out", "phase", "range"], p=[0.15, 0.4, 0.15, 0.15, 0.15]
    )
    sll_db = round(random.uniform(deepest_db, shallowest_db), 1)
    if kind == "none":
        return ""
    if kind == "phase":
        return "--amplitude-range 0" + random.choice(["", " --sll -9"])
    if kind == "range":
        return f"--amplitude-range {random.choice([10, 15, 20])} --sll {max(sll_db, -18)}"
    if kind == "keep-out":
        side = random.choice([-1, 1]) * random.uniform(68, 78)
        return f"--sll {sll_db} --keep-out={side:.1f},{random.uniform(2, 8):.1f},{sll_db - 12:.1f}"
    return f"--sll {sll_db}"


def _beam(random, narrowest_deg, widest_deg):
    center_deg = random.choice([0, 1, 1]) * random.uniform(-22, 22) + 0.0
    return f"--beamwidth {random.uniform(narrowest_deg, widest_deg):.1f} --center {center_deg:.1f}"


def _element(random):
    return random.choice(["isotropic", "cos:1", "cos:1.5"])


def _panel(random, folder):
    region = random.choice(["cone", "cone", f"box --height {random.uniform(12, 45):.0f}"])
    array = f"--grid {random.choice(PANELS)} --element {_element(random)}"
    if random.random() < 0.15:
        array += " --triangular --spacing 0.55"
    beam = f"--region {region} --cut-phi 0 {_beam(random, 20, 72)}"
    return f"{array} {beam} {_limits(random, -13, -24)}"


def _line(random, folder):
    count = int(np.exp(random.uniform(np.log(8), np.log(96))))
    array = f"--uniform {count} --element {_element(random)}"
    return f"{array} {_beam(random, 8, 75)} {_limits(random, -15, -32)}"


def _uneven_line(random, folder):
    x_wl = np.cumsum(random.uniform(0.42, 0.6, random.integers(8, 48)))
    path = Path(folder) / f"line{random.integers(10**9)}.csv"
    path.write_text("x_wl\n" + "".join(f"{x:.4f}\n" for x in x_wl))
    return f"--positions {path} {_beam(random, 10, 60)} {_limits(random, -15, -26)}"


def _imported(random, folder):
    if not (samples := os.environ.get("PGUI_SAMPLES")):
        return _uneven_line(random, folder)
    name, flags, wider = IMPORTED[random.integers(len(IMPORTED))]
    beam = _beam(random, 12 * wider, 45 * wider)
    return f"--patterns {Path(samples) / name} {flags} {beam} {_limits(random, -13, -24)}"


def request(seed, folder, objective="eirp"):
    """Of ten seeds in a row: four panels, three even lines, one uneven, and two imported arrays.

    Files of positions are written to ``folder``.
    """
    kinds = (
        _panel,
        _line,
        _imported,
        _panel,
        _line,
        _uneven_line,
        _panel,
        _line,
        _imported,
        _panel,
    )
    flags = kinds[seed % len(kinds)](np.random.default_rng(seed), folder)
    return " ".join([*flags.split(), "--objective", objective])
