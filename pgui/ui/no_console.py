"""``pgui-window [DESIGN.pgui]``: the launcher for which Windows opens no console."""

from __future__ import annotations

import os
import sys
import traceback
from pathlib import Path

from pgui.common import InputError

_ERROR_ICON = 0x10


def _tell(message: str) -> None:
    """Without Qt, which may be what failed."""
    print(f"pgui: {message}", file=sys.stderr)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, message, "pgui", _ERROR_ICON)


def main() -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # libraries write to them without asking
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    try:
        from pgui.ui.launch import launch

        words = sys.argv[1:]
        if len(words) > 1 or (words and words[0].startswith("-")):
            raise InputError("pgui-window takes one design file. For commands, run pgui.")
        return launch(Path(words[0]) if words else None)
    except InputError as error:
        _tell(str(error))
        return 2
    except Exception:  # with no console, the program would vanish without a word
        _tell(traceback.format_exc())
        return 1
