"""A place for one run at a time: a supervisor process, and the socket to it."""

import importlib.util
import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from multiprocessing.connection import Pipe

import psutil

from tuner.inputs.errors import RunError
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

_THREAD_COUNTS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA")
# A supervisor ends within milliseconds of its socket. After this long it is killed.
_CLOSING_SECONDS = 1.0
# One with steps also finishes a set-up, and ends what that left. This is allowed beside its tear-down.
_CLOSING_STEPS_SECONDS = 15.0


def run_environment(cores: int) -> dict[str, str]:
    """Variables on which costs can depend: the tuner's own, or else what suits a run with this many cores."""
    threads = [*(f"{library}_NUM_THREADS" for library in _THREAD_COUNTS), "VECLIB_MAXIMUM_THREADS"]
    usual = {**dict.fromkeys(threads, str(cores)), "PYTHONHASHSEED": "0"}
    allocator = {name: value for name, value in os.environ.items() if name.startswith("MALLOC_")}
    return {name: os.environ.get(name, value) for name, value in usual.items()} | allocator


def require_posix() -> None:
    if importlib.util.find_spec("resource") is None:
        raise RunError(
            "targets cannot be run on this system yet; use Linux, macOS or WSL, or make the runs yourself with "
            "`tuner.Search`"
        )


def interpreter(module: str, *arguments: object, more_path: Iterable[str] = ()) -> list[str]:
    """The command that calls this module's `main` in a new Python, which finds the same modules as this one."""
    path = [os.path.abspath(entry) for entry in (*sys.path, *more_path)]
    program = f"import sys; sys.path[:] = {path!r}\nfrom {module} import main; main(*{arguments!r})"
    return [sys.executable, "-P", "-c", program]


class Slot:
    """The tuner's end of one supervisor."""

    def __init__(
        self, environment: Mapping[str, str], idle_seconds: float | None = None, more_path: Iterable[str] = ()
    ) -> None:
        """It gets this `environment` and no other."""
        self._closing_seconds = _CLOSING_SECONDS
        self.steps_key: str | None = None  # of the configuration that it may have set up
        try:
            self.connection, theirs = Pipe()
            with theirs:
                self._process = subprocess.Popen(
                    interpreter("tuner.execution.worker.main", idle_seconds, more_path=more_path),
                    stdin=theirs.fileno(),
                    stdout=subprocess.DEVNULL,
                    env=environment,
                    start_new_session=True,  # so that Ctrl-C reaches the tuner alone, which then ends the runs
                )
        except OSError as error:
            raise RunError(f"cannot start a worker: {error.strerror}; use fewer with --workers") from None

    @property
    def pid(self) -> int:
        return self._process.pid

    def is_alive(self) -> bool:
        return not self.connection.closed and self._process.poll() is None

    def send(self, order: Order) -> None:
        self.steps_key = order.steps and order.steps.key
        if order.steps:
            self._closing_seconds = order.steps.cutoff + _CLOSING_STEPS_SECONDS
        with suppress(OSError):  # `receive` then reports the loss
            self.connection.send(order)

    def receive(self) -> Outcome | str:
        try:
            return self.connection.recv()  # type: ignore[no-any-return]
        except (EOFError, OSError):
            close_all([self])
            return Outcome(Status.LOST, cause=f"its worker ended with status {self._process.returncode}")

    def await_end(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(self._closing_seconds)
        if self._process.returncode != 0:
            _kill_session(self._process.pid)
            self._process.wait()


def _kill_session(session: int) -> None:
    """What a supervisor leaves if it is killed itself."""
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == session:
                os.kill(pid, signal.SIGKILL)


def close_all(slots: Iterable[Slot]) -> None:
    """A supervisor ends its run and itself when its socket closes."""
    open_slots = [slot for slot in slots if not slot.connection.closed]
    for slot in open_slots:
        slot.connection.close()
    for slot in open_slots:
        slot.await_end()
