"""Codes for phase shifters of one or two bits, or of three with no control of amplitude.

So few states cannot follow the phase of the ideal weights: rounding them leaves nulls in the
mainlobe. The search therefore works on the codes themselves, from starts that the codes can hold.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from pgui.antenna.geometry import find_lattice
from pgui.common import Complex, Ints, Progress, Steps, decibels
from pgui.hardware.code_cost import CostTables
from pgui.hardware.codes import States, StateSpace
from pgui.hardware.landscape import Landscape, Trial, best_trial, generator_state
from pgui.hardware.tabu import tabu_search
from pgui.native import on_both_cores, stoppable
from pgui.synthesis.golay import golay_starts
from pgui.synthesis.progress import Iterations
from pgui.synthesis.regions.zones import MAIN

_STAGE = Progress("Searching the codes")
_MOST_PHASE_STATES, _MOST_IF_PHASE_ONLY = 4, 8
"""With more phase states than this, annealing the rounded weights does as well."""
_CLOSE_ENOUGH_DB = 0.05
"""Codes that are met, and lose no more than this against the ideal weights, end the search."""
COARSE_DENSITY = 1.5
"""A pattern of coarse codes has sharp dips, so off a cut it is sampled this much more closely."""
_ROUNDS = 3
"""In each round two chains are annealed afresh, and tabu searches go on from them and the best."""
_TABU_WORK, _MOST_STEPS_PER_PORT = 6e8, 400
"""One tabu search takes as many steps as this many moves × rows allow, up to so many."""
_MELT_WORK, _MOST_MOVES_PER_PORT = 8e9, 20_000
"""The same for one fresh annealing."""
_MELT = np.geomspace(6, 0.5, 24)
"""Its temperatures, in the cost for each port that plain rounding leaves."""
_TABU_AIM_DB, _MELT_AIM_DB, _DEEPEST_AIM_DB = 1.0, 1.8, 5.0
"""The aim lies this far over the best objective so far, so that the cost sees every dip that could
become the lowest. It lies at most the last figure under the objective of the ideal weights."""
_PRODUCT_STARTS, _PRODUCT_PASSES, _STEPS_PER_LINE = 4, 3, 40
"""On a panel, so many products of a row's and a column's codes are tried. Each is improved so often
along both axes, by so many steps for each of the lattice's lines."""
_FIT_DAMPING = 1e-3
"""Of the largest singular value's square: weaker modes are left out of a fit to the mainlobe."""


def is_coarse(space: StateSpace) -> bool:
    """Whether the phase shifters have so few states that rounding is no good start."""
    amplitudes, phases = space.sizes.max(axis=1).tolist()
    return bool(phases <= (_MOST_IF_PHASE_ONLY if amplitudes == 1 else _MOST_PHASE_STATES))


def _steps(tables: CostTables, ports: int, states: int) -> int:
    moves = ports * min(states - 1, 2)
    return int(min(_TABU_WORK / max(moves * tables.real.shape[1], 1), _MOST_STEPS_PER_PORT * ports))


def _searched(land: Landscape, tables: CostTables, start: States, *seed: int) -> States:
    """The best phase states that a tabu search meets, at the amplitudes of the start."""
    space, count = land.space, start.phase.size
    options = space.parts(start)[0][:, None] * space.turns[np.arange(count) % len(space.turns)]
    phases, best = start.phase.astype(np.int64), np.empty(count, np.int64)
    steps = _steps(tables, count, options.shape[1])
    tabu_search(tables, options, space.sizes[1], phases, steps, generator_state(*seed), best)
    return States(start.amplitude, best)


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


def _along(tables: CostTables, line: Ints, others: Complex) -> CostTables:
    """The cost as a function of one setting for each of a lattice's lines.

    Port n takes the setting of its ``line[n]`` times ``others[n]``.
    """
    spread = np.zeros((line.max() + 1, line.size), complex)
    spread[line, np.arange(line.size)] = others
    rows = spread.astype(np.complex64) @ (tables.real + 1j * tables.imag)
    return tables._replace(
        real=np.ascontiguousarray(rows.real),
        imag=np.ascontiguousarray(rows.imag),
        power=np.ascontiguousarray(spread.conj() @ tables.power @ spread.T),
    )


def _product(land: Landscape, tables: CostTables, lines: tuple[Ints, Ints], *seed: int) -> Complex:
    """Settings (N,) that are a code of each port's column times a code of its row.

    The pattern of a panel with one bit has nulls at scattered points, which single changes only
    move about. A product of two good lines has none. Each line is searched with the other fixed.
    """
    random, count = np.random.default_rng(seed), land.space.turns.shape[1]
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    settings = land.ideal / land.space.channels
    sizes = np.abs(land.space.settings(land.space.nearest(settings / np.abs(settings).max())))
    grid = np.zeros((lines[0].max() + 1, lines[1].max() + 1), complex)
    grid[lines] = settings
    left, _, right = np.linalg.svd(grid)
    factors = [np.exp(1j * np.angle(left[:, 0])), np.exp(1j * np.angle(right[0]))]
    first = int(random.integers(2))
    for axis in (first, 1 - first) * _PRODUCT_PASSES:
        reduced = _along(tables, lines[axis], sizes * factors[1 - axis][lines[1 - axis]])
        turned = np.angle(factors[axis]) * count / (2 * np.pi) + random.uniform(-0.5, 0.5)
        phases = np.rint(turned).astype(np.int64) % count
        best, options = np.empty_like(phases), np.tile(turns, (phases.size, 1))
        steps = min(_steps(reduced, phases.size, count), _STEPS_PER_LINE * phases.size)
        state = generator_state(*random.integers(2**31, size=1))
        tabu_search(reduced, options, np.full(phases.size, count), phases, steps, state, best)
        factors[axis] = turns[best]
    return sizes * factors[0][lines[0]] * factors[1][lines[1]]


def _panel_lines(land: Landscape) -> tuple[Ints, Ints] | None:
    """Each port's column and row, if the ports are those of one polarization on a panel."""
    radiator = land.problem.radiator
    lattice = None if radiator.array.is_paired else find_lattice(radiator.positions_wl)
    return None if lattice is None or min(lattice.shape) < 2 else (lattice.column, lattice.row)


def _first_trials(land: Landscape, seed: int) -> Steps[list[Trial]]:
    """Roundings of the ideal weights and of others that few bits can hold."""
    is_large = land.problem.is_large
    in_phase = yield from stoppable(partial(_in_phase, land), _STAGE, is_large)
    starts = [land.ideal, in_phase, *golay_starts(land.problem.radiator)]
    if (lines := _panel_lines(land)) is not None:
        for pair in range(0, _PRODUCT_STARTS, 2):
            calls = [partial(_product, land, land.tables, lines, seed, pair + k) for k in (0, 1)]
            products = yield from stoppable(partial(on_both_cores, calls), _STAGE, is_large)
            starts += [settings * land.space.channels for settings in products]
            yield _STAGE
    return [land.judge(land.roundings(weights, 1)[0][0], learn=False) for weights in starts]


def _melted(land: Landscape, tables: CostTables, cost: float, *seed: int) -> States:
    """Codes that are annealed from so hot that they forget their start, the rounded ideal weights,
    which leave this cost."""
    count = land.ideal.size
    moves = int(min(_MELT_WORK / len(land), _MOST_MOVES_PER_PORT * count) / _MELT.size) + 1
    start = land.space.nearest(land.ideal / land.space.channels)
    return land.annealed(tables, start, max(cost, 1e-12) / count * _MELT, moves, *seed)


def coarse_trials(land: Landscape, seed: int) -> Steps[list[Trial]]:
    """The best two sets of codes that are found. The aim is left a little over the best.

    Args:
        land: The cost of codes, with the ideal weights' objective as its aim.
        seed: Another number gives another search.
    """
    ideal_aim, trials = land.aim, list[Trial]()

    def aim_over_best(over_db: float) -> CostTables:
        wanted = land.reached(best_trial(trials)) * 10 ** (over_db / 10) if trials else 0.0
        land.aim = float(np.clip(wanted, ideal_aim * 10 ** (-_DEEPEST_AIM_DB / 10), ideal_aim))
        return land.tables

    def run(calls: list[Callable[[], States]]) -> Steps[list[Trial]]:
        found = yield from stoppable(partial(on_both_cores, calls), _STAGE, True)
        trials.extend(land.judge(states) for states in found)
        best = best_trial(trials)
        history = np.array([[best.judgement.objective_db, 0, 0]])
        yield Iterations(_STAGE.stage, None, history, best.weights)
        return trials[-len(calls) :]

    def tabu_from(starts: list[Trial]) -> Steps[list[Trial]]:
        search = partial(_searched, land, aim_over_best(_TABU_AIM_DB))
        return run([partial(search, s.states, seed, len(trials), k) for k, s in enumerate(starts)])

    aim_over_best(_TABU_AIM_DB)
    trials += _ranked((yield from _first_trials(land, seed)))
    yield from tabu_from(trials[:2])
    for number in range(_ROUNDS):
        best = best_trial(trials)
        if best.judgement.met and decibels(ideal_aim / land.reached(best)) < _CLOSE_ENOUGH_DB:
            break
        tables = aim_over_best(_MELT_AIM_DB)
        _, cost = land.roundings(land.ideal, 1)
        melted = yield from run(
            [partial(_melted, land, tables, cost, seed, number, k) for k in (0, 1)]
        )
        latest = yield from tabu_from(melted)
        yield from tabu_from([best_trial(trials), best_trial(latest)])
    return _ranked(trials)[:2]


def _ranked(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda trial: trial.rank, reverse=True)
