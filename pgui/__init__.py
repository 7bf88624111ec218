"""Wide-beam array synthesis. The names in ``__all__`` are the public API; the rest is internal."""

from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.elements import Cosine, Isotropic, Patch, ThreeGpp
from pgui.api import (
    active_match,
    bound,
    codebook,
    compare,
    evaluate,
    failures,
    gain_dbi,
    import_element,
    import_patterns,
    layout,
    lowest_sll,
    measured,
    open_beams,
    open_design,
    open_studies,
    over_band,
    read_beams,
    read_hardware,
    read_mask,
    read_polygon,
    read_positions,
    read_weights,
    save_design,
    solve,
    solve_beams,
    sweep,
    tolerance,
    write_beamformer,
    write_beams,
    write_ffd,
    write_mask,
    write_msi,
    write_study,
    write_weights,
)
from pgui.common import InputError
from pgui.design import Design
from pgui.hardware.errors import Yield
from pgui.hardware.measured import StateTable
from pgui.hardware.noise import NoiseModel
from pgui.hardware.spec import Hardware
from pgui.requirements import Requirement
from pgui.result import Bound, Result
from pgui.synthesis.beam import Beam, KeepOut
from pgui.synthesis.mask import Mask
from pgui.synthesis.off_axis.envelope import OffAxisEnvelope
from pgui.synthesis.off_axis.rules import EnvelopeSegment

__version__ = "1.0.0"
__all__ = [
    "Array",
    "Beam",
    "Bound",
    "Cosine",
    "Design",
    "DualPolarized",
    "EnvelopeSegment",
    "Hardware",
    "InputError",
    "Isotropic",
    "KeepOut",
    "Mask",
    "NoiseModel",
    "OffAxisEnvelope",
    "Patch",
    "Requirement",
    "Result",
    "StateTable",
    "Subarrays",
    "ThreeGpp",
    "Yield",
    "active_match",
    "bound",
    "codebook",
    "compare",
    "evaluate",
    "failures",
    "gain_dbi",
    "import_element",
    "import_patterns",
    "layout",
    "lowest_sll",
    "measured",
    "open_beams",
    "open_design",
    "open_studies",
    "over_band",
    "read_beams",
    "read_hardware",
    "read_mask",
    "read_polygon",
    "read_positions",
    "read_weights",
    "save_design",
    "solve",
    "solve_beams",
    "sweep",
    "tolerance",
    "write_beamformer",
    "write_beams",
    "write_ffd",
    "write_mask",
    "write_msi",
    "write_study",
    "write_weights",
]
