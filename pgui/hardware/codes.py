"""The states that a channel can take, and the codes that select them.

A channel's setting is its attenuator's state times its phase shifter's. Both are complex, since a
real attenuator shifts the phase and a real phase shifter changes the gain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pgui.common import Complex, InputError, Ints
from pgui.hardware.measured import StateTable
from pgui.hardware.spec import Hardware

_FINE_PHASES = 4096
_FINE_STEP_DB = 0.02
_FINE_RANGE_DB = 80.0
"""An amplitude or phase that has no codes is searched in these steps, and over this range."""
_ROUNDINGS = 64
"""Common phases and levels at which the ideal weights are rounded."""
_NEIGHBOURS = np.array([0, -1, 1, -2, 2, -4, 4])
"""Measured amplitude states around the nearest, which may do better with their own phase state."""
_LONGEST_STRIDE = 200
"""The search moves at most this many states at once, however fine they are."""


@dataclass(frozen=True, eq=False)
class States:
    """Each channel's places (N,) among its amplitude states and its phase states.

    Amplitude states are counted from the strongest, and phase states by rising phase from zero.
    """

    amplitude: Ints
    phase: Ints


@dataclass(frozen=True, eq=False)
class _Part:
    """The usable states of one attenuator or phase shifter in order, and the code of each."""

    factors: Complex
    codes: Ints
    switched_in: Ints | None = None
    table: StateTable | None = None
    rows: Ints | None = None
    """Where each state stands in the ``table`` of a measured part."""

    def factors_at(self, frequency_hz: float) -> Complex:
        """The same states at another frequency, on the same scale."""
        table = self.table
        if table is None or table.sweep is None:
            return self.factors
        gain_db, phase_deg = table.sweep.at(frequency_hz)
        change = 10 ** ((gain_db - table.gain_db) / 20)
        change = change * np.exp(1j * np.radians(phase_deg - table.phase_deg))
        return self.factors * change[self.rows]


def _last_step(hardware: Hardware) -> int:
    """An ideal part's weakest state, whether or not the amplitude range lets the search use it."""
    if hardware.attenuator_step_db is not None:
        return int(hardware.attenuator_range_db / hardware.attenuator_step_db + 1e-9)
    return int(hardware.linear_gain_codes or 0)


def _ideal_attenuator(hardware: Hardware) -> _Part:
    range_db = hardware.usable_range_db
    if hardware.linear_gain_codes is not None:
        levels = np.linspace(1, 0, int(hardware.linear_gain_codes) + 1)
        if range_db is not None:
            levels = levels[levels >= 10 ** (-range_db / 20) - 1e-12]
    else:
        step_db = hardware.attenuator_step_db or _FINE_STEP_DB
        count = int((_FINE_RANGE_DB if range_db is None else range_db) / step_db + 1e-6) + 1
        levels = 10 ** (-step_db * np.arange(count) / 20)
    steps = np.arange(levels.size)
    rising = hardware.code_direction == "gain"
    return _Part(levels.astype(complex), _last_step(hardware) - steps if rising else steps)


def _ideal_shifter(hardware: Hardware) -> _Part:
    count = _FINE_PHASES if hardware.phase_bits is None else 2 ** int(hardware.phase_bits)
    steps = np.arange(count)
    return _Part(np.exp(2j * np.pi * steps / count), hardware.phase_sign * steps % count)


def _measured_attenuator(table: StateTable, range_db: float | None) -> _Part:
    order = np.lexsort((np.array(table.codes), -np.array(table.gain_db)))[
        : table.drops_db(range_db).size
    ]
    codes, switched_in = np.array(table.keys)[order].T
    return _Part(table.factors(table.top_db)[order], codes, switched_in, table, order)


def _measured_shifter(table: StateTable) -> _Part:
    order = np.lexsort((table.codes, np.array(table.phase_deg) % 360))
    codes = np.array(table.codes)[order]
    return _Part(table.factors(table.typical_db)[order], codes, table=table, rows=order)


def _of_ports(tables: tuple[StateTable, ...], ports: Ints) -> Sequence[StateTable]:
    return tables if len(tables) < 2 else [tables[port] for port in ports]


def _stacked(rows: Sequence[Complex]) -> Complex:
    """(K, longest); a shorter row repeats its end."""
    longest = max(row.size for row in rows)
    return np.array([np.pad(row, (0, longest - row.size), "edge") for row in rows])


def _nearest_level(levels: Complex, settings: Complex) -> Ints:
    sizes = np.abs(levels)
    return np.searchsorted(-(sizes[:-1] + sizes[1:]) / 2, -np.abs(settings))


def _nearest_turn(turns: Complex, settings: Complex) -> Ints:
    angles = np.angle(turns / turns[0]) % (2 * np.pi)
    angles[0] = 0
    borders = (angles + np.append(angles[1:], 2 * np.pi)) / 2
    return np.searchsorted(borders, np.angle(settings / turns[0]) % (2 * np.pi)) % turns.size


class StateSpace:
    """All that the N channels of the ports ``active`` can be set to.

    ``levels`` (K, L) and ``turns`` (K, P) are the amplitude and the phase states. Each has one row
    for all channels or one for each, so channel n has the row n % K. ``sizes`` (2, N) counts the
    states that each channel has. The port receives level × turn × ``channels`` (N,).
    """

    def __init__(self, hardware: Hardware, active: Ints) -> None:
        self.hardware = hardware
        self.channels = hardware.channels(active)
        self._attenuators = [
            _measured_attenuator(table, hardware.amplitude_range_db)
            for table in _of_ports(hardware.amplitude_states, active)
        ] or [_ideal_attenuator(hardware)]
        self._shifters = [
            _measured_shifter(table) for table in _of_ports(hardware.phase_states, active)
        ] or [_ideal_shifter(hardware)]
        parts = self._attenuators, self._shifters
        self.levels, self.turns = (_stacked([part.factors for part in kind]) for kind in parts)
        self.sizes = np.array(
            [np.resize([part.codes.size for part in kind], active.size) for kind in parts], np.int64
        )

    @staticmethod
    def _pick(table: Complex, places: Ints) -> Complex:
        return table[np.arange(places.shape[-1]) % len(table), places]

    def parts(self, states: States) -> tuple[Complex, Complex]:
        """What the attenuators and what the phase shifters multiply by, in the states' shape."""
        return self._pick(self.levels, states.amplitude), self._pick(self.turns, states.phase)

    def settings(self, states: States, tables: tuple[Complex, Complex] | None = None) -> Complex:
        """At the array's own frequency, or by the ``tables`` that :meth:`tables_at` gives."""
        levels, turns = tables or (self.levels, self.turns)
        return self._pick(levels, states.amplitude) * self._pick(turns, states.phase)

    def weights(self, states: States) -> Complex:
        """What the ports receive."""
        return self.settings(states) * self.channels

    def tables_at(self, frequency_hz: float) -> tuple[Complex, Complex]:
        """``levels`` and ``turns`` at another frequency, where the states were measured there."""
        levels, turns = (
            _stacked([part.factors_at(frequency_hz) for part in kind])
            for kind in (self._attenuators, self._shifters)
        )
        return levels, turns

    def codes(self, states: States) -> tuple[Ints, Ints]:
        """The amplitude codes (N,) and the phase codes (N,) that select these states."""
        return (
            self._pick(_stacked([part.codes for part in self._attenuators]), states.amplitude),
            self._pick(_stacked([part.codes for part in self._shifters]), states.phase),
        )

    def switched_in(self, states: States) -> Ints:
        """1 where a state (N,) needs the step attenuator that has a bit of its own."""
        bits = [0 * p.codes if p.switched_in is None else p.switched_in for p in self._attenuators]
        return self._pick(_stacked(bits), states.amplitude)

    def with_code(
        self, states: States, channel: int, amplitude: int | None = None, phase: int | None = None
    ) -> States:
        """With one channel at another code. Its step attenuator stays as it is, if it can."""
        places = np.array([states.amplitude, states.phase])
        for row, name, code, parts in (
            (0, "amplitude", amplitude, self._attenuators),
            (1, "phase", phase, self._shifters),
        ):
            if code is not None:
                part = parts[channel % len(parts)]
                found = np.flatnonzero(part.codes == code)
                if not found.size:
                    raise InputError(f"The {name} code {code} is not one that may be used.")
                bits = 0 * part.codes if part.switched_in is None else part.switched_in
                places[row, channel] = found[(bits[found] == bits[places[row, channel]]).argmax()]
        return States(*places)

    def check(self, states: States) -> None:
        """Refuse states that this hardware does not have."""
        for places, sizes in zip((states.amplitude, states.phase), self.sizes, strict=True):
            if places.shape != sizes.shape or ((places < 0) | (places >= sizes)).any():
                raise InputError("The codes are beyond the hardware's.")

    def nearest(self, settings: Complex) -> States:
        """The states nearest to settings (..., N)."""
        amplitude, phase = np.empty((2, *settings.shape), np.int64)
        neighbours = _NEIGHBOURS if self.hardware.measured else _NEIGHBOURS[:1]
        for n in range(settings.shape[-1]):
            levels = self._attenuators[n % len(self._attenuators)].factors
            turns = self._shifters[n % len(self._shifters)].factors
            wanted = settings[..., n, None]
            level = (_nearest_level(levels, wanted) + neighbours).clip(0, levels.size - 1)
            turn = _nearest_turn(turns, wanted * np.exp(-1j * np.angle(levels[level])))
            if self.hardware.measured:  # make up for the gain of that phase state
                level = _nearest_level(levels, wanted / turns[turn])
                level = (level + neighbours).clip(0, levels.size - 1)
                turn = _nearest_turn(turns, wanted * np.exp(-1j * np.angle(levels[level])))
            best = np.abs(levels[level] * turns[turn] - wanted).argmin(axis=-1)[..., None]
            amplitude[..., n] = np.take_along_axis(level, best, -1)[..., 0]
            phase[..., n] = np.take_along_axis(turn, best, -1)[..., 0]
        return States(amplitude, phase)

    def exactly(self, settings: Complex, tolerance: float) -> States | None:
        """The states that give these settings (N,) within this share of each, if there are any.

        A setting of zero, as of a failed channel, has the weakest state.
        """
        places = np.empty((2, settings.size), np.int64)
        for n, wanted in enumerate(settings):
            levels = self._attenuators[n % len(self._attenuators)].factors
            turns = self._shifters[n % len(self._shifters)].factors
            # Every state of a measured part is tried, with the other part's state that suits it.
            tried_levels = np.arange(levels.size if self.hardware.amplitude_states else 1)
            tried_turns = np.arange(turns.size if self.hardware.phase_states else 0)
            level = np.append(tried_levels, _nearest_level(levels, wanted / turns[tried_turns]))
            turn = np.append(
                _nearest_turn(turns, wanted * levels[tried_levels].conj()), tried_turns
            )
            errors = np.abs(levels[level] * turns[turn] - wanted)
            if wanted and errors.min() > tolerance * abs(wanted):
                return None
            places[:, n] = level[errors.argmin()], turn[errors.argmin()]
        return States(*places)

    @property
    def _level_step(self) -> float:
        """The step in amplitude near full scale. Measured steps are uneven, so take a mean."""
        top = np.abs(self.levels[:, : 9 if self.hardware.amplitude_states else 2])
        return float((top[:, 0] - top[:, -1]).mean()) / max(top.shape[1] - 1, 1)

    def roundings(self, weights: Complex) -> States:
        """Weights (N,) rounded at many common phases and levels, as states (64, N)."""
        settings = weights / self.channels
        settings /= np.abs(settings).max()
        lift = 1 + self._level_step * np.random.default_rng(0).uniform(-0.5, 0.5, _ROUNDINGS)
        # Even phase states repeat after one step. Measured ones differ all round the circle.
        step = 1 / self.turns.shape[1]
        span = 1 + step if self.hardware.phase_states else step
        common = lift * np.exp(2j * np.pi * span * np.arange(_ROUNDINGS) / _ROUNDINGS)
        return self.nearest(np.outer(common, settings))

    @property
    def kernel_tables(self) -> tuple[Complex, Complex, Ints, Ints, Ints]:
        """``levels``, ``turns``, ``sizes``, shifts and strides, for the compiled search.

        The shifts (K, L) are each amplitude state's own phase, in phase states. The strides (2,)
        are the numbers of amplitude and of phase states that move a setting about equally far.
        """
        phase_step = 2 * np.pi / self.turns.shape[1]
        shifts = np.rint(np.angle(self.levels * self.levels[:, :1].conj()) / phase_step)
        steps = np.array([self._level_step + 1e-9, phase_step])
        strides = np.maximum(steps.max() / steps, 1).astype(np.int64).clip(1, _LONGEST_STRIDE)
        return self.levels, self.turns, self.sizes, shifts.astype(np.int64), strides

    def strongest(self, states: States) -> States:
        """The same pattern with the least attenuation, where even steps in dB allow the shift."""
        if self.hardware.amplitude_states or self.hardware.linear_gain_codes is not None:
            return states
        return States(states.amplitude - states.amplitude.min(), states.phase)


def port_codes(
    hardware: Hardware, count: int, active: Ints, states: States
) -> tuple[Ints, Ints, Ints]:
    """Amplitude codes, phase codes and step attenuator bits of all ``count`` ports.

    A port that is off has its weakest state.
    """
    weakest = [table.keys[int(np.argmin(table.gain_db))] for table in hardware.amplitude_states]
    last = 0 if hardware.code_direction == "gain" else _last_step(hardware)
    keys = np.array(weakest or [(last, False)])
    amplitude, switched_in = keys[np.arange(count) % len(keys)].T
    phase = np.resize([min(table.codes) for table in hardware.phase_states] or [0], count)
    space = StateSpace(hardware, active)
    amplitude[active], phase[active] = space.codes(states)
    switched_in[active] = space.switched_in(states)
    return amplitude, phase, switched_in


def control_volts(tables: tuple[StateTable, ...], codes: Ints) -> list[float]:
    """The voltage for each port's code (N,), or nothing if the part is set by its codes."""
    if not tables or not all(table.volts for table in tables):
        return []
    of_ports = (tables[port % len(tables)] for port in range(codes.size))
    return [t.volts[t.codes.index(code)] for t, code in zip(of_ports, codes.tolist(), strict=True)]
