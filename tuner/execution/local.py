"""Workers on this machine."""

import os
import selectors
from dataclasses import dataclass
from random import Random

from tuner.execution.gpus import gpu_environments
from tuner.execution.ports import worker_environment
from tuner.execution.slot import Slot, close_all, require_posix, run_environment
from tuner.runs.run import Outcome
from tuner.targets.order import Order


@dataclass(eq=False)
class _Worker:
    """It keeps its number, its port and its GPUs when its slot is replaced."""

    environment: dict[str, str]
    slot: Slot | None = None


class LocalWorkers:
    """An `Executor`. A slot starts when it is first needed.

    A run goes to an idle worker at random, so that no configuration keeps to a faster or slower one. But if an idle
    one has its configuration set up, it goes there.
    """

    def __init__(self, count: int, cores_per_run: int, gpus_per_run: int) -> None:
        require_posix()
        self._count = count
        self._environment = {**os.environ, **run_environment(cores_per_run)}
        self._gpus = gpu_environments(gpus_per_run) if gpus_per_run else [{}]
        self._rng = Random(0)
        self._started: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._busy = selectors.DefaultSelector()

    def capacity(self) -> int:
        return self._count

    def queue_length(self) -> int:
        return 0

    def submit(self, ticket: int, order: Order) -> None:
        worker = self._idle_worker(order) if self._idle else self._new_worker()
        if worker.slot is None or worker.slot.connection.closed:
            worker.slot = Slot(worker.environment)
        self._busy.register(worker.slot.connection.fileno(), selectors.EVENT_READ, (ticket, worker))
        worker.slot.send(order)

    def _idle_worker(self, order: Order) -> _Worker:
        ready = [one for one in self._idle if order.steps and one.slot and one.slot.steps_key == order.steps.key]
        worker = self._rng.choice(ready or self._idle)
        self._idle.remove(worker)
        return worker

    def _new_worker(self) -> _Worker:
        """If more are asked for than there are GPUs, they share them evenly."""
        number = len(self._started)
        own = worker_environment(number) | self._gpus[number % len(self._gpus)]
        self._started.append(_Worker(self._environment | own))
        return self._started[-1]

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        news = []
        for key, _ in self._busy.select(seconds):
            ticket, worker = key.data
            news.append((ticket, message := worker.slot.receive()))
            if isinstance(message, Outcome):
                self._busy.unregister(key.fd)
                self._idle.append(worker)
        return news

    def cancel(self) -> None:
        keys = list(self._busy.get_map().values())
        for key in keys:
            self._busy.unregister(key.fd)
        workers = [key.data[1] for key in keys]
        close_all(worker.slot for worker in workers)
        self._idle += workers

    def close(self) -> None:
        close_all(worker.slot for worker in self._started if worker.slot)
        self._busy.close()
