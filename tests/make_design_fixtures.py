"""Write the fixtures of the current format version, once, when that version is released.

    python -m tests.make_design_fixtures

Each design is saved with its weights file beside it. Together they should use every saved field:
the script lists those that are still at their defaults in all of them.
"""

import sys
from dataclasses import MISSING, fields, is_dataclass, replace

import numpy as np

import pgui
from pgui.antenna.arrays import DualPolarized, Subarrays
from pgui.antenna.elements import ThreeGpp
from pgui.formats.design_file import VERSION, read_design, write_design
from pgui.formats.saved import SavedDesign
from pgui.studies.records import Pin, Studies, record_of
from tests.oracle import DATA


def examples():
    """Small saved designs by name, not yet solved."""
    beam = pgui.Beam(40, 10, -10)
    panel = pgui.Array.grid(4, 4, element=ThreeGpp(90, 65, 6.4), frequency_hz=3.5e9)
    coded = pgui.Hardware().with_preset("adar1000")
    designs = {
        "subarrays": pgui.Design(Subarrays(panel, (1, 2), tilt_deg=-3), beam, coded),
        "pairs": pgui.Design(DualPolarized(pgui.Array.uniform(6)), beam, polarization="x"),
        "imported": replace(read_design(DATA / "version1" / "imported.pgui").design, effort=2),
    }
    return {name: SavedDesign(design) for name, design in designs.items()} | {"studies": studied()}


def studied():
    """One study of each kind, and a pin."""
    design = pgui.Design(pgui.Array.uniform(6), pgui.Beam(40, 10, -10), pgui.Hardware(phase_bits=5))
    result, theta = pgui.solve(design), np.linspace(-90, 90, 37)
    studies = Studies(pins=(Pin("A pin", theta, pgui.gain_dbi(result, theta), "Its request."),))
    for study in (
        pgui.compare(design, ["auto", "uniform"]),
        pgui.sweep(design, "center", [0, 20]),
        pgui.codebook(design, (-40, 40)),
        pgui.tolerance(result, builds=10),
    ):
        studies = studies.keeping(record_of(study))
    return SavedDesign(design, studies=studies)


def write_fixtures(folder):
    folder.mkdir()
    for name, saved in examples().items():
        result = pgui.solve(saved.design)
        write_design(folder / f"{name}.pgui", saved.design, result, saved)
        pgui.write_weights(folder / f"{name}.csv", result)


def fields_in(value):
    """Each saved field under a value, and whether it differs from its default."""
    if is_dataclass(value):
        for field in (field for field in fields(value) if field.init):
            item = getattr(value, field.name)
            plain = field.default is not MISSING and type(item) is type(field.default)
            yield f"{type(value).__name__}.{field.name}", not (plain and item == field.default)
            yield from fields_in(item)
    elif isinstance(value, tuple | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from fields_in(item)


if __name__ == "__main__":
    target = DATA / f"version{VERSION}"
    if target.exists():
        sys.exit(f"{target} exists, and the fixtures of a released version are never rewritten.")
    write_fixtures(target)
    found = set(fields_in([read_design(path) for path in DATA.rglob("*.pgui")]))
    print("Never set:", *sorted(name for name, _ in found if (name, True) not in found), sep="\n  ")
