"""One run of a Python target, in a runner process that can be killed."""

import faulthandler
import os
import signal
import sys
import time
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from tuner.execution.worker import tree
from tuner.execution.worker.runner import Ended, Runner, Started
from tuner.execution.worker.scratch import Scratch
from tuner.execution.worker.watch import Meter, Tail, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order

# After a run, its last output is read in at most this many pieces: something that it left may print for ever.
MAX_LAST_READS = 100
# What a timed run leaves running is watched for this long: three ticks of the CPU clock.
LEFTOVER_WATCH_SECONDS = 0.03


class RunnerProcess:
    """The supervisor's end of a `Runner`: it passes on orders, and holds each run to its limits."""

    def __init__(self, watch: Watch, scratch: Scratch, variables: dict[str, str]) -> None:
        """The `variables` are set before anything is imported, since libraries read theirs only once."""
        self.variables = variables
        self.run_count = 0
        self.is_exhausted = False  # its last run ran out of memory, or of something else that runs can leak
        self._watch = watch
        self._alive = True
        self._reusable = True
        self._connection, theirs = Pipe()
        self._output, written = os.pipe()
        self._pid = os.fork()
        if self._pid == 0:
            self._become_runner(theirs, written, scratch)
        theirs.close()
        self._keeps_output_open = written
        os.set_blocking(self._output, False)

    def _become_runner(self, supervisor: Connection, output: int, scratch: Scratch) -> NoReturn:
        try:
            tree.end_with_parent()
            os.setpgid(0, 0)
            self._watch.tuner.close()
            self._connection.close()
            signal.set_wakeup_fd(-1)
            for number in (signal.SIGCHLD, signal.SIGTERM):
                signal.signal(number, signal.SIG_DFL)
            os.dup2(output, 1)
            os.dup2(output, 2)
            sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
            faulthandler.enable()
            os.environ.update(self.variables)
            Runner(supervisor, scratch).serve()
        finally:
            os._exit(1)

    def is_ready(self) -> bool:
        """False if it was stopped, or has died between runs."""
        return self._alive and os.waitpid(self._pid, os.WNOHANG)[0] == 0

    def stop(self) -> None:
        if self._alive:
            self._alive = False
            tree.kill_all(self._pid)
            self._connection.close()
            os.close(self._output)
            os.close(self._keeps_output_open)

    def run(self, order: Order, tail: Tail) -> Outcome:
        self.run_count += 1
        self._reusable = False
        outcome = self._follow(order, tail)
        self.is_exhausted = self.is_exhausted or outcome.status is Status.MEMORY
        for _ in range(MAX_LAST_READS):
            if not tail.read(self._output):
                break
        if self.is_exhausted or not self._reusable:
            self.stop()
        return tail.attach(outcome)

    def _follow(self, order: Order, tail: Tail) -> Outcome:
        others_before = 0.0
        meter = None  # until the run has started
        with suppress(OSError):
            self._connection.send(order)
        sources = [self._connection.fileno(), self._output]
        while True:
            ready = self._watch.wait(sources, meter.longest_wait() if meter else None)
            if self._output in ready:
                tail.read(self._output)
            message = self._receive(sources) if self._connection.fileno() in ready else None
            if isinstance(message, Started):
                others_before = self._others_cpu_seconds()
                meter = Meter(order, partial(_cpu_seconds_since, others_before + message.cpu_seconds))
            elif isinstance(message, Ended):
                others = self._others_cpu_seconds() - others_before
                self.is_exhausted = message.is_exhausted
                self._reusable = not order.limits.needs_own_process and not (
                    order.limits.clock and self._has_busy_leftovers(message)
                )
                if meter is None:
                    return message.outcome
                meter.saw_memory(message.peak_bytes + tree.memory_bytes(leaving_out=self._pid))
                return meter.finish(message.outcome, message.wall_seconds, message.cpu_seconds + others)
            elif message is not None:
                self._watch.tuner.send(message)
            elif (ended := os.waitpid(self._pid, os.WNOHANG))[0]:
                outcome = death(os.waitstatus_to_exitcode(ended[1]))
                return outcome._replace(seconds=meter.elapsed, cap=order.cap) if meter else outcome
            elif meter and (breach := meter.breach()):
                return breach

    def _others_cpu_seconds(self) -> float:
        """Of the target's servers and pools, as far as the runner has not waited for them."""
        return tree.cpu_seconds(leaving_out=self._pid)

    def _has_busy_leftovers(self, ended: Ended) -> bool:
        """Threads or processes that still work would be timed with the next run. An idle pool may stay."""
        if not ended.has_threads and len(tree.descendants()) < 2:
            return False
        before = tree.cpu_seconds()
        time.sleep(LEFTOVER_WATCH_SECONDS)
        return tree.cpu_seconds() > before

    def _receive(self, sources: list[int]) -> Started | Ended | str | None:
        try:
            return self._connection.recv()  # type: ignore[no-any-return]
        except (EOFError, OSError):
            sources.remove(self._connection.fileno())
            return None


def _cpu_seconds_since(start: float) -> float:
    return tree.cpu_seconds() - start
