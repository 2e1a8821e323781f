"""The search of `tune`, for callers who make the runs themselves."""

import os
import uuid
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tuner.api.exchange import OTHER_RELEASE, Exchange
from tuner.api.functions import Folder, new_folder
from tuner.api.result import Result, result_of
from tuner.context.ledger import Ledger
from tuner.context.observer import Observer
from tuner.findings.findings import Findings
from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import plain
from tuner.report.files import write_outputs
from tuner.runs.run import Outcome, Status
from tuner.scenario.loading import Given, load_without_target, overrides_from
from tuner.scenario.python_values import tidied
from tuner.targets.reporting import Reports
from tuner.targets.returned import Wanted, outcome_of

Told = float | Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class Run:
    """A run that a `Search` asks its caller to make. A pickled copy is the same run."""

    configuration: dict[str, Any]  # the active parameters and the fixed values
    instance: Any
    seed: int
    cutoff: float | None  # seconds after which to stop it
    id: int  # from 1
    _search: str = field(repr=False)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Run) and (self._search, self.id) == (other._search, other.id)

    def __hash__(self) -> int:
        return hash((self._search, self.id))


class Search:
    """The search of `tune`, with no workers or clock. The scenario needs no `target`. It can be pickled.

    With `out`, it keeps a journal in that folder, and goes on from one that is there. Processes may share it.

    >>> search = Search({"parameters": {"x": {"values": [1, 2, 3]}}, "budget": {"runs": 30}})
    >>> while not search.done:
    ...     for run in search.ask():
    ...         search.tell(run, abs(run.configuration["x"] - 3))
    >>> search.best
    {'x': 3}
    """

    def __init__(
        self, scenario: Given, *, seed: int | None = None, runs: int | None = None, out: Folder = None
    ) -> None:
        loaded = load_without_target(scenario, overrides_from(seed=seed, runs=runs))
        for warning in loaded.scenario.warnings:
            Observer().warning(warning)
        self._begin(Exchange(loaded, None if out is None else Path(os.path.abspath(out))))

    @classmethod
    def _of(cls, exchange: Exchange) -> "Search":
        """For the command line, which loads scenarios in its own way."""
        search = cls.__new__(cls)
        search._begin(exchange)
        return search

    def _begin(self, exchange: Exchange) -> None:
        self._exchange = exchange
        self._identity = os.path.realpath(exchange.folder) if exchange.folder else uuid.uuid4().hex
        self._reports: dict[int, Reports] = {}  # by the run's id
        with exchange.current():  # a folder that does not fit is refused now
            pass

    def _values(self, configuration: Any) -> dict[str, Any]:
        return self._exchange.loaded.scenario.space.values(configuration)

    @property
    def done(self) -> bool:
        """Whether the budget or the space is used up. Budgets of time are the caller's to keep."""
        with self._exchange.current() as exchange:
            return exchange.driver.ending is not None

    @property
    def best(self) -> dict[str, Any]:
        """The best that the runs so far support. Of a front, it is the most balanced point."""
        with self._exchange.current() as exchange:
            return self._values(exchange.answers.finalists[0])

    @property
    def best_cost(self) -> float | None:
        """Its objective on the full runs that it has had. None until one has worked."""
        with self._exchange.current() as exchange:
            return exchange.answers.best_cost

    @property
    def front(self) -> list[dict[str, Any]]:
        """Each point's `configuration`, and its `values` as the training runs let one expect them.

        With one objective, `best` is the only point. The list is empty while nothing is known to meet the limits.
        """
        with self._exchange.current() as exchange:
            return exchange.answers.front

    @property
    def portfolio(self) -> list[dict[str, Any]]:
        """Its members, as the runs so far give them. Unless the scenario asks for one, `best` alone."""
        with self._exchange.current() as exchange:
            return list(map(self._values, exchange.answers.portfolio[0]))

    def choose(self, features: Mapping[str, Any]) -> dict[str, Any]:
        """The member of `portfolio` for an instance with these features."""
        with self._exchange.current() as exchange:
            members, rule = exchange.answers.portfolio
        return self._values(members[rule.choose(features) if rule else 0])

    @property
    def pending(self) -> list[Run]:
        """The runs that were asked for and not yet told. The search waits for them; tell None for one that is lost."""
        with self._exchange.current() as exchange:
            return list(map(self._run, exchange.open))

    def ask(self, count: int = 1) -> list[Run]:
        """Up to `count` runs: first those that the search waits for, then those that it will probably need.

        The list is empty if the search is done, or if it needs a result that is still `pending`.
        """
        with self._exchange.current() as exchange:
            return list(map(self._run, exchange.offer(count)))

    def enqueue(self, configuration: Mapping[str, Any]) -> None:
        """The next `ask` gives this configuration, unless it has had a run. Missing values take their defaults."""
        scenario = self._exchange.loaded.scenario
        if scenario.settings.search.method != "guided" or scenario.settings.portfolio:
            raise InputError("only the guided search for one configuration takes one by hand; list it under `start`")
        if not isinstance(configuration, Mapping):
            raise InputError(f"enqueue: found {configuration!r:.80}; give a mapping of parameters to values")
        fixed = {*scenario.settings.fixed, *([scenario.fidelity.name] if scenario.fidelity else [])}
        try:
            found = scenario.space.configuration({k: v for k, v in tidied(configuration).items() if k not in fixed})
        except Invalid as fault:
            raise InputError(": ".join(["enqueue", *map(str, fault.path), str(fault)])) from None
        with self._exchange.current() as exchange:
            if ending := exchange.driver.ending:
                raise InputError(f"enqueue: the search is over, since {ending}; raise its budget")
            exchange.enqueue(found)

    def report(self, run: Run | int, step: float, cost: float) -> bool:
        """A run's cost so far, under a `reported` fidelity. If this returns True, stop the run and `tell` it."""
        number = self._id(run)
        if number not in self._reports:
            with self._exchange.current() as exchange:
                self._reports[number] = Reports(exchange.request(number).bounds)
        self._reports[number].add(_number(step), _number(cost))
        return self._reports[number].must_stop

    def tell(self, run: Run | int, cost: Told, *, timed_out: bool = False) -> None:
        """A run's result, in any order: its cost, or a mapping of measurements. Times and memory are yours to tell.

        `run` may be its id. None, NaN or a missing measurement is a failure. `timed_out` says it reached its cutoff.
        """
        number = self._id(run)
        with self._exchange.current() as exchange:
            cap = exchange.request(number).cap
            if timed_out:
                outcome = Outcome(Status.CAPPED if cap else Status.TIMEOUT, seconds=self._run(number).cutoff or 0.0)
            elif cost is None:
                outcome = Outcome(Status.CRASHED, cause="it was told as failed")
            else:
                wanted = Wanted(exchange.loaded.scenario.goal.measurements)
                outcome = outcome_of(cost if isinstance(cost, Mapping) else _number(cost), wanted)
            outcome = self._reports.pop(number, Reports(None)).applied_to(outcome)
            if outcome.status is Status.UNREADABLE:
                Observer().warning(f"a run counts as failed: {outcome.cause}")
            exchange.tell(number, outcome._replace(cap=cap))

    def result(self) -> Result:
        """As `tune` gives it, with the report and the other files. Without `out`, they go to a new folder."""
        with self._exchange.current() as exchange:
            if exchange.ledger:
                return _result(exchange, exchange.ledger)
            with closing(Ledger(exchange.loaded, new_folder(exchange.loaded))) as ledger:
                exchange.copy_to(ledger)
                return _result(exchange, ledger)

    def _id(self, run: Run | int) -> int:
        if isinstance(run, Run) and run._search == self._identity:
            return run.id
        if type(run) is not int:
            raise InputError("this run is another search's, or no run; pass what `ask` returned, or its id")
        return run

    def _run(self, number: int) -> Run:
        key, cap, _ = self._exchange.open[number]
        scenario, source, _ = self._exchange.loaded
        contender = scenario.contender(key.configuration, key.fidelity)
        instance = scenario.train[key.instance]
        value = instance.path(source.folder) or plain(instance.value)
        cutoff = cap or contender.target.limits.cutoff
        return Run(plain(dict(contender.values)), value, key.seed, cutoff, number, self._identity)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_exchange" not in state:
            raise InputError(OTHER_RELEASE)
        self.__dict__.update(state)


def _result(exchange: Exchange, ledger: Ledger) -> Result:
    """No fresh runs confirm a front or a portfolio here, so those are the search's own."""
    answers = exchange.answers
    ledger.record_stop(exchange.driver.ending, answers.finalists)
    findings = Findings(ledger.recorded)
    write_outputs(findings)
    members, rule = answers.portfolio
    portfolio = list(map(findings.scenario.space.values, members))
    return replace(result_of(findings), front=answers.front, portfolio=portfolio, _rule=rule)


def _number(cost: Any) -> float:
    try:
        return float(cost)
    except (TypeError, ValueError):
        raise InputError(
            f"the cost is {cost!r:.80}; tell one number, a mapping of measurements, or None for a failure"
        ) from None
