"""The only door for Python users. Notices go to the logger `tuner`.

A job's way is `load`, then the stages of a `Job`, which write the journal, and then `report` on that journal.
"""

import os
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tuner.findings.findings import Findings
from tuner.inputs.errors import InputError, RunError
from tuner.inputs.values import plain
from tuner.report.exports import details
from tuner.report.files import write_outputs
from tuner.runs.run import Outcome, Request, RunRecord, Status
from tuner.scenario.foreign.export import to_configuration_space
from tuner.scenario.loading import Given, Loaded, Override, load, load_without_target, overrides_from
from tuner.search.driver import Driver
from tuner.search.methods import strategy_for
from tuner.search.problem import SearchProblem
from tuner.search.stopping import Stopping
from tuner.space.space import Configuration
from tuner.stages.earlier_results import read_history
from tuner.stages.job import Job, Options, usual_folder
from tuner.stages.observer import Observer

Folder = str | os.PathLike[str] | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """What `tune` and `compare` found."""

    best: dict[str, Any]  # the active parameters
    default: dict[str, Any]
    verdict: str  # better, worse, no_difference or untested
    verdict_scope: str | None  # new_instances or new_seeds
    runs: dict[str, int]
    folder: Path
    details: dict[str, Any] = field(repr=False)  # all of result.json


def tune(
    scenario: Given,
    *,
    out: Folder = None,
    workers: int | None = None,
    seed: int | None = None,
    runs: int | None = None,
    repeat: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    test: bool = True,
    cluster: Any = None,
    accept_changes: bool = False,
) -> Result:
    """Search, then test. The same call again resumes.

    `scenario` is a file, or a mapping in which `python` may be any callable. A mapping with no `out` gets a new
    folder each time. `overrides` has dotted keys, as `--set` does. `cluster` is a Dask `Client` or an address.
    Raises `InputError` for bad input, and `RunError` if the target or the machine fails.
    """
    loaded = load(scenario, [*_overrides(overrides), *overrides_from(seed=seed, runs=runs, repeat=repeat)])
    job = Job(loaded, _folder(scenario, loaded, out), Options(workers, cluster, accept_changes), Observer())
    return _result(run_and_report(job, lambda: job.tune(test=test)))


def compare(
    scenario: Given,
    *,
    out: Folder = None,
    workers: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    cluster: Any = None,
    accept_changes: bool = False,
) -> Result:
    """No search: test the configurations under `compare`. `details["comparisons"]` holds each one's verdict."""
    loaded = load(scenario, [*_overrides(overrides), *overrides_from(seed=seed)])
    job = Job(loaded, _folder(scenario, loaded, out), Options(workers, cluster, accept_changes), Observer())
    return _result(run_and_report(job, job.compare))


def configuration_space(scenario: Given) -> Any:
    """A scenario's parameters as a `ConfigSpace.ConfigurationSpace`."""
    return to_configuration_space(load(scenario).scenario.space)


def run_and_report(job: Job, stages: Callable[[], None]) -> Findings:
    """The command line shares this. A job that fails still gets a report of what it has done."""
    try:
        stages()
    except RunError:
        if job.recorded:
            with suppress(RunError):  # the disk may be what failed
                write_outputs(Findings(job.recorded))
        raise
    assert job.recorded
    findings = Findings(job.recorded)
    write_outputs(findings)
    return findings


def _overrides(given: Mapping[str, Any] | None) -> list[Override]:
    return [Override(key, value, "overrides") for key, value in (given or {}).items()]


def _folder(given: Given, loaded: Loaded, out: Folder) -> Path:
    if out is not None:
        return Path(out)
    usual = usual_folder(loaded)
    if not isinstance(given, Mapping):
        return usual
    usual.parent.mkdir(exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=f"{usual.name}-", dir=usual.parent))


def _result(findings: Findings) -> Result:
    found = details(findings)
    space = findings.scenario.space
    return Result(
        best=space.values(findings.best),
        default=space.values(space.default),
        verdict=found["verdict"],
        verdict_scope=found["verdict_scope"],
        runs=found["runs"],
        folder=findings.folder,
        details=found,
    )


@dataclass(frozen=True, eq=False)
class Run:
    """A run that a `Search` asks its caller to make."""

    configuration: dict[str, Any]  # the active parameters and the fixed values
    instance: Any
    seed: int
    cutoff: float | None  # seconds after which to stop it
    _request: Request[Configuration] = field(repr=False)


def _number(cost: Any) -> float:
    try:
        return float(cost)
    except (TypeError, ValueError):
        raise InputError(f"the cost is {cost!r:.80}; tell one number, or None for a failure") from None


class Search:
    """The search of `tune`, with no workers, clock or files. The scenario needs no `target`.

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
        self._open: set[Run] = set()
        settings = self._scenario.settings
        problem = SearchProblem.of(self._scenario, read_history(loaded, None, Observer().warning))
        self._driver = Driver(strategy_for(settings.search.method, problem), problem)
        self._driver.stopping = Stopping(problem, settings.budget.stop_at, settings.budget.patience)
        self._driver.budget = self._scenario.run_budget

    @property
    def done(self) -> bool:
        """Whether the budget or the space is used up. Budgets of time are the caller's to keep."""
        return self._driver.ending is not None

    @property
    def best(self) -> dict[str, Any]:
        """The incumbent."""
        return self._scenario.space.values(self._driver.strategy.incumbent)

    def ask(self, count: int = 1) -> list[Run]:
        """Up to `count` runs: first those that the search waits for, then those that it will probably need.

        The list is empty if the search is done, or if it needs a result that is still owed.
        """
        requests = self._driver.ask(count, speculate=self._scenario.settings.search.speculate)
        runs = [self._run(request) for request in requests]
        self._open.update(runs)
        return runs

    def tell(self, run: Run, cost: float | None, *, timed_out: bool = False) -> None:
        """A run's result, in any order. A cost of None or NaN is a failure; `timed_out` says it reached its cutoff."""
        if run not in self._open:
            raise InputError("this run was told already, or is another search's; pass what `ask` returned, once")
        key, cap = run._request
        if timed_out:
            outcome = Outcome(Status.TIMEOUT if cap is None else Status.CAPPED, seconds=run.cutoff or float("inf"))
        else:
            outcome = Outcome(Status.CRASHED) if cost is None else Outcome.of_cost(_number(cost))
        self._open.remove(run)
        self._driver.tell(RunRecord(len(self._driver.runs) + 1, key, outcome._replace(cap=cap)))
        for _ in self._driver.advance():
            pass

    def _run(self, request: Request[Configuration]) -> Run:
        contender = self._scenario.contender(request.key.configuration)
        instance = self._scenario.train[request.key.instance]
        cutoff = request.cap or contender.target.limits.cutoff
        value = instance.path(self._home) or plain(instance.value)
        return Run(plain(dict(contender.values)), value, request.key.seed, cutoff, request)
