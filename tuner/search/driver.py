"""Ask and tell. Results may come in any order, but the strategy sees each only when it asks for it."""

import itertools
import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tuner.inputs.values import digest
from tuner.objective.objective import Objective
from tuner.runs.run import Request, RunKey, RunRecord
from tuner.runs.table import RunTable
from tuner.search.speculation import Guesses
from tuner.search.strategy import Batch, Strategy
from tuner.space.space import Configuration

# Guessed runs and idle steps. Further ahead, guesses are not worth their time.
MAX_LOOK_AHEAD = 2_000
# Only so many of the first runs are mixed: the strategy cannot take in any run before those ahead of it.
SHUFFLED_RUNS = 16


class Advance(NamedTuple):
    """One move of a search: it has taken in this run, under this cap."""

    run: RunRecord[Configuration]
    cap: float | None
    new_incumbent: Configuration | None


class Driver:
    """Stands between a strategy, which wants its runs in order, and workers, which finish them in any."""

    def __init__(self, strategy: Strategy, objective: Objective, asked: int = 0) -> None:
        self.strategy = strategy
        self.asked = asked  # runs that the strategy has taken in
        self.budget: float = math.inf  # runs to ask for
        self.runs = RunTable[Configuration]()
        self._objective = objective
        self._guesses = Guesses(objective)
        self._under_way: set[RunKey[Configuration]] = set()
        self._batch: deque[Request[Configuration]] = deque()
        self._begin_step()
        self._fill_batch()

    @property
    def done(self) -> bool:
        return self.asked >= self.budget or self.strategy.ending is not None

    def ask(self, count: int, *, speculate: bool, shuffle: bool = False) -> Batch:
        """Up to `count` runs to start: those that the strategy waits for, then those that it will probably need.

        With `shuffle`, the first are mixed, so that no configuration always meets an instance or a worker first.
        """
        affordable = int(min(len(self._batch), max(self.budget - self.asked, 0)))
        certain: Iterable[Request[Configuration]] = itertools.islice(self._batch, affordable)
        if shuffle:
            first = sorted(itertools.islice(certain, SHUFFLED_RUNS), key=lambda request: digest(repr(request.key)))
            certain = itertools.chain(first, certain)
        candidates = itertools.chain(certain, self._probable() if speculate else ())
        chosen: Batch = []
        while len(chosen) < count and (request := next(candidates, None)):
            if request.key not in self._under_way and not self.runs.find(*request):
                self._under_way.add(request.key)
                chosen.append(request)
        return chosen

    def tell(self, run: RunRecord[Configuration]) -> None:
        self._under_way.discard(run.key)
        if self.runs.add(run):
            self._guesses.learn(run)

    def advance(self) -> Iterator[Advance]:
        """Let the strategy go on as far as the known results take it."""
        while not self.done and (run := self.runs.find(*self._batch[0])):
            request = self._batch.popleft()
            before = self.strategy.incumbent
            self.strategy.record(request, self._objective.cost_within(run.outcome, request.cap))
            self.asked += 1
            self._fill_batch()
            after = self.strategy.incumbent
            yield Advance(run, request.cap, after if after != before else None)

    def replay(self, recorded: Advance) -> bool:
        """Make one recorded move again. False if the strategy does something else this time."""
        self.runs.outdate(recorded.run.key)
        self.tell(recorded.run)
        return next(self.advance(), None) == recorded

    def _fill_batch(self) -> None:
        """Also past the budget: planning may change the incumbent, and a resumed search must see the same."""
        while not self._batch and self.strategy.ending is None:
            if (batch := next(self._step, None)) is None:
                self._begin_step()
            self._batch.extend(batch or ())

    def _begin_step(self) -> None:
        self._fork = self.strategy.checkpoint()
        self._asked_before_step = self.asked
        self._step = self.strategy.step()

    def _probable(self) -> Iterator[Request[Configuration]]:
        """Play a copy of the strategy forward, guessing the costs that are not known."""
        twin = self._fork()
        asked = self._asked_before_step
        for _ in range(MAX_LOOK_AHEAD):
            if twin.ending is not None:
                return
            for request in itertools.chain.from_iterable(twin.step()):
                if asked >= min(self.budget, self.asked + MAX_LOOK_AHEAD):
                    return
                asked += 1
                if run := self.runs.find(*request):
                    twin.record(request, self._objective.cost_within(run.outcome, request.cap))
                else:
                    yield request
                    twin.record(request, self._guesses.guess(request))
