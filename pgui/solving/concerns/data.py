"""Moved to ``wording``."""

from pgui.wording import in_ghz

__all__ = ["in_ghz"]
