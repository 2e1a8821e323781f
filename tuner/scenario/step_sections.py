"""The keys of a scenario's `target` that say what happens around its runs."""

import os
import re
from collections.abc import Mapping
from typing import Any

from tuner.inputs.errors import Invalid, inside
from tuner.inputs.values import text_of
from tuner.scenario import schema
from tuner.targets.command_line import CommandLine, Switches
from tuner.targets.steps import BUILD, SETUP, TEARDOWN, Steps


def build_steps(section: schema.Target, switches: Switches, *, needs_folder: bool) -> Steps | None:
    """`needs_folder` says that something names `{build}`, which is then there with no step too."""
    commands = {}
    functions = {}
    for name in (BUILD, SETUP, TEARDOWN):
        with inside(name):
            if isinstance(given := getattr(section, name), Mapping) or callable(given):
                functions[name] = _function(given)
            elif given is not None:
                commands[name] = CommandLine(given, section.format, switches, is_step=True)
    names = list(map(os.path.basename, section.templates))
    for position, name in enumerate(names):
        if name in names[:position]:
            raise Invalid(f"two files are named `{name}`, and both would go to `{{build}}`; rename one", "templates")
    if not (commands or functions or names or needs_folder):
        return None
    return Steps(commands, functions, tuple(section.templates), section.step_cutoff)


def _function(given: Any) -> Any:
    if callable(given):
        return given
    if list(given) != ["python"]:
        raise Invalid(f"found `{text_of(given)[:80]}`; write a command in quotes, or `{{python: module:function}}`")
    check_reference(given["python"])
    return given["python"]


def check_reference(function: Any) -> None:
    if not callable(function) and not re.fullmatch(r"[\w./-]+:[\w.]+", text_of(function)):
        raise Invalid(f"found `{text_of(function)}`; write `module:function`, such as `target:run`", "python")
