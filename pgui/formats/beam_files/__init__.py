"""The finished beam as a file for other tools: HFSS's ffd, and MSI (Planet)."""

from pgui.formats.beam_files.ffd import ffd_steps
from pgui.formats.beam_files.msi import msi_steps
from pgui.formats.beam_files.radiation import BeamFile

__all__ = ["BeamFile", "ffd_steps", "msi_steps"]
