"""From the patterns' folder, or the user's choice, to S-parameters in the patterns' port order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from pgui.antenna.scattering import Scattering
from pgui.common import Complex, InputError, list_some
from pgui.formats.touchstone import checks
from pgui.formats.touchstone.checks import PortPowers, PowerBalance
from pgui.formats.touchstone.matching import match_ports
from pgui.formats.touchstone.reader import (
    USUAL_OHMS,
    TouchstoneFile,
    is_touchstone,
    ports_in_name,
    read_touchstone,
)
from pgui.formats.units import format_frequency

_HOW_TO_PICK = "Pick the file to use (--touchstone)."
_POST_PROCESSING = (
    "If the ports are de-embedded or renormalized in HFSS, the patterns fit these S-parameters "
    'only if "Include Port Post Processing Effects" was ticked in Edit Sources. No check can tell.'
)


@dataclass(frozen=True)
class Attached:
    """S of all the patterns' ports, at those of their frequencies that the file covers."""

    scattering: Scattering | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def attach(
    ports: Sequence[str],
    powers: Sequence[PortPowers],
    *,
    picked: Path | None = None,
    folders: Sequence[Path] = (),
    named: str | None = None,
    listed: bool = False,
) -> Attached:
    """The S-parameters of the patterns' ``ports``, with ``powers`` for each of their frequencies.

    A file that was ``picked`` must be usable. Otherwise one is sought in ``folders``: the one
    that the index ``named``, or the only one that fits. That never stops an import. ``listed``
    tells that the ports are in an index's order.
    """
    if picked is not None:
        return _use(picked, ports, powers, listed)
    found = _files_in(folders)
    wanted = PureWindowsPath(named.strip()).name if named else ""
    fitting = [path for path in found if path.name.casefold() == wanted.casefold()][:1]
    if wanted and not fitting:
        return Attached(notes=(f"The index names {wanted}, which is missing. {_HOW_TO_PICK}",))
    fitting = fitting or [path for path in found if ports_in_name(path) in (len(ports), None)]
    # One pattern beside an array's file is an element, not a port of it.
    if not fitting and len(ports) > 1:
        fitting = [path for path in found if (ports_in_name(path) or 0) > len(ports)]
    if len(fitting) != 1:
        names = list_some([path.name for path in fitting or found])
        why = "there is more than one file" if fitting else "the number of ports differs"
        note = f"No S-parameters are taken from {names}: {why}. {_HOW_TO_PICK}"
        return Attached(notes=(note,) if found and len(ports) > 1 else ())
    try:
        return _use(fitting[0], ports, powers, listed)
    except InputError as error:
        return Attached(notes=(f"{error} The import goes on without S-parameters.",))


def _files_in(folders: Sequence[Path]) -> list[Path]:
    return [
        path
        for folder in dict.fromkeys(folder.resolve() for folder in folders)
        for path in sorted(folder.glob("[!.]*"))
        if is_touchstone(path) and path.is_file()
    ]


def _use(path: Path, ports: Sequence[str], powers: Sequence[PortPowers], listed: bool) -> Attached:
    file = read_touchstone(path)
    count = file.scattering.port_count
    match = match_ports(str(path), file.names, count, ports, listed)
    covered, warnings = _covered(path, file.scattering, powers)
    hertz = [power.frequency_hz for power in covered]
    file, reference, doubts = _with_reference(file, match.indices, ports, covered)
    notes = [f"S-parameters are from {path.name}, {reference}; ports are matched {match.how}."]
    if listed or file.from_hfss:
        notes.append(_POST_PROCESSING)
    if count > len(ports):
        notes.append(f"Its {count - len(ports)} ports without a pattern end in matched loads.")
    if match.doubt:
        warnings.append(
            f"The ports of {path.name} are matched {match.how}, but {match.doubt}. If that is "
            "wrong, so are the reflections. Name the ports in the file as the patterns are named."
        )
    whole = file.scattering.select(match.indices)
    scattering = whole.resampled(hertz)
    warnings += [*doubts, *checks.passivity(scattering), *checks.sampling(whole, hertz)]
    return Attached(scattering, tuple(notes), tuple(warnings))


def _covered(
    path: Path, scattering: Scattering, powers: Sequence[PortPowers]
) -> tuple[list[PortPowers], list[str]]:
    """The patterns' frequencies that the file covers, rising, and a warning of the others."""
    if not powers:
        raise InputError(f"{path} needs the patterns' frequency. Give it (--frequency).")
    powers = sorted(powers, key=lambda power: power.frequency_hz)
    covered = [power for power in powers if scattering.covers(power.frequency_hz)]
    outside = [format_frequency(power.frequency_hz) for power in powers if power not in covered]
    span = " to ".join(dict.fromkeys(map(format_frequency, scattering.frequencies_hz[[0, -1]])))
    fault = f"holds {span}, so there are no reflections for the patterns at {list_some(outside)}."
    if not covered:
        raise InputError(f"{path} {fault}")
    return covered, [f"{path.name} {fault}"] if outside else []


def _ohms_text(ohms: Complex) -> str:
    return " to ".join(dict.fromkeys(f"{x:.4g}" for x in (ohms.real.min(), ohms.real.max()))) + " Ω"


def _with_reference(
    file: TouchstoneFile, indices: list[int], ports: Sequence[str], powers: Sequence[PortPowers]
) -> tuple[TouchstoneFile, str, list[str]]:
    """The file at the reference impedance of the patterns; that in words; and what is in doubt.

    Patterns do not state their ports' impedance, so it is told from the power that they accept.
    """
    source, ohms = file.scattering.source, _ohms_text(file.ohms)
    words = "at the ports' own impedances" if file.own_impedances else f"at {ohms}"
    usual = np.allclose(file.ohms, USUAL_OHMS, rtol=0.01)
    balance = PowerBalance.of(file.scattering, indices, powers)
    if not (usual or balance.confirmed) and (file.ohms.real > 0).all():
        other = file.renormalized(USUAL_OHMS)
        if PowerBalance.of(other.scattering, indices, powers).confirmed:
            return other, f"taken from {ohms} to the {USUAL_OHMS:g} Ω that fits the patterns", []
    if contradiction := balance.contradiction(ports):
        warning = (
            f"{source} does not fit the patterns: {contradiction}. Its reflections, {words}, are "
            "not those of the patterns' ports. It may be renormalized to another reference "
            "impedance, or be of another design: export it again, without renormalizing."
        )
        return file, words, [warning]
    if usual or balance.confirmed or file.own_impedances:
        return file, words, []
    warning = (
        f"The reference impedance of {source} is {ohms}, and nothing in the patterns confirms it. "
        "The reflections hold only if the patterns' ports were fed and loaded with the same."
    )
    return file, words, [warning]
