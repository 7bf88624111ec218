"""What every group of flags uses to read its values."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from pgui.common import InputError
from pgui.formats.units import parse_frequency


def given(options: Namespace, **flags: str) -> dict[str, Any]:
    values = {field: getattr(options, flag) for field, flag in flags.items()}
    return {field: value for field, value in values.items() if value is not None}


def refuse(options: Namespace, flags: tuple[str, ...], reason: str) -> None:
    for flag in flags:
        value = getattr(options, flag)
        if value is not None and value is not False:
            raise InputError(f"--{flag.replace('_', '-')} {reason}.")


def frequency_of(options: Namespace) -> float | None:
    return None if options.frequency is None else parse_frequency(options.frequency)
