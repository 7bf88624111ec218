"""Name the system libraries that Qt lacks, before Qt aborts over them."""

from __future__ import annotations

import ctypes
import os
import sys

from pgui.common import InputError

BASE_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
"""Each library with its Debian package."""


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def require_qt_libraries() -> None:
    if not sys.platform.startswith("linux"):
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
    on_x11 = platform.startswith("xcb") or not (platform or wayland)
    needed = BASE_LIBRARIES | (X11_LIBRARIES if on_x11 else {})
    if missing := [library for library in needed if not _loads(library)]:
        raise InputError(
            f"The window needs system libraries that are missing: {', '.join(missing)}. On Debian "
            f"or Ubuntu: sudo apt-get install {' '.join(needed[name] for name in missing)}"
        )
    if on_x11 and not os.environ.get("DISPLAY"):
        raise InputError(
            "There is no display for the window. `pgui solve --help` works without one."
        )
