"""What runs on a Dask worker. Dask cannot stop a task, so each run is made in a supervised slot there too."""

import os
import tempfile
import threading

from distributed import get_worker
from distributed.worker import thread_state

from tuner.execution.bundle import MODULES, unpack
from tuner.execution.slot import Slot, close_all
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

_IDLE_SECONDS = 60.0  # then a slot ends by itself, as its tuner may have died
_CANCEL_POLL_SECONDS = 0.1


class _Job:
    """What one tuner has on this worker: its unpacked files, and its idle slots."""

    def __init__(self, bundle: bytes, home: str) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="tune-", dir=get_worker().local_directory)
        self.home = unpack(bundle, home, self.scratch.name)
        self.idle: list[Slot] = []


_jobs: dict[str, _Job] = {}
_lock = threading.Lock()


def run(job_id: str, bundle: bytes, environment: dict[str, str], order: Order) -> Outcome:
    """`environment` is the tuner's, and replaces what Dask's nanny has set, so that costs are as on one machine."""
    with _lock:
        job = _jobs[job_id] = _jobs.get(job_id) or _Job(bundle, order.home)
        slot = job.idle.pop() if job.idle else None
    if slot is None or not slot.is_alive():
        close_all([slot] if slot else [])
        slot = Slot(environment, _IDLE_SECONDS, [os.path.join(job.scratch.name, MODULES)])
    if job.home != order.home and (folder := os.path.normpath(os.path.join(job.home, order.folder))).startswith(
        job.home
    ):
        os.makedirs(folder, exist_ok=True)
    slot.send(order._replace(home=job.home))
    while _is_wanted():
        if slot.connection.poll(_CANCEL_POLL_SECONDS) and isinstance(outcome := slot.receive(), Outcome):
            job.idle.append(slot)
            return outcome
    close_all([slot])
    return Outcome(Status.LOST, cause="it was cancelled")


def _is_wanted() -> bool:
    worker = get_worker()
    task = worker.state.tasks.get(thread_state.key)
    return task is not None and task.state != "cancelled" and worker.status.name not in ("closing", "closed")


def end_job(job_id: str) -> None:
    if job := _jobs.pop(job_id, None):
        close_all(job.idle)
        job.scratch.cleanup()
