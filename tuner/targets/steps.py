"""What a target does around its runs: it builds a configuration, sets it up and tears it down."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tuner.inputs.values import canonical, describe, digest, plain
from tuner.runs.run import WALL_TIME
from tuner.targets.calls import function_call, sendable
from tuner.targets.command_line import CommandLine
from tuner.targets.order import Call, CommandCall, Environment, StepOrders
from tuner.targets.replies import Locator, Reading
from tuner.targets.text_template import Texts

BUILD = "build"
SETUP = "setup"
TEARDOWN = "teardown"
# Of a command that is only to succeed.
NO_REPLY = Reading(None, Locator(WALL_TIME))


@dataclass(frozen=True)
class Steps:
    """Each is a command or a function, by its name."""

    commands: Mapping[str, CommandLine]
    functions: Mapping[str, Any]  # `module:name`, or a callable
    templates: tuple[str, ...]
    cutoff: float

    def has(self, name: str) -> bool:
        return name in self.commands or name in self.functions

    @cached_property
    def _sent(self) -> dict[str, str | bytes]:
        return {name: sendable(function, f"the {name} step") for name, function in self.functions.items()}

    def orders(self, values: Mapping[str, Any], texts: Texts, environment: Environment) -> StepOrders:
        calls: dict[str, Call] = {name: function_call(sent, plain(dict(values))) for name, sent in self._sent.items()}
        for name, command in self.commands.items():
            words = command.fill(values, None, {})
            calls[name] = CommandCall(words, NO_REPLY, parameters_json(command, values), False, command.variables)
        own_commands = [command.words for command in self.commands.values()]  # a compared target may have others
        key = digest(canonical([describe(values), own_commands, self.templates, environment.values, self._names()]))
        return StepOrders(key, calls, self.templates, texts if self.templates else {}, environment, self.cutoff)

    def _names(self) -> list[str]:
        return [function for function in self.functions.values() if isinstance(function, str)]


def parameters_json(command: CommandLine, values: Mapping[str, Any]) -> str | None:
    return json.dumps(describe(values)) if "parameters_file" in command.used else None
