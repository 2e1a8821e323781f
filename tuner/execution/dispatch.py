"""Sends runs to workers, and makes lost ones again, as well as crashes if the target has `retries`."""

import itertools
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from tuner.execution.executor import Executor
from tuner.runs.run import Outcome, Request, RunKey, Status
from tuner.targets.order import Order, Store
from tuner.targets.pasting import call_text
from tuner.targets.target import Arguments, Target

# After so many tries, the run itself is the likely cause. Workers are lost far more often than runs are killed.
MAX_TRIES = {Status.KILLED: 2, Status.LOST: 6}


@dataclass
class _UnderWay:
    """A run that a worker has been given."""

    key: RunKey[int]
    order: Order
    call_text: Callable[[Outcome], str]
    retries_left: int
    started: float = 0.0
    setbacks: Counter[Status] = field(default_factory=Counter)


class Dispatcher:
    """Hands out runs, and gives back only outcomes that are the configuration's own doing."""

    def __init__(self, executor: Executor, home: Path, notice: Callable[[str], None], store: Store) -> None:
        self.store = store
        self._executor = executor
        self._home = home
        self._notice = notice
        self._noticed: set[str] = set()
        self._under_way: dict[int, _UnderWay] = {}
        self._tickets = itertools.count()

    @property
    def busy(self) -> int:
        return len(self._under_way)

    def capacity(self) -> int:
        return self._executor.capacity()

    def free(self, *, may_wait: bool) -> int:
        return max(self.capacity() + may_wait * self._executor.queue_length() - self.busy, 0)

    def seconds_under_way(self) -> float:
        """Of the runs that were handed out first. The others wait in a queue."""
        now = time.monotonic()
        running = itertools.islice(self._under_way.values(), self.capacity() if self._under_way else 0)
        return sum(now - run.started for run in running)

    def start(self, request: Request[int], target: Target, arguments: Arguments) -> None:
        order = target.order(request, arguments, self._home, self.store)
        self._submit(_UnderWay(request.key, order, partial(self.call_text, request, target, arguments), target.retries))

    def call_text(self, request: Request[int], target: Target, arguments: Arguments, outcome: Outcome) -> str:
        """The run, ready to paste."""
        order = target.order(request, arguments, self._home, self.store)
        return call_text(target, order, arguments, outcome.circumstances.places)

    def _submit(self, run: _UnderWay) -> None:
        ticket = next(self._tickets)
        run.started = time.monotonic()
        self._under_way[ticket] = run
        self._executor.submit(ticket, run.order)

    def finished(self, seconds: float) -> Iterator[tuple[RunKey[int], Outcome, bool]]:
        """Each attempt, and whether it is the run's last. Waits for the first, for `seconds` at most."""
        for ticket, news in self._executor.wait(seconds):
            if isinstance(news, str):
                if news not in self._noticed:
                    self._noticed.add(news)
                    self._notice(news)
                continue
            run = self._under_way.pop(ticket)
            if news.status in MAX_TRIES:
                run.setbacks[news.status] += 1
                if run.setbacks[news.status] < MAX_TRIES[news.status]:
                    self._submit(run)
                    continue
                news = news._replace(status=Status.CRASHED)
            is_final = news.status is not Status.CRASHED or not run.retries_left
            if not is_final:
                run.retries_left -= 1
                self._submit(run)
            yield run.key, news._replace(call=run.call_text(news)) if news.failed else news, is_final

    def cancel(self) -> None:
        self._executor.cancel()
        self._under_way.clear()
