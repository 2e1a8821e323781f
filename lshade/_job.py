"""One minimisation as the caller posed it, with SciPy's conventions."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lshade import _checks
from lshade._box import Box, Floats
from lshade._callback import Callback
from lshade._constraints import INFEASIBLE, Constraints, are_given, as_costs
from lshade._evaluator import Evaluator
from lshade._first_points import checked_init, first_points
from lshade._polishing import Polishing, polished
from lshade._projection import projected
from lshade._trace import Trace

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# The budget of the CEC competitions, for which the defaults were made.
EVALUATIONS_PER_DIMENSION = 10_000
# The median of so many points shows a constraint's order of magnitude.
EXAMPLES = 5


class Progress(NamedTuple):
    """The best point so far, and the points tried, as the loop has them."""

    x: Floats
    fun: float
    nfev: int
    nit: int
    population: Floats
    population_energies: Floats


@dataclass
class Job:
    """Checked on creation. The fields are as the caller gave them; use the attributes."""

    func: Callable[..., Any]
    bounds: Any
    args: Any = ()
    max_evaluations: int | None = None
    seed: Any = None
    rng: Any = None
    x0: Any = None
    vectorized: bool = False
    callback: Callable[..., Any] | None = None
    stop_at: float | None = None
    constraints: Any = ()
    integrality: Any = None
    init: Any = "random"
    polish: Any = False
    workers: Any = 1

    def __post_init__(self) -> None:
        if self.seed is not None and self.rng is not None:
            raise TypeError("seed and rng mean the same; pass only one of them")
        self.box = Box(self.bounds, self.integrality)
        self.lower, self.upper = self.box.searched
        self.dimension = len(self.lower)
        given = EVALUATIONS_PER_DIMENSION * self.dimension if self.max_evaluations is None else self.max_evaluations
        self.budget = _checks.whole("max_evaluations", given, 1)
        self.goal = -math.inf if self.stop_at is None else float(self.stop_at)
        self.start = None if self.x0 is None else _checks.start_point(self.x0, *self.box.given)
        self.pattern = checked_init(self.init, self.box)
        self.random = np.random.default_rng(self.seed if self.rng is None else self.rng)
        self.args = tuple(self.args) if isinstance(self.args, tuple | list) else (self.args,)
        self.evaluator = Evaluator(self.func, self.args, self.vectorized, self.workers)
        self.rules = None
        if are_given(self.constraints):
            self.rules = Constraints(self.constraints, self._examples(), self.vectorized)
        self.interrupted = False
        self.trace = Trace(self.budget, INFEASIBLE if self.rules else math.inf)
        self._callback = None if self.callback is None else Callback(self.callback)

    def _examples(self) -> Floats:
        """Points with nothing special about them: in the middle of a box, many a formula divides by zero."""
        return self.box.rounded(first_points("random", EXAMPLES, self.box, np.random.default_rng(0)))

    @classmethod
    def from_arguments(cls, arguments: dict[str, Any]) -> "Job":
        """The job in a `minimize` function's own `locals()`."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})

    @property
    def is_plain(self) -> bool:
        """Whether trials go to the objective as they are, in this process."""
        return not (self.rules or self.box.has_whole or self.args) and self.workers == 1

    def first_points(self, count: int) -> Floats:
        """As rows, led by `x0`."""
        points = first_points(self.pattern, count, self.box, self.random)
        if self.start is not None:
            points[0] = self.start
        return points

    def screened(self, trials: Floats) -> tuple[Floats, Floats | None]:
        """The points that the objective is to get, and every trial's violation. It moves trials onto equalities."""
        points = self.box.rounded(trials)
        if self.rules is None:
            return points, None
        if self.rules.is_equality.any():
            points = projected(points, self.rules, self.box, self.rules.is_equality)
            trials[:, self.box.is_continuous] = points[:, self.box.is_continuous]
        violations = self.rules.violations(points)
        return points[violations == 0], violations

    def costs(self, trials: Floats) -> Floats:
        points, violations = self.screened(trials)
        values = self.evaluator(points)
        return values if violations is None else as_costs(values, violations)

    def report(self, progress: Progress) -> None:
        """Call the callback, which may set `interrupted`."""
        assert self._callback
        self.interrupted = self._callback.asks_to_stop(self.described(progress))

    def described(self, progress: Progress) -> "OptimizeResult":
        """As the caller sees it. An infeasible point has no value, which SciPy writes as infinity."""
        from scipy.optimize import OptimizeResult  # slow to import, so `import lshade` does not

        result = OptimizeResult(**progress._asdict())
        result.update(x=self.box.rounded(progress.x), population=self.box.rounded(progress.population))
        if self.rules:
            energies = np.where(progress.population_energies >= INFEASIBLE, np.inf, progress.population_energies)
            result.update(fun=float(energies[0]), population_energies=energies, nfev=self.evaluator.points)
            self._add_violations(result)
        return result

    def _add_violations(self, result: "OptimizeResult") -> None:
        if self.rules:
            result.constr = self.rules.of_each(result.x)
            result.maxcv = result.constr_violation = float(np.concatenate(result.constr).max(initial=0.0))

    def finished(self, progress: Progress, success: bool, message: str) -> "OptimizeResult":
        """Polished, if that is wanted. Whatever the run's ending, an answer that is none is no success."""
        result = self.described(progress)
        before = self.evaluator.points
        has_start = np.isfinite(result.fun) or result.get("maxcv")
        polishing = Polishing(self.polish, self.box, self.evaluator, self.constraints, self.rules)
        if self.polish and has_start and (better := polished(polishing, result.x, result.fun)):
            result.update(x=self.box.rounded(better.x), fun=float(better.fun), jac=better.get("jac"))
            result.population[0] = result.x
            result.population_energies[0] = result.fun
            self._add_violations(result)
        result.nfev += self.evaluator.points - before
        result.update(success=success, message=message)
        if result.get("maxcv"):
            result.update(
                success=False, message=f"No point was found that meets the constraints; MAXCV = {result.maxcv}"
            )
        elif not result.fun < math.inf:
            result.update(success=False, message="The objective gave no finite value.")
        return result

    def result(self, progress: Progress) -> "OptimizeResult":
        result = self.finished(progress, *self._ending(progress))
        self.trace.add(progress.nfev, progress.fun)
        result.trace = self.trace.points
        return result

    def _ending(self, progress: Progress) -> tuple[bool, str]:
        if self.interrupted:
            return False, "The callback asked to stop."
        if progress.fun <= self.goal:
            return True, "The value of stop_at was reached."
        if not progress.nit:
            return False, "max_evaluations leaves no room for a generation; raise it, or lower population_size."
        return True, "All evaluations were used."
