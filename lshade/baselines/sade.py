"""SaDE (Qin, Huang and Suganthan, 2009): four strategies, whose shares and CR follow their recent successes."""

from typing import NamedTuple

import numpy as np

from lshade import _checks
from lshade._evolution import Evolution, populate
from lshade._job import Job, Progress
from lshade.baselines import _operators as operators
from lshade.baselines._front import minimiser, target
from lshade.baselines._operators import Counter, Rows, gaussian
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, begin_generation
from lshade.kernels.randomness import chance
from lshade.kernels.repairs import Repair

_STRATEGIES = (operators.RAND_1, operators.TO_BEST_2, operators.RAND_2, operators.TO_RAND_1)
_CR_BINS = 200  # the median of the successful CR is read from a histogram, which saves sorting them
_LEAST_SHARE = 0.01  # the paper's ε


class _Sade(NamedTuple):
    """What SaDE has learnt of its strategies and their CR."""

    strategies: Rows  # (learning period, members): a ring of each trial's strategy
    bins: Rows  # likewise, its CR's bin; -1 once it has failed
    tried: Rows  # per strategy, over the learning period
    succeeded: Rows
    histograms: Rows  # (strategies, bins)
    weights: Floats
    median_cr: Floats


@minimiser
def minimize(job: Job, *, population_size: int = 50, learning_period: int = 50) -> Progress:
    """A coordinate that leaves the box is drawn again."""
    size = _checks.whole("population_size", population_size, operators.FEWEST_MEMBERS)
    count = len(_STRATEGIES)
    period = min(_checks.whole("learning_period", learning_period, 1), job.budget // size + 1)
    shapes = (period, size), (period, size), count, count, (count, _CR_BINS)
    strategies, bins, tried, succeeded, histograms = (np.zeros(shape, np.int64) for shape in shapes)
    state = _Sade(strategies, bins, tried, succeeded, histograms, np.ones(count), np.full(count, 0.5))
    return Evolution(job, "SaDE", _advance, populate(job, size, 0), state).run()


@kernel
def _count(sade: _Sade, row: int, trials: int, change: int) -> None:
    for i in range(trials):
        strategy = sade.strategies[row, i]
        cr_bin = sade.bins[row, i]
        sade.tried[strategy] += change
        if cr_bin >= 0:
            sade.succeeded[strategy] += change
            sade.histograms[strategy, cr_bin] += change


@kernel
def _learn(sade: _Sade) -> None:
    for k in range(len(_STRATEGIES)):
        sade.weights[k] = sade.succeeded[k] / max(sade.tried[k], 1) + _LEAST_SHARE
        if sade.succeeded[k]:
            cr_bin = 0
            seen = sade.histograms[k, 0]
            while 2 * seen < sade.succeeded[k]:
                cr_bin += 1
                seen += sade.histograms[k, cr_bin]
            sade.median_cr[k] = (cr_bin + 0.5) / _CR_BINS


@kernel
def _deal(strategies: Rows, weights: Floats, counter: Counter) -> None:
    """Stochastic universal sampling, shuffled as it is dealt."""
    spacing = (weights[0] + weights[1] + weights[2] + weights[3]) / strategies.size
    offset = chance(counter)
    k = 0
    reached = weights[0]
    for i in range(strategies.size):
        while (i + offset) * spacing > reached and k + 1 < weights.size:
            k += 1
            reached += weights[k]
        j = operators.pick(counter, i + 1)
        strategies[i] = strategies[j]
        strategies[j] = k


@kernel
def _make_trials(population: Population, sade: _Sade) -> None:
    counter = population.counter
    generation = population.tally[0].generations
    period = len(sade.strategies)
    row = generation % period
    if generation >= period:
        _learn(sade)
        _count(sade, row, population.tally[0].size, -1)
    _deal(sade.strategies[row], sade.weights, counter)
    for i in range(begin_generation(population)):
        k = sade.strategies[row, i]
        cr = -1.0
        while not 0.0 <= cr < 1.0:
            cr = sade.median_cr[k] + 0.1 * gaussian(counter)
        sade.bins[row, i] = int(cr * _CR_BINS)
        operators.make_trial(population, i, _STRATEGIES[k], 0.5 + 0.3 * gaussian(counter), cr, Repair.REDRAW.value)


@kernel
def _select(population: Population, sade: _Sade) -> None:
    row = (population.tally[0].generations - 1) % len(sade.strategies)
    batch = population.tally[0].batch
    for i in range(batch):
        if not operators.survives(population, i, True):
            sade.bins[row, i] = -1
    _count(sade, row, batch, 1)


def _advance(
    population: Population, sade: _Sade, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    while True:
        if operators.take_costs(population, address, data, work):
            _select(population, sade)
        if operators.is_over(population, goal, 1):
            return
        _make_trials(population, sade)
        if not address or population.tally[0].used >= limit:
            return


run = target(minimize)
