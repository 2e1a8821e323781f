"""The guided search as a `Strategy`: rounds of runs, each planned before the last is over."""

from collections.abc import Iterator, Sequence

from tuner.model.linear_algebra import one_thread
from tuner.objective.front import Point
from tuner.runs.observations import Observation
from tuner.runs.run import Request
from tuner.search.guided.planner import Planner
from tuner.search.pairs import Pairs
from tuner.search.parts import Parts
from tuner.search.problem import SearchProblem
from tuner.search.strategy import ONLY_ONE_CONFIGURATION, SPACE_USED_UP, Batch, SeenRuns
from tuner.space.space import Configuration

# After skipping, at least this many recorded runs are planned again, to see that the search still asks for them.
CHECKED_RUNS = 20


class GuidedSearch:
    """Asks for the runs of the planner's rounds, in order."""

    def __init__(self, problem: SearchProblem, parts: Parts) -> None:
        self.ending: str | None = None
        self._problem = problem
        with one_thread():
            self._planner = Planner(problem, parts)
        self.runs = self._planner.runs
        self._schedule = self._planner.schedule
        self._planned = 0
        self._restored: Batch = []  # planned before a skip, and yet to be asked for
        self._is_exhausted = False

    @property
    def incumbent(self) -> Configuration:
        return self._planner.incumbency.incumbent

    def finalists(self) -> Sequence[Point[Configuration]]:
        """As in `Planner.finalists`. Asking changes nothing in the search."""
        with one_thread():
            return self._planner.finalists()

    @property
    def overlap(self) -> int:
        is_waiting = self._is_exhausted or (self._problem.cap_limit and not len(self.runs))
        return 0 if is_waiting else self._schedule.overlap(self._planned)

    def step(self) -> Iterator[Batch]:
        requests, self._restored = self._restored, []
        if not requests:
            with one_thread():
                requests = self._planner.plan(self._planned)
            self._planned += len(requests)
        self._is_exhausted = not requests
        if self._is_exhausted and self._planned == len(self.runs):
            self.ending = ONLY_ONE_CONFIGURATION if len(self.runs.configurations) < 2 else SPACE_USED_UP
        yield requests

    def checkpoint(self) -> None:
        """The next round depends on every result, so it cannot be guessed."""

    def record(self, run: Observation[Configuration]) -> None:
        self._planner.learn(run)
        self._planner.incumbency.review(run)

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        self._planner.pairs = Pairs(self._problem, list(dict.fromkeys(run.key.pair for run in runs)))
        self._planner.incumbency.pair_count = self._planner.pairs.limit
        for run in runs:
            self._planner.learn(run)
        self._planned = len(runs)
        self._planner.incumbency.incumbent = incumbent

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """To the moment just after a late round was planned. The round after it must ask for the recorded runs."""
        schedule = self._schedule
        before = len(self.runs)
        self._restored = next(self.step())  # the first round's size is not the schedule's alone
        first_round = len(self._restored)
        start = end = self._planned  # of the late round
        while (following := end + schedule.round_size(end)) + CHECKED_RUNS <= before + len(runs):
            start, end = end, following
        seen = start - schedule.overlap(start) - before
        if seen <= first_round:
            return 0
        for position, run in enumerate(runs[: end - before]):
            if position >= first_round:
                self.runs.plan(run.key)
            if position < seen:
                self._planner.learn(run)
        self._restored = [Request(run.key, run.cap) for run in runs[seen : end - before]]
        self._planned = end
        self._planner.incumbency.incumbent = incumbents[seen - 1]
        return seen
