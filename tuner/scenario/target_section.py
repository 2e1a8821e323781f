"""A scenario's `target` becomes a `Target`."""

import re
from collections.abc import Mapping
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import text_of
from tuner.scenario import schema
from tuner.targets.command_line import CommandLine
from tuner.targets.order import CLOCKS, Limits
from tuner.targets.replies import Reading
from tuner.targets.target import Target

_COSTS = {
    None: ("last-number", *CLOCKS),
    "paramils": ("quality", "runtime", "runlength"),
    "irace": ("quality", "runtime"),
}


def build_target(section: schema.Target, switches: Mapping[str, str | None]) -> Target:
    """`switches` has every name that a configuration may hold."""
    if (section.python is None) == (section.command is None):
        raise Invalid("it needs exactly one of `python: module:function` and `command: ...`")
    cost, detail = _cost(section)
    limits = Limits(section.cutoff, section.memory, section.cores, cost if cost in CLOCKS else None)
    if section.python is not None:
        _check_python(section, cost)
        return Target(limits, section.folder, section.deterministic, function=section.python)
    with inside("success", "regex"):
        solved = section.success.regex and _pattern(section.success.regex)
    reading = Reading(section.protocol, cost, detail, tuple(section.success.exit_codes), solved)
    command = CommandLine(section.command, section.format, switches, section.protocol, section.cutoff_length)
    return Target(limits, section.folder, section.deterministic, command=command, reading=reading)


def _check_python(section: schema.Target, cost: str) -> None:
    for key in sorted(section.model_fields_set & {"success", "format", "protocol", "cutoff_length"}):
        raise Invalid(f"`{key}` is for commands; remove it", key)
    if section.cost is not None and cost not in CLOCKS:
        raise Invalid("a Python target returns its cost; remove `cost`, or say `cpu-time` or `wall-time`", "cost")
    if not callable(section.python) and not re.fullmatch(r"[\w./-]+:[\w.]+", text_of(section.python)):
        raise Invalid(f"found `{text_of(section.python)}`; write `module:function`, such as `target:run`", "python")


def _cost(section: schema.Target) -> tuple[str, str]:
    words = _COSTS[section.protocol]
    given = section.cost
    if given is None:
        return words[0], ""
    if isinstance(given, str) and (word := given.lower().replace("_", "-")) in words:
        return word, ""
    with inside("cost"):
        if isinstance(given, Mapping) and section.protocol is None:
            if list(given) == ["regex"]:
                return "regex", _pattern(given["regex"])
            if list(given) == ["json"]:
                return "json", text_of(given["json"])
            words = (*words, "{regex: PATTERN}", "{json: KEY}")
        raise Invalid(f"found `{text_of(given)}`; {suggestion(text_of(given), words)}")


def _pattern(given: Any) -> str:
    try:
        re.compile(text_of(given).encode())
    except (re.error, RecursionError, OverflowError) as error:
        raise Invalid(f"`{text_of(given)}` is not a regular expression: {error}; correct it") from None
    return text_of(given)
