"""current-to-pbest/1 and its descendants: which points make a mutant, and how."""

import math

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, Lanes, load, store
from lshade.kernels.maths import log
from lshade.kernels.population import Population, rank
from lshade.kernels.randomness import below, chance, uniform
from lshade.parts.design import Archive, Design, Parents
from lshade.parts.state import GOAL, HEAD, PARENT, TAIL, Recipe, State, Status

# The ends of the first two stages of jSO's weighted mutation, as shares of the budget.
EARLY_END = 0.2
MIDDLE_END = 0.4
# Less than this is as good as none, and its logarithms would lose their digits.
LEAST_PRESSURE = 1e-4


@inlined
def rank_members(population: Population, design: Design, status: Status) -> None:
    """Set the size of the pool of goals, and sort as many members as the choice of points needs."""
    size = population.tally[0].size
    p = design.p_best * (1.0 - design.p_decay * status.spent) * math.exp(-design.p_response * status.success_rate)
    has_elite = design.archive == Archive.BEST
    status.pool = max(2, int((status.stored if has_elite else size) * p + 0.5))
    if design.pressure > LEAST_PRESSURE or status.has_second:
        rank(population, size)
    elif not has_elite:
        rank(population, status.pool)


@kernel
def choose_points(population: Population, state: State, batch: int) -> None:
    """Eq. 3 of the L-SHADE paper. Parent, head and tail are different members, or the tail is from the archive."""
    design = state.design[0]
    order = population.order
    draws = population.draws
    size = population.tally[0].size
    stored = state.status[0].stored
    pool = state.status[0].pool
    tried = state.status[0].tried
    leaders = state.leaders
    draws_parents = design.parents == Parents.RANDOM
    has_pressure = design.pressure > LEAST_PRESSURE
    has_elite = design.archive == Archive.BEST
    ranks = state.controls.scratch
    if has_pressure:
        _draw_ranks(ranks, population, batch, design.pressure)
    for i in range(batch):
        parent = below(draws[PARENT * batch + i], size) if draws_parents else tried + i
        head = int(ranks[i] * (size - 1)) if has_pressure else below(draws[HEAD * batch + i], size - 1)
        head += head >= parent
        recipe = state.recipes[i]
        if has_elite:
            recipe.tail = leaders[below(draws[TAIL * batch + i], stored)]
        else:
            tail = below(draws[TAIL * batch + i], size + stored - 2)
            tail += tail >= min(parent, head)
            tail += tail >= max(parent, head)
            member = order[min(tail, size - 1)]
            recipe.tail = member if tail < size else order.size + tail - size
        recipe.goal = leaders[below(draws[GOAL * batch + i], pool)]
        recipe.head = order[head]
        recipe.parent = order[parent]
        recipe.parent_cost = population.costs[order[parent]]
    if design.directed_share > 0.0:
        for i in range(batch):
            _direct(state.recipes[i], population.costs, chance(population.counter) < design.directed_share)


@inlined
def _draw_ranks(ranks: Floats, population: Population, batch: int, pressure: float) -> None:
    """Shares r in [0, 1), with a density in proportion to exp(-pressure r)."""
    mass = -math.expm1(-pressure)
    for i in range(0, batch, WIDTH):
        share = log(1.0 - mass * uniform(population.draws, HEAD * batch + i)) / -pressure
        store(ranks, i, share)


@inlined
def _direct(recipe: Recipe, costs: Floats, is_directed: bool) -> None:
    head = recipe.head
    tail = recipe.tail
    turns = is_directed & (costs[tail] < costs[head])
    recipe.head = tail if turns else head
    recipe.tail = head if turns else tail


@inlined
def pull_now(design: Design, status: Status) -> float:
    if status.spent < EARLY_END:
        return float(design.pull_early)
    return float(design.pull_middle if status.spent < MIDDLE_END else design.pull_late)


@inlined
def direction(points: Floats, recipe: Recipe, j: int, pull: float) -> Lanes:
    """WIDTH coordinates, from j on, of (mutant - parent) / F."""
    stride = points.shape[1]
    to_goal = load(points, recipe.goal * stride + j) - load(points, recipe.parent * stride + j)
    return pull * to_goal + (load(points, recipe.head * stride + j) - load(points, recipe.tail * stride + j))
