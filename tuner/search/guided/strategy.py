"""The guided search as a `Strategy`: a queue of planned runs, which is refilled before it runs dry."""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from tuner.model.linear_algebra import one_thread
from tuner.objective.objective import Cost
from tuner.runs.run import Request
from tuner.search.guided import schedule
from tuner.search.guided.planner import Planner
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.search.strategy import ONLY_ONE_CONFIGURATION, SPACE_USED_UP, Batch, SeenRuns
from tuner.space.space import Configuration

# After skipping, at least this many recorded runs are planned again, to see that the search still asks for them.
CHECKED_RUNS = 20


class PlannedRuns:
    """The runs that a guided search has already decided on: all that speculation needs to know of it."""

    def __init__(self, requests: Batch) -> None:
        self._requests = requests
        self.ending: str | None = None

    def step(self) -> Iterator[Batch]:
        self.ending = "the next round depends on results"
        yield self._requests

    def record(self, request: Request[Configuration], cost: Cost) -> None:
        """Guessed costs change nothing."""


class GuidedSearch:
    """Asks for the runs of the planner's rounds, in order."""

    def __init__(self, problem: SearchProblem) -> None:
        self.ending: str | None = None
        self._problem = problem
        self._planner = Planner(problem)
        self._archive = self._planner.archive
        self._queue: deque[Request[Configuration]] = deque()  # planned, and not yet recorded
        self._exhausted = False

    @property
    def incumbent(self) -> Configuration:
        return self._planner.incumbent

    @property
    def _planned(self) -> int:
        return len(self._archive) + len(self._queue)

    @property
    def _overlap(self) -> int:
        return 0 if self._exhausted else schedule.overlap(self._planned)

    def step(self) -> Iterator[Batch]:
        if self._queue:
            yield list(itertools.islice(self._queue, max(len(self._queue) - self._overlap, 1)))
        else:
            self.ending = ONLY_ONE_CONFIGURATION if len(self._archive.configurations) < 2 else SPACE_USED_UP

    def checkpoint(self) -> Callable[[], PlannedRuns]:
        if len(self._queue) <= self._overlap:
            with one_thread():
                requests = self._planner.plan(self._planned)
            self._exhausted = not requests
            self._queue.extend(requests)
        return partial(PlannedRuns, list(self._queue))

    def record(self, request: Request[Configuration], cost: Cost) -> None:
        self._queue.popleft()
        self._planner.learn(request, cost)
        self._planner.replace_barred_incumbent()
        if cost is not None and not math.isnan(cost) and request.key.configuration != self.incumbent:
            self._planner.challenge(request.key)

    def adopt(self, runs: SeenRuns, incumbent: Configuration) -> None:
        self._planner.pairs = Pairs(self._problem, list(dict.fromkeys(request.key.pair for request, _ in runs)))
        for request, cost in runs:
            self._archive.plan(request.key)
            self._planner.learn(request, cost)
        self._planner.incumbent = incumbent

    def skip(self, runs: SeenRuns, incumbents: Sequence[Configuration]) -> int:
        """To the moment just after a late round was planned. The round after it must ask for the recorded runs."""
        self.checkpoint()
        before = len(self._archive)
        queued = len(self._queue)
        start = end = self._planned  # of that round
        while (following := end + schedule.round_size(end)) + CHECKED_RUNS <= before + len(runs):
            start, end = end, following
        seen = start - schedule.overlap(start) - before
        if seen <= queued:
            return 0
        for position, (request, cost) in enumerate(runs[: end - before]):
            if position >= queued:
                self._archive.plan(request.key)
            if position < seen:
                self._planner.learn(request, cost)
        self._queue = deque(request for request, _ in runs[seen : end - before])
        self._planner.incumbent = incumbents[seen - 1]
        return seen
