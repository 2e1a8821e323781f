"""A run, or a configuration, as text that a user can paste."""

import os
import shlex
from collections.abc import Mapping
from typing import Any

from tuner.inputs.values import plain, text_of
from tuner.targets import places, variables
from tuner.targets.calls import function_name
from tuner.targets.order import CommandCall, Environment, Order
from tuner.targets.steps import BUILD, SETUP, TEARDOWN, parameters_json
from tuner.targets.target import Arguments, Target

# A worker's own paths end with it, so these stand in.
_LOCAL_PLACES = {"parameters_file": "parameters.json", "scratch": "."}


def calls_of(target: Target, order: Order, arguments: Arguments, known: Mapping[str, str]) -> dict[str, str]:
    """Each call that a run takes, in order, by the scenario's key. `known` has the worker's placeholders."""
    known = {**known, **_LOCAL_PLACES}
    values = repr(plain(dict(arguments.values)))
    instance = f"{order.file or plain(arguments.instance.value)!r:.2000}"
    texts = {}
    if order.steps and target.steps:
        for name, call in order.steps.calls.items():
            texts[name] = (
                _command(call, order.steps.environment, known)
                if isinstance(call, CommandCall)
                else f"{_name(target.steps.functions[name])}({values})"
            )
    if isinstance(order.call, CommandCall):
        texts["command"] = _command(order.call, order.environment, known)
    else:
        texts["python"] = f"{_name(target.function)}({values}, {instance}, {order.key.seed})"
    if isinstance(order.check, CommandCall):
        texts["check"] = _command(order.check, order.environment, known)
    return {name: texts[name] for name in (BUILD, SETUP, "command", "python", "check", TEARDOWN) if name in texts}


def call_text(target: Target, order: Order, arguments: Arguments, known: Mapping[str, str]) -> str:
    """The run, with a line for each of its steps."""
    folder = os.path.normpath(os.path.join(order.home, order.folder))
    calls = calls_of(target, order, arguments, known)
    calls.pop("check", None)
    text = "\n".join(calls.values())
    return f"cd {shlex.quote(folder)} && {text}" if target.command else f"{text}  # in {folder}"


def command_usage(target: Target, values: Mapping[str, Any]) -> str:
    """What `{parameters}` becomes; or else each line by which values reach the program."""
    commands = [command for command in target.commands if command.carried]
    are_named = any(command.used & {"parameters_file", *command.names} for command in commands)
    if not are_named and not target.environment.carried and not (target.steps and target.steps.templates):
        return shlex.join((commands or [target.writer])[0].arguments(values))
    unplaced = (name for name in values if name not in target.carried)
    lines = (
        [f"{name} = {text_of(values[name])}" for name in unplaced] if target.steps and target.steps.templates else []
    )
    if target.environment.carried:
        lines.append(f"export {_assignments(target.environment.filled(target.texts(values, None)), {})}")
    for command in commands:
        lines.append(_for_shell(command.with_values(values), parameters_json(command, values), _LOCAL_PLACES))
    return "\n".join(lines)


def _name(function: Any) -> str:
    return function.replace(":", ".") if isinstance(function, str) else function_name(function)


def _command(call: CommandCall, environment: Environment, known: Mapping[str, str]) -> str:
    return _for_shell(call.words, call.parameters_json, known, _assignments(environment, known))


def _assignments(environment: Environment, known: Mapping[str, str]) -> str:
    quoted = (variables.for_shell(places.filled(value, known)) for value in environment.values.values())
    return " ".join(map("{}={}".format, environment.values, quoted))


def _for_shell(words: list[str], parameters: str | None, known: Mapping[str, str], assignments: str = "") -> str:
    command = " ".join([assignments, *(variables.for_shell(places.filled(word, known)) for word in words)]).lstrip()
    if parameters is None:
        return command
    return f"printf '%s' {shlex.quote(parameters)} > parameters.json && {command}"
