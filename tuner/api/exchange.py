"""The runs that a search has handed to its caller, and what comes back."""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from tuner.api.answers import Answers
from tuner.context.earlier_results import read_earlier_runs
from tuner.context.features import read_features
from tuner.context.ledger import Ledger
from tuner.context.observer import Observer
from tuner.inputs.errors import InputError
from tuner.inputs.pickling import pickled
from tuner.runs.run import Outcome, Request, RunKey, RunRecord
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import build
from tuner.search.driver import Advance, Driver
from tuner.search.methods import strategy_for
from tuner.search.problem import SearchProblem
from tuner.search.replay import replayed
from tuner.space.space import Configuration

OTHER_RELEASE = "this search was pickled by a release whose search works differently; use that release"
# Of the ids that a message lists.
MAX_IDS_SHOWN = 10


class Exchange:
    """With a `folder`, all of it is journalled there. Use it only inside `current`."""

    def __init__(self, loaded: Loaded, folder: Path | None, *, keeps_scenario: bool = False) -> None:
        self.loaded = loaded
        self.folder = folder
        self.open: dict[int, Request[Configuration]] = {}  # the runs that are owed, by id
        self.offer_count = 0
        self._keeps_scenario = keeps_scenario
        self._history = read_earlier_runs(loaded, folder, Observer().warning)
        line = read_features(loaded, Observer().warning)
        self._features = line.as_features() if line else None
        self._enqueued: list[tuple[int, Configuration]] = []
        self._advances: list[Advance] = []  # unless the journal has them
        self._answers: Answers | None = None
        self.ledger: Ledger | None = None
        if folder is None:
            self.driver = Driver(strategy_for(loaded.scenario.settings.search.method, self.problem), self.problem)
            self.driver.limit(loaded.scenario, ())

    @property
    def problem(self) -> SearchProblem:
        return replace(
            SearchProblem.of(self.loaded.scenario, self._history, self._features), enqueued=self._enqueued[:]
        )

    @property
    def answers(self) -> Answers:
        self._answers = self._answers or Answers(self.loaded.scenario, self.problem, self.driver.strategy)
        return self._answers

    @contextmanager
    def current(self) -> Iterator["Exchange"]:
        """It holds the folder, and knows all that other processes have written there."""
        if self.folder is None:
            yield self
            return
        ledger, self.ledger = self.ledger, None  # after any error, it is read afresh
        is_current = ledger is not None and ledger.reopen()
        if ledger is None or not is_current:
            ledger = Ledger(self.loaded, self.folder, keeps_scenario=self._keeps_scenario)
        try:
            self.ledger = ledger
            if not is_current:
                self._restore(ledger)
            yield self
        except BaseException:
            self.ledger = None
            raise
        finally:
            ledger.close()

    def _restore(self, ledger: Ledger) -> None:
        self._enqueued = ledger.recorded.enqueued
        self.driver = ledger.driver(self.problem)
        self.open = {number: self.driver.hand_out(request) for number, request in ledger.open_offers().items()}
        self.offer_count = ledger.recorded.state.offer_count
        self._advance()

    def _replay(self) -> None:
        scenario = self.loaded.scenario
        if (driver := replayed(scenario.settings.search.method, self.problem, self._advances)) is None:
            raise InputError(OTHER_RELEASE)
        self.driver = driver
        self._answers = None
        driver.limit(scenario, self._advances)

    def offer(self, count: int) -> list[int]:
        """The ids of up to `count` more runs."""
        by_hand = [] if self.driver.ending else self._waiting()[:count]
        requests = [self.driver.hand_out(Request(key)) for key in by_hand]
        requests += self.driver.ask(count - len(requests), speculate=self.loaded.scenario.settings.search.speculate)
        for request in requests:
            self.offer_count += 1
            self.open[self.offer_count] = request
            if self.ledger:
                self.ledger.record_offer(self.offer_count, request)
        return list(range(self.offer_count - len(requests) + 1, self.offer_count + 1))

    def _waiting(self) -> list[RunKey[Configuration]]:
        """The search will ask for these with its next round, on the default's first instance and seed."""
        runs = self.driver.strategy.runs
        keys = []
        for configuration in dict.fromkeys(one for _, one in self._enqueued):
            pair = next(iter(runs.pairs_of(configuration) or runs.pairs_of(self.loaded.scenario.space.default)))
            keys.append(RunKey(configuration, *pair))
        return list(filter(self.driver.is_new, keys))

    def enqueue(self, configuration: Configuration) -> None:
        planned = self.driver.planned if self.offer_count else 0  # a round that nobody has seen can be planned anew
        if self.ledger:
            self.ledger.record_enqueued(planned, configuration)
            self._restore(self.ledger)
            return
        self._enqueued.append((planned, configuration))
        worker_state = self.driver.worker_state
        self._replay()
        self.driver.worker_state = worker_state

    def request(self, number: int) -> Request[Configuration]:
        """The one that is owed under this id."""
        if number not in self.open:
            fault = "was told already" if 0 < number <= self.offer_count else "has not been asked for"
            owed = ", ".join(map(str, list(self.open)[:MAX_IDS_SHOWN])) + ", ..." * (len(self.open) > MAX_IDS_SHOWN)
            raise InputError(f"run {number} {fault}; " + (f"those still owed are {owed}" if owed else "none is owed"))
        return self.open[number]

    def tell(self, number: int, outcome: Outcome) -> None:
        key = self.open.pop(number).key
        position = self.ledger.record_run(key, outcome, number) if self.ledger else len(self.driver.runs) + 1
        self.driver.tell(RunRecord(position, key, outcome))
        self._advance()

    def _advance(self) -> None:
        self._answers = None
        if self.ledger is None:
            self._advances += self.driver.advance()
            return
        self.ledger.record_advances(self.driver.advance())
        if self.driver.ending and self.ledger.recorded.state.searches[0].ending != self.driver.ending:
            self.ledger.record_stop(self.driver.ending, self.answers.finalists)

    def copy_to(self, ledger: Ledger) -> None:
        """Of a search that has no journal, into a new one."""
        for planned, configuration in self._enqueued:
            ledger.record_enqueued(planned, configuration)
        ledger.driver(self.problem)
        for run in self.driver.runs:
            ledger.record_run(run.key, run.outcome, None)
        ledger.record_advances(self._advances)

    def __getstate__(self) -> dict[str, Any]:
        """A strategy is a running generator, which cannot be stored. So its moves are, as in a journal."""
        loaded = pickled((self.loaded.source, self.loaded.name))  # it may hold a lambda
        worker_state = None if self.folder else self.driver.worker_state
        return self.__dict__ | {"loaded": loaded, "driver": worker_state, "ledger": None, "_answers": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        source, name = pickle.loads(state["loaded"])
        self.loaded = Loaded(build(source.data), source, name)
        if self.folder is None:
            self._replay()
            self.driver.worker_state = state["driver"]
