"""`python -m benchmarks.width`: a wide search on more workers than the machine could hold.

The workers are simulated in real time. All else is the real tuner, with its model and its journal.
"""

import heapq
import pickle
import tempfile
import time
from pathlib import Path
from unittest import mock

import tuner
from benchmarks import targets
from benchmarks.measuring import heading, row
from tuner.journal.reading import read_state
from tuner.runs.run import Outcome
from tuner.targets.order import FunctionCall, Order

# Workers, runs, and the width.
JOBS = [(32, 2_000, 32), (32, 2_000, 128), (256, 20_000, 1024)]


class SimulatedWorkers:
    """An `Executor` whose runs end when their time is up, and take no processor."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._under_way: list[tuple[float, int, Outcome]] = []  # a heap, by when they end

    def capacity(self) -> int:
        return self._count

    def queue_length(self) -> int:
        return 0

    def submit(self, ticket: int, order: Order) -> None:
        assert isinstance(order.call, FunctionCall)
        configuration, instance, *_ = pickle.loads(order.call.arguments)
        seconds = targets.duration(configuration, order.key.seed)
        outcome = Outcome.of_cost(targets.instant(configuration, instance, order.key.seed))
        heapq.heappush(self._under_way, (time.monotonic() + seconds, ticket, outcome._replace(seconds=seconds)))

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        if self._under_way:
            time.sleep(min(max(self._under_way[0][0] - time.monotonic(), 0), seconds))
        finished: list[tuple[int, Outcome | str]] = []
        while self._under_way and self._under_way[0][0] <= time.monotonic():
            finished.append(heapq.heappop(self._under_way)[1:])
        return finished

    def cancel(self) -> None:
        self._under_way.clear()

    def close(self) -> None:
        """There is nothing to end."""


def main() -> None:
    heading("workers", "runs", "width", "speed-up")
    for workers, runs, width in JOBS:
        simulated = mock.patch("tuner.api.job.LocalWorkers", return_value=SimulatedWorkers(workers))
        with simulated, tempfile.TemporaryDirectory() as folder:
            scenario = targets.scenario("instant", "guided", runs)
            tuner.tune(scenario, out=folder, overrides={"search.width": width}, test=False)
            search = read_state(Path(folder)).searches[0]
        row(workers, runs, width, search.target_seconds / search.elapsed)


if __name__ == "__main__":
    main()
