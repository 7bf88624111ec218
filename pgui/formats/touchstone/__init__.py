"""Touchstone files: reading one, matching its ports to the patterns', and checking it."""

from pgui.formats.touchstone.attach import Attached, attach
from pgui.formats.touchstone.checks import PortPowers
from pgui.formats.touchstone.reader import is_touchstone

__all__ = ["Attached", "PortPowers", "attach", "is_touchstone"]
