"""The search of `tune`, for callers who make the runs themselves."""

import pickle
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from tuner.context.earlier_results import read_earlier_runs
from tuner.context.features import read_features
from tuner.context.observer import Observer
from tuner.inputs.errors import InputError
from tuner.inputs.pickling import pickled
from tuner.inputs.values import plain
from tuner.objective.front import Point, in_order
from tuner.objective.ranking import value_on
from tuner.runs.run import Outcome, Request, RunRecord, Status
from tuner.scenario.loading import Given, load_without_target, overrides_from
from tuner.scenario.scenario import build
from tuner.search.driver import Advance, Driver
from tuner.search.methods import front_found, strategy_for
from tuner.search.problem import SearchProblem
from tuner.search.replay import replayed
from tuner.selection.rule import Rule
from tuner.space.space import Configuration
from tuner.targets.returned import Wanted, outcome_of


@dataclass(frozen=True, eq=False)
class Run:
    """A run that a `Search` asks its caller to make. A pickled copy is the same run."""

    configuration: dict[str, Any]  # the active parameters and the fixed values
    instance: Any
    seed: int
    cutoff: float | None  # seconds after which to stop it
    _ticket: uuid.UUID = field(repr=False, default_factory=uuid.uuid4)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Run) and self._ticket == other._ticket

    def __hash__(self) -> int:
        return hash(self._ticket)


class Search:
    """The search of `tune`, with no workers, clock or files. The scenario needs no `target`. It can be pickled.

    >>> search = Search({"parameters": {"x": {"values": [1, 2, 3]}}, "budget": {"runs": 30}})
    >>> while not search.done:
    ...     for run in search.ask():
    ...         search.tell(run, abs(run.configuration["x"] - 3))
    >>> search.best
    {'x': 3}
    """

    def __init__(self, scenario: Given, *, seed: int | None = None, runs: int | None = None) -> None:
        loaded = load_without_target(scenario, overrides_from(seed=seed, runs=runs))
        self._scenario = loaded.scenario
        self._home = loaded.source.folder
        for warning in self._scenario.warnings:
            Observer().warning(warning)
        self._history = read_earlier_runs(loaded, None, Observer().warning)
        line = read_features(loaded, Observer().warning)
        self._features = line.as_features() if line else None
        self._assembled: tuple[int, list[Configuration], Rule | None] | None = None  # after so many runs
        self._open: dict[uuid.UUID, Request[Configuration]] = {}
        self._advances: list[Advance] = []
        self._judged: tuple[int, Sequence[Point[Configuration]]] = 0, ()  # after so many runs
        problem = self._problem()
        self._driver = Driver(strategy_for(self._scenario.settings.search.method, problem), problem)
        self._driver.limit(self._scenario, ())

    @property
    def done(self) -> bool:
        """Whether the budget or the space is used up. Budgets of time are the caller's to keep."""
        return self._driver.ending is not None

    @property
    def best(self) -> dict[str, Any]:
        """The best that the runs so far support. Of a front, it is the most balanced point."""
        return self._scenario.space.values(self._best())

    @property
    def best_cost(self) -> float | None:
        """Its objective on the full runs that it has had. None until one has worked."""
        return value_on(self._scenario.goal.lead, self._driver.strategy.runs.costs_of(self._best()))

    @property
    def front(self) -> list[dict[str, Any]]:
        """Each point's `configuration`, and its `values` as the training runs let one expect them.

        With one objective, `best` is the only point. The list is empty while nothing is known to meet the limits.
        """
        points = self._finalists() if self._scenario.goal.is_front else self._finalists()[:1]
        if self._scenario.goal.is_plain and (cost := self.best_cost) is not None:
            points = [Point(self._best(), [cost], 0.0)]
        goal = self._scenario.goal
        return [
            {"configuration": self._scenario.space.values(point.configuration), "values": goal.named(point.values)}
            for point in in_order(goal, [point for point in points if point.is_allowed])
        ]

    @property
    def portfolio(self) -> list[dict[str, Any]]:
        """Its members, as the runs so far give them. Unless the scenario asks for one, `best` alone."""
        return list(map(self._scenario.space.values, self._portfolio()[0]))

    def choose(self, features: Mapping[str, Any]) -> dict[str, Any]:
        """The member of `portfolio` for an instance with these features."""
        members, rule = self._portfolio()
        return self._scenario.space.values(members[rule.choose(features) if rule else 0])

    def _portfolio(self) -> tuple[list[Configuration], Rule | None]:
        if not self._scenario.settings.portfolio:
            return [self._best()], None
        if self._assembled is None or self._assembled[0] != len(self._advances):
            from tuner.search.portfolio.assembly import assemble  # scikit-learn is an extra

            members, forest, _ = assemble(self._problem(), self._driver.strategy.runs, self._best())
            self._assembled = len(self._advances), members, Rule(forest) if forest else None
        return self._assembled[1:]

    def _problem(self) -> SearchProblem:
        return SearchProblem.of(self._scenario, self._history, self._features)

    def _finalists(self) -> Sequence[Point[Configuration]]:
        if self._judged[0] != len(self._advances):
            self._judged = len(self._advances), front_found(self._driver.strategy, self._problem())
        return self._judged[1]

    def _best(self) -> Configuration:
        front = self._finalists()
        return front[0].configuration if front else self._driver.strategy.incumbent

    def ask(self, count: int = 1) -> list[Run]:
        """Up to `count` runs: first those that the search waits for, then those that it will probably need.

        The list is empty if the search is done, or if it needs a result that is still owed.
        """
        requests = self._driver.ask(count, speculate=self._scenario.settings.search.speculate)
        runs = [self._run(request) for request in requests]
        self._open.update((run._ticket, request) for run, request in zip(runs, requests, strict=True))
        return runs

    def tell(self, run: Run, cost: float | Mapping[str, Any] | None, *, timed_out: bool = False) -> None:
        """A run's result, in any order: its cost, or a mapping of measurements. Times and memory are yours to tell.

        None, NaN or a missing measurement is a failure. `timed_out` says that the run reached its cutoff.
        """
        if not isinstance(run, Run) or run._ticket not in self._open:
            raise InputError("this run was told already, or is another search's; pass what `ask` returned, once")
        key, cap, _ = self._open[run._ticket]
        if timed_out:
            outcome = Outcome(Status.TIMEOUT if cap is None else Status.CAPPED, seconds=run.cutoff or float("inf"))
        else:
            outcome = Outcome(Status.CRASHED) if cost is None else self._outcome(cost)
        del self._open[run._ticket]
        self._driver.tell(RunRecord(len(self._driver.runs) + 1, key, outcome._replace(cap=cap)))
        self._advances += self._driver.advance()

    def _outcome(self, told: float | Mapping[str, Any]) -> Outcome:
        outcome = outcome_of(
            told if isinstance(told, Mapping) else _number(told), Wanted(self._scenario.goal.measurements)
        )
        if outcome.status is Status.UNREADABLE:
            Observer().warning(f"a run counts as failed: {outcome.cause}")
        return outcome

    def _run(self, request: Request[Configuration]) -> Run:
        contender = self._scenario.contender(request.key.configuration, request.key.fidelity)
        instance = self._scenario.train[request.key.instance]
        cutoff = request.cap or contender.target.limits.cutoff
        value = instance.path(self._home) or plain(instance.value)
        return Run(plain(dict(contender.values)), value, request.key.seed, cutoff)

    def __getstate__(self) -> dict[str, Any]:
        """A strategy is a running generator, which cannot be stored. So its moves are, as in a journal."""
        state = self.__dict__ | {"_driver": self._driver.worker_state}
        return state | {"_scenario": pickled(self._scenario.document)}  # it may hold a lambda

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._scenario = build(pickle.loads(state["_scenario"]))
        driver = replayed(self._scenario.settings.search.method, self._problem(), self._advances)
        if driver is None:
            raise InputError("this search was pickled by a release whose search works differently; use that release")
        self._driver = driver
        driver.worker_state = state["_driver"]
        driver.limit(self._scenario, self._advances)


def _number(cost: Any) -> float:
    try:
        return float(cost)
    except (TypeError, ValueError):
        raise InputError(
            f"the cost is {cost!r:.80}; tell one number, a mapping of measurements, or None for a failure"
        ) from None
