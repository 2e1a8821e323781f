"""Workers of a Dask cluster. They may join, leave or die at any time."""

import itertools
import queue
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tuner.execution.bundle import Setup
from tuner.execution.run_files import unpack_files
from tuner.inputs.errors import InputError, RunError, writing
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

# Counting the workers is a call to the scheduler, so it is not done for every run.
_COUNTING_SECONDS = 0.5
# An adaptive cluster grows by the work that waits in its scheduler. This much is no burden to it.
_QUEUE_LENGTH = 500
# A finished task's result comes within milliseconds, unless its worker has just died.
_RESULT_SECONDS = 10
# Enough to send the largest bundle over a slow line. A worker that is leaving may never answer.
_SETUP_SECONDS = 60


def connect(address: str) -> Any:
    """Dask's own settings apply, such as its TLS files and its time-out."""
    try:
        from distributed import Client, Security
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--cluster needs Dask; run `pip install 'ils-tuner[cluster]'`") from None
    try:
        get_address_host_port(address, strict=False)
        is_secure = address.startswith(("tls://", "wss://"))
        security = Security()
        if security.require_encryption and not is_secure:
            raise ValueError("Dask's settings require encryption, so the address must begin with tls://")
        if is_secure and security.get_connection_args("client")["ssl_context"] is None:
            raise ValueError("Dask's settings name no TLS files")
        return Client(address, set_as_default=False)
    except (ValueError, TypeError, FileNotFoundError) as error:
        raise InputError(
            f"--cluster {address}: {error}; write it like tcp://host:8786, and check Dask's settings"
        ) from None
    except (OSError, RuntimeError) as error:
        raise RunError(
            f"cannot reach a Dask scheduler at {address}: {error}; start one with `dask scheduler`"
        ) from None


class ClusterWorkers:
    """An `Executor`. A worker is sent the job's files when its first task finds them missing."""

    def __init__(self, client: Any, setup: Setup, most: int | None, notice: Callable[[str], None]) -> None:
        from tuner.execution import remote  # it needs Dask, which is an extra

        self._client = client
        self._setup = setup
        self._most = most
        self._notice = notice
        self._remote = remote
        self._job_id = uuid.uuid4().hex
        self._task_numbers = itertools.count()
        self._futures: dict[int, tuple[Any, Order]] = {}
        self._finished: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._set_up: set[str] = set()  # the workers' identities
        self._first_numbers: dict[str, int] = {}  # by identity
        self._numbers_given = 0
        self._found_places: dict[str, int] = {}  # by the address of a worker that is set up
        self._places: dict[str, int] = {}  # of every worker
        self._counted = -_COUNTING_SECONDS

    def capacity(self) -> int:
        """At least one, so that a cluster that grows on demand sees work."""
        if time.monotonic() - self._counted > _COUNTING_SECONDS:
            threads = self._asking(self._client.nthreads)
            if self._found_places.keys() - threads.keys():  # one has left, and its GPUs may be free for the others
                self._found_places = {
                    one: count for one, count in self._found_places.items() if count and one in threads
                }
            fitting = {address: max(count // self._setup.cores_per_run, 1) for address, count in threads.items()}
            self._places = fitting | self._found_places
            self._counted = time.monotonic()
            if not self._places:
                self._notice("Waiting for workers to join the cluster.")
        count = max(sum(self._places.values()), 1)
        return min(count, self._most or count)

    def queue_length(self) -> int:
        return min(_QUEUE_LENGTH, self._most - self.capacity()) if self._most else _QUEUE_LENGTH

    def _asking(self, question: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        try:
            return question(*arguments, **keywords)
        except Exception as error:
            raise RunError(f"the Dask scheduler is gone ({error!r:.200}); start it again, then resume") from None

    def submit(self, ticket: int, order: Order) -> None:
        """Earlier tickets come first, since the search takes results in in order."""
        key = f"tune-{self._job_id}-{next(self._task_numbers)}"
        options: dict[str, Any] = {"key": key, "priority": -ticket}
        if 0 in self._places.values() and (able := [address for address, count in self._places.items() if count]):
            options |= {"workers": able, "allow_other_workers": True}
        future = self._asking(self._client.submit, self._remote.run, self._job_id, order, **options)
        self._futures[ticket] = future, order
        future.add_done_callback(lambda _: self._finished.put(ticket))

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        tickets = []
        with suppress(queue.Empty):
            tickets.append(self._finished.get(timeout=seconds))
            while True:
                tickets.append(self._finished.get_nowait())
        news: list[tuple[int, Outcome | str]] = []
        for ticket in filter(self._futures.__contains__, tickets):
            future, order = self._futures.pop(ticket)
            answer = self._answer(future)
            if outcome := answer if isinstance(answer, Outcome) else self._send_setup(*answer):
                with writing("a run's files"):
                    unpack_files(order, outcome)
                news.append((ticket, outcome))
            else:
                self.submit(ticket, order)
        return news

    def _send_setup(self, address: str, identity: str) -> Outcome | None:
        """An outcome that stops the job, if the worker is there and cannot be set up."""
        if identity in self._set_up or (threads := self._asking(self._client.nthreads).get(address)) is None:
            return None
        try:
            places = self._client.run(
                self._remote.begin_job,
                self._job_id,
                self._setup,
                threads,
                self._first_number(identity, threads),
                workers=[address],
                callback_timeout=_SETUP_SECONDS,
            )
        except Exception as error:
            if self._has_worker(address):
                return Outcome(Status.ABORTED, cause=f"the worker {address} cannot be set up: {error}")
            return None
        self._found_places |= places
        self._places |= places
        if places[address]:
            self._set_up.add(identity)
        return None

    def _first_number(self, identity: str, threads: int) -> int:
        """Of its places. Each of the job's has a number of its own."""
        if identity not in self._first_numbers:
            self._first_numbers[identity] = self._numbers_given
            self._numbers_given += threads
        return self._first_numbers[identity]

    def _has_worker(self, address: str) -> bool:
        return address in self._asking(self._client.nthreads)

    def _answer(self, future: Any) -> Any:
        try:
            return future.result(timeout=_RESULT_SECONDS)
        except ImportError as error:
            return Outcome(Status.ABORTED, cause=f"a worker lacks the tuner ({error}); install it there as here")
        except Exception as error:  # Dask gave up on it, or its result went down with the worker
            self._asking(self._client.nthreads)
            return Outcome(Status.LOST, cause=f"its worker was lost: {error!r:.200}")
        finally:
            future.release()

    def cancel(self) -> None:
        futures = [future for future, _ in self._futures.values()]
        self._futures = {}
        with suppress(Exception):  # a scheduler that is gone has cancelled them
            self._client.cancel(futures)

    def close(self) -> None:
        self.cancel()
        with suppress(Exception):  # idle slots end by themselves in a minute
            self._client.run(self._remote.end_job, self._job_id, callback_timeout=1, on_error="ignore")
