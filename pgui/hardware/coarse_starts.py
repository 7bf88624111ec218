"""Starts for the search of coarse codes: weights with a structure that few bits can hold."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pgui.antenna.geometry import find_lattice
from pgui.common import Complex, Ints, Progress, Real, Steps
from pgui.hardware.code_cost import CostTables
from pgui.hardware.landscape import Landscape, generator_state
from pgui.hardware.tabu import affordable_steps, tabu_search
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.regions.zones import MAIN

_STAGE = Progress("Searching the codes")
_PRODUCT_STARTS, _PRODUCT_PASSES, _STEPS_PER_LINE = 4, 3, 40
"""On a panel, so many products of a row's and a column's codes are tried. Each is improved so often
along both axes, by so many steps for each of the lattice's lines."""
_SYMMETRIC_STARTS, _STEPS_PER_GROUP = 2, 400
_MOST_GROUPS = 0.6
"""A symmetry is worth a search if it leaves at most this many groups for each port."""
_FIT_DAMPING = 1e-3
"""Of the mean eigenvalue: weaker modes are left out of a fit to the mainlobe."""


def _in_phase(land: Landscape) -> Complex:
    """Weights whose mainlobe has one phase throughout. At broadside they are real, so that one bit
    holds them exactly, if the amplitudes are free."""
    layers = land.problem.layers
    samples = layers.samples()
    main = samples[samples.demand == MAIN]
    rows = layers.table(samples).reshape(-1, land.ideal.size).astype(complex)
    wanted = np.zeros((len(rows) // len(samples), len(samples)), complex)
    wanted[:, samples.demand == MAIN] = np.sqrt(main.level) * layers.centre_phases(main)
    gram = rows.conj().T @ rows
    gram[np.diag_indices(len(gram))] += _FIT_DAMPING * np.trace(gram).real / len(gram)
    return np.linalg.solve(gram, rows.conj().T @ wanted.ravel())


def _amplitudes(land: Landscape) -> Real:
    """The amplitudes (N,) of the settings nearest to the ideal weights."""
    settings = land.ideal / land.space.channels
    return np.abs(land.space.settings(land.space.nearest(settings / np.abs(settings).max())))


def _best_for_groups(
    land: Landscape,
    group: Ints,
    others: Complex,
    start: Complex,
    steps_per_group: int,
    random: np.random.Generator,
) -> Complex:
    """The best phase state for each group of ports, as unit phasors, searched from ``start``.

    Port n takes the phasor of its ``group[n]`` times ``others[n]``.
    """
    tables, count = land.tables, land.space.turns.shape[1]
    spread = np.zeros((start.size, group.size), complex)
    spread[group, np.arange(group.size)] = others
    rows = spread.astype(np.complex64) @ (tables.real + 1j * tables.imag)
    reduced: CostTables = tables._replace(
        real=np.ascontiguousarray(rows.real),
        imag=np.ascontiguousarray(rows.imag),
        power=np.ascontiguousarray(spread.conj() @ tables.power @ spread.T),
    )
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    turned = np.angle(start) * count / (2 * np.pi) + random.uniform(-0.5, 0.5)
    phases, best = np.rint(turned).astype(np.int64) % count, np.empty(start.size, np.int64)
    steps = affordable_steps(reduced, count, steps_per_group)
    options, sizes = np.tile(turns, (start.size, 1)), np.full(start.size, count)
    state = generator_state(int(random.integers(2**31)))
    tabu_search(reduced, options, sizes, phases, steps, state, best)
    return turns[best]


def _product(land: Landscape, lines: tuple[Ints, Ints], *seed: int) -> Complex:
    """Settings (N,) that are a code of each port's column times a code of its row.

    The pattern of a panel with one bit has nulls at scattered points, which single changes only
    move about. A product of two good lines has none. Each line is searched with the other fixed.
    """
    random, sizes = np.random.default_rng(seed), _amplitudes(land)
    grid = np.zeros((lines[0].max() + 1, lines[1].max() + 1), complex)
    grid[lines] = land.ideal / land.space.channels
    left, _, right = np.linalg.svd(grid)
    factors = [np.exp(1j * np.angle(left[:, 0])), np.exp(1j * np.angle(right[0]))]
    first = int(random.integers(2))
    for axis in (first, 1 - first) * _PRODUCT_PASSES:
        others = sizes * factors[1 - axis][lines[1 - axis]]
        factors[axis] = _best_for_groups(
            land, lines[axis], others, factors[axis], _STEPS_PER_LINE, random
        )
    return sizes * factors[0][lines[0]] * factors[1][lines[1]]


def _mirror_groups(land: Landscape) -> Ints:
    """A number (N,) that each port shares with its mirror images, in the planes that hold the
    beam's centre, and on a square panel at broadside in the diagonals too."""
    positions = land.problem.radiator.positions_wl[:, :2]
    offsets = positions - (positions.max(axis=0) + positions.min(axis=0)) / 2
    unsteered = np.abs(land.problem.zones.region.centre[:2]) < 1e-9
    folded = np.where(unsteered, np.abs(offsets), offsets).round(6)
    if unsteered.all() and set(folded[:, 0]) == set(folded[:, 1]):
        folded.sort(axis=1)
    return np.unique(folded, axis=0, return_inverse=True)[1].ravel()


def _symmetric(land: Landscape, group: Ints, *seed: int) -> Complex:
    """Settings (N,) that are equal within each group. The pattern is then symmetric too, so the
    search has fewer codes to set and fewer dips to lift."""
    sizes, first = _amplitudes(land), np.unique(group, return_index=True)[1]
    start, random = (land.ideal / land.space.channels)[first], np.random.default_rng(seed)
    return sizes * _best_for_groups(land, group, sizes, start, _STEPS_PER_GROUP, random)[group]


def _searches(land: Landscape, seed: int) -> list[Callable[[], Complex]]:
    """Those that suit the array, each of which gives settings."""
    radiator, searches = land.problem.radiator, list[Callable[[], Complex]]()
    if radiator.array.is_paired:
        return searches
    lattice = find_lattice(radiator.positions_wl)
    if lattice is not None and min(lattice.shape) > 1:
        lines = lattice.column, lattice.row
        searches += [partial(_product, land, lines, seed, k) for k in range(_PRODUCT_STARTS)]
    # One bit gives a symmetric pattern as it is, and symmetric codes would give it nulls.
    group = _mirror_groups(land)
    if land.space.turns.shape[1] > 2 and group.max() < _MOST_GROUPS * group.size:
        searches += [partial(_symmetric, land, group, seed, k) for k in range(_SYMMETRIC_STARTS)]
    return searches


def coarse_starts(land: Landscape, seed: int) -> Steps[list[Complex]]:
    """Weights (N,) to round and search from: the ideal ones, and others that few bits can hold."""
    in_phase = yield from stoppable(partial(_in_phase, land), _STAGE, land.problem.is_large)
    starts, searches = [land.ideal, in_phase, *land.problem.known_starts()], _searches(land, seed)
    for first in range(0, len(searches), 2):
        pair = yield from stoppable(
            partial(on_both_cores, searches[first : first + 2]), _STAGE, True
        )
        starts += [settings * land.space.channels for settings in pair]
    return starts
