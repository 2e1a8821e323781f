"""Makes a worker's runs. It runs no user code itself, so it can always end one."""

import json

from tuner.execution.worker import tree
from tuner.execution.worker.command import run_command
from tuner.execution.worker.filling import own_places, variables_of, without_secrets
from tuner.execution.worker.function import RunnerProcess
from tuner.execution.worker.run_folder import RunFolder
from tuner.execution.worker.scratch import Scratch, use_for_temporary_files
from tuner.execution.worker.watch import Tail, Watch
from tuner.runs.run import Circumstances, Outcome, Status
from tuner.targets.order import Call, CommandCall, FunctionCall, Limits, Order

# A check is no part of what is measured, so it has no limits. That it is timed only means that it needs no cost.
CHECK_LIMITS = Limits(cutoff=None, memory=None, cores=1, clock="wall-time")


class Supervisor:
    """Makes one run at a time: it starts a command, or passes the order to a runner."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._runner: RunnerProcess | None = None
        self._scratch = Scratch()
        use_for_temporary_files(self._scratch.run)

    def run(self, order: Order) -> Outcome:
        folder = RunFolder(order, str(self._scratch.run))
        of_run = {"run_id": order.key.run_id, "artifacts": folder.path}
        temporary = {"scratch": str(self._scratch.run), "parameters_file": str(self._scratch.parameters)}
        order = order._replace(places={**order.places, **own_places(), **of_run, **temporary})
        outcome, tail = self._afresh(order, folder)
        if self._runner and self._runner.is_exhausted and self._runner.run_count > 1:
            outcome, tail = self._afresh(order, folder)  # in a new process: earlier runs may have leaked what it lacked
        if order.check and outcome.status is Status.OK:
            outcome = self._checked(order, order.check, outcome)
        commands = (call for call in (order.call, order.check) if isinstance(call, CommandCall))
        secrets = {name: value for one in commands for name, value in one.variables.items()}
        secrets |= order.environment.variables
        folder.keep(bytes(tail.kept), secrets)
        return without_secrets(outcome, secrets)._replace(circumstances=Circumstances(order.places))

    def _afresh(self, order: Order, folder: RunFolder) -> tuple[Outcome, Tail]:
        tail = Tail()
        self._scratch.clear_run()
        try:
            folder.clear()
        except OSError as error:
            return Outcome(Status.ABORTED, cause=f"cannot make the folder {folder.path}: {error.strerror}"), tail
        return self._make(order, tail), tail

    def _make(self, order: Order, tail: Tail, *, is_check: bool = False) -> Outcome:
        if isinstance(order.call, CommandCall):
            self._stop_runner()
            return run_command(order, order.call, self._watch, self._scratch, tail, is_check=is_check)
        variables = variables_of(order.environment, order.places)
        if self._runner is None or self._runner.variables != variables or not self._runner.is_ready():
            self._stop_runner()
            self._runner = RunnerProcess(self._watch, self._scratch, variables)
        return self._runner.run(order, tail)

    def _checked(self, order: Order, check: Call, outcome: Outcome) -> Outcome:
        if isinstance(check, FunctionCall):
            check = check._replace(checked=dict(outcome.measurements))
        elif isinstance(order.call, FunctionCall):
            self._scratch.answer.write_text(json.dumps(self._scratch.with_originals(outcome.measurements)))
        checking = order._replace(call=check, limits=CHECK_LIMITS, cap=None, check=None, bounds=None)
        found = self._make(checking, Tail(), is_check=True)
        if found.status is Status.OK:
            return outcome
        status = found.status if found.status in (Status.ABORTED, Status.KILLED) else Status.WRONG
        return Outcome(status, {}, outcome.seconds, outcome.cap, f"the check failed: {found.cause}", found.output)

    def _stop_runner(self) -> None:
        if self._runner:
            self._runner.stop()
        self._runner = None

    def close(self) -> None:
        self._stop_runner()
        tree.kill_all()
        self._scratch.remove()
