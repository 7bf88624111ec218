"""One array's measured patterns, spread over columns and files in the ways that chambers do."""

import numpy as np
import pytest

import pgui
from tests import oracle
from tests.formats.test_chamber_tables import table

ANGLES = np.arange(-88, 89, 4.0)
X_WL = np.array([[-0.75], [-0.25], [0.25], [0.75]])
FIELDS = (
    np.array([[1], [1.1j], [-0.9], [1.05]])
    * np.sqrt(4 * np.cos(np.radians(ANGLES)))
    * np.exp(2j * np.pi * X_WL * np.sin(np.radians(ANGLES)))
)
DB, DEG = oracle.db(np.abs(FIELDS) ** 2), np.angle(FIELDS, True)
PORTS = range(4)
ANGLE = {"Angle (deg)": ANGLES}


def polar(field, name=""):
    return {f"{name} gain (dBi)": oracle.db(abs(field) ** 2), f"{name} deg": np.angle(field, True)}


def each(name, columns):
    """A file for each port."""
    return {name.format(n + 1): table(ANGLE | columns(n)) for n in PORTS}


def phase(n):
    return {"Phase (deg)": DEG[n]}


def whole(n):
    return {"Gain (dBi)": DB[n]} | phase(n)


def wide(order=PORTS):
    return ANGLE | {k: v for n in order for k, v in polar(FIELDS[n], f"P{n + 1}").items()}


def bare(values):
    return "".join(f"{angle} {value:.4f}\n" for angle, value in zip(ANGLES, values, strict=True))


def at_two_frequencies(low, high):
    return each(f"el{{}}_{low}.csv", whole) | each(f"el{{}}_{high}.csv", lambda n: whole(3 - n))


def imported(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return pgui.import_patterns(folder, frequency_hz=2.4e9)


MERGED = ",Port 1,,Port 2,,Port 3,,Port 4,\nAngle (deg)" + ",Gain (dBi),Phase (deg)" * 4 + "\n"
SETS = {
    "ports out of order": {"a.csv": table(wide([2, 0, 3, 1]))},
    "merged titles": {"a.csv": MERGED + table(wide()).partition("\n")[2]},
    "a column of the sum": {"a.csv": table(wide() | polar(FIELDS.mean(axis=0), "Sum"))},
    "a file of the mean": each("el{}.csv", whole)
    | {"el5.csv": table(ANGLE | polar(FIELDS.T @ [0.25, -0.25j, -0.25, 0.25]))},
    "simulated beside measured": each(
        "el{}.csv", lambda n: polar(FIELDS[n], "Measured") | polar(FIELDS[0], "Simulated")
    ),
    "I and Q": each("el{}.csv", lambda n: {"I": FIELDS[n].real, "Q": FIELDS[n].imag}),
    "a running position": {
        f"el{n}.csv": table({"Position": range(ANGLES.size)} | ANGLE | whole(n)) for n in PORTS
    },
    "watts": each("el{}.csv", lambda n: {"Level (mW)": abs(FIELDS[n]) ** 2} | phase(n)),
    "V and mV": each(
        "el{}.csv",
        lambda n: {f"Mag ({'m' * (n > 1)}V)": abs(FIELDS[n]) * 1e3 ** (n > 1)} | phase(n),
    ),
    "dBm and dBW": each(
        "el{}.csv", lambda n: {f"Power (dB{'mW'[n > 1]})": DB[n] - 30 * (n > 1)} | phase(n)
    ),
    "dB about 0": each("el{}.csv", lambda n: {"Amplitude (dB)": DB[n] - 5.6} | phase(n)),
    "bare phase files": {f"el{n}_mag.txt": bare(DB[n]) for n in PORTS}
    | {f"el{n}_phase.txt": bare(DEG[n]) for n in PORTS},
    "one phase file": {
        name: table(ANGLE | {f"P{n + 1}": values[n] for n in PORTS})
        for name, values in (("mag.csv", DB), ("phase.csv", DEG))
    },
    "cross-polar files": each("el{}_copol.csv", whole)
    | each("el{}_xpol.csv", lambda n: polar(0.05j * FIELDS[n])),
    "2G4": at_two_frequencies("2G4", "5G8"),
    "2.4G": at_two_frequencies("2.4G", "5.8G"),
    "2400M": at_two_frequencies("2400M", "5800M"),
    "f2400": at_two_frequencies("f2400", "f5800"),
    "2400": at_two_frequencies("2400", "5800"),
    "5G as a design's name": each("5G_el{}.csv", whole),
}


@pytest.mark.parametrize("name", SETS)
def test_each_port_gets_its_own_field(tmp_path, name):
    array = imported(tmp_path, SETS[name])
    fields = array.patterns.components["x"][:, :, 0]
    assert fields / fields[0, 22] == pytest.approx(FIELDS / FIELDS[0, 22], abs=1e-3)
    assert len(array.warnings) == (name in ("bare phase files", "one phase file"))  # plain dB


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (lambda n: {"Gain (dBi)": DB[n], "Phase lag (deg)": -DEG[n]}, "the other way"),
        (lambda n: {"Attenuation (dB)": 40 - DB[n]} | phase(n), "phase alone"),
        (lambda n: polar(FIELDS[n], "H") | polar(FIELDS[n] / 9, "V"), "H-pol and V-pol"),
    ],
)
def test_columns_that_may_mean_something_else_are_refused(tmp_path, columns, cause):
    with pytest.raises(pgui.InputError, match=cause):
        imported(tmp_path, each("el{}.csv", columns))
