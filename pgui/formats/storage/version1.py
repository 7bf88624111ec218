"""Rewrites the ``design.json`` of a version 1 file as version 2 has it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pgui.formats.storage.members import describe
from pgui.formats.storage.values import CLASS, ITEMS

_CLASSES = {
    "editable": "Array",
    "imported": "ImportedArray",
    "isotropic": "Isotropic",
    "cosine": "Cosine",
    "tabulated": "Tabulated",
}
_QUANTIZING = ("phase_bits", "attenuator_step_db", "linear_gain_codes")
_Load = Callable[[dict[str, Any]], np.ndarray]


def migrate(old: dict[str, Any], load_array: _Load) -> dict[str, Any]:
    array = _with_class(old["array"])
    if "element" in array:
        array["element"] = _with_class(array["element"])
    if "patterns" in old:
        array.get("element", array)["patterns"] = _patterns(old["patterns"], load_array)
    new = {"array": array} | {part: old[part] for part in ("beam", "hardware", "settings")}
    if "result" in old:
        new["result"] = _result(old, load_array)
    return new


def _with_class(entry: dict[str, Any]) -> dict[str, Any]:
    return {CLASS: _CLASSES[entry["kind"]]} | {k: v for k, v in entry.items() if k != "kind"}


def _patterns(entry: dict[str, Any], load_array: _Load) -> dict[str, Any]:
    grid = {axis: describe(axis, "real", [None]) for axis in ("theta_deg", "phi_deg")}
    shape = [len(entry["ports"]), *(load_array(axis).size for axis in grid.values())]
    fields = [[name, describe(f"field_{name}", "complex", shape)] for name in entry["components"]]
    return entry | {"grid": grid, "components": {ITEMS: fields}}


def _result(old: dict[str, Any], load_array: _Load) -> dict[str, Any]:
    ports, source = len(old["array"]["positions_wl"]), old["result"]["loaded_from"]
    result = {"loaded_from": source, "weights": describe("weights", "complex", [ports])}
    if source is None and any(old["hardware"].get(name) is not None for name in _QUANTIZING):
        amplitude, phase = load_array(describe("states", "integer", [2, None]))
        result["ideal"] = describe("ideal_weights", "complex", [ports])
        result["states"] = {"amplitude": amplitude, "phase": phase}
    return result
