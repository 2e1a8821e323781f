"""Workers of a Dask cluster. They may join, leave or die at any time."""

import queue
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tuner.execution.slot import run_environment
from tuner.inputs.errors import InputError, RunError
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

# Counting the workers is a call to the scheduler, so it is not done for every run.
_COUNTING_SECONDS = 0.5


def connect(address: str) -> Any:
    """Dask's own settings apply, such as its TLS files and its time-out."""
    try:
        from distributed import Client, Security
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--cluster needs Dask; run `pip install distributed`") from None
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
    """An `Executor`."""

    def __init__(
        self, client: Any, bundle: bytes, most: int | None, cores_per_run: int, notice: Callable[[str], None]
    ) -> None:
        from tuner.execution import remote  # it needs Dask, which is an extra

        self._client = client
        self._bundle = bundle
        self._most = most
        self._cores = cores_per_run
        self._notice = notice
        self._remote = remote
        self._job_id = uuid.uuid4().hex
        self._futures: dict[int, Any] = {}
        self._finished: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._threads = 0
        self._counted = -_COUNTING_SECONDS

    def capacity(self) -> int:
        """At least one, so that a cluster that grows on demand sees work."""
        if time.monotonic() - self._counted > _COUNTING_SECONDS:
            self._threads = sum(self._asking(self._client.nthreads).values())
            self._counted = time.monotonic()
            if not self._threads:
                self._notice("Waiting for workers to join the cluster.")
        count = max(self._threads // self._cores, 1)
        return min(count, self._most or count)

    def _asking(self, question: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        try:
            return question(*arguments, **keywords)
        except Exception as error:
            raise RunError(f"the Dask scheduler is gone ({error!r:.200}); start it again, then resume") from None

    def submit(self, ticket: int, order: Order) -> None:
        task = (self._remote.run, self._job_id, self._bundle, run_environment(self._cores), order)
        key = f"tune-{self._job_id}-{ticket}"
        self._futures[ticket] = self._asking(self._client.submit, *task, key=key)
        self._futures[ticket].add_done_callback(lambda _: self._finished.put(ticket))

    def wait(self, seconds: float) -> list[tuple[int, Outcome | str]]:
        tickets = []
        with suppress(queue.Empty):
            tickets.append(self._finished.get(timeout=seconds))
            while True:
                tickets.append(self._finished.get_nowait())
        return [(ticket, self._outcome(self._futures.pop(ticket))) for ticket in tickets if ticket in self._futures]

    def _outcome(self, future: Any) -> Outcome:
        try:
            outcome: Outcome = future.result(timeout=10)
        except ImportError as error:
            return Outcome(Status.ABORTED, cause=f"a worker lacks the tuner ({error}); install it there as here")
        except Exception as error:  # Dask gave up on it, or its result went down with the worker
            self._asking(self._client.nthreads)
            return Outcome(Status.LOST, cause=f"its worker was lost: {error!r:.200}")
        finally:
            future.release()
        return outcome

    def cancel(self) -> None:
        futures = list(self._futures.values())
        self._futures = {}
        with suppress(Exception):  # a scheduler that is gone has cancelled them
            self._client.cancel(futures)

    def close(self) -> None:
        self.cancel()
        with suppress(Exception):  # idle slots end by themselves in a minute
            self._client.run(self._remote.end_job, self._job_id, callback_timeout=1, on_error="ignore")
