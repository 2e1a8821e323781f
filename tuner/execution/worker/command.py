"""One run of a command."""

import os
import subprocess
import tempfile
from contextlib import ExitStack

from tuner.execution.worker import tree
from tuner.execution.worker.watch import Meter, Tail, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets.order import PARAMETERS_FILE, CommandCall, Order
from tuner.targets.replies import Reply


def run_command(order: Order, call: CommandCall, watch: Watch) -> Outcome:
    with ExitStack() as stack:
        words = call.words
        if call.parameters_json is not None:
            file = stack.enter_context(tempfile.NamedTemporaryFile("w", suffix=".json", prefix="tune-"))
            print(call.parameters_json, file=file, flush=True)
            words = [word.replace(PARAMETERS_FILE, file.name) for word in words]
        before = tree.ended_cpu_seconds()
        meter = Meter(order, lambda: tree.cpu_seconds() - before)
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0
            )
        except (OSError, ValueError) as error:
            return Outcome(Status.CRASHED, cause=f"cannot start {words[0]}: {_advice(error, words[0])}")
        stack.enter_context(process)
        stack.callback(tree.kill_all, process.pid)
        return _follow(process, Reply(call.reading), meter, watch, before, timed=order.limits.clock is not None)


def _advice(error: Exception, program: str) -> str:
    if isinstance(error, PermissionError):
        return "it is not executable; run `chmod +x` on it"
    if isinstance(error, FileNotFoundError) and os.path.exists(program):
        return (
            "its interpreter is missing; check its #! line and line endings" if "/" in program else "put ./ before it"
        )
    return str(getattr(error, "strerror", error))


def _follow(
    process: subprocess.Popen[bytes], reply: Reply, meter: Meter, watch: Watch, cpu_before: float, *, timed: bool
) -> Outcome:
    tail = Tail()
    streams = {pipe.fileno(): index for index, pipe in enumerate((process.stdout, process.stderr)) if pipe}
    for source in streams:
        os.set_blocking(source, False)

    def take(source: int) -> bytes | None:
        if chunk := tail.read(source):
            reply.feed(streams[source], chunk)
        elif chunk is not None:
            del streams[source]
        return chunk

    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if breach := meter.breach():
            return tail.attach(breach)
        for source in watch.wait(list(streams), meter.patience()):
            take(source)
    wall = meter.elapsed
    process.returncode = os.waitstatus_to_exitcode(ended[1])
    tree.kill_all(process.pid)  # what it left running would hold the pipes open
    for source in list(streams):
        while take(source):
            pass
    outcome = death(process.returncode) if process.returncode < 0 else reply.outcome(process.returncode, timed=timed)
    return tail.attach(meter.finish(outcome, wall, tree.ended_cpu_seconds() - cpu_before, tree.peak_bytes(ended[2])))
