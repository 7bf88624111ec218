"""Wide-beam array synthesis. The names in ``__all__`` are the public API; the rest is internal."""

from pgui.antenna.arrays import Array, DualPolarized, Subarrays
from pgui.antenna.elements import Cosine, Isotropic, ThreeGpp
from pgui.api import (
    bound,
    evaluate,
    import_element,
    import_patterns,
    open_design,
    read_hardware,
    read_positions,
    read_weights,
    save_design,
    solve,
    write_ffd,
    write_msi,
    write_weights,
)
from pgui.common import InputError
from pgui.design import Design
from pgui.hardware.measured import StateTable
from pgui.hardware.spec import Hardware
from pgui.result import Bound, Result
from pgui.synthesis.beam import Beam, KeepOut

__version__ = "1.0.0"
__all__ = [
    "Array",
    "Beam",
    "Bound",
    "Cosine",
    "Design",
    "DualPolarized",
    "Hardware",
    "InputError",
    "Isotropic",
    "KeepOut",
    "Result",
    "StateTable",
    "Subarrays",
    "ThreeGpp",
    "bound",
    "evaluate",
    "import_element",
    "import_patterns",
    "open_design",
    "read_hardware",
    "read_positions",
    "read_weights",
    "save_design",
    "solve",
    "write_ffd",
    "write_msi",
    "write_weights",
]
