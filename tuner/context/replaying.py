"""Brings a search to where its journal ends."""

from collections.abc import Iterator
from dataclasses import replace

from tuner.context.observer import Observer
from tuner.inputs.values import canonical, describe, digest
from tuner.journal.recorded_job import RecordedJob
from tuner.journal.records import SearchLine
from tuner.journal.state import SearchState
from tuner.journal.workspace import Workspace
from tuner.objective.ranking import most_promising
from tuner.runs.observations import Observations
from tuner.search.driver import Advance, Driver
from tuner.search.methods import SEARCH_VERSIONS
from tuner.search.problem import SearchProblem
from tuner.search.replay import Handover, replayed
from tuner.space.space import Configuration


class Replay:
    """Replays the journal if the search would ask the same. If not, it goes on from the runs and the incumbent."""

    def __init__(
        self, recorded: RecordedJob, workspace: Workspace, observer: Observer, problem: SearchProblem, index: int
    ) -> None:
        self._workspace = workspace
        self._observer = observer
        self._scenario = recorded.declared
        self._state = workspace.state
        self._index = index
        self._problem = replace(problem, enqueued=recorded.enqueued)
        self._configuration = recorded.configuration
        self._in_space = recorded.in_space

    def driver(self) -> Driver:
        past = self._state.searches.get(self._index)
        driver = self._replayed(past) if past and past.signature == self._signature() else None
        if driver is None:
            self._begin(past)
            driver = self._replayed(self._state.searches[self._index])
            assert driver
        for recorded in self._state.searches[self._index].runs:
            if run := self._in_space(recorded):
                driver.tell(run)
        driver.limit(self._scenario, filter(None, self._advances(self._state.searches[self._index])))
        return driver

    def _signature(self) -> str:
        settings = self._scenario.settings
        problem = self._problem
        parts = [
            settings.search.method,
            [(name, entry.model_dump(exclude_defaults=True)) for name, entry in settings.parameters.items()],
            settings.forbidden,
            problem.starts,
            problem.goal.signature,
            self._state.scenario.train,
            problem.deterministic,
            problem.runs_per_configuration,
            problem.cap_limit,
            digest(repr(list(map(list, problem.history)))),
            problem.fidelity,
            problem.features and digest(problem.features.bins.tobytes()),
            problem.portfolio_size,
            problem.width if settings.search.method == "guided" else None,
            *(["saves time"] if problem.saves_time else []),
        ]
        return f"{SEARCH_VERSIONS[settings.search.method]} {digest(canonical(describe(parts)))}"

    def _begin(self, past: SearchState | None) -> None:
        space = self._scenario.space
        start = space.default
        if past and past.steps:
            start, words = self._inherited(past)
            self._observer.notice(
                "The search works differently now (another release, space, objective or method), so it goes on "
                f"from the {len(past.steps):,} recorded runs and {words}."
            )
        incumbent = self._workspace.configuration_id(space.values(start))
        self._workspace.record(SearchLine(search=self._index, signature=self._signature(), incumbent=incumbent))

    def _inherited(self, past: SearchState) -> tuple[Configuration, str]:
        """The old incumbent, unless it has left the space or was chosen for another objective."""
        objectives = [record.scenario.get("objective") or {} for record in self._state.scenarios[-2:]]
        incumbent = self._configuration(past.incumbent)
        if incumbent is not None and objectives[0] == objectives[-1]:
            return incumbent, "the incumbent"
        runs = Observations(
            self._problem.goal.observe(run.key, run.outcome, cap) for run, cap, _ in filter(None, self._advances(past))
        )
        for best in most_promising(self._problem.goal.lead, runs):
            return best, "the best of them that is still allowed"
        return self._scenario.space.default, "the default"

    def _advances(self, past: SearchState) -> Iterator[Advance | None]:
        for step in past.steps:
            run = self._in_space(step.run)
            yield run and Advance(run, step.cap, self._configuration(step.new_incumbent))

    def _replayed(self, past: SearchState) -> Driver | None:
        handover = None
        if past.handover:
            steps, incumbent = past.handover
            handover = Handover(steps, self._configuration(incumbent) or self._scenario.space.default)
        return replayed(self._scenario.settings.search.method, self._problem, list(self._advances(past)), handover)
