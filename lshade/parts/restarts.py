"""Gives a population that has converged a successor. The best point so far is kept aside.

A restart begins with random points. A refinement begins with members of the populations that converged before, and
so searches between their basins. The finale is a last refinement, with a larger population, around the best point.
These two are ARRDE's (Muzakka and others, 2025).
"""

import math

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.population import Population, best_row, copy_row
from lshade.kernels.randomness import chance
from lshade.parts.design import Design
from lshade.parts.population_size import finale_size, fit_archive, is_time_for_finale
from lshade.parts.state import Era, State, Status

# ARRDE allows one restart in a row at first, and this many more by the end of the budget.
EXTRA_RESTARTS = 4


@inlined
def note_best(population: Population, state: State) -> None:
    """The trail is the first population's latest steps forward, kept in a ring."""
    status = state.status[0]
    best = best_row(population)
    if len(state.trail) and status.era == Era.FIRST and population.costs[best] < status.best_noted:
        status.best_noted = population.costs[best]
        copy_row(population.points, best, state.trail, status.trail_count % len(state.trail))
        status.trail_count += 1


@inlined
def is_due(population: Population, design: Design, status: Status) -> bool:
    """Whether the population is to get a successor now."""
    tally = population.tally[0]
    if status.era == Era.FINALE or tally.budget - tally.used < tally.size:
        return False
    if is_time_for_finale(design, status):
        return True
    return bool(design.restarts) and _has_converged(population, _tolerance(design, status))


@inlined
def _tolerance(design: Design, status: Status) -> float:
    if status.era == Era.FIRST:
        return float(design.first_tolerance)
    return float(design.restart_tolerance if status.era == Era.RESTART else design.refinement_tolerance)


@inlined
def _has_converged(population: Population, tolerance: float) -> bool:
    costs = population.costs
    first = costs[population.order[0]]
    for position in range(1, population.tally[0].size):
        if not abs(costs[population.order[position]] - first) <= tolerance * abs(first):
            return False
    return True


@kernel
def renew(population: Population, state: State) -> None:
    """Make the next trials a first population."""
    design = state.design[0]
    status = state.status[0]
    tally = population.tally[0]
    era = _next_era(population, design, status)
    if status.era == Era.FIRST or era != Era.FINALE:
        _keep_members(population, state)
    if era == Era.FINALE:
        tally.size = min(finale_size(population, design), tally.budget - tally.used)
        fit_archive(population, design, status)
    if era == Era.RESTART:
        _scatter(population)
    else:
        _recall(population, state, era == Era.FINALE)

    status.era = era
    status.restarts_in_a_row = status.restarts_in_a_row + 1 if era == Era.RESTART else 0
    status.best_noted = population.costs[best_row(population)]
    status.stored = 0
    status.starting = True
    tally.batch = tally.size
    for row in range(population.order.size):
        population.order[row] = row
        population.costs[row] = math.inf if row < tally.size else math.nan


@inlined
def _next_era(population: Population, design: Design, status: Status) -> int:
    """Restarts go on until one beats the best so far, or there have been enough."""
    if is_time_for_finale(design, status):
        return Era.FINALE.value
    if not design.refinements or status.era != Era.RESTART:
        return Era.RESTART.value
    has_improved = population.costs[best_row(population)] < status.best_noted
    are_enough = status.restarts_in_a_row >= round(1 + EXTRA_RESTARTS * status.spent)
    return Era.REFINEMENT.value if has_improved or are_enough else Era.RESTART.value


@inlined
def _keep_members(population: Population, state: State) -> None:
    """Once `veterans` is full, it stays a fair sample of all that were offered (reservoir sampling)."""
    status = state.status[0]
    room = len(state.veterans)
    for position in range(population.tally[0].size if room else 0):
        offered = status.veteran_count
        place = offered if offered < room else int(chance(population.counter) * (offered + 1))
        if place < room:
            copy_row(population.points, population.order[position], state.veterans, place)
        status.veteran_count += 1


@inlined
def _scatter(population: Population) -> None:
    tally = population.tally[0]
    for i in range(tally.size):
        for j in range(tally.dimension):
            lower = population.lower[j]
            upper = population.upper[j]
            population.trials[i, j] = min(lower + chance(population.counter) * (upper - lower), upper)


@inlined
def _recall(population: Population, state: State, with_best: bool) -> None:
    """Random veterans. If they are too few, the trail makes up the number, from its newest point back."""
    status = state.status[0]
    size = population.tally[0].size
    veterans = min(status.veteran_count, len(state.veterans))
    taken = 0
    for row in range(veterans):
        if chance(population.counter) * (veterans - row) < size - taken:
            copy_row(state.veterans, row, population.trials, taken)
            taken += 1
    steps = max(min(status.trail_count, len(state.trail)), 1)
    for i in range(taken, size):
        step = max(status.trail_count - 1 - (i - taken) % steps, 0)
        copy_row(state.trail, step % len(state.trail), population.trials, i)
    if with_best and population.costs[best_row(population)] < math.inf:
        copy_row(population.points, best_row(population), population.trials, 0)
