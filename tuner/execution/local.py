"""Workers on this machine."""

import math
import os
import selectors
from contextlib import suppress
from pathlib import Path
from random import Random

from tuner.execution.slot import Slot, close_all, run_environment
from tuner.runs.run import Outcome
from tuner.targets.order import Order


def usable_cores() -> int:
    """Batch systems limit them by affinity, and containers by quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return cores


class LocalWorkers:
    """An `Executor`. A slot starts when it is first needed.

    A run goes to an idle slot at random, so that no configuration keeps to a faster or slower one.
    """

    def __init__(self, workers: int, cores_per_run: int) -> None:
        self._count = workers
        self._environment = run_environment(cores_per_run)
        self._rng = Random(0)
        self._idle: list[Slot] = []
        self._busy = selectors.DefaultSelector()

    def capacity(self) -> int:
        return self._count

    def submit(self, ticket: int, order: Order) -> None:
        slot = self._idle.pop(self._rng.randrange(len(self._idle))) if self._idle else Slot(self._environment)
        self._busy.register(slot.connection.fileno(), selectors.EVENT_READ, (ticket, slot))
        slot.send(order)

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        news = []
        for key, _ in self._busy.select(seconds):
            ticket, slot = key.data
            news.append((ticket, message := slot.receive()))
            if isinstance(message, Outcome):
                self._busy.unregister(key.fd)
                if not slot.connection.closed:
                    self._idle.append(slot)
        return news

    def cancel(self) -> None:
        keys = list(self._busy.get_map().values())
        for key in keys:
            self._busy.unregister(key.fd)
        close_all(key.data[1] for key in keys)

    def close(self) -> None:
        close_all([*self._idle, *(key.data[1] for key in self._busy.get_map().values())])
        self._busy.close()
