"""Drives a compiled differential evolution, with a Python objective or a native one."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from lshade._job import Job, Progress
from lshade.kernels.compilation import compile_for_python, unless_another_process_is_compiling
from lshade.kernels.lanes import Floats, aligned_zeros
from lshade.kernels.native import NativeObjective
from lshade.kernels.population import LARGEST, Population, best_row, new_population

_EVALUATIONS_PER_CALL = 50_000  # compiled code cannot see Ctrl-C, so it returns this often

_NOT_NATIVE = 0, np.empty(0), np.empty(0)
# By function and title, since working out the arguments' types takes as long as a short run.
_compiled: dict[tuple[Callable[..., None], str], Callable[..., None]] = {}


def populate(job: Job, size: int, archive: int) -> Population:
    seed = int(job.random.integers(2**63))
    return new_population(job.first_points(size), job.lower, job.upper, archive, job.budget, seed)


class Evolution:
    """A run that goes a batch at a time. `advance` has the form of `parts.loop.advance`, with this `state`.

    States of different types need different titles.
    """

    def __init__(self, job: Job, title: str, advance: Callable[..., None], population: Population, state: Any) -> None:
        self._job = job
        self._title = title
        self._advance = advance
        self._population = population
        self._state = state
        self._attach()

    def _attach(self) -> None:
        """What cannot be pickled: compiled code, and views."""
        key = self._advance, self._title
        if key not in _compiled:
            if self._is_native:
                with unless_another_process_is_compiling():  # two processes then share the work
                    _native_arguments(self._job.func)
            arguments = self._population, self._state, self._job.goal, 0, *_NOT_NATIVE
            _compiled[key] = compile_for_python(self._advance, tuple(map(numba.typeof, arguments)), self._title)
        self._step = _compiled[key]
        self._tally = self._population.tally[0]

    @property
    def _is_native(self) -> bool:
        job = self._job
        return isinstance(job.func, NativeObjective) and job.func.dimension == job.dimension and job.is_plain

    @property
    def is_over(self) -> bool:
        return not self._tally["batch"]

    @property
    def used(self) -> int:
        return int(self._tally["used"])

    @property
    def trials(self) -> Floats:
        """Those that wait for their costs. Changes to them count."""
        return self._population.trials[: self._tally["batch"], : self._job.dimension]

    @property
    def costs(self) -> Floats:
        """The members'."""
        return self._population.costs[self._population.order[: self._tally["size"]]]

    def parents(self) -> tuple[Floats, list[int]]:
        """The trials' parents, the best first, and the trial of each."""
        rows = self._population.order[: self._tally["batch"]]
        ranking = np.argsort(self._population.costs[rows], kind="stable")
        return self._population.points[rows[ranking], : self._job.dimension], ranking.tolist()

    def step(self) -> None:
        self.take(self._job.costs(self.trials))

    def take(self, costs: Floats) -> None:
        """The trials' costs."""
        self._population.trial_costs[: len(costs)] = costs
        self._move(0, _NOT_NATIVE)

    def _move(self, limit: int, native: tuple[int, Floats, Floats]) -> None:
        self._step(self._population, self._state, self._job.goal, limit, *native)
        if self._tally["used"] >= self._job.trace.due:
            self._job.trace.add(self.used, float(np.fmin.reduce(self._population.costs)))

    def run(self) -> Progress:
        """To the end, with a Python objective or a native one."""
        job = self._job
        native = _native_arguments(job.func) if self._is_native else None
        with job.evaluator.working():
            while not self.is_over and not job.interrupted:
                generations = self._tally["generations"]
                if native:
                    self._move(0 if job.callback else min(job.trace.due, self.used + _EVALUATIONS_PER_CALL), native)
                else:
                    self.step()
                if job.callback and self._tally["generations"] > generations:
                    job.report(self.progress())
        return self.progress()

    def progress(self) -> Progress:
        return progress(self._population)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name not in ("_step", "_tally")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = state
        words = self._population.words
        self._population = self._population._replace(draws=words.view(np.uint32), coins=words.view(np.uint16))
        self._attach()


def _native_arguments(objective: Any) -> tuple[int, Floats, Floats]:
    return objective.function.address, objective.data, aligned_zeros(objective.workspace_size)


def progress(population: Population) -> Progress:
    tally = population.tally[0]
    rows = population.order[: tally["size"]]
    rows = rows[rows < tally["used"]]  # a tiny budget leaves some of the first points unevaluated
    rows = rows[np.argsort(population.costs[rows], kind="stable")]
    if population.costs[best_row(population)] < population.costs[rows[0]]:
        rows = np.array([best_row(population), *rows[:-1]])
    points = population.points[rows, : tally["dimension"]]
    ranked = population.costs[rows]
    values = np.select([ranked == np.inf, ranked == LARGEST], [np.nan, np.inf], ranked)
    return Progress(points[0].copy(), float(values[0]), int(tally["used"]), int(tally["generations"]), points, values)
