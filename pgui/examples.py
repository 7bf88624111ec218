"""Example designs, and the folder of resources that they come from."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from pgui import api
from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.elements import Cosine, Patch, ThreeGpp
from pgui.design import Design
from pgui.formats.inputs.positions import read_positions
from pgui.hardware.noise import NoiseModel
from pgui.hardware.spec import Hardware
from pgui.studies.beams.named import BeamList
from pgui.synthesis.beam import Beam, KeepOut
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope

_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout has it beside the package.
RESOURCES = (
    _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
)
NEC2_FOLDER = RESOURCES / "nec2-dipoles"


def paper_array(name: str) -> Array:
    """``uniform41`` or ``nonuniform41``."""
    return read_positions(RESOURCES / f"{name}.csv").array()


def first_example() -> Design:
    return Design(paper_array("nonuniform41"), Beam(20, sll_db=-25, transition_deg=3.5))


def _base_station() -> Design:
    """8 columns, each with 4 subarrays of 3 elements that are tilted down."""
    elements = Array.grid(8, 12, (0.5, 0.7), element=ThreeGpp(90, 65, 6.4), frequency_hz=3.5e9)
    sector = Beam(60, sll_db=-15, region="box", elevation_deg=-3, height_deg=6, ripple_db=2.8)
    return Design(Subarrays(elements, (1, 3), tilt_deg=-3), sector)


def _dipoles_over_a_band() -> Design:
    band_hz = 2.35e9, 2.45e9
    array = api.import_patterns(NEC2_FOLDER, band_hz=band_hz)
    return Design(array, Beam(30, center_deg=15, sll_db=-20), band_hz=band_hz, max_reflection_db=-6)


def _ku_terminal() -> Design:
    """Its carrier is strong enough for the envelope to shape the beam at this scan."""
    envelope = OffAxisEnvelope("fcc-25.218-ku", power_dbw=5, bandwidth_hz=5e6, skew_tolerance_deg=5)
    return Design(
        Array.grid(32, 32, element=Cosine(1), frequency_hz=14.25e9),
        Beam(2, center_deg=60, sll_db=-15, region="cone"),
        Hardware(amplitude_range_db=10, element_power_dbm=8),
        off_axis=envelope,
        noise=NoiseModel(1.5, loss_db=0.5, required_g_over_t_db=5),
    )


EXAMPLES: dict[str, Callable[[], Design]] = {
    "The paper's uneven array": first_example,
    "The paper's uniform array, no sidelobe limit": lambda: Design(
        paper_array("uniform41"), Beam(20, transition_deg=3.5)
    ),
    "Coupled dipoles, simulated with NEC-2": lambda: Design(
        api.import_patterns(NEC2_FOLDER), Beam(30, center_deg=15, sll_db=-20)
    ),
    "A null towards an interferer": lambda: first_example().with_beam(
        keep_outs=[KeepOut(40, 8, -55)]
    ),
    "6-bit phase shifters and attenuators": lambda: Design(
        first_example().array, first_example().beam, Hardware().with_preset("generic-6bit")
    ),
    "16 × 16 panel with a 30° cone": lambda: Design(
        Array.grid(16, 16), Beam(30, sll_db=-25, region="cone")
    ),
    "A radar's cosecant-squared beam": lambda: Design(
        Array.uniform(30), Beam(30, center_deg=20, sll_db=-25, shape="csc2", ripple_db=1.5)
    ),
    "An isoflux panel in a 1,200 km orbit": lambda: Design(
        Array.grid(10, 10, element=Cosine(1)),
        Beam.isoflux(1200, 35, sll_db=-15, region="cone", ripple_db=2.5),
    ),
    "A base station with tilted subarrays": _base_station,
    "A cylinder with a beam towards its back": lambda: Design(
        Array.cylinder(24, 6, element=Cosine(1)),
        Beam(40, 150, -20, region="cone", elevation_deg=10, whole_sphere=True),
    ),
    "A Ku-band terminal of 32 × 32, scanned to 60°": _ku_terminal,
    "Dual-polarized patches with a limit on the axial ratio": lambda: Design(
        DualPolarized(Array.grid(6, 6, element=Patch(1, 2.5))),
        Beam(16, center_deg=50, sll_db=-15, region="cone", axial_ratio_db=0.3),
        polarization="rhcp",
    ),
    "A G0 to reach with the fewest elements (Studies > Layout)": lambda: Design(
        Array.uniform(41), Beam(20, sll_db=-25, transition_deg=3.5), required_g0_dbi=6.9
    ),
    "The dipoles over a band, with a limit on reflection": _dipoles_over_a_band,
}


def _beams_of_a_line() -> BeamList:
    hardware = Hardware().with_preset("generic-6bit")
    design = Design(Array.uniform(16), Beam(12.5, sll_db=-20), hardware, required_g0_dbi=7)
    return api.read_beams(RESOURCES / "beams.csv", design).beams


BEAM_LISTS: dict[str, Callable[[], BeamList]] = {
    "Named beams: a sector, eight SSB beams, sum and difference": _beams_of_a_line,
}
"""The examples that hold several beams."""
