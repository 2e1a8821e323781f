"""Makes builds, set-ups and tear-downs. Unlike a run, a step may leave processes behind."""

import os
import subprocess
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe

from tuner.execution.slot import interpreter
from tuner.execution.worker import tree
from tuner.execution.worker.command import why_not_started
from tuner.execution.worker.filling import variables_of, without_secrets, words_of
from tuner.execution.worker.watch import TAIL_BYTES, Dismissed, Watch, death
from tuner.runs.run import Outcome, Status
from tuner.targets.order import CommandCall, FunctionCall, StepOrders
from tuner.targets.steps import SETUP, TEARDOWN

# If the job is stopped during a set-up, that may go on for this long. A tear-down then finds its server started.
SETUP_GRACE_SECONDS = 5.0


class StepRunner:
    """Of one configuration. Output goes to a file, to which a server can go on writing."""

    def __init__(self, watch: Watch, steps: StepOrders, home: str, places: Mapping[str, str]) -> None:
        self.seconds: dict[str, float] = {}  # of each step that it has made
        self._watch = watch
        self._steps = steps
        self._home = home
        self._folder = os.getcwd()
        self._scratch = tempfile.TemporaryDirectory(prefix="tune-")
        self._places = {**places, "parameters_file": os.path.join(self._scratch.name, "parameters.json")}
        self._log = os.open(os.path.join(self._scratch.name, "log"), os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
        self._python: tuple[subprocess.Popen[bytes], Connection] | None = None

    def make(self, name: str) -> Outcome | None:
        """The failure, if it fails."""
        if (call := self._steps.calls.get(name)) is None:
            return None
        start = time.monotonic()
        log_start = os.fstat(self._log).st_size
        secrets = {**self._steps.environment.variables, **(call.variables if isinstance(call, CommandCall) else {})}
        outcome = self._command(name, call) if isinstance(call, CommandCall) else self._function(name, call)
        self.seconds[name] = time.monotonic() - start
        if outcome.status is Status.OK:
            return None
        log_start = max(log_start, os.fstat(self._log).st_size - TAIL_BYTES)
        output = os.pread(self._log, TAIL_BYTES, log_start).decode(errors="replace") + outcome.output
        failure = Outcome(Status.CRASHED, cause=f"its {name} failed: {outcome.cause}", output=output[-TAIL_BYTES:])
        return without_secrets(failure, secrets)

    def _start(self, words: list[str], given: int) -> subprocess.Popen[bytes]:
        environment = {**os.environ, **variables_of(self._steps.environment, self._places)}
        log = self._log
        return subprocess.Popen(
            words, stdin=given, stdout=log, stderr=log, cwd=self._folder, env=environment, process_group=0
        )

    def _command(self, name: str, call: CommandCall) -> Outcome:
        if call.parameters_json is not None:
            with open(self._places["parameters_file"], "w") as file:
                print(call.parameters_json, file=file)
        words = words_of(call, self._places)
        try:
            process = self._start(words, subprocess.DEVNULL)
        except (OSError, ValueError) as error:
            return Outcome(Status.CRASHED, cause=f"cannot start {words[0]}: {why_not_started(error, words[0])}")
        return self._await(name, process, None)

    def _function(self, name: str, call: FunctionCall) -> Outcome:
        if self._python is None or self._python[0].returncode is not None:
            ours, theirs = Pipe()
            with theirs:
                self._python = self._start(interpreter("tuner.execution.worker.python_step"), theirs.fileno()), ours
        process, connection = self._python
        with suppress(OSError):  # it has died, as the wait will show
            connection.send((call, self._home, self._places))
        return self._await(name, process, connection)

    def _await(self, name: str, process: subprocess.Popen[bytes], connection: Connection | None) -> Outcome:
        """A tear-down is finished whatever happens."""
        try:
            return self._outcome(process, connection, self._steps.cutoff, heeds_tuner=name != TEARDOWN)
        except Dismissed:
            self._outcome(process, connection, SETUP_GRACE_SECONDS * (name == SETUP), heeds_tuner=False)
            raise

    def _outcome(
        self, process: subprocess.Popen[bytes], connection: Connection | None, seconds: float, *, heeds_tuner: bool
    ) -> Outcome:
        deadline = time.monotonic() + seconds
        sources = [connection.fileno()] if connection else []
        while (code := tree.reap().get(process.pid)) is None:
            if (left := deadline - time.monotonic()) <= 0:
                process.kill()
                process.wait()
                cause = f"it reached `step_cutoff`, {seconds:g} s; raise that, or start a server in the background"
                return Outcome(Status.TIMEOUT, cause=cause)
            if self._watch.wait(sources, left, heeds_tuner=heeds_tuner) and connection:
                with suppress(EOFError, OSError):
                    return connection.recv()  # type: ignore[no-any-return]
                sources = []
        process.returncode = code
        return Outcome(Status.OK) if code == 0 and not connection else death(code)

    def close(self, sparing: int | None) -> None:
        """End whatever the steps have left running: all below this process, but for one child and its own."""
        if self._python:
            self._python[1].close()
        tree.end_all_but(sparing)
        os.close(self._log)
        self._scratch.cleanup()
