"""For methods with no population: a `Population` of one member, the best point so far, keeps the books."""

from lshade._evolution import populate
from lshade._job import Job
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats, aligned_zeros, padded
from lshade.kernels.native import call_native
from lshade.kernels.population import Population, copy_row, ranked_cost


def new_books(job: Job) -> Population:
    books = populate(job, 1, 0)
    books.points[0] = books.trials[0]
    return books


def with_batch(books: Population, first: Floats, room: int) -> Population:
    """The same books, with `room` for trials, of which the rows of `first` are the next."""
    tally = books.tally[0]
    trials = aligned_zeros(room, books.points.shape[1])
    trials[: len(first), : tally["dimension"]] = first
    tally["batch"] = min(len(first), tally["budget"] - tally["used"])
    return books._replace(trials=trials, trial_costs=aligned_zeros(padded(room)))


def goes_on(job: Job, books: Population) -> bool:
    return bool(books.tally[0]["used"] < books.tally[0]["budget"] and books.costs[0] > job.goal and not job.interrupted)


@kernel
def take_batch(books: Population, goal: float, address: int, data: Floats, workspace: Floats) -> bool:
    """Count the batch and keep its best. False, with no next batch, at the goal or the end of the budget."""
    tally = books.tally[0]
    if address:
        call_native(address, data, workspace, books.trials, tally.batch, books.trial_costs)
    tally.used += tally.batch
    tally.generations += 1
    for i in range(tally.batch):
        books.trial_costs[i] = ranked_cost(books.trial_costs[i])
        if books.trial_costs[i] < books.costs[0]:
            books.costs[0] = books.trial_costs[i]
            copy_row(books.trials, i, books.points, 0)
    if tally.used == tally.budget or books.costs[0] <= goal:
        tally.batch = 0
    return bool(tally.batch > 0)
