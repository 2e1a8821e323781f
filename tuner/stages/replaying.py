"""Brings a search to where its journal ends."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from tuner.inputs.values import canonical, describe, digest
from tuner.journal.history import SearchHistory
from tuner.journal.records import SearchLine
from tuner.objective.ranking import most_promising
from tuner.runs.run import RunKey, RunRecord, Status, with_key
from tuner.search.driver import Advance, Driver
from tuner.search.methods import SEARCH_VERSIONS
from tuner.search.problem import SearchProblem
from tuner.search.replay import Handover, replayed
from tuner.space.space import Configuration
from tuner.stages.context import Context


class Replay:
    """Replays the journal if the search would ask the same. If not, it goes on from the runs and the incumbent."""

    def __init__(self, context: Context, problem: SearchProblem, index: int) -> None:
        self._context = context
        self._scenario = context.scenario
        self._history = context.workspace.history
        self._index = index
        self._problem = problem
        self._configuration = cache(context.recorded.configuration)

    def driver(self) -> Driver:
        past = self._history.searches.get(self._index)
        driver = self._replayed(past) if past and past.signature == self._signature() else None
        if driver is None:
            self._begin(past)
            driver = self._replayed(self._history.searches[self._index])
            assert driver
        for recorded in self._history.searches[self._index].runs:
            if run := self.in_space(recorded):
                driver.tell(run)
        driver.limit(self._scenario, filter(None, self._advances(self._history.searches[self._index])))
        return driver

    def _signature(self) -> str:
        settings = self._scenario.settings
        problem = self._problem
        parts = [
            settings.search.method,
            [(name, entry.model_dump(exclude_defaults=True)) for name, entry in settings.parameters.items()],
            settings.forbidden,
            problem.starts,
            *problem.goal.signature,
            self._history.scenario.train,
            problem.deterministic,
            problem.runs_per_configuration,
            problem.cap_limit,
        ]
        if problem.history:
            parts.append(digest(repr(problem.history)))
        if problem.fidelity:
            parts.append(list(problem.fidelity))
        if problem.features:
            parts.append([digest(problem.features.bins.tobytes()), problem.portfolio_size])
        if problem.width and settings.search.method == "guided":
            parts.append(problem.width)
        return f"{SEARCH_VERSIONS[settings.search.method]} {digest(canonical(describe(parts)))}"

    def _begin(self, past: SearchHistory | None) -> None:
        space = self._scenario.space
        start = space.default
        if past and past.steps:
            start, words = self._inherited(past)
            self._context.observer.notice(
                "The search works differently now (another release, space, objective or method), so it goes on "
                f"from the {len(past.steps):,} recorded runs and {words}."
            )
        incumbent = self._context.workspace.configuration_id(space.values(start))
        self._context.workspace.record(SearchLine(search=self._index, signature=self._signature(), incumbent=incumbent))

    def _inherited(self, past: SearchHistory) -> tuple[Configuration, str]:
        """The old incumbent, unless it has left the space or was chosen for another objective."""
        objectives = [record.scenario.get("objective") or {} for record in self._history.scenarios[-2:]]
        incumbent = self._configuration(past.incumbent)
        if incumbent is not None and objectives[0] == objectives[-1]:
            return incumbent, "the incumbent"
        barred = {run.key.configuration for run in past.runs if run.outcome.status is Status.WRONG}
        full_runs = [step.run for step in past.steps if step.run.key.fidelity is None]
        runs = [run for run in full_runs if run.key.configuration not in barred and self.in_space(run)]
        if not runs:
            return self._scenario.space.default, "the default"
        objective = self._problem.objective
        configurations, instances = np.array([run.key[:2] for run in runs]).T
        best = most_promising(objective, configurations, instances, np.array([objective.cost(r.outcome) for r in runs]))
        return self._configuration(best) or self._scenario.space.default, "the best of them that is still allowed"

    def in_space(self, run: RunRecord[int]) -> RunRecord[Configuration] | None:
        """The run as the search names it. None if its configuration, instance or fidelity has left the scenario."""
        configuration = self._configuration(run.key.configuration)
        position = self._scenario.train.positions.get(self._history.instance_keys[run.key.instance])
        fidelity = self._scenario.fidelity
        has_length = run.key.fidelity is None or (fidelity and run.key.fidelity < fidelity.full)
        if configuration is None or position is None or not has_length:
            return None
        return with_key(run, RunKey(configuration, position, *run.key[2:]))

    def _advances(self, past: SearchHistory) -> Iterator[Advance | None]:
        for step in past.steps:
            run = self.in_space(step.run)
            yield run and Advance(run, step.cap, self._configuration(step.new_incumbent))

    def _replayed(self, past: SearchHistory) -> Driver | None:
        handover = None
        if past.handover:
            steps, incumbent = past.handover
            handover = Handover(steps, self._configuration(incumbent) or self._scenario.space.default)
        return replayed(self._scenario.settings.search.method, self._problem, list(self._advances(past)), handover)
