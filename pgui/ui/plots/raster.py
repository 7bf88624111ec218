"""Paints a mesh into pixels with a depth buffer, so that the 3-D pattern needs no OpenGL.

A large panel's lobes take 250,000 quads, which QPainter would draw one by one for seconds.
Importing this loads Numba.
"""

from __future__ import annotations

import math

import numpy as np

from pgui.common import Ints, Mask, Real
from pgui.native import compiled

FAR = -1e9
"""The depth of a pixel that nothing covers. Depth grows towards the viewer."""
_SEAM = 1e-4
"""Triangles overlap by this share of their size, so that rounding leaves no gap between them."""
_AMBIENT = 0.5
"""The brightness of a face that is seen edge on; one that faces the viewer has 1."""


@compiled
def _paint(
    points: Real, shades: Real, facing: Real, known: Mask, colours: Ints, pixels: Ints, depth: Real
) -> None:
    height, width = depth.shape
    for i in range(known.shape[0] - 1):
        for j in range(known.shape[1] - 1):
            if not (known[i, j] and known[i + 1, j] and known[i, j + 1] and known[i + 1, j + 1]):
                continue
            for half in range(2):
                a, b, c = (i, j), (i + 1, j + 1), (i + half, j + 1 - half)
                ax, ay = points[0, a[0], a[1]], points[1, a[0], a[1]]
                bx, by = points[0, b[0], b[1]], points[1, b[0], b[1]]
                cx, cy = points[0, c[0], c[1]], points[1, c[0], c[1]]
                area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
                if area == 0:
                    continue
                left, right = math.ceil(min(ax, bx, cx)), math.floor(max(ax, bx, cx))
                top, bottom = math.ceil(min(ay, by, cy)), math.floor(max(ay, by, cy))
                for y in range(max(top, 0), min(bottom + 1, height)):
                    for x in range(max(left, 0), min(right + 1, width)):
                        of_b = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area
                        of_c = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / area
                        of_a = 1 - of_b - of_c
                        if min(of_a, of_b, of_c) < -_SEAM:
                            continue
                        z = of_a * points[2][a] + of_b * points[2][b] + of_c * points[2][c]
                        if z <= depth[y, x]:
                            continue
                        depth[y, x] = z
                        shade = of_a * shades[a] + of_b * shades[b] + of_c * shades[c]
                        lit = of_a * facing[a] + of_b * facing[b] + of_c * facing[c]
                        light = _AMBIENT + (1 - _AMBIENT) * min(lit, 1)
                        entry = min(max(int(shade * len(colours)), 0), len(colours) - 1)
                        for channel in range(3):
                            pixels[y, x, channel] = int(colours[entry, channel] * light)
                        pixels[y, x, 3] = 255


def paint_mesh(
    points: Real, shades: Real, facing: Real, colours: Ints, width: int, height: int
) -> tuple[Ints, Real]:
    """RGBA pixels (height, width, 4), clear where the mesh is not, and their depth.

    ``points`` (3, A, B) are x and y in pixels, and depth. ``shades`` (A, B) run from 0 to 1 through
    ``colours`` (K, 3), and NaN leaves a hole. ``facing`` (A, B) is the cosine to the viewer.
    """
    pixels = np.zeros((height, width, 4), np.uint8)
    depth = np.full((height, width), FAR, np.float32)
    floats = [np.ascontiguousarray(each, np.float32) for each in (points, shades, facing)]
    table = np.ascontiguousarray(colours, np.uint8)
    _paint(floats[0], floats[1], floats[2], np.isfinite(floats[1]), table, pixels, depth)
    return pixels, depth


def prepare() -> None:
    """Compile now. The first run takes a moment, which a worker can spare and the window cannot."""
    flat = np.zeros((2, 2))
    paint_mesh(np.zeros((3, 2, 2)), flat, flat, np.zeros((2, 3)), 1, 1)
