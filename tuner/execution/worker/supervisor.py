"""The process behind a worker slot. It runs no user code, so it can always end a run, and it ends with the tuner."""

import json
import os
import signal
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NoReturn

from tuner.execution.worker import tree
from tuner.execution.worker.command import run_command
from tuner.execution.worker.function import RunnerProcess
from tuner.execution.worker.scratch import Scratch, use_for_temporary_files
from tuner.execution.worker.watch import Dismissed, Watch
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Call, CommandCall, FunctionCall, Limits, Order

# A check is no part of what is measured, so it has no limits. That it is timed only means that it needs no cost.
CHECK_LIMITS = Limits(cutoff=None, memory=None, cores=1, clock="wall-time")


class Supervisor:
    """Makes one run at a time: it starts a command, or passes the order to a runner."""

    def __init__(self, tuner: Connection) -> None:
        self._watch = Watch(tuner)
        self._runner: RunnerProcess | None = None
        self._scratch = Scratch()
        use_for_temporary_files(self._scratch.run)

    def run(self, order: Order) -> Outcome:
        if order.file is not None and not os.path.exists(order.file):
            cause = f"the instance file {order.file} is missing on {os.uname().nodename}; every worker needs it there"
            return Outcome(Status.ABORTED, cause=cause)
        try:
            os.chdir(os.path.join(order.home, order.folder))
        except OSError as error:
            return Outcome(Status.ABORTED, cause=f"cannot run in the folder {error.filename}: {error.strerror}")
        self._scratch.clear_run()
        outcome = self._make(order)
        if self._runner and self._runner.is_exhausted and self._runner.run_count > 1:
            self._scratch.clear_run()
            outcome = self._make(order)  # in a new process: earlier runs may have leaked what it lacked
        return self._checked(order, order.check, outcome) if order.check and outcome.status is Status.OK else outcome

    def _make(self, order: Order, *, is_check: bool = False) -> Outcome:
        if isinstance(order.call, CommandCall):
            self._stop_runner()
            return run_command(order, order.call, self._watch, self._scratch, is_check=is_check)
        if self._runner is None or not self._runner.is_ready():
            self._stop_runner()
            self._runner = RunnerProcess(self._watch, self._scratch)
        return self._runner.run(order)

    def _checked(self, order: Order, check: Call, outcome: Outcome) -> Outcome:
        if isinstance(check, FunctionCall):
            check = check._replace(checked=dict(outcome.measurements))
        elif isinstance(order.call, FunctionCall):
            self._scratch.answer.write_text(json.dumps(self._scratch.with_originals(outcome.measurements)))
        found = self._make(order._replace(call=check, limits=CHECK_LIMITS, cap=None, check=None), is_check=True)
        if found.status is Status.OK:
            return outcome
        status = found.status if found.status in (Status.ABORTED, Status.KILLED) else Status.WRONG
        return Outcome(status, {}, outcome.seconds, outcome.cap, f"the check failed: {found.cause}", found.output)

    def _stop_runner(self) -> None:
        if self._runner:
            self._runner.stop()
        self._runner = None

    def close(self) -> None:
        self._stop_runner()
        tree.kill_all()
        self._scratch.remove()


def _dismiss(*_: object) -> NoReturn:
    raise Dismissed


def main(idle_seconds: float | None) -> None:
    """Orders come on standard input, which is a socket, and outcomes go back on it."""
    tuner = Connection(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tree.adopt_orphans()
    tree.keep_niceness()
    supervisor = Supervisor(tuner)
    try:
        with suppress(Dismissed, EOFError, ConnectionError):
            signal.signal(signal.SIGTERM, _dismiss)
            while idle_seconds is None or tuner.poll(idle_seconds):
                tuner.send(supervisor.run(tuner.recv()))
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        supervisor.close()
