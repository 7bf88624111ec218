"""The command that judges measured beams, and fits a calibration to them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from pgui.cli.commands import series
from pgui.cli.commands.shared import MET, NOT_MET, request_from, show
from pgui.cli.commands.single import loaded_result
from pgui.cli.console import run, warn, write_all
from pgui.cli.flags.tables import choices_of
from pgui.cli.flags.values import refuse
from pgui.common import InputError
from pgui.formats.design_file import SavedDesign
from pgui.formats.inputs.measured_beams import read_measured_steps
from pgui.formats.results.calibration import calibration_csv, channel_rows, overlay_csv
from pgui.formats.units import parse_frequency
from pgui.notices import NoticeKind, kind_of
from pgui.requirements import COLUMNS
from pgui.result import Result
from pgui.studies.beams.named import NamedBeam
from pgui.studies.measured.measurement import Measurement, path_of
from pgui.studies.measured.overlay import Overlay
from pgui.studies.measured.record import MeasuredRecord
from pgui.studies.measured.study import MeasuredBeams, measured_steps, paired
from pgui.studies.measured.tables import CHANNEL_COLUMNS, channel_cells
from pgui.wording import table_lines

_MOST_LISTED = 64
"""The channels of a larger array are left to --out and --json."""
_SETTINGS_COLUMN = b"setting_phase_deg"
"""A weights file has this column if its weights were made for a calibration."""


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("measured beams").add_argument
    each: dict[str, Any] = {"action": "append"}
    add("--pattern", type=Path, metavar="PATH", help="a measured cut or sphere; repeatable", **each)
    add("--weights", type=Path, metavar="FILE", help="as set, for all patterns or for each", **each)
    add("--beam", type=int, metavar="N", help="which beam of a codebook, likewise", **each)
    add("--name", help="which of the saved design's beams, likewise", **each)
    add("--keep", action="store_true", help="add to the saved design's measurements")
    add("--fit-level", action="store_true", help="take a level offset out of the overlay")
    add("--fit-pointing", action="store_true", help="take a pointing offset out, as the mount's")
    add("--trust-fit", action="store_true", help="write a calibration despite the doubts on it")
    add("--pattern-frequency", metavar="3.5GHz", help="default: the nearest to the array's")
    add("--pattern-power", type=float, metavar="W", help="into the array, for fields in volts")
    add("--overlay-out", type=Path, metavar="FILE", help="measured and predicted levels, as CSV")
    series.add_output_flags(parser, "the fitted calibration")


def _refuse_lost_calibration(path: Path, result: Result) -> None:
    """A fit without the calibration that was in use would give a table that undoes it."""
    hardware = result.design.hardware
    with path.open("rb") as file:
        if _SETTINGS_COLUMN in file.readline() and not (hardware.calibration or hardware.measured):
            raise InputError(
                f"{path} holds settings for a calibration or for measured states. Give those too "
                "(--calibration, --states), so that the fit goes on top of them."
            )


def _loaded_results(options: Namespace, request: SavedDesign) -> list[Result]:
    refuse(options, ("name",), "does not go with --weights")
    paths, numbers = options.weights, options.beam or [None]
    count = max(len(paths), len(numbers))
    if {len(paths), len(numbers)} - {1, count}:
        raise InputError("Give --weights and --beam once each, or equally often.")
    results = []
    for index in range(count):
        one = {"weights": paths[index % len(paths)], "beam": numbers[index % len(numbers)]}
        result = loaded_result(Namespace(**vars(options) | one), request.design)
        warn(*(text for text in result.warnings if kind_of(text) is NoticeKind.FILE))
        if options.out:
            _refuse_lost_calibration(one["weights"], result)
        results.append(result)
    return results


def _named_beams(options: Namespace, request: SavedDesign) -> list[NamedBeam]:
    beams = request.beam_list
    return [beams[beams.index_of(name)] for name in options.name or ()] or [beams.current]


def _results(options: Namespace, request: SavedDesign) -> list[Result]:
    """The beams that the hardware was set to. They are never solved anew, as those might differ."""
    if options.weights:
        return _loaded_results(options, request)
    refuse(options, ("beam",), "goes with --weights")
    chosen = _named_beams(options, request)
    kept = [beam.kept for beam in chosen if beam.kept is not None]
    if len(kept) < len(chosen):
        raise InputError(
            "A measurement needs the weights that were set for it. Give --weights, or a saved "
            "design with its result and no flag that changes it."
        )
    return [each.result() for each in kept]


def _new_measurements(
    options: Namespace, request: SavedDesign
) -> tuple[list[Measurement], list[Result]]:
    hertz = options.pattern_frequency and parse_frequency(options.pattern_frequency)
    choices = hertz, request.design.array.frequency_hz, options.pattern_power, choices_of(options)
    results = _results(options, request)
    sets = [run(read_measured_steps([path], *choices)) for path in options.pattern]
    paths = [path_of(beam, request.beam_list) for beam in _named_beams(options, request)]
    patterns = [pattern for each in sets for pattern in each]
    return paired(patterns, results, paths * (len(results) // len(paths)))


def _beam_data(beam: Overlay) -> dict[str, Any]:
    pointing = beam.pointing
    return {
        **{key: getattr(beam, key) for key in ("name", "met", "status", "g0_dbi", "sll_db")},
        "requirements": [row.as_dict() for row in beam.requirements],
        "not_judged": beam.not_judged,
        "predicted_g0_dbi": beam.result.g0_dbi,
        "predicted_sll_db": beam.result.sll_db,
        "difference_db": beam.difference_db,
        "level_offset_db": beam.level_offset_db,
        "pointing_offset_deg": pointing and pointing.along_deg,
        "pointing_elevation_deg": pointing and pointing.across_deg,
    }


def _data(study: MeasuredBeams) -> dict[str, Any]:
    beams, fit = [_beam_data(beam) for beam in study.beams], study.fit
    return {
        **(beams[0] if len(beams) == 1 else {}),
        **{key: getattr(study, key) for key in ("met", "status", "warnings", "notes", "dead")},
        "measurements": beams,
        "fitted": fit is not None,
        "undetermined": study.undetermined,
        "residual_db": fit.residual_db if fit else None,
        "channels": channel_rows(fit) if fit else (),
    }


def _lines(study: MeasuredBeams) -> list[str]:
    lines = []
    for beam in study.beams:
        lines.append(f"{beam.name}. {beam}")
        lines += table_lines(COLUMNS, [row.cells for row in beam.requirements])
    if study.fit is not None:
        lines += ["", str(study.fit)]
        if study.fit.errors.size <= _MOST_LISTED:
            lines += table_lines(CHANNEL_COLUMNS, channel_cells(study.fit))
    return lines + [f"Note: {note}" for note in study.notes]


def measured(options: Namespace) -> int:
    request = request_from(options)
    saved = request.studies.measured
    measurements, results = [], []
    fit_level, fit_pointing = options.fit_level, options.fit_pointing
    if options.keep or not options.pattern:
        if saved is None:
            raise InputError("Give --pattern FILE, or a saved design that holds measured beams.")
        measurements = list(saved.measurements)
        results = [each.beam.result() for each in measurements]
        fit_level, fit_pointing = fit_level or saved.fit_level, fit_pointing or saved.fit_pointing
    if options.pattern:
        added, their_results = _new_measurements(options, request)
        measurements, results = measurements + added, results + their_results
    else:
        refuse(options, ("weights", "beam", "name"), "goes with --pattern")
    study = run(measured_steps(measurements, fit_level, fit_pointing, results))
    if options.weights and request.weights is None and results[-1].design == request.design:
        request = request.with_result(results[-1])
    table = calibration_csv(study.require_fit(options.trust_fit)) if options.out else b""
    write_all([
        (options.out, lambda file: file.write(table)),
        (options.overlay_out, lambda file: file.write(overlay_csv(study))),
        (options.save, series.saving(request, MeasuredRecord.of(study))),
    ])  # fmt: skip
    warn(*study.warnings)
    show(options, _data(study), _lines(study))
    return MET if study.met else NOT_MET
