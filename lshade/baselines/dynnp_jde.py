"""dynNP-jDE (Brest and Maučec, 2008): each member carries its own F and CR, and the population halves in phases."""

from typing import NamedTuple

import numpy as np

from lshade import _checks
from lshade._evolution import Evolution, populate
from lshade._job import Job, Progress
from lshade.baselines._front import minimiser, target
from lshade.baselines._operators import RAND_1, Rows, is_over, make_trial, survives, take_costs
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, begin_generation, halve
from lshade.kernels.randomness import chance
from lshade.kernels.repairs import Repair

# rand/1 needs three members beside the parent.
_FEWEST_MEMBERS = 4


class _Jde(NamedTuple):
    """jDE's self-adapted settings."""

    own: Floats  # (F, CR) of each member
    tried: Floats  # and of each trial
    phase: Rows  # one number
    phases: int
    f_change: float
    cr_change: float


@minimiser
def minimize(
    job: Job, *, population_size: int = 200, reduction_count: int = 4, f_change: float = 0.1, cr_change: float = 0.1
) -> Progress:
    """`reduction_count` is the number of phases. The two chances of a new F or CR are the paper's τ1 and τ2."""
    size = _checks.whole("population_size", population_size, _FEWEST_MEMBERS)
    chances = _checks.number("f_change", f_change, 0, 1), _checks.number("cr_change", cr_change, 0, 1)
    phases = _checks.whole("reduction_count", reduction_count, 1)
    state = _Jde(np.tile([0.5, 0.9], (size, 1)), np.zeros((size, 2)), np.zeros(1, np.int64), phases, *chances)
    return Evolution(job, "dynNP-jDE", _advance, populate(job, size, 0), state).run()


@kernel
def _make_trials(population: Population, jde: _Jde) -> None:
    counter = population.counter
    for i in range(begin_generation(population)):
        member = population.order[i]
        jde.tried[i, 0] = 0.1 + 0.9 * chance(counter) if chance(counter) < jde.f_change else jde.own[member, 0]
        jde.tried[i, 1] = chance(counter) if chance(counter) < jde.cr_change else jde.own[member, 1]
        make_trial(population, i, RAND_1, jde.tried[i, 0], jde.tried[i, 1], Repair.MIDPOINT.value)


@kernel
def _select(population: Population, jde: _Jde) -> None:
    tally = population.tally[0]
    own = jde.own
    for i in range(tally.batch):
        if survives(population, i, True):
            own[population.order[i], 0] = jde.tried[i, 0]
            own[population.order[i], 1] = jde.tried[i, 1]
    while jde.phase[0] < min(int(tally.used / tally.budget * jde.phases), jde.phases - 1):
        jde.phase[0] += 1
        half = max((tally.size + 1) // 2, _FEWEST_MEMBERS)
        for i in range(tally.size - half):  # a member that moves takes its F and CR along
            if population.costs[i + half] < population.costs[i]:
                own[i, 0], own[i, 1] = own[i + half, 0], own[i + half, 1]
        halve(population, _FEWEST_MEMBERS)


def _advance(
    population: Population, jde: _Jde, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    while True:
        if take_costs(population, address, data, work):
            _select(population, jde)
        if is_over(population, goal, 1):
            return
        _make_trials(population, jde)
        if not address or population.tally[0].used >= limit:
            return


run = target(minimize)
