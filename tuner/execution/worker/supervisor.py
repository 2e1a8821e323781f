"""The process behind a worker slot. It runs no user code, so it can always end a run, and it ends with the tuner."""

import os
import signal
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NoReturn

from tuner.execution.worker import tree
from tuner.execution.worker.command import run_command
from tuner.execution.worker.function import RunnerProcess
from tuner.execution.worker.watch import Dismissed, Watch
from tuner.runs.run import Outcome, Status
from tuner.targets.order import CommandCall, Order


class Supervisor:
    """Makes one run at a time: it starts a command, or passes the order to a runner."""

    def __init__(self, tuner: Connection) -> None:
        self._watch = Watch(tuner)
        self._runner: RunnerProcess | None = None

    def run(self, order: Order) -> Outcome:
        if order.file is not None and not os.path.exists(order.file):
            cause = f"the instance file {order.file} is missing on {os.uname().nodename}; every worker needs it there"
            return Outcome(Status.ABORTED, cause=cause)
        try:
            os.chdir(os.path.join(order.home, order.folder))
        except OSError as error:
            return Outcome(Status.ABORTED, cause=f"cannot run in the folder {error.filename}: {error.strerror}")
        if isinstance(order.call, CommandCall):
            self.stop_runner()
            return run_command(order, order.call, self._watch)
        if self._runner is None or not self._runner.is_ready():
            self.stop_runner()
            self._runner = RunnerProcess(self._watch)
        return self._runner.run(order)

    def stop_runner(self) -> None:
        if self._runner:
            self._runner.stop()
        self._runner = None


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
        supervisor.stop_runner()
        tree.kill_all()
