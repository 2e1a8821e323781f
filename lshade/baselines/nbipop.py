"""NBIPOP-aCMA-ES (Loshchilov, 2013): active CMA-ES, restarted in two regimes that compete for evaluations.

One doubles the population and shrinks the first step size. The other keeps the usual population and draws a
step size. Whichever has found the better point gets twice the other's evaluations.
"""

import math

from lshade import _checks
from lshade._evolution import progress
from lshade._job import Job, Progress
from lshade.baselines._best import goes_on, new_books
from lshade.baselines._cma import run_cma
from lshade.baselines._cma_state import Rules
from lshade.baselines._front import minimiser, target

# The two regimes of population size.
_LARGE, _SMALL = range(2)
# As in Hansen's BIPOP.
_MOST_DOUBLINGS = 9


@minimiser
def minimize(job: Job, *, first_step: float = 0.6, step_decrease: float = 1.6, budget_ratio: float = 2.0) -> Progress:
    """`first_step` is a share of the box. Each doubling of the population divides it by `step_decrease`."""
    n = job.dimension
    books = new_books(job)
    ratio = _checks.number("budget_ratio", budget_ratio, 1)
    step = _checks.number("first_step", first_step, 1e-12)
    decrease = _checks.number("step_decrease", step_decrease, 1)
    rules = Rules(True, False, True, tol_fun=1e-12, tol_history=1e-12, tol_x=1e-12 * step)
    usual = 4 + int(3 * math.log(n))
    runs = 0
    doublings = 0
    spent = [0, 0]
    best = [math.inf, math.inf]
    while goes_on(job, books):
        share = 1 / ratio if best[_LARGE] < best[_SMALL] else ratio
        regime = _SMALL if runs >= 2 and spent[_SMALL] < share * spent[_LARGE] else _LARGE
        if regime == _LARGE:
            size = usual * 2**doublings
            sigma = step / decrease**doublings
            limit = math.inf
            doublings = (doublings + 1) % (_MOST_DOUBLINGS + 1)
        else:
            size = usual
            sigma = step * 0.01 ** job.random.random()
            limit = spent[_LARGE] / (2 * usual)
        start = job.random.uniform(job.lower, job.upper) if runs else books.points[0, :n]
        before = books.tally[0]["used"]
        generations = min(100 + 50 * (n + 3) ** 2 / math.sqrt(size), limit)
        cost = run_cma(job, books, start, sigma, size, size // 2, generations, rules)
        spent[regime if runs else _SMALL] += books.tally[0]["used"] - before
        for counted in (regime,) if runs >= 2 else (_LARGE, _SMALL):
            best[counted] = min(best[counted], cost)
        runs += 1
    return progress(books)


run = target(minimize)
