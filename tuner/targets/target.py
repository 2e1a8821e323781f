"""A target, as the tuner sees it: it turns a configuration, an instance and a seed into an order."""

import json
import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from tuner.inputs.errors import InputError
from tuner.inputs.values import describe, plain
from tuner.runs.instances import Instance
from tuner.runs.run import Request
from tuner.targets.command_line import NO_CUTOFF, CommandLine
from tuner.targets.order import PARAMETERS_FILE, CommandCall, FunctionCall, Limits, Order
from tuner.targets.replies import Reading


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
    function: Any = None  # `module:name`, or a callable
    command: CommandLine | None = None
    reading: Reading | None = None

    @property
    def timed(self) -> bool:
        """Whether the cost is the run's time."""
        return self.limits.clock is not None or (self.reading is not None and self.reading.cost == "runtime")

    @cached_property
    def _reference(self) -> str | bytes:
        return self.function if isinstance(self.function, str) else _pickled(self.function, "the target")

    def order(self, request: Request[int], arguments: Arguments, home: Path) -> Order:
        values, instance = arguments
        file = instance.path(home)
        call: FunctionCall | CommandCall
        if self.command and self.reading:
            contents = json.dumps(describe(values)) if "parameters_file" in self.command.used else None
            call = CommandCall(self._words(request, arguments, file), self.reading, contents, self.command.times_itself)
        else:
            passed = plain(dict(values)), file or plain(instance.value), request.key.seed
            call = FunctionCall(self._reference, _pickled(passed, "a value or an instance"))
        return Order(request.key, call, self.limits, request.cap, str(home), self.folder, file)

    def _words(self, request: Request[int], arguments: Arguments, file: str | None) -> list[str]:
        assert self.command and self.reading
        protocol = self.reading.protocol
        limit = request.cap or self.limits.cutoff or NO_CUTOFF
        run = {
            "seed": -1 if self.deterministic and protocol == "paramils" else request.key.seed,
            "cutoff": limit if protocol == "paramils" or limit % 1 else int(limit),
            "configuration_id": request.key.configuration,
            "instance_id": request.key.instance,
        }
        instance = shlex.quote(file) if file and protocol else file or arguments.instance.value
        return self.command.fill(arguments.values, instance, run)

    def call_text(self, order: Order, arguments: Arguments) -> str:
        """The run, ready to paste."""
        folder = os.path.normpath(os.path.join(order.home, order.folder))
        if isinstance(order.call, CommandCall):
            words = (word.replace(PARAMETERS_FILE, "parameters.json") for word in order.call.words)
            contents = order.call.parameters_json
            writing = f"echo {shlex.quote(contents)} > parameters.json && " if contents else ""
            return f"cd {shlex.quote(folder)} && {writing}{shlex.join(words)}"
        name = self.function.replace(":", ".") if isinstance(self.function, str) else function_name(self.function)
        instance = order.file or plain(arguments.instance.value)
        return f"{name}({plain(dict(arguments.values))!r}, {instance!r:.2000}, {order.key.seed})  # in {folder}"


def function_name(function: Any) -> str:
    return str(getattr(function, "__qualname__", type(function).__qualname__))


def _pickled(value: Any, what: str) -> bytes:
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"{what} cannot be sent to a worker: {error}; create such objects inside the target") from None
