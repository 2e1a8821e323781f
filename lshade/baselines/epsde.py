"""EPSDE (Mallipeddi, Suganthan, Pan and Tasgetiren, 2011): pools of strategies, F and CR, and a memory of successes."""

from typing import NamedTuple

import numpy as np

from lshade import _checks
from lshade._evolution import Evolution, populate
from lshade._job import Job, Progress
from lshade.baselines import _operators as operators
from lshade.baselines._front import minimiser, target
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, begin_generation
from lshade.kernels.randomness import chance
from lshade.kernels.repairs import Repair

_STRATEGIES = (operators.BEST_2, operators.RAND_1, operators.TO_RAND_1_APART)
_F_VALUES = 6
_CR_VALUES = 9  # 0.4 to 0.9, and 0.1 to 0.9
_COMBINATIONS = len(_STRATEGIES) * _F_VALUES * _CR_VALUES
# The failure rate is a mean over this many.
_GENERATIONS_WATCHED = 11


class _Epsde(NamedTuple):
    """The combinations of strategy, F and CR that EPSDE has tried and kept."""

    tried: operators.Rows  # each trial's combination
    recalled: operators.Rows  # whether it was a stored one
    stored: operators.Rows  # combinations that succeeded
    successes: operators.Rows  # one number: how many were stored
    failure_rates: Floats  # a ring


@minimiser
def minimize(job: Job, *, population_size: int = 50) -> Progress:
    """A coordinate that leaves the box is drawn again.

    Combinations are chosen as in the authors' code, which is stronger than the paper's rule: a trial takes a stored
    one with the chance that recent trials have failed.
    """
    size = _checks.whole("population_size", population_size, operators.FEWEST_MEMBERS)
    tried, recalled, stored, count = (np.zeros(n, np.int64) for n in (size, size, min(job.budget, 10**6), 1))
    state = _Epsde(tried, recalled, stored, count, np.zeros(_GENERATIONS_WATCHED))
    return Evolution(job, "EPSDE", _advance, populate(job, size, 0), state).run()


@kernel
def _make_trials(population: Population, epsde: _Epsde) -> None:
    counter = population.counter
    stored = min(epsde.successes[0], epsde.stored.size)
    failing = 0.0
    for rate in epsde.failure_rates:
        failing += rate / min(max(population.tally[0].generations, 1), _GENERATIONS_WATCHED)
    for i in range(begin_generation(population)):
        epsde.recalled[i] = stored > 0 and chance(counter) < failing
        drawn = operators.pick(counter, stored if epsde.recalled[i] else _COMBINATIONS)
        epsde.tried[i] = epsde.stored[drawn] if epsde.recalled[i] else drawn
        rest, cr = divmod(epsde.tried[i], _CR_VALUES)
        strategy, f = divmod(rest, _F_VALUES)
        operators.make_trial(
            population, i, _STRATEGIES[strategy], 0.4 + 0.1 * f, 0.1 + 0.1 * cr, Repair.REDRAW.value, False
        )


@kernel
def _select(population: Population, epsde: _Epsde) -> None:
    """A stored combination that succeeds again takes the place of a random one, so the useful ones spread."""
    tally = population.tally[0]
    failures = 0
    for i in range(tally.batch):
        if not operators.survives(population, i, False):
            failures += 1
        elif epsde.recalled[i]:
            epsde.stored[operators.pick(population.counter, min(epsde.successes[0], epsde.stored.size))] = epsde.tried[
                i
            ]
        else:
            epsde.stored[epsde.successes[0] % epsde.stored.size] = epsde.tried[i]
            epsde.successes[0] += 1
    epsde.failure_rates[tally.generations % _GENERATIONS_WATCHED] = failures / tally.batch


def _advance(
    population: Population, epsde: _Epsde, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    while True:
        if operators.take_costs(population, address, data, work):
            _select(population, epsde)
        if operators.is_over(population, goal, 1):
            return
        _make_trials(population, epsde)
        if not address or population.tally[0].used >= limit:
            return


run = target(minimize)
