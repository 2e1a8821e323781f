"""Optimisers as targets of a tuner: `run(configuration, instance, seed)` gives a cost."""

import inspect
import math
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lshade import _checks
from lshade._job import EVALUATIONS_PER_DIMENSION
from lshade._problem import Problem
from lshade.parts.design import GEOMETRIC_SETTINGS, SETTINGS

SOLVED_ERROR = 1e-8  # the CEC rules count an error this small as 0
_LOG_ERROR = "log-error"
_SET_BY_THE_RUN = {"seed", "rng", "vectorized", "callback", "stop_at", "constraints", "integrality"}


class TracedCost(float):
    """A run's cost, with the evaluations used and the cost so far at some earlier moments."""

    trace: list[tuple[int, float]]


class OptimiserTarget:
    """Minimises the problem that an instance names, with the settings in a configuration.

    An instance is a mapping. Its `problem` key is `module:function`; that function is called with the other
    keys and returns a `Problem`. The cost is the error to the optimum, or the best value if none is known.
    With `score: log-error` in the instance, it is the error's logarithm to base 10, and at least -8.
    Besides the optimiser's keywords, a configuration may hold `evaluations_per_dimension`.
    """

    version = "1"  # raise it when a seed's result changes: result folders then refuse to mix old and new runs

    def __init__(self, minimize: Callable[..., Any], name: str) -> None:
        self._minimize = minimize
        self._name = name
        keywords = [p.name for p in inspect.signature(minimize).parameters.values() if p.kind is p.KEYWORD_ONLY]
        self.parameter_names = sorted({*keywords, "evaluations_per_dimension"} - _SET_BY_THE_RUN)

    def __call__(self, configuration: Mapping[str, Any], instance: Mapping[str, Any], seed: int) -> float:
        problem, takes_log = _read(instance)
        settings = {"max_evaluations": problem.max_evaluations, **configuration}
        if "evaluations_per_dimension" in settings:
            settings["max_evaluations"] = settings.pop("evaluations_per_dimension") * len(
                _checks.box(problem.bounds)[0]
            )
        goal = None if problem.optimum is None else problem.optimum + SOLVED_ERROR
        result = self._minimize(
            problem.objective,
            problem.bounds,
            seed=seed,
            vectorized=problem.vectorized,
            stop_at=goal,
            constraints=problem.constraints,
            integrality=problem.integrality,
            **settings,
        )
        cost = TracedCost(_cost(result.fun, problem.optimum, takes_log))
        cost.trace = [(used, _cost(best, problem.optimum, takes_log)) for used, best in result.trace]
        return cost

    def prepare(self, instance: Mapping[str, Any]) -> None:
        """Load or compile all that a run needs, so that no run is timed with it."""
        self({"max_evaluations": 1}, instance, 1)

    def usage(self, configuration: Mapping[str, Any], instances: Sequence[Mapping[str, Any]] = ()) -> str:
        """The call that uses a configuration, with the budget that it had on these instances."""
        remark = ""
        if instances and not configuration.keys() & {"max_evaluations", "evaluations_per_dimension"}:
            budget, remark = _budget_of([_read(instance)[0] for instance in instances])
            configuration = {**configuration, **budget}
        settings = [
            f"max_evaluations={value} * len(bounds)" if name == "evaluations_per_dimension" else f"{name}={value!r}"
            for name, value in configuration.items()
        ]
        return f"{self._name}({', '.join(['f', 'bounds', *settings])}){remark}"


class DesignTarget(OptimiserTarget):
    """The loop of parts as a target."""

    version = "2"

    def __init__(self, minimize: Callable[..., Any]) -> None:
        super().__init__(minimize, "lshade.minimize")
        self.parameter_names = sorted({*self.parameter_names, *SETTINGS})

    def prepare_configuration(self, configuration: Mapping[str, Any]) -> None:
        """The geometric parts are compiled only for a design that has them, and no run should be timed with that."""
        deciding = {name: configuration[name] for name in ("algorithm", *GEOMETRIC_SETTINGS) if name in configuration}
        if deciding:
            self._minimize(sum, [(0, 1)], max_evaluations=1, **deciding)


def _budget_of(problems: Sequence[Problem]) -> tuple[dict[str, int], str]:
    """The setting that gives each problem its budget; or, if there is none, a comment on their budgets."""
    dimensions = [len(_checks.box(problem.bounds)[0]) for problem in problems]
    budgets = [
        one.max_evaluations or EVALUATIONS_PER_DIMENSION * size for one, size in zip(problems, dimensions, strict=True)
    ]
    if len(set(budgets)) == 1:
        return {"max_evaluations": budgets[0]}, ""
    rate = budgets[0] // dimensions[0]
    if budgets == [rate * size for size in dimensions]:
        return {"evaluations_per_dimension": rate}, ""
    return {}, f"  # tuned for max_evaluations from {min(budgets)} to {max(budgets)}"


def _cost(best: float, optimum: float | None, takes_log: bool) -> float:
    if optimum is None:
        return best
    error = 0.0 if best <= optimum + SOLVED_ERROR else best - optimum
    return math.log10(max(error, SOLVED_ERROR)) if takes_log else error


def _read(instance: Mapping[str, Any]) -> tuple[Problem, bool]:
    """The problem, and whether it is scored by the log of its error."""
    if not isinstance(instance, Mapping) or "problem" not in instance:
        raise ValueError(f"the instance is {instance!r}; it must be a mapping with `problem: module:function`")
    arguments = dict(instance)
    name = arguments.pop("problem")
    make = name if callable(name) else pkgutil.resolve_name(name)
    score = arguments.pop("score", "error")
    _checks.one_of("score", score, ("error", _LOG_ERROR))
    takes_log = score == _LOG_ERROR
    problem = make(**arguments)
    if not isinstance(problem, Problem):
        raise TypeError(f"{name} returned {problem!r:.80}; it must return an lshade.Problem")
    if takes_log and problem.optimum is None:
        raise ValueError(f"{name} gave a problem with no optimum, so it has no error; set one, or remove `score`")
    return problem, takes_log
