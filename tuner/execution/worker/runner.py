"""The process that calls Python targets. It lasts for many runs, so modules are imported once."""

import logging
import os
import pickle
import resource
import sys
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from tuner.execution.worker import tree
from tuner.runs.run import Outcome, Status
from tuner.targets.importing import resolve
from tuner.targets.order import FunctionCall, Order


class Started(NamedTuple):
    """Importing and preparing are over, so the limits apply from now."""

    cpu_seconds: float


class Ended(NamedTuple):
    """A run is over, and has used this much."""

    outcome: Outcome
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_bytes: int = 0


class _Notices(logging.Handler):
    """Warnings logged while a target gets ready, such as that it is compiling, go to the user."""

    def __init__(self, supervisor: Connection) -> None:
        super().__init__(logging.WARNING)
        self._supervisor = supervisor

    def emit(self, record: logging.LogRecord) -> None:
        self._supervisor.send(record.getMessage())


class Runner:
    """Serves the supervisor's orders, one after the other."""

    def __init__(self, supervisor: Connection) -> None:
        self._supervisor = supervisor
        self._notices = _Notices(supervisor)
        self._functions: dict[str | bytes, Any] = {}
        self._prepared: set[tuple[str | bytes, int]] = set()

    def serve(self) -> None:
        while True:
            ended = self._run(self._supervisor.recv())
            for stream in (sys.stdout, sys.stderr):
                with suppress(Exception):
                    stream.flush()
            self._supervisor.send(ended)

    def _run(self, order: Order) -> Ended:
        call = order.call
        assert isinstance(call, FunctionCall)
        os.chdir(os.path.join(order.home, order.folder))
        if order.home not in sys.path[:1]:
            sys.path.insert(0, order.home)
        try:
            function = self._load(call)
            arguments = pickle.loads(call.arguments)
        except BaseException as error:
            return Ended(_raised(error)._replace(status=Status.ABORTED))
        try:
            self._prepare(function, call, order.key.instance, arguments[1])
        except BaseException as error:
            return Ended(_raised(error))
        self._supervisor.send(Started(_cpu_seconds()))
        wall = time.monotonic()
        cpu = _cpu_seconds()
        result = None
        outcome = None
        try:
            result = function(*arguments)
        except BaseException as error:
            outcome = _raised(error)
        wall = time.monotonic() - wall
        cpu = _cpu_seconds() - cpu
        outcome = outcome or (Outcome(Status.OK) if order.limits.clock else _returned(result))
        return Ended(outcome, wall, cpu, tree.peak_bytes(resource.getrusage(resource.RUSAGE_SELF)))

    def _load(self, call: FunctionCall) -> Any:
        if call.function not in self._functions:
            reference = call.function
            self._functions[reference] = resolve(reference) if isinstance(reference, str) else pickle.loads(reference)
        return self._functions[call.function]

    def _prepare(self, function: Any, call: FunctionCall, instance_id: int, instance: Any) -> None:
        if callable(getattr(function, "prepare", None)) and (call.function, instance_id) not in self._prepared:
            logging.root.addHandler(self._notices)
            try:
                function.prepare(instance)
            finally:
                logging.root.removeHandler(self._notices)
            self._prepared.add((call.function, instance_id))


def _cpu_seconds() -> float:
    return time.process_time() + tree.ended_cpu_seconds()


def _raised(error: BaseException) -> Outcome:
    frames = error.__traceback__ and error.__traceback__.tb_next  # without our own
    cause = traceback.format_exception_only(error)[-1].strip()[:300]
    status = Status.MEMORY if isinstance(error, MemoryError) else Status.CRASHED
    return Outcome(status, cause=cause, output="".join(traceback.format_exception(type(error), error, frames)))


def _returned(result: Any) -> Outcome:
    if not isinstance(result, str | bytes | bool):
        with suppress(Exception):
            return Outcome.of_cost(float(result.item() if hasattr(result, "item") else result))
    return Outcome(Status.UNREADABLE, cause=f"it returned {type(result).__name__}, and the cost must be one number")
