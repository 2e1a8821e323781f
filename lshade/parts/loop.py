"""The generation that every design runs: Algorithm 2 of Tanabe and Fukunaga (2014), with a part for each step."""

from collections.abc import Mapping
from typing import Any

from lshade._evolution import Evolution, populate
from lshade._job import Job
from lshade.kernels.compilation import inlined
from lshade.kernels.lanes import Floats
from lshade.kernels.native import call_native
from lshade.kernels.population import Population, begin_batch, best_row
from lshade.parts import restarts
from lshade.parts.adaptation import draw_controls, learn
from lshade.parts.crossover import make_trials
from lshade.parts.design import new_design
from lshade.parts.guides import update_geometry
from lshade.parts.mutation import choose_points, rank_members
from lshade.parts.perturbation import perturb
from lshade.parts.population_size import first_room, first_size, shrink
from lshade.parts.second_mutation import choose_mutations, choose_ordered_points
from lshade.parts.selection import select
from lshade.parts.shares import learn_shares
from lshade.parts.state import State, new_state


def start(job: Job, settings: Mapping[str, Any]) -> Evolution:
    """L-SHADE, but for these settings."""
    if settings.get("memory_size") == "dimension":
        settings = {**settings, "memory_size": job.dimension}
    design = new_design(settings)
    size = first_size(design[0], job.dimension, job.budget)
    room = first_room(design[0], size)
    population = populate(job, size, room)
    state = new_state(design, population, room)
    title = "L-SHADE" if state.geometry is None else "L-SHADE with its geometric parts"
    return Evolution(job, title, advance, population, state)


def advance(
    population: Population, state: State, goal: float, limit: int, address: int, data: Floats, workspace: Floats
) -> None:
    """Take in the costs of the trials, and make the next ones.

    With the `address` of a native objective, evaluate the trials here and go on until `limit` evaluations.
    A batch of 0 means that the budget is spent or the cost `goal` is reached.
    """
    design = state.design[0]
    status = state.status[0]
    tally = population.tally[0]
    while True:
        if address:
            call_native(address, data, workspace, population.trials, tally.batch, population.trial_costs)
        tally.used += tally.batch
        status.tried += tally.batch
        status.spent = tally.used / tally.budget
        select(population, state)

        is_over = tally.used == tally.budget or population.costs[best_row(population)] <= goal
        ends_generation = status.tried == tally.size or is_over
        if ends_generation:
            tally.generations += tally.used > tally.batch
            learn(state.memory, state.successes[: status.success_count], design, status)
            learn_shares(state.successes[: status.success_count], design, status)
            restarts.note_best(population, state)
            if not status.starting:
                shrink(population, design, status)
            status.has_second = status.spent >= design.second_from
            rank_members(population, design, status)
            status.tried = status.success_count = 0
        if is_over:
            tally.batch = 0
            return

        if ends_generation and restarts.is_due(population, design, status):
            restarts.renew(population, state)
        else:
            if ends_generation:
                update_geometry(population, state, state.geometry)
                status.starting = False
            instalment = -(-tally.size // design.instalments)
            batch = begin_batch(population, min(instalment, tally.size - status.tried))
            _propose(population, state, batch)
        if not address or tally.used >= limit:
            return


@inlined
def _propose(population: Population, state: State, batch: int) -> None:
    """Make a batch of trials."""
    design = state.design[0]
    status = state.status[0]
    if status.has_second:
        choose_mutations(population, state, batch)
    draw_controls(state.controls, state.memory, population.draws, batch, design, status)
    choose_points(population, state, batch)
    if status.has_second:
        choose_ordered_points(population, state, batch)
    make_trials(population, state, state.geometry, batch)
    if design.cauchy_share > 0.0:
        perturb(population, state, batch)
