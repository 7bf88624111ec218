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
from pgui.hardware.measured import FrequencySweep
from pgui.studies.saving.records import Pin, Studies, record_of
from tests import chamber, exports
from tests.oracle import DATA


def examples():
    """Small saved designs by name, not yet solved."""
    beam, line = pgui.Beam(40, 10, -10), pgui.Array.uniform(8)
    panel = pgui.Array.grid(4, 4, element=ThreeGpp(90, 65, 6.4), frequency_hz=3.5e9)
    coded = pgui.Hardware().with_preset("adar1000")
    mask = pgui.Mask([(-90, None, -12), (-35, None, -12), (-10, 0, 3), (20, -3, 1, 12)])
    polygon = pgui.Beam(45, region="polygon", corners_deg=[(-20, -10), (25, -15), (0, 20)])
    segment = pgui.EnvelopeSegment(50, 90, 10, 5)
    own_envelope = pgui.OffAxisEnvelope(None, [segment], 4e3, power_dbw=0, bandwidth_hz=1e6)
    stated_noise = pgui.NoiseModel(2, antenna_k=80)
    designs = {
        "subarrays": pgui.Design(Subarrays(panel, (1, 2), tilt_deg=-3, delays=True), beam, coded),
        "pairs": pgui.Design(DualPolarized(pgui.Array.uniform(6)), beam, polarization="x"),
        "imported": replace(read_design(DATA / "version1" / "imported.pgui").design, effort=2),
        "mask": pgui.Design(line, pgui.Beam.from_mask(mask), measured_part(len(line))),
        "yield": pgui.Design(line, beam, yield_request=pgui.Yield(0.8, 0.4, 2, 0.001)),
        "isoflux": pgui.Design(panel, pgui.Beam.isoflux(1200, 50, region="cone", ripple_db=4)),
        "polygon": pgui.Design(panel, replace(polygon, keep_outs=[pgui.KeepOut(60, 10, -15, 30)])),
        "band": over_a_band(),
        "cylinder": on_a_cylinder(),
        "terminal": a_terminal(),
        "own-envelope": pgui.Design(line, beam, off_axis=own_envelope, noise=stated_noise),
        "swept-states": pgui.Design(replace(line, frequency_hz=3e9), beam, swept_part()),
    }
    saved = {name: SavedDesign(design) for name, design in designs.items()}
    return saved | {"studies": studied(), "beams": named_beams(), "project": a_project()}


def on_a_cylinder():
    array = pgui.Array.cylinder(8, element=pgui.Cosine(1))
    beam = pgui.Beam(60, 135, -8, whole_sphere=True)
    return pgui.Design(array, beam, required_g0_dbi=1, required_eirp_dbm=3)


def a_terminal():
    patch = pgui.Patch(1.2, 2, "rhcp")
    array = pgui.Array.grid(2, 2, element=patch, rolls_deg=(0, 90, 270, 180), frequency_hz=14e9)
    envelope = pgui.OffAxisEnvelope(
        "fcc-25.218-ku", power_dbw=-10, bandwidth_hz=5e6, skew_deg=20, skew_tolerance_deg=2,
        start_deg=40,
    )  # fmt: skip
    noise = pgui.NoiseModel(1.5, 0.5, 30, 280, 10, required_g_over_t_db=-20)
    beam = pgui.Beam(20, 10, region="cone", axial_ratio_db=2)
    return pgui.Design(array, beam, polarization="rhcp", off_axis=envelope, noise=noise)


def swept_part():
    """A phase shifter that is set by a voltage, measured at two frequencies."""
    steps, hertz = np.arange(16), np.array([2.9e9, 3.1e9])
    sweep = FrequencySweep(hertz, np.zeros((2, 16)), np.outer([22, 23], steps).astype(float))
    shifter = pgui.StateTable(steps, *sweep.at(3e9), volts=0.5 * steps, sweep=sweep)
    return pgui.Hardware(phase_states=[shifter])


def named_beams():
    """A locked beam, one with its own band, and a difference beam, which is the selected one."""
    design = pgui.Design(pgui.Array.grid(4, 4, frequency_hz=3e9), pgui.Beam(30, region="cone"))
    difference = design.with_beam(shape="difference", difference_axis="elevation", null_db=-45)
    receive = replace(design, band_hz=(2.95e9, 3.05e9))
    designs = {"Sum": design, "Receive": receive, "Difference": difference}
    solved = pgui.solve_beams(designs)
    beams = solved.with_weights
    beams = beams.replacing({0: beams[0].with_lock(True)}).selecting(2)
    study = record_of(pgui.monopulse(solved["Difference"], solved["Sum"]))
    return SavedDesign(difference, studies=Studies().keeping(study), beams=beams)


def a_project():
    """The studies from sizing the array to the chamber."""
    design = pgui.Design(pgui.Array.uniform(6), pgui.Beam(40, 10, -10), required_g0_dbi=3)
    result, studies = pgui.solve(design), Studies()
    fed = result.weights * chamber.channel_errors(6, 0)
    field = chamber.far_field(design.array.coordinates_wl, fed, chamber.CUT_DEG, 0.0)
    with TemporaryDirectory() as name:
        path = chamber.write_table(Path(name) / "cut.csv", field)
        measured = pgui.measured(result, path, fit_level=True, fit_pointing=True)
    for study in (
        pgui.layout(design, "thinning", count=5, pinned=[2], pinned_off=[6], scan_deg=[0, 10]),
        pgui.tradeoff(design, 3),
        pgui.failures(result, [3]),
        measured,
    ):
        studies = studies.keeping(record_of(study))
    return SavedDesign(design, studies=studies)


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
