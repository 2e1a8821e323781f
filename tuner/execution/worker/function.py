"""One run of a Python target, in a runner process that can be killed."""

import faulthandler
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from tuner.execution.worker import tree
from tuner.execution.worker.runner import Ended, Runner, Started
from tuner.execution.worker.watch import Meter, Tail, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets.order import Order


class RunnerProcess:
    """The supervisor's end of a `Runner`: it passes on orders, and holds each run to its limits."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._alive = True
        self._reusable = True
        self._connection, theirs = Pipe()
        self._output, written = os.pipe()
        self._pid = os.fork()
        if self._pid == 0:
            self._become_runner(theirs, written)
        theirs.close()
        self._keeps_output_open = written
        os.set_blocking(self._output, False)

    def _become_runner(self, supervisor: Connection, output: int) -> NoReturn:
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
            Runner(supervisor).serve()
        finally:
            os._exit(1)

    def stop(self) -> None:
        if self._alive:
            self._alive = False
            tree.kill_all(self._pid)
            self._connection.close()
            os.close(self._output)
            os.close(self._keeps_output_open)

    def run(self, order: Order) -> Outcome:
        tail = Tail()
        outcome = self._follow(order, tail)
        for _ in range(100):  # something that it left running may print for ever
            if not tail.read(self._output):
                break
        if not self._reusable:
            self.stop()
        return tail.attach(outcome)

    def _follow(self, order: Order, tail: Tail) -> Outcome:
        by_cpu = order.limits.clock == "cpu-time"
        meter = None
        self._reusable = False
        others = tree.cpu_seconds(leaving_out=self._pid) if by_cpu else 0.0
        with suppress(OSError):
            self._connection.send(order)
        sources = [self._connection.fileno(), self._output]
        while True:
            ready = self._watch.wait(sources, meter.patience() if meter else None)
            if self._output in ready:
                tail.read(self._output)
            message = self._receive(sources) if self._connection.fileno() in ready else None
            if isinstance(message, Started):
                meter = Meter(order, lambda before=others + message.cpu_seconds: tree.cpu_seconds() - before)  # type: ignore[misc]
            elif isinstance(message, Ended):
                cpu = message.cpu_seconds + (tree.cpu_seconds(leaving_out=self._pid) - others if by_cpu else 0.0)
                outcome = message.outcome
                outcome = meter.finish(outcome, message.wall_seconds, cpu, message.peak_bytes) if meter else outcome
                self._reusable = outcome.status is not Status.MEMORY  # its peak would count against later runs
                return outcome
            elif message is not None:
                self._watch.tuner.send(message)
            elif (ended := os.waitpid(self._pid, os.WNOHANG))[0]:
                outcome = death(os.waitstatus_to_exitcode(ended[1]))
                return outcome._replace(seconds=meter.elapsed, cap=order.cap) if meter else outcome
            elif meter and (breach := meter.breach()):
                return breach

    def _receive(self, sources: list[int]) -> Started | Ended | str | None:
        try:
            return self._connection.recv()  # type: ignore[no-any-return]
        except (EOFError, OSError):
            sources.remove(self._connection.fileno())
            return None

    def is_ready(self) -> bool:
        """False if it was stopped, or has died between runs."""
        return self._alive and os.waitpid(self._pid, os.WNOHANG)[0] == 0
