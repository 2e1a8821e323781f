"""One run of a command."""

import os
import subprocess
from collections.abc import Callable
from contextlib import ExitStack

from tuner.execution.worker import tree
from tuner.execution.worker.filling import variables_of, words_of
from tuner.execution.worker.launching import launch
from tuner.execution.worker.scratch import Scratch
from tuner.execution.worker.watch import Meter, Tail, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets.order import CommandCall, FunctionCall, Order
from tuner.targets.replies import Reply
from tuner.targets.reporting import PrintedReports, Reports

STANDARD_OUTPUT = 0  # its number among a reply's streams


def run_command(
    order: Order, call: CommandCall, watch: Watch, scratch: Scratch, tail: Tail, *, is_check: bool = False
) -> Outcome:
    """If a check command follows, the standard output is kept for it. A check reads that as its standard input."""
    if call.parameters_json is not None:
        scratch.parameters.write_text(call.parameters_json + "\n")
    reply = Reply(call.reading)
    reports = Reports(order.bounds)
    outcome = _run(order, call, reply, reports, watch, scratch, tail, is_check=is_check)
    if isinstance(order.check, FunctionCall):
        scratch.keep_originals(reply.originals)
    return tail.attach(reports.applied_to(outcome))


def _run(
    order: Order,
    call: CommandCall,
    reply: Reply,
    reports: Reports,
    watch: Watch,
    scratch: Scratch,
    tail: Tail,
    *,
    is_check: bool,
) -> Outcome:
    words = words_of(call, order.places)
    printed = PrintedReports(call.reading.progress, reports) if call.reading.progress else None
    unbuffered = {"PYTHONUNBUFFERED": "1"} if printed else {}  # or a script's reports would come only at its end
    environment = unbuffered | variables_of(order.environment, order.places)
    with ExitStack() as stack:
        given = stack.enter_context(open(scratch.answer if is_check else os.devnull, "rb"))
        answer = stack.enter_context(scratch.answer.open("wb")) if isinstance(order.check, CommandCall) else None

        def feed(stream: int, chunk: bytes) -> None:
            reply.feed(stream, chunk)
            if printed:
                printed.feed(stream, chunk)
            if answer and stream == STANDARD_OUTPUT:
                answer.write(chunk)

        cpu_before = tree.ended_cpu_seconds()
        meter = Meter(order, lambda: tree.cpu_seconds() - cpu_before)
        try:
            process, pid = launched = launch(words, given, order.limits, environment)
        except (OSError, ValueError) as error:
            status = Status.ABORTED if is_check else Status.CRASHED
            return Outcome(status, cause=f"cannot start {words[0]}: {why_not_started(error, words[0])}")
        stack.enter_context(process)
        stack.callback(tree.kill_all, process.pid)

        output = _Output(process, feed, tail)
        while not (ended := os.wait4(pid, os.WNOHANG))[0]:
            meter.saw_memory(tree.peak_bytes_so_far(pid))
            if breach := meter.breach():
                return breach
            if reports.must_stop:
                return Outcome(Status.CAPPED, seconds=meter.elapsed)
            for source in watch.wait(list(output.streams), meter.longest_wait()):
                output.take(source)
        wall_seconds = meter.elapsed
        _, wait_status, usage = ended
        process.returncode = code = os.waitstatus_to_exitcode(wait_status)
        tree.kill_all(process.pid)  # what it left running would hold the pipes open
        output.drain()
        if printed:
            printed.finish()
        outcome = death(code) if code < 0 else reply.outcome(code, timed=order.limits.clock is not None)
        if call.reading.cost.kind == "progress" and outcome.status is Status.OK:
            outcome = _with_last_report(outcome, reports, call.reading.progress)
        cpu_seconds = tree.ended_cpu_seconds() - cpu_before
        is_own_peak = not launched.inherits_peak or tree.peak_bytes(usage) > tree.peak_bytes_so_far("self")
        meter.saw_memory(tree.peak_bytes(usage) * is_own_peak)
        return meter.finish(outcome, wall_seconds, cpu_seconds)


def _with_last_report(outcome: Outcome, reports: Reports, pattern: str | None) -> Outcome:
    if reports.last_cost is None:
        return Outcome(Status.UNREADABLE, cause=f"no line of the output matches `{pattern}`")
    reported = Outcome.of_cost(reports.last_cost)
    return (
        reported
        if reported.failed
        else outcome._replace(measurements={**outcome.measurements, **reported.measurements})
    )


class _Output:
    """A process's two output pipes, read without blocking."""

    def __init__(self, process: subprocess.Popen[bytes], feed: Callable[[int, bytes], None], tail: Tail) -> None:
        self._tail = tail
        self.streams = {pipe.fileno(): index for index, pipe in enumerate((process.stdout, process.stderr)) if pipe}
        self._feed = feed
        for source in self.streams:
            os.set_blocking(source, False)

    def take(self, source: int) -> bool:
        """Whether there was anything."""
        chunk = self._tail.read(source)
        if chunk:
            self._feed(self.streams[source], chunk)
        elif chunk is not None:
            del self.streams[source]
        return bool(chunk)

    def drain(self) -> None:
        for source in list(self.streams):
            while self.take(source):
                pass


def why_not_started(error: Exception, program: str) -> str:
    if isinstance(error, PermissionError):
        return "it is not executable; run `chmod +x` on it"
    if isinstance(error, FileNotFoundError) and os.path.exists(program):
        if "/" in program:
            return "its interpreter is missing; check its #! line and line endings"
        return "put ./ before it"
    return str(getattr(error, "strerror", error))
