"""Example designs, and the folder of resources that they come from."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from pgui import api
from pgui.antenna.arrays import Array
from pgui.design import Design
from pgui.formats.positions import read_positions
from pgui.hardware.spec import Hardware
from pgui.synthesis.beam import Beam, KeepOut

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
        Array.grid(16, 16), Beam(30, sll_db=-25, transition_deg=10, region="cone")
    ),
}
