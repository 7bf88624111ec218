"""Naming failed ports, and switching them on or off. Importing it loads no solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from pgui.antenna.arrays import AnyArray, switched
from pgui.common import InputError, list_some


def port_indices(array: AnyArray, ports: Iterable[str | int]) -> tuple[int, ...]:
    """The places of ``ports`` in the array, in order. Each is a port's name, whatever its case,
    or else its number from 1."""
    by_name = {str(number): number - 1 for number in range(1, len(array) + 1)}
    by_name |= {name.casefold(): index for index, name in enumerate(array.ports)}
    found = set()
    for port in ports:
        if (index := by_name.get(str(port).strip().casefold())) is None:
            raise InputError(
                f"There is no port {port}. Give a name ({list_some(array.ports, 3)}) or a number "
                f"from 1 to {len(array)}."
            )
        found.add(index)
    return tuple(sorted(found))


def with_ports(array: AnyArray, indices: Sequence[int], on: bool) -> AnyArray:
    """The array with these ports switched on or off.

    The switches are the elements', so both ports of a dual-polarized pair go together.
    """
    chosen = np.zeros(len(array), complex)
    chosen[[index for index in indices if array.enabled[index] != on]] = 1
    if not chosen.any():
        return array
    fed = array.element_weights(chosen).reshape(-1, len(array.elements)).any(axis=0)
    enabled = np.where(fed, on, array.elements.enabled)
    if not enabled.any():
        raise InputError("These failures leave no element that works.")
    return switched(array, tuple(enabled.tolist()))
