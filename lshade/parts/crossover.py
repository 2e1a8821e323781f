"""Makes each trial from its parent and its mutant."""

import math

from lshade.kernels.bounds import store_inside
from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, load, store, where
from lshade.kernels.population import COIN_SIDES, Population, crosses, first_coin
from lshade.kernels.randomness import below, chance
from lshade.parts.axes import combine
from lshade.parts.design import Crossover
from lshade.parts.guides import guidance
from lshade.parts.mutation import direction, pull_now
from lshade.parts.state import FORCED, Geometry, State


@inlined
def _forced(population: Population, trial: int) -> int:
    """The coordinate that comes from the mutant in any case."""
    tally = population.tally[0]
    return below(population.draws[FORCED * tally.batch + trial], tally.dimension)


@kernel
def make_trials(population: Population, state: State, geometry: Geometry | None, batch: int) -> None:
    """Eq. 3 to 5 of the L-SHADE paper."""
    design = state.design[0]
    points = population.points
    stride = points.shape[1]
    # Read once: the compiler cannot tell that writing a trial leaves these as they are.
    dimension = population.tally[0].dimension
    pull = pull_now(design, state.status[0])
    repair = design.repair
    first = first_coin(population, 0)
    if design.crossover == Crossover.EXPONENTIAL:
        for i in range(batch):
            _line_up_coins(population, i, state.controls.cr[i])
    for i in range(batch):
        recipe = state.recipes[i]
        if geometry is not None and design.eigen_share > 0.0:
            recipe.is_along_axes = chance(population.counter) < state.status[0].eigen_share
            if recipe.is_along_axes:
                _cross_along_axes(population, state, geometry, i, pull)
                continue
        f = state.controls.f[i]
        cr = state.controls.cr[i]
        forced = below(population.draws[FORCED * batch + i], dimension)
        coins = first + i * dimension
        for j in range(0, stride, WIDTH):
            parent = load(points, recipe.parent * stride + j)
            step = direction(points, recipe, j, pull)
            if geometry is not None:
                step += guidance(points, geometry.guides, recipe, j, pull, design)
            taken = crosses(load(population.coins, coins + j), cr, load(population.coordinates, j), forced)
            store_inside(population, i, j, where(taken, parent + f * step, parent), parent, repair)


@inlined
def _cross_along_axes(population: Population, state: State, geometry: Geometry, trial: int, pull: float) -> None:
    """The step is rotated into the axes' coordinates, loses some of those, and is rotated back."""
    design = state.design[0]
    points = population.points
    stride = points.shape[1]
    recipe = state.recipes[trial]
    step = geometry.scratch[0]
    rotated = geometry.scratch[1]
    for j in range(0, stride, WIDTH):
        store(step, j, direction(points, recipe, j, pull) + guidance(points, geometry.guides, recipe, j, pull, design))
    combine(step, geometry.axes_transposed, rotated)
    forced = _forced(population, trial)
    for j in range(0, stride, WIDTH):
        coins = load(population.coins, first_coin(population, trial) + j)
        taken = crosses(coins, state.controls.cr[trial], load(population.coordinates, j), forced)
        store(rotated, j, where(taken, load(rotated, j), 0.0))
    combine(rotated, geometry.axes, step)
    for j in range(0, stride, WIDTH):
        parent = load(points, recipe.parent * stride + j)
        store_inside(population, trial, j, parent + state.controls.f[trial] * load(step, j), parent, design.repair)


@inlined
def _line_up_coins(population: Population, trial: int, cr: float) -> None:
    """Exponential crossover: from the forced coordinate on, the first coin that fails makes all the rest fail."""
    dimension = population.tally[0].dimension
    forced = _forced(population, trial)
    coins = first_coin(population, trial)
    has_ended = False
    for step in range(1, dimension):
        coin = coins + (forced + step) % dimension
        has_ended = has_ended or population.coins[coin] >= cr * COIN_SIDES
        if has_ended:
            population.coins[coin] = COIN_SIDES - 1


@inlined
def share_taken(population: Population, trial: int, cr: float) -> float:
    """Of the coordinates, from the mutant."""
    dimension: int = population.tally[0].dimension
    coins = first_coin(population, trial)
    count = int(population.coins[coins + _forced(population, trial)] >= cr * COIN_SIDES)
    own = population.coins[coins : coins + dimension]
    sides = math.ceil(cr * COIN_SIDES)  # whole numbers are compared many at a time
    for j in range(len(own)):
        count += own[j] < sides
    return count / dimension
