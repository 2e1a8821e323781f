"""JADE with an archive (Zhang and Sanderson, 2009). SHADE grew from it, so it shares SHADE's mutation."""

import numpy as np

from lshade import _checks
from lshade._evolution import evolve, populate
from lshade._job import Job, Progress
from lshade.baselines._front import minimiser, target
from lshade.baselines._operators import is_over, survives, take_costs
from lshade.kernels import shade
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, begin_generation, copy_row, ranked_cost

Jade = tuple[shade.Shade, float]  # with one slot of memory; and the learning rate c


@minimiser
def minimize(
    job: Job, *, population_size: int = 100, p_best: float = 0.05, learning_rate: float = 0.1, archive_rate: float = 1.0
) -> Progress:
    """`learning_rate` is the paper's c, and `p_best` its p."""
    size = _checks.whole("population_size", population_size, 4)
    control = np.zeros(1, shade.CONTROL)
    control["p_best"] = _checks.number("p_best", p_best, 0, 1)
    control["room"] = room = int(size * _checks.number("archive_rate", archive_rate, 0) + 0.5)
    state = shade.new_shade(control, 1, size), _checks.number("learning_rate", learning_rate, 0, 1)
    return evolve(job, "JADE", _advance, populate(job, size, room), state)


@kernel
def _select(population: Population, memory: shade.Shade, rate: float) -> None:
    """The means move towards the arithmetic mean of the successful CR, and the Lehmer mean of the successful F."""
    successes = 0
    sum_cr = 0.0
    sum_f = 0.0
    sum_ff = 0.0
    for i in range(population.tally[0].batch):
        member = population.order[i]
        if memory.control[0].room > 0 and ranked_cost(population.trial_costs[i]) < population.costs[member]:
            copy_row(population.points, member, population.points, shade.archive_place(population, memory, i))
        if survives(population, i, False):
            successes = successes + 1
            sum_cr = sum_cr + memory.cr[i]
            sum_f = sum_f + memory.f[i]
            sum_ff = sum_ff + memory.f[i] ** 2
    if sum_f > 0.0:
        memory.memory_cr[0] += rate * (sum_cr / successes - memory.memory_cr[0])
        memory.memory_f[0] += rate * (sum_ff / sum_f - memory.memory_f[0])
        memory.lowest_angle[0] = shade.angle_of_zero(memory.memory_f[0])


def _advance(
    population: Population, jade: Jade, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    memory, rate = jade
    while True:
        if take_costs(population, address, data, work):
            _select(population, memory, rate)
        if is_over(population, goal, shade.pool_size(population, memory)):
            return
        batch = begin_generation(population)
        shade.draw_controls(population, memory, batch)
        shade.make_trials(population, memory, batch)
        if not address or population.tally[0].used >= limit:
            return


run = target(minimize)
