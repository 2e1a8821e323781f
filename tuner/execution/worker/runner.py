"""The process that calls Python targets. It lasts for many runs, so modules are imported once."""

import errno
import gc
import logging
import multiprocessing.util
import os
import pickle
import resource
import sys
import threading
import time
import traceback
import types
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from tuner.execution.worker import tree
from tuner.execution.worker.scratch import Scratch, use_for_temporary_files
from tuner.inputs.values import describe
from tuner.runs.run import Outcome, Status
from tuner.targets.current import running
from tuner.targets.importing import resolve
from tuner.targets.order import Call, FunctionCall, Order
from tuner.targets.reporting import Reports
from tuner.targets.returned import native, outcome_of

# Errors that an earlier run's leak can cause.
EXHAUSTION_ERRORS = (errno.ENOMEM, errno.EMFILE, errno.EAGAIN)
# In characters: an exception's message may hold a whole array.
MAX_CAUSE_LENGTH = 300


class Started(NamedTuple):
    """Importing and preparing are over, so the limits apply from now."""

    cpu_seconds: float


class Ended(NamedTuple):
    """A run is over, and has used this much."""

    outcome: Outcome
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_bytes: int = 0
    is_exhausted: bool = False  # it ran out of something that the process shares between runs
    has_threads: bool = False  # beside the main one


class _Notices(logging.Handler):
    """Warnings logged while a target gets ready, such as that it is compiling, go to the user."""

    def __init__(self, supervisor: Connection) -> None:
        super().__init__(logging.WARNING)
        self._supervisor = supervisor

    def emit(self, record: logging.LogRecord) -> None:
        self._supervisor.send(record.getMessage())


class Runner:
    """Serves the supervisor's orders, one after the other."""

    def __init__(self, supervisor: Connection, scratch: Scratch) -> None:
        self._supervisor = supervisor
        self._scratch = scratch
        self._notices = _Notices(supervisor)
        self._functions: dict[str | bytes, Any] = {}
        self._prepared: set[tuple[str | bytes, int]] = set()
        use_for_temporary_files(scratch.root)
        multiprocessing.util.get_temp_dir()  # it is chosen once, so it must not lie in one run's folder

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
        use_for_temporary_files(self._scratch.root)  # what importing and preparing make must outlast this run
        try:
            function = self._load(call)
            arguments = pickle.loads(call.arguments)
        except BaseException as error:
            return Ended(raised(error)._replace(status=Status.ABORTED))
        try:
            with running(order.places, Reports(None)):
                self._prepare(function, call, order.key.instance, arguments)
        except BaseException as error:
            return Ended(raised(error), is_exhausted=_is_exhaustion(error))
        use_for_temporary_files(self._scratch.run)
        return self._call(function, arguments, call, order)

    def _call(self, function: Any, arguments: tuple[Any, ...], call: FunctionCall, order: Order) -> Ended:
        if call.checked is not None:
            arguments = *arguments, self._scratch.with_originals(call.checked)
        tree.forget_peak()
        self._supervisor.send(Started(_cpu_seconds()))
        wall_start = time.monotonic()
        cpu_start = _cpu_seconds()
        reports = Reports(order.bounds)
        result = failure = None
        is_exhausted = False
        try:
            with running(order.places, reports):
                result = function(*arguments)
        except BaseException as error:
            failure = raised(error)
            is_exhausted = _is_exhaustion(error)
        wall_seconds = time.monotonic() - wall_start
        cpu_seconds = _cpu_seconds() - cpu_start
        peak_bytes = tree.peak_bytes_so_far("self") or tree.peak_bytes(resource.getrusage(resource.RUSAGE_SELF))
        if failure:
            outcome = failure
        elif call.checked is None:
            outcome = outcome_of(result, call.wanted, reports.last_cost)
            if order.check:
                self._keep_for(order.check, result if isinstance(result, Mapping) else {})
        else:
            outcome = _judged(result)
        outcome = reports.applied_to(outcome)
        return Ended(outcome, wall_seconds, cpu_seconds, peak_bytes, is_exhausted, threading.active_count() > 1)

    def _keep_for(self, check: Call, returned: Mapping[Any, Any]) -> None:
        """The supervisor reads those for a command, and imports no module of the user's. So they are plain data."""
        self._scratch.keep_originals(returned if isinstance(check, FunctionCall) else describe(native(returned)))

    def _load(self, call: FunctionCall) -> Any:
        if call.function not in self._functions:
            self._functions[call.function] = function_of(call)
        return self._functions[call.function]

    def _prepare(self, function: Any, call: FunctionCall, instance_id: int, arguments: tuple[Any, ...]) -> None:
        configuration, instance, *_ = arguments
        if (call.function, instance_id) not in self._prepared:
            self._call_hook(function, "prepare", instance)
            self._prepared.add((call.function, instance_id))
        self._call_hook(function, "prepare_configuration", configuration)

    def _call_hook(self, function: Any, name: str, argument: Any) -> None:
        if callable(hook := getattr(function, name, None)):
            logging.root.addHandler(self._notices)
            try:
                hook(argument)
            finally:
                logging.root.removeHandler(self._notices)


def function_of(call: FunctionCall) -> Any:
    if isinstance(call.function, str):
        return resolve(call.function)
    function = pickle.loads(call.function)
    _stand_in_for_script(call.script)
    return function


def _stand_in_for_script(script: str | None) -> None:
    """A script's functions arrive by value. A process pool sends them on by name, so `__main__` must have them."""
    main = sys.modules["__main__"]
    for found in gc.get_objects():
        if type(found) in (types.FunctionType, type) and getattr(found, "__module__", None) == "__main__":
            setattr(main, found.__qualname__, found)
    if script and os.path.isfile(script):
        main.__file__ = script  # a pool that spawns its processes imports this


def _judged(result: Any) -> Outcome:
    """A check passes if it returns something true, or only asserts. Text says what is wrong."""
    if isinstance(result, str):
        return Outcome(Status.WRONG, cause=result[:MAX_CAUSE_LENGTH]) if result else Outcome(Status.OK)
    with suppress(Exception):
        if result is None or result:
            return Outcome(Status.OK)
    return Outcome(Status.WRONG, cause=f"it returned {result!r:.80}")


def _cpu_seconds() -> float:
    return time.process_time() + tree.ended_cpu_seconds()


def _is_exhaustion(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno in EXHAUSTION_ERRORS)


def raised(error: BaseException) -> Outcome:
    frames = error.__traceback__ and error.__traceback__.tb_next  # without our own
    cause = traceback.format_exception_only(error)[-1].strip()[:MAX_CAUSE_LENGTH]
    status = Status.MEMORY if isinstance(error, MemoryError) else Status.CRASHED
    return Outcome(status, cause=cause, output="".join(traceback.format_exception(type(error), error, frames)))
