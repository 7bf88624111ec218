"""Make Qt's SVG read the same everywhere.

Qt draws curves in data coordinates and marks their strokes as non-scaling. Word processors and
many converters ignore that mark and show them fat, so the points are moved to the page instead.
Qt also leaves each label's clip on what follows it, which hides axes; only the data's clip is kept.
"""

from __future__ import annotations

import re
from xml.etree import ElementTree

_SVG = "http://www.w3.org/2000/svg"
_NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
_POINTS = {f"{{{_SVG}}}polyline": "points", f"{{{_SVG}}}path": "d"}


def _on_page(points: str, matrix: list[float]) -> str:
    a, b, c, d, e, f = matrix

    def moved(pair: re.Match[str]) -> str:
        x, y = float(pair[1]), float(pair[2])
        return f"{a * x + c * y + e:.2f},{b * x + d * y + f:.2f}"

    return re.sub(f"({_NUMBER}),({_NUMBER})", moved, points)


def _keep_one_clip(root: ElementTree.Element, area: tuple[float, ...]) -> None:
    kept = set()
    for clip in root.iter(f"{{{_SVG}}}clipPath"):
        corners = [float(value) for value in re.findall(_NUMBER, clip[0].get("d", ""))]
        found = corners[:2] + corners[4:6]
        if all(abs(a - b) < 2 for a, b in zip(found, area, strict=False)):
            kept.add(f"url(#{clip.get('id')})")
    for group in root.iter(f"{{{_SVG}}}g"):
        if group.get("clip-path") not in kept:
            group.attrib.pop("clip-path", None)


def portable(svg: bytes, area: tuple[float, ...]) -> bytes:
    """``area`` is the left, top, right and bottom of the plot's data."""
    ElementTree.register_namespace("", _SVG)
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    root = ElementTree.fromstring(svg)
    _keep_one_clip(root, area)
    for group in root.iter(f"{{{_SVG}}}g"):
        matrix = [float(value) for value in re.findall(_NUMBER, group.get("transform", ""))]
        if len(matrix) == 6 and len(group) and all(shape.tag in _POINTS for shape in group):
            del group.attrib["transform"]
            for shape in group:
                shape.set(_POINTS[shape.tag], _on_page(shape.get(_POINTS[shape.tag], ""), matrix))
                shape.attrib.pop("vector-effect", None)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))
