"""CoDE (Wang, Cai and Zhang, 2011): three trials for each member, each with one of three settings of F and CR."""

from typing import NamedTuple

import numpy as np

from lshade import _checks
from lshade._evolution import Evolution, populate
from lshade._job import Job, Progress
from lshade.baselines import _operators as operators
from lshade.baselines._front import minimiser, target
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, begin_generation, copy_row, ranked_cost
from lshade.kernels.repairs import Repair

_STRATEGIES = (operators.RAND_1, operators.RAND_2_SCALED, operators.TO_ANY_1)
_SETTINGS = ((1.0, 0.1), (1.0, 0.9), (0.8, 0.2))  # F, CR


class _Code(NamedTuple):
    """A generation is three batches, one per strategy. Each member's best trial waits in the archive's rows."""

    turn: operators.Rows  # one number: whose batch it is
    waiting_costs: Floats


@minimiser
def minimize(job: Job, *, population_size: int = 30) -> Progress:
    """A coordinate that leaves the box is reflected.

    As in the authors' code, the members in current-to-rand/1 may coincide, which matters a great deal.
    """
    size = _checks.whole("population_size", population_size, operators.FEWEST_MEMBERS)
    state = _Code(np.zeros(1, np.int64), np.full(size, np.nan))
    return Evolution(job, "CoDE", _advance, populate(job, size, size), state).run()


@kernel
def _make_trials(population: Population, code: _Code) -> None:
    for i in range(begin_generation(population)):
        f, cr = _SETTINGS[operators.pick(population.counter, len(_SETTINGS))]
        operators.make_trial(population, i, _STRATEGIES[code.turn[0]], f, cr, Repair.REFLECT.value)


@kernel
def _select(population: Population, code: _Code) -> None:
    tally = population.tally[0]
    points = population.points
    waiting = code.waiting_costs
    for i in range(tally.batch):
        member = population.order[i]
        cost = ranked_cost(population.trial_costs[i])
        if cost <= population.costs[member] and not cost >= waiting[member]:  # NaN: no trial waits
            waiting[member] = cost
            copy_row(population.trials, i, points, tally.size + member)
    code.turn[0] = (code.turn[0] + 1) % len(_STRATEGIES)
    if code.turn[0] == 0 or tally.used == tally.budget:
        for member in range(tally.size):
            if waiting[member] <= population.costs[member]:
                population.costs[member] = waiting[member]
                waiting[member] = np.nan
                copy_row(points, tally.size + member, points, member)


def _advance(
    population: Population, code: _Code, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    while True:
        if operators.take_costs(population, address, data, work):
            _select(population, code)
        if operators.is_over(population, goal, 1):
            return
        _make_trials(population, code)
        if not address or population.tally[0].used >= limit:
            return


run = target(minimize)
