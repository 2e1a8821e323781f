"""A target, as the tuner sees it: it turns a configuration, an instance and a seed into an order."""

import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from tuner.inputs.values import plain, text_of
from tuner.runs.instances import Instance
from tuner.runs.run import BUILD_TIME, COST, RESOURCES, Request
from tuner.targets import places
from tuner.targets.agreement import Agreement
from tuner.targets.calls import function_call, sendable
from tuner.targets.command_line import NO_CUTOFF, CommandLine, belongs_to_run, instance_parts
from tuner.targets.environment import EnvironmentTemplate
from tuner.targets.order import Call, CommandCall, Limits, Order, Store
from tuner.targets.replies import Reading
from tuner.targets.returned import Wanted
from tuner.targets.steps import BUILD, NO_REPLY, Steps, parameters_json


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
    retries: int
    measurements: tuple[str, ...]  # those that the goal needs
    writer: CommandLine  # it has no program, and only writes `{parameters}`
    environment: EnvironmentTemplate
    keep: Literal["best", "all", "none"]
    max_kept_bytes: int
    fidelity_name: str | None  # this one of a run's values is no part of its configuration
    function: Any = None  # `module:name`, or a callable
    command: CommandLine | None = None
    reading: Reading | None = None
    steps: Steps | None = None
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
        measured = [*RESOURCES, *[COST] * bool(self.limits.clock), *[BUILD_TIME] * self.has_step(BUILD)]
        numbers = tuple(name for name in self.measurements if name not in measured)
        return Wanted(numbers, self.agreement.measurement if self.agreement else None)

    @property
    def is_checked(self) -> bool:
        return any(check is not None for check in (self.agreement, self.check_function, self.check_command))

    def has_step(self, name: str) -> bool:
        return self.steps is not None and self.steps.has(name)

    @property
    def commands(self) -> list[CommandLine]:
        """Those of its steps, and then its own. A check is no part of it."""
        return [*(self.steps.commands.values() if self.steps else ()), *filter(None, [self.command])]

    @property
    def carriers(self) -> list[CommandLine | EnvironmentTemplate]:
        """All that has placeholders, apart from its templates and its check."""
        return [*self.commands, self.environment]

    @property
    def carried(self) -> Collection[str]:
        """The names whose values reach it, apart from its templates."""
        if self.function is not None or (self.steps and self.steps.functions):
            return self.writer.names
        return {name for carrier in self.carriers for name in carrier.carried}

    @property
    def variables(self) -> dict[str, str]:
        """Those of the environment that it names."""
        users = [*self.carriers, *filter(None, [self.check_command])]
        return {name: value for user in users for name, value in user.variables.items()}

    @property
    def protocol(self) -> str | None:
        return self.reading.protocol if self.reading else None

    @cached_property
    def _sent_function(self) -> str | bytes:
        return sendable(self.function, "the target")

    @cached_property
    def _sent_check(self) -> str | bytes:
        return sendable(self.check_function, "the check")

    def order(self, request: Request[int], arguments: Arguments, home: Path, store: Store | None = None) -> Order:
        file = arguments.instance.path(home)
        call: Call
        if self.command and self.reading:
            call = self._command_call(self.command, self.reading, request, arguments, file)
        else:
            call = function_call(self._sent_function, *_passed(arguments, file), request.key.seed)
            call = call._replace(wanted=self.wanted)
        check: Call | None = None
        if self.check_command:
            check = self._command_call(self.check_command, NO_REPLY, request, arguments, file)
        elif self.check_function:
            check = function_call(self._sent_check, *_passed(arguments, file))
        order = Order(request.key, call, self.limits, request.cap, str(home), self.folder, file, check, request.bounds)
        order = order._replace(store=store, keeps_files=self.keep != "none", max_kept_bytes=self.max_kept_bytes)
        if self.environment.texts:
            of_run = self._of_run(request, None) | instance_parts(file or arguments.instance.value)
            order = order._replace(environment=self.environment.filled(self.texts(arguments.values, of_run)))
        if self.steps:
            values = {name: value for name, value in arguments.values.items() if name != self.fidelity_name}
            texts = self.texts(values, None)
            order = order._replace(steps=self.steps.orders(values, texts, self.environment.filled(texts)))
        return order

    def texts(self, values: Mapping[str, Any], of_run: Mapping[str, Any] | None) -> dict[str, str | None]:
        """What each placeholder becomes in free text. With no `of_run`, those that belong to a run are None."""
        texts: dict[str, str | None] = {**places.marks(places.OF_RUN), "parameters_file": "{parameters_file}"}
        texts["parameters"] = shlex.join(self.writer.arguments(values))
        if of_run is None:
            texts |= dict.fromkeys(filter(belongs_to_run, self.environment.used))
        texts |= {name: text_of(value) for name, value in (of_run or {}).items()}
        return texts | {name: text_of(values[name]) if name in values else None for name in self.writer.names}

    def _of_run(self, request: Request[int], protocol: str | None) -> dict[str, Any]:
        limit = request.cap or self.limits.cutoff or NO_CUTOFF
        return {
            "seed": -1 if self.deterministic and protocol == "paramils" else request.key.seed,
            "cutoff": limit if protocol == "paramils" or limit % 1 else int(limit),
            "configuration_id": request.key.configuration,
            "instance_id": request.key.instance,
        }

    def _command_call(
        self, command: CommandLine, reading: Reading, request: Request[int], arguments: Arguments, file: str | None
    ) -> CommandCall:
        instance = shlex.quote(file) if file and reading.protocol else file or arguments.instance.value
        words = command.fill(arguments.values, instance, self._of_run(request, reading.protocol))
        contents = parameters_json(command, arguments.values)
        return CommandCall(words, reading, contents, command.times_itself, command.variables)


def _passed(arguments: Arguments, file: str | None) -> tuple[dict[str, Any], Any]:
    return plain(dict(arguments.values)), file or plain(arguments.instance.value)
