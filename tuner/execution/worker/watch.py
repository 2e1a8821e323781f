"""Waiting for a run: for its output, its end, its limits, or the end of the tuner."""

import os
import select
import signal
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection

from tuner.execution.worker import tree
from tuner.runs.run import COST, CPU_TIME, MEMORY, WALL_TIME, Outcome, Status
from tuner.targets.order import CommandCall, Order

# Of a failed run's output: enough for a traceback, and little enough to journal.
TAIL_BYTES = 4_000
# Of the output that goes to a run's folder: a long log, and little beside a model's files.
KEPT_BYTES = 2**20
# Reading a tree's memory takes a few milliseconds, so more often would slow the run.
_MEMORY_POLL_SECONDS = 0.05
# Where memory only goes into the table of runs, the wait between readings grows to this share of the run so far.
_IDLE_MEMORY_POLL_SHARE = 0.25
# CPU time moves in ticks of 10 ms, so looking much more often shows nothing.
_SHORTEST_POLL_SECONDS = 0.004
# A wrapper counts only its solver's time, so it is killed only well after its cutoff.
_WRAPPER_FACTOR = 3
_WRAPPER_GRACE_SECONDS = 5
_NEARLY = 0.9  # a program that is told its cap, and gives up by its own clock, may end a little before ours says so


class Dismissed(BaseException):
    """The tuner has ended, or wants this run no more."""


class Watch:
    """Waits for several things at once: output, the end of a child, and the tuner's leaving."""

    def __init__(self, tuner: Connection) -> None:
        self.tuner = tuner
        self._wakeup, written = os.pipe()
        os.set_blocking(written, False)
        signal.set_wakeup_fd(written, warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)

    def wait(self, sources: Sequence[int], timeout: float | None, *, heeds_tuner: bool = True) -> list[int]:
        """The sources that can be read. It also returns when a child ends."""
        ready = select.select([*[self.tuner.fileno()] * heeds_tuner, self._wakeup, *sources], [], [], timeout)[0]
        if self.tuner.fileno() in ready:
            raise Dismissed
        if self._wakeup in ready:
            os.read(self._wakeup, 4096)
        return [source for source in ready if source != self._wakeup]


class Tail:
    """The end of what a run prints."""

    def __init__(self) -> None:
        self.kept = bytearray()

    def read(self, source: int) -> bytes | None:
        """Empty at the end of the stream, and None if there is nothing for now."""
        try:
            chunk = os.read(source, 2**20)
        except BlockingIOError:
            return None
        self.kept += chunk
        del self.kept[:-KEPT_BYTES]
        return chunk

    def attach(self, outcome: Outcome) -> Outcome:
        if not outcome.failed:
            return outcome
        return outcome._replace(
            output=(self.kept[-TAIL_BYTES:].decode(errors="replace") + outcome.output)[-TAIL_BYTES:]
        )


class Meter:
    """Holds one run to its limits."""

    def __init__(self, order: Order, cpu_seconds: Callable[[], float]) -> None:
        self._order = order
        self._limits = order.limits
        self._cpu_seconds = cpu_seconds
        self._start = time.monotonic()
        self._by_cpu = order.limits.clock == "cpu-time"
        self._next_poll = 0.0
        self._next_memory_poll = _MEMORY_POLL_SECONDS
        self._peak_bytes = 0
        self._times_itself = isinstance(order.call, CommandCall) and order.call.times_itself
        self._wall_limit = order.limits.cutoff if self._by_cpu else order.time_limit
        if self._times_itself and self._wall_limit:
            self._wall_limit = _WRAPPER_FACTOR * self._wall_limit + _WRAPPER_GRACE_SECONDS
        self._plan_poll(0.0)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def _plan_poll(self, cpu: float) -> None:
        waits = [self._next_memory_poll - self.elapsed]
        if self._by_cpu and (limit := self._order.time_limit):
            waits.append(max((limit - cpu) / (os.cpu_count() or 1), _SHORTEST_POLL_SECONDS))
        self._next_poll = min(self.elapsed + min(waits), self._wall_limit or float("inf"))

    def saw_memory(self, used_bytes: int) -> None:
        self._peak_bytes = max(self._peak_bytes, used_bytes)

    def longest_wait(self) -> float:
        return max(self._next_poll - self.elapsed, 0.0)

    def breach(self) -> Outcome | None:
        """Why the run must be stopped now, if it must."""
        if (wall := self.elapsed) < self._next_poll:
            return None
        cpu = self._cpu_seconds() if self._by_cpu else 0.0
        seconds = cpu if self._by_cpu else wall
        if wall >= self._next_memory_poll:
            self.saw_memory(tree.memory_bytes())
            slack = 0.0 if self._limits.counts_memory else _IDLE_MEMORY_POLL_SHARE * wall
            self._next_memory_poll = wall + max(_MEMORY_POLL_SECONDS, slack)
        if self._limits.memory and self._peak_bytes > self._limits.memory:
            return self._out_of_memory(seconds)
        if self._by_cpu and cpu > (self._order.time_limit or float("inf")):
            return self._stopped(seconds, self._order.cap)
        if self._wall_limit and wall >= self._wall_limit:
            return self._stopped(seconds, None if self._by_cpu else self._order.cap)
        self._plan_poll(cpu)
        return None

    def finish(self, outcome: Outcome, wall: float, cpu: float) -> Outcome:
        """The outcome of a run that ended by itself, with its time, and judged against the limits."""
        limits = self._limits
        cap = self._order.cap
        reported = outcome.seconds
        seconds = reported or (cpu if self._by_cpu else wall)
        if limits.memory and self._peak_bytes > limits.memory:
            return self._out_of_memory(seconds)
        if outcome.status is Status.OK:
            resources = {CPU_TIME: cpu, WALL_TIME: wall, MEMORY: float(self._peak_bytes)}
            timed = {COST: seconds} if limits.clock else {}
            outcome = outcome._replace(measurements={**resources, **outcome.measurements, **timed})
        is_time = isinstance(call := self._order.call, CommandCall) and call.reading.cost.kind == "runtime"
        gave_up = outcome.status is Status.TIMEOUT or max(seconds, 0 if is_time else wall) >= _NEARLY * (cap or 0)
        if cap is not None and gave_up and outcome.status not in (Status.OK, Status.ABORTED, Status.WRONG):
            return self._stopped(seconds, cap)
        if outcome.status is Status.OK and is_time and reported >= (self._order.time_limit or float("inf")):
            return self._stopped(seconds, cap)
        if outcome.status is Status.OK and not self._times_itself and seconds > (limits.cutoff or float("inf")):
            return self._stopped(seconds, None)
        return outcome._replace(seconds=seconds, cap=cap)

    def _stopped(self, seconds: float, cap: float | None) -> Outcome:
        if cap is not None:
            return Outcome(Status.CAPPED, {}, seconds, cap)
        return Outcome(
            Status.TIMEOUT, {}, seconds, self._order.cap, f"it reached the cutoff of {self._limits.cutoff:g} s"
        )

    def _out_of_memory(self, seconds: float) -> Outcome:
        cause = f"it used more than {(self._limits.memory or 0) / 2**20:,.0f} MB"
        return Outcome(Status.MEMORY, {}, seconds, self._order.cap, cause)


def death(exit_code: int) -> Outcome:
    """Of a process that gave no result. KILL and TERM may have come from outside."""
    if exit_code >= 0:
        return Outcome(Status.CRASHED, cause=f"exit status {exit_code}")
    status = Status.KILLED if -exit_code in (signal.SIGKILL, signal.SIGTERM) else Status.CRASHED
    return Outcome(status, cause=f"ended by signal {-exit_code} ({signal.strsignal(-exit_code)})")
