"""The power that drove each port of an import, which turns its field into realized gain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pgui.antenna import checks
from pgui.antenna.patterns import PatternSet
from pgui.common import InputError, Real, require_range
from pgui.formats.patterns.loading import PatternFiles, StatedSet


class PowerWarning(str):
    """A warning that the fields do not fit their power, which the user may then give."""


@dataclass(frozen=True, eq=False)
class IncidentPower:
    """``watts`` (N,) for the chosen ports. ``note`` says where they come from."""

    watts: Real
    note: str = ""
    assumed: bool = False
    warning: str = ""


def _in_words(watts: Real) -> str:
    return " to ".join(dict.fromkeys(f"{w:.4g}" for w in (watts.min(), watts.max()))) + " W"


def _note(watts: Real, whence: str) -> str:
    return f"The incident power is {_in_words(watts)} for each port ({whence})."


def incident_power(
    found: PatternFiles, stated: StatedSet, ports: list[int], given_w: float | None
) -> IncidentPower:
    watts, ones = stated.incident_power_w[ports], np.ones(len(ports))
    if given_w is not None:
        require_range("The incident power", given_w, 1e-15, 1e9, " W")
    if not found.in_volts:
        held = "gain already" if stated.patterns.absolute else "no field in volts"
        unused = (
            f"The given incident power has no effect (--incident-power): the files hold {held}."
        )
        return IncidentPower(ones, unused * (given_w is not None))
    if given_w is not None:
        replaced = f", in place of the files' {_in_words(watts)}" if (watts > 0).all() else ""
        return IncidentPower(given_w * ones, _note(given_w * ones, f"as given{replaced}"))
    if not stated.patterns.absolute:
        return IncidentPower(ones)
    if (watts > 0).all():
        return IncidentPower(watts, _note(watts, "from the files"))
    for elsewhere in (each.incident_power_w[ports] for each in found.sets):
        if (elsewhere > 0).all():
            warning = (
                f"{found.source} states no incident power at this frequency. That of another, "
                f"{_in_words(elsewhere)}, is taken."
            )
            return IncidentPower(elsewhere, warning=warning)
    if np.isnan(watts).all():
        return IncidentPower(ones, _note(ones, "assumed, as for HFSS modal ports"), assumed=True)
    port = found.ports[ports[int(np.argmin(watts > 0))]]
    raise InputError(
        f"{found.source} states no incident power for {port}. Give it (--incident-power)."
    )


def power_warnings(
    patterns: PatternSet, power: IncidentPower, radiated_w: Real, in_volts: bool
) -> list[str]:
    """``radiated_w`` (N,) is what the files state, or NaN."""
    found = checks.power(patterns, power.watts, radiated_w, power.assumed, in_volts)
    return [power.warning] * bool(power.warning) + list(map(PowerWarning, found))
