"""The process behind a worker slot. It serves orders until the tuner leaves."""

import os
import signal
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NoReturn

from tuner.execution.worker import tree
from tuner.execution.worker.steward import Steward
from tuner.execution.worker.supervisor import Supervisor
from tuner.execution.worker.watch import Dismissed, Watch
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order


def main(idle_seconds: float | None) -> None:
    """Orders come on standard input, which is a socket, and outcomes go back on it."""
    tuner = Connection(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tree.adopt_orphans()
    tree.keep_niceness()
    watch = Watch(tuner)
    worker: Supervisor | Steward | None = None
    try:
        with suppress(Dismissed, EOFError, ConnectionError):
            signal.signal(signal.SIGTERM, _dismiss)
            while idle_seconds is None or tuner.poll(idle_seconds):
                order = tuner.recv()
                if worker is None or (order.steps and isinstance(worker, Supervisor)):
                    if worker:
                        worker.close()
                    worker = Steward(watch) if order.steps else Supervisor(watch)
                tuner.send(_why_not_here(order) or worker.run(order))
    finally:
        signal.signal(signal.SIGTERM, lambda *_: None)  # unlike ignoring it, this is not passed on to a tear-down
        if worker:
            worker.close()


def _why_not_here(order: Order) -> Outcome | None:
    """It changes to the run's folder."""
    if order.file is not None and not os.path.exists(order.file):
        cause = f"the instance file {order.file} is missing on {os.uname().nodename}; every worker needs it there"
        return Outcome(Status.ABORTED, cause=cause)
    try:
        os.chdir(os.path.join(order.home, order.folder))
    except OSError as error:
        return Outcome(Status.ABORTED, cause=f"cannot run in the folder {error.filename}: {error.strerror}")
    return None


def _dismiss(*_: object) -> NoReturn:
    raise Dismissed
