"""One function for each command. Each returns the exit code."""

from __future__ import annotations

import json
import os
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pgui import examples, solving
from pgui.antenna.arrays import AnyArray
from pgui.antenna.radiator import default_cut_deg
from pgui.cli.console import check_outputs, run, warn, write_all
from pgui.cli.request import design_from, imported_array
from pgui.common import InputError, require_choice
from pgui.design import METHOD_LABELS, METHODS
from pgui.formats import design_file, figures, weights
from pgui.formats.design_file import SavedDesign
from pgui.formats.edit_sources import edit_sources_text
from pgui.formats.patterns.assembly import ImportChoices, import_steps
from pgui.formats.ports import read_weights
from pgui.formats.table import read_table
from pgui.formats.units import parse_numbers
from pgui.hardware.tolerance import Errors
from pgui.result import Result
from pgui.studies import advice, paper, proof, sweeps, views
from pgui.studies.codebook import codebook_steps, tile
from pgui.studies.compare import compare_steps, on_grid

MET, NOT_MET = 0, 3


def _request(options: Namespace, beamwidth_deg: float | None = None) -> SavedDesign:
    given = vars(options)
    inputs = [*(options.patterns or ()), *map(given.get, ("positions", "calibration", "weights"))]
    inputs.append(options.element and Path(options.element))
    exports = [*map(given.get, ("out", "edit_sources", "pattern_out"))]
    check_outputs(exports, [*inputs, options.design])
    check_outputs([given.get("save")], [*inputs, *exports])
    return design_from(options, beamwidth_deg)


def _figures(result: Result) -> dict[str, Any]:
    design = result.design
    keys = ["met", "g0_dbi", "sll_db", "gain", "solve_seconds"]
    keys += ["keep_out_db"] * bool(design.beam.keep_outs)
    if design.hardware.objective == "eirp" or design.hardware.usable_range_db is not None:
        keys += ["eirp_dbm", "taper_loss_db"]
    found = {key: getattr(result, key) for key in keys}
    if result.ideal is not None:
        found |= {"ideal_g0_dbi": result.ideal.g0_dbi, "ideal_sll_db": result.ideal.sll_db}
    if design.step_deg is not None:
        found |= dict(zip(("grid_g0_dbi", "grid_sll_db"), on_grid(result), strict=True))
    return found


def _summary(result: Result, data: dict[str, Any]) -> list[str]:
    design = result.design
    lines = [f"{result}, transition {design.transition_deg:g}°."]
    lines += [f"Keep-out {n}: {db:.2f} dB." for n, db in enumerate(result.keep_out_db, 1)]
    if result.ideal is not None:
        lines.append(f"Before quantization: G0 {result.ideal.g0_dbi:.2f} dBi.")
    if design.hardware.objective == "eirp" and result.eirp_dbm is not None:
        lines.append(f"EIRP {result.eirp_dbm:.2f} dBm, taper loss {result.taper_loss_db:.2f} dB.")
    if result.efficiency_loss_db > 0.005:
        lines.append(f"Element efficiency loses {result.efficiency_loss_db:.2f} dB more.")
    if design.step_deg is not None:
        lines.append(f"On the {design.step_deg:g}° grid alone: G0 {data['grid_g0_dbi']:.2f} dBi.")
    return lines


def _print(options: Namespace, data: object, lines: Sequence[str]) -> None:
    print(json.dumps(data, allow_nan=False) if options.json else "\n".join(lines))


def _deliver(options: Namespace, result: Result, **extra: float) -> int:
    data = _figures(result) | extra
    lines = _summary(result, data)
    lines += [f"{name.removesuffix('_deg').title()}: {value:g}°." for name, value in extra.items()]
    warn(*result.warnings)
    warn(*run(advice.cause_steps(result)))
    if options.bound:
        bound = run(proof.bound_steps(result))
        data |= {"bound_dbi": bound.bound_dbi} | (
            {} if result.met else {"impossible": bound.impossible}
        )
        lines.append(str(bound))
        if options.json and (bound.note or not result.met):
            warn(str(bound), prefix="")
    if getattr(options, "nearest", False):
        offers = run(advice.offer_steps(result))
        data["nearest"] = [
            {"method": o.design.method, "sll_db": o.design.beam.sll_db,
             "transition_deg": o.design.transition_deg, "g0_dbi": o.g0_dbi}
            for o in offers
        ]  # fmt: skip
        lines += [f"Can be met: {offer}." for offer in offers]
    elif options.command == "solve" and not result.met:
        warn(
            "Add --bound to learn if it is impossible, and --nearest for what can be met.",
            prefix="",
        )
    sources = options.edit_sources
    write_all([
        (options.out, lambda file: file.write(weights.weights_csv(result))),
        (sources, lambda file: file.write(edit_sources_text(result, sources))),
        (options.pattern_out, lambda file: file.write(figures.pattern_csv(result))),
        (options.save, lambda file: design_file.write_to(file, result.design, result)),
    ])  # fmt: skip
    _print(options, data, lines)
    return MET if result.met else NOT_MET


def _result_of(request: SavedDesign) -> Result:
    return request.result() or run(solving.solve_steps(request.design))


def solve(options: Namespace) -> int:
    request = _request(options)
    return _deliver(options, _result_of(SavedDesign(request.design) if options.fresh else request))


def evaluate(options: Namespace) -> int:
    design = _request(options).design
    loaded = read_weights(options.weights, design.array, options.beam)
    if loaded.center_deg is not None and options.center is None:
        design = design.with_beam(center_deg=loaded.center_deg)
    result = solving.evaluate(design, loaded.weights, options.weights.name)
    return _deliver(options, replace(result, warnings=(*loaded.warnings, *result.warnings)))


def widest(options: Namespace) -> int:
    result = run(sweeps.widest_steps(_request(options, 0.0).design, options.g0), log_stages=True)
    if result is None:
        _print(
            options, {"met": False}, [f"No beam, however narrow, meets this at {options.g0:g} dBi."]
        )
        return NOT_MET
    return _deliver(options, result, beamwidth_deg=result.design.beam.beamwidth_deg)


def _values(text: str, flag: str) -> list[float]:
    if ":" in text:
        return sweeps.steps_between(*parse_numbers(text, flag, 3))
    return parse_numbers(text, flag)


def _methods(text: str) -> list[str]:
    names = text.lower().split(",")
    for name in names:
        require_choice("A method", name, METHODS)
    return names


def sweep(options: Namespace) -> int:
    values = _values(options.values, "--values")
    design = _request(options, values[0] if options.over == "beamwidth" else None).design
    results = run(sweeps.sweep_steps(design, options.over, values), log_stages=True)
    write_all([(options.out, lambda file: file.write(figures.results_csv(results)))])
    points = list(zip(values, results, strict=True))
    key = "dsll_db" if options.over == "sll" else sweeps.QUANTITIES[options.over]
    data = {"points": [{key: value} | _figures(result) for value, result in points]}
    _print(options, data, [f"{options.over} {value:g}: {result}" for value, result in points])
    return MET if all(result.met for result in results) else NOT_MET


def compare(options: Namespace) -> int:
    rows = run(compare_steps(_request(options).design, _methods(options.methods)), log_stages=True)
    warn(*(row.refusal for row in rows if row.refusal))
    results = [row.result for row in rows if row.result is not None]
    write_all([(options.out, lambda file: file.write(figures.results_csv(results)))])
    lines = [f"{METHOD_LABELS[r.design.method]:<22}{r.solve_seconds:8.3f} s  {r}" for r in results]
    _print(options, {result.design.method: _figures(result) for result in results}, lines)
    return MET if any(result.met for result in results) else NOT_MET


def codebook(options: Namespace) -> int:
    design, sector = _request(options).design, None
    if options.sector is not None:
        low, high = parse_numbers(options.sector, "--sector", 2)
        sector = low, high
    if options.centers is not None:
        centers = _values(options.centers, "--centers")
    elif sector is not None:
        centers = tile(*sector, design.beam.beamwidth_deg)
    else:
        raise InputError("Give --centers, or a --sector to tile.")
    book = run(codebook_steps(design, centers, sector), log_stages=True)
    warn(*book.warnings)
    write_all([(options.out, lambda file: file.write(weights.codebook_csv(book.results)))])
    beams = list(zip(centers, book.results, strict=True))
    met = all(result.met for result in book.results)
    data = {"met": met, "worst_dbi": book.worst_dbi, "worst_at_deg": book.worst_at_deg}
    listed = [{"center_deg": center} | _figures(result) for center, result in beams]
    _print(options, data | {"beams": listed}, [*(f"{c:g}°: {r}" for c, r in beams), str(book)])
    return MET if met else NOT_MET


def tolerance(options: Namespace) -> int:
    errors = Errors(
        options.amplitude_error, options.phase_error, options.dead / 100, options.builds,
        options.seed, options.g0_loss, options.sll_slack,
    )  # fmt: skip
    result = _result_of(_request(options))
    warn(*result.warnings)
    spread = run(views.tolerance_steps(result, errors))
    write_all([(options.out, lambda file: file.write(figures.spread_csv(spread)))])
    _print(options, _figures(result) | {"share_met": spread.share_met}, [str(result), str(spread)])
    return MET if result.met else NOT_MET


def inspect(options: Namespace) -> int:
    if not options.patterns:
        raise InputError("Give the --patterns to inspect.")
    array = imported_array(options, options.patterns)
    print(*array.notes, f"The default cut is φ = {default_cut_deg(array):g}°.", sep="\n")
    print(f"{'x_wl':>9}{'y_wl':>9}{'z_wl':>9}{'peak':>12}  port")
    peaks = np.max(
        [np.abs(data).max(axis=(1, 2)) for data in array.patterns.components.values()], 0
    )
    for (x, y, z), peak, port in zip(array.positions_wl, peaks, array.ports, strict=True):
        print(f"{x:9.3f}{y:9.3f}{z:9.3f}{peak:12.5g}  {port}")
    warn(*array.warnings)
    return MET


def _paper_cases() -> list[paper.Case]:
    table = read_table(
        examples.RESOURCES / "paper_tables.csv", lambda keys: "method" in keys, "method"
    )
    cases: dict[tuple[str, ...], paper.Case] = {}
    for array, width, dsll, method, g0, sll in table.rows:
        case = paper.Case(array, float(width), float(dsll) if dsll else None, {})
        cases.setdefault((array, width, dsll), case).printed[method] = (
            float(g0),
            float(sll) if sll else None,
        )
    return list(cases.values())


def reproduce(options: Namespace) -> int:
    methods = _methods(options.methods)
    arrays: dict[str, AnyArray] = {
        name: examples.paper_array(name) for name in ("uniform41", "nonuniform41")
    }
    folder = options.patterns
    if folder is None and os.environ.get("PGUI_SAMPLES"):
        folder = Path(os.environ["PGUI_SAMPLES"]) / "hfss-csv-line41"
    if folder is None:
        warn("The HFSS patterns are not shipped. Give --patterns for our side of the last table.")
    else:
        arrays["aep41"] = run(import_steps([folder], ImportChoices()))
    print(run(paper.table_steps(_paper_cases(), arrays, methods), log_stages=True))
    return MET
