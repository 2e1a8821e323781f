"""Ask and tell. Results may come in any order, but the strategy sees each only when it asks for it."""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from tuner.inputs.values import digest
from tuner.runs.fidelity import price
from tuner.runs.run import Request, RunKey, RunRecord
from tuner.runs.table import RunTable
from tuner.scenario.scenario import Scenario
from tuner.search.problem import SearchProblem
from tuner.search.speculation import Guesses
from tuner.search.stopping import Stopping
from tuner.search.strategy import Batch, Strategy
from tuner.space.space import Configuration

# Guessed runs and idle steps. Further ahead, guesses are not worth their time.
MAX_LOOK_AHEAD = 2_000
# Runs are mixed in groups of at most this size: the strategy cannot take in any run before those ahead of it.
SHUFFLED_RUNS = 16
# Short runs count as fractions, whose sum may miss a whole budget by this much.
ROUNDING = 1e-6

Planning = Callable[[], Batch | None]


class Advance(NamedTuple):
    """One move of a search: it has taken in this run, under this cap."""

    run: RunRecord[Configuration]
    cap: float | None
    new_incumbent: Configuration | None


class WorkerState(NamedTuple):
    """A driver's state towards the workers."""

    runs: RunTable[Configuration]
    under_way: set[RunKey[Configuration]]
    guesses: Guesses


class _Wanted(NamedTuple):
    """A run that the strategy has asked for."""

    position: int  # how many it asked for before
    spent: float  # of the budget, with this run
    request: Request[Configuration]


class Driver:
    """Stands between a strategy, which wants its runs in order, and workers, which finish them in any."""

    def __init__(self, strategy: Strategy, problem: SearchProblem, asked: int = 0, spent: float = 0.0) -> None:
        self.strategy = strategy
        self.asked = asked  # runs that the strategy has taken in
        self.spent = spent  # the same, in full runs
        self._promised = spent  # with those that are owed, each at the most that it may cost
        self._refunds = 0.0  # of that, for runs that were stopped early
        self._problem = problem
        self._budget: float = math.inf  # runs to ask for
        self._stopping = Stopping(problem, strategy.runs, None, None)
        self.runs = RunTable[Configuration]()
        # Carries out planning that begins while runs are owed. Meanwhile it may `tell`, and `ask` without speculating.
        self.plan_beside_runs: Callable[[Planning], Batch | None] = _at_once
        self._goal = problem.goal
        self._width = problem.width or math.inf
        self._guesses = Guesses(problem.goal.lead)
        self._under_way: set[RunKey[Configuration]] = set()
        self._owed: deque[Request[Configuration]] = deque()
        self._unsent: deque[_Wanted] = deque()  # those of them that may still have to be started
        self._begin_step()
        self._plan_ahead()

    def limit(self, scenario: Scenario, earlier: Iterable[Advance]) -> None:
        """End where the scenario's budget says, counting the moves made so far. Until now there was no end."""
        budget = scenario.settings.budget
        self._budget = scenario.run_budget
        self._stopping = Stopping(self._problem, self.strategy.runs, budget.stop_at, budget.patience)
        for advance in earlier:
            self._stopping.take_next(advance.new_incumbent)

    @property
    def worker_state(self) -> WorkerState:
        """What a replay cannot bring back, since it depends on when runs were asked for and told."""
        return WorkerState(self.runs, self._under_way, self._guesses)

    @worker_state.setter
    def worker_state(self, worker_state: WorkerState) -> None:
        self.runs, self._under_way, self._guesses = worker_state

    @property
    def ending(self) -> str | None:
        """Why the search is over, if it is."""
        if ending := self.strategy.ending or self._stopping.ending:
            return ending
        return None if self._affords(self.spent + self._price(self._owed[0])) else "the budget of runs is used up"

    @property
    def planned(self) -> int:
        """How many runs the strategy has asked for."""
        return self.asked + len(self._owed)

    def _price(self, request: Request[Configuration]) -> float:
        return price(request.key, self._problem.fidelity)

    def _affords(self, spent: float) -> bool:
        return spent <= self._budget + ROUNDING

    def ask(self, count: int, *, speculate: bool, shuffle: bool = False) -> Batch:
        """Up to `count` runs to start: those that the strategy waits for, then those that it will probably need.

        With `shuffle`, the first are mixed, so that no configuration always meets an instance or a worker first.
        """
        count = 0 if self.ending else int(min(count, self._width - len(self._under_way)))
        candidates = itertools.chain(self._certain(shuffle), self._probable() if speculate else ())
        chosen: Batch = []
        while len(chosen) < count and (request := next(candidates, None)):
            if request.key not in self._under_way and not self.runs.find(request.key, request.cap):
                self._under_way.add(request.key)
                chosen.append(request)
        return chosen

    def hand_out(self, request: Request[Configuration]) -> Request[Configuration]:
        """A run that `ask` did not give here is under way. Returns it as the strategy wants it, if it does."""
        self._under_way.add(request.key)
        return next((owed for owed in self._owed if owed[:2] == request[:2]), request)

    def is_new(self, key: RunKey[Configuration]) -> bool:
        """Whether this run is neither made nor under way."""
        return key not in self._under_way and not self.runs.find(key)

    def tell(self, run: RunRecord[Configuration]) -> None:
        self._under_way.discard(run.key)
        if self.runs.add(run):
            self._guesses.learn(run)

    def advance(self) -> Iterator[Advance]:
        """Let the strategy go on as far as the known results take it."""
        while not self.ending and (run := self.runs.find(*self._owed[0][:2])):
            request = self._owed.popleft()
            before = self.strategy.incumbent
            self.strategy.record(self._goal.observe(request.key, run.outcome, request.cap))
            self.asked += 1
            paid = price(run.key, self._problem.fidelity, run.outcome.status, run.outcome.curve)
            self.spent += paid
            self._refunds += self._price(request) - paid
            self._plan_ahead()
            after = self.strategy.incumbent
            new_incumbent = after if after != before else None
            self._stopping.take_next(new_incumbent)
            yield Advance(run, request.cap, new_incumbent)

    def replay(self, recorded: Advance) -> bool:
        """Make one recorded move again. False if the strategy does something else this time."""
        self.runs.outdate(recorded.run.key)
        self.tell(recorded.run)
        return next(self.advance(), None) == recorded

    def _plan_ahead(self) -> None:
        """Also past the budget: planning may change the incumbent, and a resumed search must see the same."""
        while self._unsent and self._unsent[0].position < self.asked:
            self._unsent.popleft()
        while len(self._owed) <= self.strategy.overlap and self.strategy.ending is None:
            batch = self.plan_beside_runs(self._next_batch) if self._owed else self._next_batch()
            if batch is None:
                self._begin_step()
            for request in batch or ():
                self._promised += self._price(request)
                self._unsent.append(_Wanted(self.planned, self._promised, request))
                self._owed.append(request)

    def _next_batch(self) -> Batch | None:
        return next(self._step, None)

    def _begin_step(self) -> None:
        self._fork = self.strategy.checkpoint()
        self._asked_before_step = self.asked
        self._step = self.strategy.step()

    def _certain(self, shuffle: bool) -> Iterator[Request[Configuration]]:
        while self._unsent and self._affords(self._unsent[0].spent - self._refunds):
            first = itertools.islice(self._unsent, SHUFFLED_RUNS if shuffle else 1)
            group = [wanted for wanted in first if wanted.position // SHUFFLED_RUNS == self._group()]
            affordable = [wanted for wanted in group if self._affords(wanted.spent - self._refunds)]
            chosen = min(affordable, key=_in_mixed_order) if shuffle else affordable[0]
            self._unsent.remove(chosen)
            yield chosen.request
        if not self.ending:
            yield self._owed[0]  # it was under way with a lower cap, and was stopped by that

    def _group(self) -> int:
        return self._unsent[0].position // SHUFFLED_RUNS

    def _probable(self) -> Iterator[Request[Configuration]]:
        """Play a copy of the strategy forward, guessing the costs that are not known."""
        if self._fork is None:
            return
        twin = self._fork()
        asked = self._asked_before_step
        for _ in range(MAX_LOOK_AHEAD):
            if twin.ending is not None:
                return
            for request in itertools.chain.from_iterable(twin.step()):
                if asked >= min(self._budget, self.asked + MAX_LOOK_AHEAD):
                    return
                asked += 1
                if run := self.runs.find(request.key, request.cap):
                    twin.record(self._goal.observe(request.key, run.outcome, request.cap))
                else:
                    yield request
                    twin.record(self._guesses.guess(request))


def _at_once(planning: Planning) -> Batch | None:
    return planning()


def _in_mixed_order(wanted: _Wanted) -> str:
    return digest(repr(wanted.request.key))
