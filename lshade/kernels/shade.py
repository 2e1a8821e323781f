"""A generation of SHADE 1.1, L-SHADE or D-SHADE. Numbers refer to Tanabe and Fukunaga (2014)."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, aligned_zeros, at_least, at_most, load, padded, store, where
from lshade.kernels.maths import TURNS_PER_RADIAN, sin_turns
from lshade.kernels.native import call_native
from lshade.kernels.population import (
    DRAWS_PER_TRIAL,
    Population,
    adopt_first_trials,
    begin_generation,
    copy_row,
    crosses,
    drop_worst,
    halve,
    rank,
    ranked_cost,
    repair,
)
from lshade.kernels.randomness import below, normal, uniform

# The schedules of population size.
CONSTANT, LINEAR, HALVING = range(3)
# current-to-pbest/1 needs four members.
SMALLEST_POPULATION = 4
TERMINAL = -1.0  # the paper's ⊥
_LARGEST_GAIN = 1e290  # an infinite gain outweighs the others in Eq. 8, yet the sums stay finite
_SLOT, _RADIUS, _ANGLE, _CAUCHY, _PBEST, _R1, _R2, _FORCED, _EVICTED = range(9)  # a trial's draws

CONTROL = np.dtype(
    [
        *[(name, np.int64) for name in ("schedule", "phases", "as_released", "room", "phase", "stored", "slot")],
        *[(name, np.float64) for name in ("archive_rate", "p_best")],
    ]
)


class Shade(NamedTuple):
    """SHADE's state beside the population."""

    control: NDArray[Any]  # one CONTROL record
    memory_f: Floats
    memory_cr: Floats
    lowest_angle: Floats  # per slot, see `angle_of_zero`
    f: Floats  # per trial, like the next two
    cr: Floats
    angle: Floats


def new_shade(control: NDArray[Any], slots: int, size: int) -> Shade:
    memory = (np.full(slots, value) for value in (0.5, 0.5, angle_of_zero(0.5)))
    return Shade(control, *memory, *aligned_zeros(3, padded(size)))


@inlined
def angle_of_zero(location: float) -> float:
    """The angle, in turns, at which location + 0.1 tan(angle) is zero."""
    return -math.atan(10.0 * location) * TURNS_PER_RADIAN


@inlined
def pool_size(population: Population, shade: Shade) -> int:
    return max(2, int(population.tally[0].size * shade.control[0].p_best + 0.5))


@kernel
def draw_controls(population: Population, shade: Shade, batch: int) -> None:
    """Eq. 1 and 2. Drawing only angles that give F > 0 is the same as the paper's drawing again."""
    draws = population.draws
    for i in range(batch):
        slot = below(draws[_SLOT * batch + i], shade.memory_f.size)
        shade.f[i] = shade.memory_f[slot]
        shade.cr[i] = shade.memory_cr[slot]
        shade.angle[i] = shade.lowest_angle[slot]
    for i in range(0, batch, WIDTH):
        mean = load(shade.cr, i)
        lowest = load(shade.angle, i)
        cr = mean + 0.1 * normal(uniform(draws, _RADIUS * batch + i), uniform(draws, _ANGLE * batch + i))
        store(shade.cr, i, where(mean == TERMINAL, 0.0, at_most(at_least(cr, 0.0), 1.0)))
        angle = lowest + (0.25 - lowest) * uniform(draws, _CAUCHY * batch + i)
        store(shade.f, i, at_most(load(shade.f, i) + 0.1 * sin_turns(angle) / sin_turns(0.25 - angle), 1.0))


@kernel
def make_trials(population: Population, shade: Shade, batch: int) -> None:
    """Eq. 3 to 5: current-to-pbest/1/bin, with r2 from population and archive together."""
    points = population.points
    order = population.order
    draws = population.draws
    size = population.tally[0].size
    dimension = population.tally[0].dimension
    stride = points.shape[1]
    pool = pool_size(population, shade)
    stored = shade.control[0].stored
    for i in range(batch):
        r1 = below(draws[_R1 * batch + i], size - 1)
        r1 += r1 >= i
        r2 = below(draws[_R2 * batch + i], size + stored - 2)
        r2 += r2 >= min(i, r1)
        r2 += r2 >= max(i, r1)
        member = order[min(r2, size - 1)]
        minus = (member if r2 < size else order.size + r2 - size) * stride
        best = order[below(draws[_PBEST * batch + i], pool)] * stride
        plus = order[r1] * stride
        own = order[i] * stride
        f = shade.f[i]
        cr = shade.cr[i]
        forced = below(draws[_FORCED * batch + i], dimension)
        coins = 2 * DRAWS_PER_TRIAL * batch + i * dimension
        for j in range(0, stride, WIDTH):
            x = load(points, own + j)
            mutant = x + f * (load(points, best + j) - x + (load(points, plus + j) - load(points, minus + j)))
            inside = repair(mutant, x, load(population.lower, j), load(population.upper, j))
            taken = crosses(load(population.coins, coins + j), cr, load(population.coordinates, j), forced)
            store(population.trials, i * stride + j, where(taken, inside, x))


@inlined
def archive_place(population: Population, shade: Shade, trial: int) -> int:
    """The next free row of the archive, or a random one once it is full."""
    control = shade.control[0]
    evicted = below(population.draws[_EVICTED * population.tally[0].batch + trial], control.room)
    place: int = population.order.size + (control.stored if control.stored < control.room else evicted)
    control.stored = min(control.stored + 1, control.room)
    return place


@kernel
def _select(population: Population, shade: Shade) -> None:
    """Eq. 6, the archive (Section II-D), and the sums of Eq. 7 to 9."""
    control = shade.control[0]
    batch = population.tally[0].batch
    points = population.points
    sum_f = sum_ff = sum_cr = sum_crcr = 0.0
    for i in range(batch):
        member = population.order[i]
        cost = ranked_cost(population.trial_costs[i])
        if cost > population.costs[member]:
            continue
        if cost < population.costs[member]:
            gain = min(population.costs[member] - cost, _LARGEST_GAIN)
            f = shade.f[i]
            cr = shade.cr[i]
            sum_f = sum_f + gain * f
            sum_ff = sum_ff + gain * f * f
            sum_cr = sum_cr + gain * cr
            sum_crcr = sum_crcr + gain * cr * cr
            if control.room > 0:
                place = archive_place(population, shade, i)
                if control.as_released:
                    copy_row(population.trials, i, points, place)
                else:
                    copy_row(points, member, points, place)
        population.costs[member] = cost
        copy_row(population.trials, i, points, member)
    if sum_f > 0.0:
        _remember(shade, sum_ff / sum_f, sum_crcr / sum_cr if sum_cr > 0.0 else TERMINAL)


@kernel
def _remember(shade: Shade, f: float, cr: float) -> None:
    """Algorithm 1."""
    control = shade.control[0]
    slot = control.slot
    shade.memory_f[slot] = f
    shade.lowest_angle[slot] = angle_of_zero(f)
    if control.as_released or shade.memory_cr[slot] != TERMINAL:
        shade.memory_cr[slot] = cr
    control.slot = (slot + 1) % shade.memory_f.size


@kernel
def _shrink(population: Population, shade: Shade) -> None:
    """Eq. 10 or the halving of Section III-E; the archive follows."""
    control = shade.control[0]
    tally = population.tally[0]
    first = population.order.size
    before = tally.size
    if control.schedule == LINEAR:
        drop_worst(population, int((SMALLEST_POPULATION - first) / tally.budget * tally.used + first + 0.5))
    elif control.schedule == HALVING:
        while control.phase < min(int(tally.used / tally.budget * control.phases), control.phases - 1):
            control.phase += 1
            halve(population, SMALLEST_POPULATION)
    if tally.size < before:
        control.room = int(tally.size * control.archive_rate)
        control.stored = min(control.stored, control.room)


def advance(
    population: Population, shade: Shade, goal: float, limit: int, address: int, data: Floats, workspace: Floats
) -> None:
    """Algorithm 2: take in the costs of the trials, and make the next ones.

    With the `address` of a native objective, evaluate the trials here and go on until `limit` evaluations.
    A batch of 0 means that the budget is spent or the cost `goal` is reached.
    """
    tally = population.tally[0]
    while True:
        if address:
            call_native(address, data, workspace, population.trials, tally.batch, population.trial_costs)
        tally.used += tally.batch
        if tally.used == tally.batch:
            adopt_first_trials(population)
        else:
            tally.generations += 1
            _select(population, shade)
            _shrink(population, shade)
        rank(population, pool_size(population, shade))
        if tally.used == tally.budget or population.costs[population.order[0]] <= goal:
            tally.batch = 0
            return
        batch = begin_generation(population)
        draw_controls(population, shade, batch)
        make_trials(population, shade, batch)
        if not address or tally.used >= limit:
            return
