"""What runs on a Dask worker. Dask cannot stop a task, so each run is made in a supervised slot there too."""

import os
import queue
import tempfile
from contextlib import suppress
from typing import Any, NamedTuple

from distributed import get_worker
from distributed.worker import thread_state

from tuner.execution.bundle import MODULES, Setup, unpack
from tuner.execution.gpus import gpu_environments
from tuner.execution.slot import Slot, close_all
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

_IDLE_SECONDS = 60.0  # then a slot ends by itself, as its tuner may have died
# A cancelled run ends within this time, and looking costs nothing noticeable.
_CANCEL_POLL_SECONDS = 0.1


class NotSetUp(NamedTuple):
    """The answer of a worker that has not been sent the job's `Setup`."""

    address: str
    identity: str  # a worker that is started again has a new one


class _Job:
    """What one tuner has on one worker: its unpacked files, and a place for each run that fits there."""

    def __init__(self, setup: Setup, worker: Any) -> None:
        count = max(worker.state.nthreads // setup.cores_per_run, 1)
        gpus = gpu_environments(setup.gpus_per_run)[:count] if setup.gpus_per_run else [{}] * count
        self.scratch = tempfile.TemporaryDirectory(prefix="tune-", dir=worker.local_directory)
        self.home = unpack(setup.bundle, setup.home, self.scratch.name)
        self.idle: queue.LifoQueue[tuple[dict[str, str], Slot | None]] = queue.LifoQueue()
        for own in gpus:
            self.idle.put((setup.environment | own, None))


# By the job's id and the worker's: several workers may share a process.
_jobs: dict[tuple[str, str], _Job] = {}


def begin_job(job_id: str, setup: Setup, dask_worker: Any) -> None:
    _jobs[job_id, dask_worker.id] = _Job(setup, dask_worker)


def run(job_id: str, order: Order) -> Outcome | NotSetUp:
    worker = get_worker()
    if (job := _jobs.get((job_id, worker.id))) is None:
        return NotSetUp(worker.address, worker.id)
    while _is_wanted():
        try:
            environment, slot = job.idle.get(timeout=_CANCEL_POLL_SECONDS)
        except queue.Empty:
            continue
        try:
            if slot is None or not slot.is_alive():
                close_all([slot] if slot else [])
                slot = Slot(environment, _IDLE_SECONDS, [os.path.join(job.scratch.name, MODULES)])
            if outcome := _run_in(slot, job.home, order):
                return outcome
        finally:
            job.idle.put((environment, slot))
    return Outcome(Status.LOST, cause="it was cancelled")


def _run_in(slot: Slot, home: str, order: Order) -> Outcome | None:
    folder = os.path.normpath(os.path.join(home, order.folder))
    if home != order.home and folder.startswith(home):
        os.makedirs(folder, exist_ok=True)
    slot.send(order._replace(home=home))
    while _is_wanted():
        if slot.connection.poll(_CANCEL_POLL_SECONDS) and isinstance(outcome := slot.receive(), Outcome):
            return outcome
    close_all([slot])
    return None


def _is_wanted() -> bool:
    worker = get_worker()
    task = worker.state.tasks.get(thread_state.key)
    return task is not None and task.state != "cancelled" and worker.status.name not in ("closing", "closed")


def end_job(job_id: str, dask_worker: Any) -> None:
    if job := _jobs.pop((job_id, dask_worker.id), None):
        with suppress(queue.Empty):
            while True:
                _, slot = job.idle.get_nowait()
                close_all([slot] if slot else [])
        job.scratch.cleanup()
