"""One run of a command."""

import os
import subprocess
from collections.abc import Callable
from contextlib import ExitStack

from tuner.execution.worker import tree
from tuner.execution.worker.launching import launch
from tuner.execution.worker.scratch import Scratch
from tuner.execution.worker.watch import Meter, Tail, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets import variables
from tuner.targets.order import PARAMETERS_FILE, SCRATCH, CommandCall, FunctionCall, Order
from tuner.targets.replies import Reply

STANDARD_OUTPUT = 0  # its number among a reply's streams


def run_command(order: Order, call: CommandCall, watch: Watch, scratch: Scratch, *, is_check: bool = False) -> Outcome:
    """If a check command follows, the standard output is kept for it. A check reads that as its standard input."""
    if call.parameters_json is not None:
        scratch.parameters.write_text(call.parameters_json + "\n")
    reply = Reply(call.reading)
    outcome = _run(order, call, reply, watch, scratch, is_check=is_check)
    if isinstance(order.check, FunctionCall):
        scratch.keep_originals(reply.originals)
    cause, output = (variables.hidden(text, call.variables) for text in (outcome.cause, outcome.output))
    return outcome._replace(cause=cause, output=output)


def _run(order: Order, call: CommandCall, reply: Reply, watch: Watch, scratch: Scratch, *, is_check: bool) -> Outcome:
    words = [
        word.replace(PARAMETERS_FILE, str(scratch.parameters)).replace(SCRATCH, str(scratch.run))
        for word in variables.expanded(call.words, call.variables)
    ]
    with ExitStack() as stack:
        given = stack.enter_context(open(scratch.answer if is_check else os.devnull, "rb"))
        answer = stack.enter_context(scratch.answer.open("wb")) if isinstance(order.check, CommandCall) else None

        def feed(stream: int, chunk: bytes) -> None:
            reply.feed(stream, chunk)
            if answer and stream == STANDARD_OUTPUT:
                answer.write(chunk)

        cpu_before = tree.ended_cpu_seconds()
        meter = Meter(order, lambda: tree.cpu_seconds() - cpu_before)
        try:
            process, pid = launched = launch(words, given, order.limits)
        except (OSError, ValueError) as error:
            status = Status.ABORTED if is_check else Status.CRASHED
            return Outcome(status, cause=f"cannot start {words[0]}: {_advice(error, words[0])}")
        stack.enter_context(process)
        stack.callback(tree.kill_all, process.pid)

        output = _Output(process, feed)
        while not (ended := os.wait4(pid, os.WNOHANG))[0]:
            meter.saw_memory(tree.peak_bytes_so_far(pid))
            if breach := meter.breach():
                return output.tail.attach(breach)
            for source in watch.wait(list(output.streams), meter.longest_wait()):
                output.take(source)
        wall_seconds = meter.elapsed
        _, wait_status, usage = ended
        process.returncode = code = os.waitstatus_to_exitcode(wait_status)
        tree.kill_all(process.pid)  # what it left running would hold the pipes open
        output.drain()
        outcome = death(code) if code < 0 else reply.outcome(code, timed=order.limits.clock is not None)
        cpu_seconds = tree.ended_cpu_seconds() - cpu_before
        is_own_peak = not launched.inherits_peak or tree.peak_bytes(usage) > tree.peak_bytes_so_far("self")
        meter.saw_memory(tree.peak_bytes(usage) * is_own_peak)
        return output.tail.attach(meter.finish(outcome, wall_seconds, cpu_seconds))


class _Output:
    """A process's two output pipes, read without blocking."""

    def __init__(self, process: subprocess.Popen[bytes], feed: Callable[[int, bytes], None]) -> None:
        self.tail = Tail()
        self.streams = {pipe.fileno(): index for index, pipe in enumerate((process.stdout, process.stderr)) if pipe}
        self._feed = feed
        for source in self.streams:
            os.set_blocking(source, False)

    def take(self, source: int) -> bool:
        """Whether there was anything."""
        chunk = self.tail.read(source)
        if chunk:
            self._feed(self.streams[source], chunk)
        elif chunk is not None:
            del self.streams[source]
        return bool(chunk)

    def drain(self) -> None:
        for source in list(self.streams):
            while self.take(source):
                pass


def _advice(error: Exception, program: str) -> str:
    if isinstance(error, PermissionError):
        return "it is not executable; run `chmod +x` on it"
    if isinstance(error, FileNotFoundError) and os.path.exists(program):
        if "/" in program:
            return "its interpreter is missing; check its #! line and line endings"
        return "put ./ before it"
    return str(getattr(error, "strerror", error))
