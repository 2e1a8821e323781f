"""SciPy's `differential_evolution`, with L-SHADE inside. Where programs may compare a message, it is SciPy's."""

import math
import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from lshade import _checks
from lshade._box import Box, Floats
from lshade._callback import Callback
from lshade._constraints import INFEASIBLE
from lshade._evaluator import ShapeError
from lshade._first_points import checked_init
from lshade._job import Job

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

    from lshade._evolution import Evolution

# SciPy's least population. Ours shrinks no further, so that a result's population can be the next call's `init`.
FEWEST_MEMBERS = 5
# Programs make such short calls in a loop, and pass the population on. So it keeps its size.
MAX_ITERATIONS_AT_ONE_SIZE = 20
USUAL_ITERATIONS = 1000
# SciPy works in the unit cube, so it cannot tell points apart that are closer than about this share of the box.
RESOLUTION = 1e-15

_CONVERGED = True, "Optimization terminated successfully."
_OUT_OF_BUDGET = False, "Maximum number of iterations has been exceeded."
_STOPPED = False, "callback function requested stop early"


def differential_evolution(
    func: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    strategy: str | Callable[..., Any] = "best1bin",
    maxiter: int | None = USUAL_ITERATIONS,
    popsize: int = 15,
    tol: float = 0.01,
    mutation: Any = (0.5, 1),
    recombination: float = 0.7,
    rng: Any = None,
    callback: Callable[..., Any] | None = None,
    disp: bool = False,
    polish: bool | Callable[..., Any] = True,
    init: Any = "latinhypercube",
    atol: float = 0,
    updating: str = "immediate",
    workers: int | Callable[..., Any] = 1,
    constraints: Any = (),
    x0: Any = None,
    *,
    integrality: Any = None,
    vectorized: bool = False,
    seed: Any = None,
) -> "OptimizeResult":
    """Takes the arguments of `scipy.optimize.differential_evolution`, and gives its kind of result.

    The first population has `popsize` members for each free coordinate, and an iteration is that many trials.
    L-SHADE spreads them over more generations as it shrinks the population. It learns its own `mutation` and
    `recombination`, and has its own `strategy` unless that is a function; other values get a warning.
    docs/lshade.md lists what differs.
    """
    _warn_of_unused(strategy, mutation, recombination, updating, vectorized, workers)
    iterations = _checks.whole("maxiter", USUAL_ITERATIONS if maxiter is None else maxiter, 0)
    bounds = np.transpose(_checks.box(bounds, in_any_order=True))
    size = _population_size(Box(bounds, integrality), popsize, init)
    job = Job(
        func,
        bounds,
        () if args is None else tuple(args) if np.iterable(args) else args,
        max_evaluations=(iterations + 1) * size,
        seed=_from_legacy(seed) if rng is None else seed,
        rng=rng,
        x0=x0,
        vectorized=vectorized and workers == 1,
        constraints=constraints,
        integrality=integrality,
        init=init,
        polish=polish,
        workers=workers,
    )
    shrinks = iterations > MAX_ITERATIONS_AT_ONE_SIZE and not callable(strategy)
    settings = {"population_size": size, "final_size": FEWEST_MEMBERS, "schedule": "linear" if shrinks else "constant"}
    tol = _checks.number("tol", tol, -math.inf, finite=False)
    atol = _checks.number("atol", atol, -math.inf, finite=False)
    from lshade.parts import loop  # importing numba takes a while, so `import lshade` does not

    run = _Run(job, loop.start(job, settings), size, tol, atol)
    try:
        return run.solve(strategy if callable(strategy) else None, callback, disp)
    except ShapeError as error:
        claim = "The vectorized function is wrong" if job.vectorized else "func(x, *args) must return a scalar value"
        raise RuntimeError(f"{claim}: {error}") from None


class _Run:
    """An evolution, counted and ended in SciPy's way."""

    def __init__(self, job: Job, evolution: "Evolution", size: int, tol: float, atol: float) -> None:
        self._job = job
        self._evolution = evolution
        self._size = size
        self._tol = tol
        self._atol = atol
        self._iteration = 0
        self._largest_mean = 0.0

    def solve(self, strategy: Callable[..., Any] | None, callback: Any, disp: bool) -> "OptimizeResult":
        watcher = None if callback is None else Callback(callback, prefers_two=True)
        with self._job.evaluator.working():
            ending = self._iterate(strategy, watcher, disp)
        return self._counted(self._job.finished(self._evolution.progress(), *ending))

    def _iterate(self, strategy: Callable[..., Any] | None, callback: Callback | None, disp: bool) -> tuple[bool, str]:
        evolution = self._evolution
        evolution.step()
        while not evolution.is_over:
            self._iteration += 1
            while evolution.used < (self._iteration + 1) * self._size and not evolution.is_over:
                if strategy:
                    self._replace_trials(strategy)
                evolution.step()
            if disp:
                print(f"differential_evolution step {self._iteration}: f(x)= {self._so_far().fun}")
            if callback and callback.asks_to_stop(self._so_far(), self._tol):
                return _STOPPED
            if self._has_converged(evolution.costs):
                return _CONVERGED
        return _OUT_OF_BUDGET if evolution.used == self._job.budget else _CONVERGED  # else a value was minus infinity

    def _has_converged(self, costs: Floats) -> bool:
        if not np.abs(costs).max() < INFEASIBLE**0.5:  # also beyond what can be squared
            return False
        mean = costs.sum() / len(costs)
        deviations = costs - mean
        if math.sqrt(deviations @ deviations / len(costs)) <= self._atol + self._tol * abs(mean):
            return True
        self._largest_mean = max(self._largest_mean, abs(mean))
        return bool(abs(mean) < RESOLUTION * self._largest_mean and self._tol >= 0 and self._has_collapsed())

    def _has_collapsed(self) -> bool:
        """Towards a minimum of 0, values never agree within `tol`. SciPy's run ends there as its members become one."""
        spreads = np.ptp(self._evolution.progress().population, axis=0)
        return bool((spreads <= RESOLUTION * (self._job.upper - self._job.lower)).all())

    def _so_far(self) -> "OptimizeResult":
        result = self._counted(self._job.described(self._evolution.progress()))
        result.update(message="in progress", success=not result.get("maxcv"))
        return result

    def _counted(self, result: "OptimizeResult") -> "OptimizeResult":
        """SciPy counts calls, also of a vectorised objective."""
        evaluator = self._job.evaluator
        result.update(nit=self._iteration, nfev=evaluator.batches if self._job.vectorized else evaluator.points)
        return result

    def _replace_trials(self, strategy: Callable[..., Any]) -> None:
        """The population is passed with its best member first, and trial i is for member i."""
        job = self._job
        members, trial_of = self._evolution.parents()
        for candidate, place in enumerate(trial_of):
            trial = np.asarray(strategy(candidate, job.box.rounded(members.copy()), rng=job.random), dtype=np.float64)
            if trial.shape != (job.dimension,):
                raise RuntimeError(f"strategy returned shape {trial.shape}; a trial needs ({job.dimension},)")
            is_inside = (job.lower <= trial) & (trial <= job.upper)
            self._evolution.trials[place] = np.where(is_inside, trial, job.random.uniform(job.lower, job.upper))


def _population_size(box: Box, popsize: int, init: Any) -> int:
    if not isinstance(pattern := checked_init(init, box), str):
        return len(pattern)
    free = max(int((box.lower < box.upper).sum()), 1)
    size = max(int(_checks.number("popsize", popsize, 0) * free), FEWEST_MEMBERS)
    return 1 << (size - 1).bit_length() if pattern == "sobol" else size


def _from_legacy(seed: Any) -> Any:
    """With no seed, SciPy draws from NumPy's global generator, which programs seed with `numpy.random.seed`."""
    if seed is None or seed is np.random or isinstance(seed, np.random.RandomState):
        return (seed or np.random).randint(2**31, size=4)
    return seed


def _warn_of_unused(
    strategy: Any, mutation: Any, recombination: float, updating: str, vectorized: bool, workers: Any
) -> None:
    """Values that SciPy would refuse are refused."""
    if not callable(strategy) and not re.fullmatch(r"((best|rand)[12]|(rand|current)tobest1)(bin|exp)", str(strategy)):
        raise ValueError(f"strategy is {strategy!r}; it must be one of SciPy's names, such as best1bin, or a function")
    for factor in np.ravel(mutation).tolist():
        _checks.number("mutation", factor, 0, 2)
    _checks.one_of("updating", updating, ("immediate", "deferred"))
    remarks = {
        "the 'strategy' keyword is ignored: L-SHADE has its own": isinstance(strategy, str) and strategy != "best1bin",
        "the 'mutation' keyword is ignored: L-SHADE learns it": np.ravel(mutation).tolist() != [0.5, 1],
        "the 'recombination' keyword is ignored: L-SHADE learns it": recombination != 0.7,
        "the 'workers' keyword overrides 'vectorized'": vectorized and workers != 1,
        "the 'vectorized' keyword needs updating='deferred', which is used": vectorized and updating == "immediate",
    }
    for remark, applies in remarks.items():
        if applies:
            warnings.warn(f"differential_evolution: {remark}", stacklevel=3)
