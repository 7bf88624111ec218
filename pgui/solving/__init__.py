"""The one path from a design to a result. The window, the command line and the API all take it."""

from pgui.solving.assessment import evaluate, restore
from pgui.solving.problems import drawn_zones, forget, problem_of, radiator_of, spectrum_of
from pgui.solving.runs import preview_steps, solve_steps

__all__ = [
    "drawn_zones",
    "evaluate",
    "forget",
    "preview_steps",
    "problem_of",
    "radiator_of",
    "restore",
    "solve_steps",
    "spectrum_of",
]
