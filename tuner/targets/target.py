"""A target, as the tuner sees it: it turns a configuration, an instance and a seed into an order."""

import json
import os
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError
from tuner.inputs.pickling import pickled
from tuner.inputs.values import describe, plain
from tuner.runs.instances import Instance
from tuner.runs.run import COST, RESOURCES, Request
from tuner.targets import variables
from tuner.targets.agreement import Agreement
from tuner.targets.command_line import NO_CUTOFF, CommandLine
from tuner.targets.order import PARAMETERS_FILE, SCRATCH, Call, CommandCall, FunctionCall, Limits, Order
from tuner.targets.replies import Locator, Reading
from tuner.targets.returned import Wanted


class Arguments(NamedTuple):
    """The values behind a run's ids."""

    values: Mapping[str, Any]
    instance: Instance


@dataclass(frozen=True)
class Target:
    """The algorithm to tune: a Python function, or a command and how to read its reply."""

    limits: Limits
    folder: str
    deterministic: bool
    retries: int = 0
    measurements: tuple[str, ...] = (COST,)  # those that the goal needs
    function: Any = None  # `module:name`, or a callable
    command: CommandLine | None = None
    reading: Reading | None = None
    # At most one of these three checks its answers.
    agreement: Agreement | None = None
    check_function: Any = None
    check_command: CommandLine | None = None

    @property
    def timed(self) -> bool:
        """Whether the cost is the run's time."""
        return self.limits.clock is not None or (self.reading is not None and self.reading.cost.kind == "runtime")

    def times(self, measurement: str) -> bool:
        """Whether this measurement is that time."""
        return self.timed and measurement in (COST, self.limits.clock)

    @property
    def wanted(self) -> Wanted:
        """What a function must return. The rest is measured around it."""
        measured = (*RESOURCES, COST) if self.limits.clock else RESOURCES
        numbers = tuple(name for name in self.measurements if name not in measured)
        return Wanted(numbers, self.agreement.measurement if self.agreement else None)

    @property
    def is_checked(self) -> bool:
        return any(check is not None for check in (self.agreement, self.check_function, self.check_command))

    @property
    def variables(self) -> dict[str, str]:
        """Those of the environment that its commands name."""
        commands = filter(None, (self.command, self.check_command))
        return {name: value for command in commands for name, value in command.variables.items()}

    @property
    def protocol(self) -> str | None:
        return self.reading.protocol if self.reading else None

    @cached_property
    def _sent_function(self) -> str | bytes:
        return _sendable(self.function, "the target")

    @cached_property
    def _sent_check(self) -> str | bytes:
        return _sendable(self.check_function, "the check")

    def order(self, request: Request[int], arguments: Arguments, home: Path) -> Order:
        file = arguments.instance.path(home)
        call: Call
        if self.command and self.reading:
            call = self._command_call(self.command, self.reading, request, arguments, file)
        else:
            call = _function_call(self._sent_function, arguments, file, request.key.seed)._replace(wanted=self.wanted)
        check: Call | None = None
        if self.check_command:
            check = self._command_call(
                self.check_command, Reading(None, Locator("wall-time")), request, arguments, file
            )
        elif self.check_function:
            check = _function_call(self._sent_check, arguments, file)
        return Order(request.key, call, self.limits, request.cap, str(home), self.folder, file, check)

    def _command_call(
        self, command: CommandLine, reading: Reading, request: Request[int], arguments: Arguments, file: str | None
    ) -> CommandCall:
        protocol = reading.protocol
        limit = request.cap or self.limits.cutoff or NO_CUTOFF
        run = {
            "seed": -1 if self.deterministic and protocol == "paramils" else request.key.seed,
            "cutoff": limit if protocol == "paramils" or limit % 1 else int(limit),
            "configuration_id": request.key.configuration,
            "instance_id": request.key.instance,
        }
        instance = shlex.quote(file) if file and protocol else file or arguments.instance.value
        contents = _parameters_json(command, arguments.values)
        words = command.fill(arguments.values, instance, run)
        return CommandCall(words, reading, contents, command.times_itself, command.variables)

    def call_text(self, order: Order, arguments: Arguments) -> str:
        """The run, ready to paste."""
        folder = os.path.normpath(os.path.join(order.home, order.folder))
        if isinstance(order.call, CommandCall):
            return f"cd {shlex.quote(folder)} && {_for_shell(order.call.words, order.call.parameters_json)}"
        name = self.function.replace(":", ".") if isinstance(self.function, str) else function_name(self.function)
        instance = order.file or plain(arguments.instance.value)
        return f"{name}({plain(dict(arguments.values))!r}, {instance!r:.2000}, {order.key.seed})  # in {folder}"

    def command_usage(self, values: Mapping[str, Any]) -> str:
        """What `{parameters}` becomes; or the whole command, if values reach it in another way."""
        assert self.command
        if not self.command.used & {"parameters_file", *self.command.names}:
            return shlex.join(self.command.arguments(values))
        return _for_shell(self.command.with_values(values), _parameters_json(self.command, values))


def _parameters_json(command: CommandLine, values: Mapping[str, Any]) -> str | None:
    return json.dumps(describe(values)) if "parameters_file" in command.used else None


def _for_shell(words: list[str], parameters_json: str | None) -> str:
    local = (word.replace(PARAMETERS_FILE, "parameters.json").replace(SCRATCH, ".") for word in words)
    command = " ".join(map(variables.for_shell, local))
    if parameters_json is None:
        return command
    return f"printf '%s' {shlex.quote(parameters_json)} > parameters.json && {command}"


def _function_call(function: str | bytes, arguments: Arguments, file: str | None, *more: Any) -> FunctionCall:
    passed = plain(dict(arguments.values)), file or plain(arguments.instance.value), *more
    script = getattr(sys.modules["__main__"], "__file__", None) if isinstance(function, bytes) else None
    return FunctionCall(function, _pickled(passed, "a value or an instance"), script=script and os.path.abspath(script))


def function_name(function: Any) -> str:
    return str(getattr(function, "__qualname__", type(function).__qualname__))


def _sendable(function: Any, what: str) -> str | bytes:
    return function if isinstance(function, str) else _pickled(function, what)


def _pickled(value: Any, what: str) -> bytes:
    try:
        return pickled(value)
    except Exception as error:
        raise InputError(f"{what} cannot be sent to a worker: {error}; create such objects inside the target") from None
