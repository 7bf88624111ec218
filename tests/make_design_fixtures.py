"""Write the fixtures of the current format version, once, when that version is released.

    python -m tests.make_design_fixtures

Each design is saved with its weights file beside it. Together they should use every saved field:
the script lists those that are still at their defaults in all of them.
"""

import sys
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import pgui
from pgui.antenna.arrays import DualPolarized, Subarrays
from pgui.antenna.elements import ThreeGpp
from pgui.formats.design_file import VERSION, read_design, write_design
from pgui.formats.storage.saved import SavedDesign
from pgui.studies.saving.records import Pin, Studies, record_of
from tests import exports
from tests.oracle import DATA


def examples():
    """Small saved designs by name, not yet solved."""
    beam, line = pgui.Beam(40, 10, -10), pgui.Array.uniform(8)
    panel = pgui.Array.grid(4, 4, element=ThreeGpp(90, 65, 6.4), frequency_hz=3.5e9)
    coded = pgui.Hardware().with_preset("adar1000")
    mask = pgui.Mask([(-90, None, -12), (-35, None, -12), (-10, 0, 3), (20, -3, 1, 12)])
    polygon = pgui.Beam(45, region="polygon", corners_deg=[(-20, -10), (25, -15), (0, 20)])
    designs = {
        "subarrays": pgui.Design(Subarrays(panel, (1, 2), tilt_deg=-3, delays=True), beam, coded),
        "pairs": pgui.Design(DualPolarized(pgui.Array.uniform(6)), beam, polarization="x"),
        "imported": replace(read_design(DATA / "version1" / "imported.pgui").design, effort=2),
        "mask": pgui.Design(line, pgui.Beam.from_mask(mask), measured_part(len(line))),
        "yield": pgui.Design(line, beam, yield_request=pgui.Yield(0.8, 0.4, 2, 0.001)),
        "isoflux": pgui.Design(panel, pgui.Beam.isoflux(1200, 50, region="cone", ripple_db=4)),
        "polygon": pgui.Design(panel, replace(polygon, keep_outs=[pgui.KeepOut(60, 10, -15, 30)])),
        "band": over_a_band(),
    }
    return {name: SavedDesign(design) for name, design in designs.items()} | {"studies": studied()}


def measured_part(ports):
    steps = np.arange(16)
    attenuator = pgui.StateTable(steps, -0.9 * steps, 0.7 * steps, tuple(steps > 7))
    shifter = pgui.StateTable(steps, 0.2 * np.cos(steps), 22.5 * steps + np.sin(steps))
    wiring = [(2 - port // 4, 1 + port % 4) for port in range(ports)]
    return pgui.Hardware(amplitude_states=[attenuator], phase_states=[shifter], channel_map=wiring)


def over_a_band():
    """Three of four imported ports, at two frequencies, with their S-parameters."""
    band_hz, theta, phi = (2.9e9, 3e9), np.arange(0, 181, 10.0), np.arange(0, 361, 30.0)
    with TemporaryDirectory() as name:
        folder = exports.write_set(
            Path(name) / "set",
            lambda port: exports.ffd(port, theta, phi, band_hz, with_position=False),
            "ffd",
            "xml",
        )
        rows = "\n".join(" ".join(f"{s} 0" for s in row) for row in 0.02 + 0.1 * np.eye(4))
        (folder / "array.s4p").write_text(f"# GHz S RI R 50\n2.9 {rows}\n3 {rows}\n")
        array = pgui.import_patterns(folder, ports=[0, 1, 2], band_hz=band_hz)
    beam = pgui.Beam(30, sll_db=-5, cross_db=-3, back_db=-3)
    return pgui.Design(array, beam, band_hz=band_hz, max_reflection_db=-10)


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
