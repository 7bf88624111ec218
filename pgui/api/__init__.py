"""The public functions. Each loads its machinery on first use, so the window opens fast."""

from pgui.api.beams import open_beams, read_beams, solve_beams, write_beamformer, write_beams
from pgui.api.designs import open_design, open_studies, save_design
from pgui.api.exports import write_ffd, write_mask, write_msi, write_study, write_weights
from pgui.api.failures import failures
from pgui.api.layouts import layout, lowest_sll
from pgui.api.measured import measured
from pgui.api.monopulse import monopulse
from pgui.api.patterns import import_element, import_patterns
from pgui.api.solving import bound, evaluate, solve
from pgui.api.studies import active_match, codebook, compare, gain_dbi, over_band, sweep, tolerance
from pgui.api.tables import read_hardware, read_mask, read_polygon, read_positions, read_weights
from pgui.api.tradeoff import tradeoff

__all__ = [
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
    "monopulse",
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
    "tradeoff",
    "write_beamformer",
    "write_beams",
    "write_ffd",
    "write_mask",
    "write_msi",
    "write_study",
    "write_weights",
]
