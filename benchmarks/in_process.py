"""Whole jobs on made-up targets, with no worker processes and no report. Tests and benchmarks share this."""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from unittest import mock

from tuner.runs.run import CLOCKS, COST, Outcome, Status
from tuner.targets.current import running
from tuner.targets.importing import modules_from, resolve
from tuner.targets.order import FunctionCall, Order
from tuner.targets.reporting import Reports
from tuner.targets.returned import outcome_of


class InProcess:
    """An `Executor` for Python targets. The latest order finishes first, so results come out of order.

    No clock is read. A timed target returns its pretended seconds as its cost, and any may raise `TimeoutError`.
    """

    def __init__(self, count: int, *_: int) -> None:
        self._count = count
        self._orders: dict[int, Order] = {}
        self._function = cache(_loaded)

    def capacity(self) -> int:
        return self._count

    def queue_length(self) -> int:
        return 0

    def submit(self, ticket: int, order: Order) -> None:
        self._orders[ticket] = order

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        return [(ticket, self._outcome(self._orders.pop(ticket))) for ticket in reversed(list(self._orders))]

    def cancel(self) -> None:
        self._orders.clear()

    close = cancel

    def _outcome(self, order: Order) -> Outcome:
        call = order.call
        assert isinstance(call, FunctionCall) and order.check is None
        reports = Reports(order.bounds)
        result = None
        try:
            with running({}, reports):
                result = self._function(call.function, order.home)(*pickle.loads(call.arguments))
        except TimeoutError:
            return Outcome(Status.TIMEOUT, seconds=order.limits.cutoff or 0.0, cause="it passed the cutoff")
        except Exception as error:
            return Outcome(Status.CRASHED, cause=f"{type(error).__name__}: {error}")
        outcome = reports.applied_to(outcome_of(result, call.wanted, reports.last_cost))
        if not order.limits.clock or outcome.failed:
            return outcome
        seconds = float(outcome.measurements[COST])
        if order.time_limit and seconds > order.time_limit:
            return Outcome(Status.CAPPED if order.cap else Status.TIMEOUT, seconds=order.time_limit, cap=order.cap)
        measurements = {**outcome.measurements, **dict.fromkeys(CLOCKS, seconds)}
        return outcome._replace(measurements=measurements, seconds=seconds, cap=order.cap)


def _loaded(function: str | bytes, home: str) -> Any:
    with modules_from(Path(home)):
        return resolve(function) if isinstance(function, str) else pickle.loads(function)


@contextmanager
def quick_jobs() -> Iterator[None]:
    with mock.patch("tuner.api.job.LocalWorkers", InProcess), mock.patch("tuner.api.functions.write_outputs"):
        yield
