"""What runs on a Dask worker. Dask cannot stop a task, so each run is made in a supervised slot there too."""

import os
import queue
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

import dask
import platformdirs
from distributed import WorkerPlugin, get_worker
from filelock import FileLock, Timeout

from tuner.execution.bundle import MODULES, Setup, unpack
from tuner.execution.gpus import gpu_environments
from tuner.execution.ports import worker_environment
from tuner.execution.run_files import with_files
from tuner.execution.slot import Slot, close_all
from tuner.inputs.values import canonical, digest
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order, Store

_IDLE_SECONDS = 60.0  # then a slot ends by itself, as its tuner may have died
# A cancelled run ends within this time, and looking costs nothing noticeable.
_CANCEL_POLL_SECONDS = 0.1


class NotSetUp(NamedTuple):
    """The answer of a worker that has not been sent the job's `Setup`, or found no free GPU."""

    address: str
    identity: str  # a worker that is started again has a new one


class _Job(WorkerPlugin):  # type: ignore[misc]
    """What one tuner has on one worker: its unpacked files, and a place for each run that fits there."""

    def __init__(self, name: str, setup: Setup, worker: Any, threads: int, first_number: int) -> None:
        self.cancelled: set[str] = set()  # the keys of tasks that were given up while they ran
        self.is_over = False
        self.place_count = 0
        self._name = name
        self._first_number = first_number
        self._setup = setup
        self._most_places = max(threads // setup.cores_per_run, 1)
        self._claims = ExitStack()
        self.scratch = tempfile.TemporaryDirectory(prefix="tune-", dir=worker.local_directory)
        self.home = unpack(setup.bundle, setup.home, self.scratch.name)
        self.idle: queue.LifoQueue[tuple[dict[str, str], Slot | None]] = queue.LifoQueue()

    def find_places(self) -> None:
        """A machine's workers share its GPUs. Each is held by a lock, which ends with its worker."""
        gpus_per_run = self._setup.gpus_per_run
        for own in gpu_environments(gpus_per_run) if gpus_per_run else [{}] * self._most_places:
            if self.place_count < self._most_places and (not own or self._claim(own)):
                shared = _without_dasks_settings({**os.environ, **self._setup.environment})
                self.idle.put((shared | own | worker_environment(self._first_number + self.place_count), None))
                self.place_count += 1

    def _claim(self, gpus: dict[str, str]) -> bool:
        """Each of SLURM's jobs numbers its own GPUs from 0."""
        name = digest(canonical([self._name, os.environ.get("SLURM_JOB_ID"), gpus]))
        try:
            lock = FileLock(Path(tempfile.gettempdir(), f"tune-{name}.lock"), thread_local=False)
            self._claims.enter_context(lock.acquire(blocking=False))
        except Timeout:
            return False
        return True

    def transition(self, key: str, start: str, finish: str, **details: Any) -> None:
        if (start, finish) == ("executing", "released"):
            self.cancelled.add(key)
        elif finish == "executing":
            self.cancelled.discard(key)

    def teardown(self, worker: Any) -> None:
        """Dask calls this when the job ends, or the worker does."""
        self.is_over = True
        with suppress(queue.Empty):
            while True:
                _, slot = self.idle.get_nowait()
                close_all([slot] if slot else [])
        self._claims.close()
        self.scratch.cleanup()

    def is_wanted(self) -> bool:
        """Of the task that asks."""
        return not self.is_over and get_worker().get_current_task() not in self.cancelled


# By the job's id and the worker's: several workers may share a process.
_jobs: dict[tuple[str, str], _Job] = {}


async def begin_job(job_id: str, setup: Setup, threads: int, first_number: int, dask_worker: Any) -> int:
    """Returns how many runs this worker can make at once. With none, it may be asked again later."""
    if (job := _jobs.get((job_id, dask_worker.id))) is None:
        job = _jobs[job_id, dask_worker.id] = _Job(job_id, setup, dask_worker, threads, first_number)
        await dask_worker.plugin_add(job, name=job_id)
    job.find_places()
    return job.place_count


def _without_dasks_settings(environment: dict[str, str]) -> dict[str, str]:
    """A nanny makes the allocator give memory back at once, which can slow a run tenfold."""
    settings = dask.config.get("distributed.nanny.pre-spawn-environ")
    dasks = {(name, str(value)) for name, value in settings.items() if name.startswith("MALLOC_")}
    return dict(item for item in environment.items() if item not in dasks)


def run(job_id: str, order: Order) -> Outcome | NotSetUp:
    worker = get_worker()
    if (job := _jobs.get((job_id, worker.id))) is None or not job.place_count:
        return NotSetUp(worker.address, worker.id)
    while job.is_wanted():
        try:
            environment, slot = job.idle.get(timeout=_CANCEL_POLL_SECONDS)
        except queue.Empty:
            continue
        try:
            if slot is None or not slot.is_alive():
                close_all([slot] if slot else [])
                slot = Slot(environment, _IDLE_SECONDS, [os.path.join(job.scratch.name, MODULES)])
            if outcome := _run_in(slot, job, order):
                return outcome
        finally:
            job.idle.put((environment, slot))
    return Outcome(Status.LOST, cause="it was cancelled")


def _run_in(slot: Slot, job: _Job, order: Order) -> Outcome | None:
    home = job.home
    folder = os.path.normpath(os.path.join(home, order.folder))
    if home != order.home and folder.startswith(home):
        os.makedirs(folder, exist_ok=True)
    assert order.store
    order = order._replace(home=home, store=order.store._replace(folder=_store_on_this_machine(order.store)))
    slot.send(order)
    while job.is_wanted():
        if slot.connection.poll(_CANCEL_POLL_SECONDS) and isinstance(outcome := slot.receive(), Outcome):
            return with_files(order, outcome)
    close_all([slot])
    return None


def _store_on_this_machine(store: Store) -> str:
    """Its workers share it, and it lasts, so a job that resumes finds its builds."""
    return str(platformdirs.user_cache_path("ils-tuner") / "jobs" / digest(store.folder + os.uname().nodename))


async def end_job(job_id: str, dask_worker: Any) -> None:
    if _jobs.pop((job_id, dask_worker.id), None):
        await dask_worker.plugin_remove(job_id)
