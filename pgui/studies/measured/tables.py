"""The fitted channels as text, the same in the window, the report and the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pgui.studies.measured.channels import ChannelFit

CHANNEL_COLUMNS = ("Port", "Gain error (dB)", "Phase error (°)", "State")
_STATES = {"fitted": "", "dead": "✕ Dead", "undetermined": "? Cannot be told", "off": "Off"}


def channel_cells(fit: ChannelFit) -> list[tuple[str, ...]]:
    """A row under ``CHANNEL_COLUMNS`` for each port. The uncertainties are standard deviations."""
    numbers = zip(fit.gain_db, fit.gain_sigma_db, fit.phase_deg, fit.phase_sigma_deg, strict=True)
    rows: list[tuple[str, ...]] = []
    for port, state, each in zip(fit.design.array.ports, fit.states, numbers, strict=True):
        gain, phase = "{:+z.2f} ± {:.2f}".format(*each[:2]), "{:+z.2f} ± {:.2f}".format(*each[2:])
        rows.append((port, *((gain, phase) if state == "fitted" else ("", "")), _STATES[state]))
    return rows
