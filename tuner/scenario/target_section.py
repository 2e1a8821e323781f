"""A scenario's `target` becomes a `Target`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import text_of
from tuner.runs.run import CLOCKS, COST, MEMORY, RESOURCES
from tuner.scenario import schema
from tuner.targets.agreement import Agreement
from tuner.targets.command_line import CommandLine, Switches
from tuner.targets.order import Limits
from tuner.targets.replies import Locator, Reading
from tuner.targets.target import Target

# The words that `cost` takes under each protocol, the default first.
_COSTS = {
    None: ("last-number", *CLOCKS),
    "paramils": ("quality", "runtime", "runlength"),
    "irace": ("quality", "runtime"),
}
_LOCATORS = ("{regex: PATTERN}", "{json: KEY}")
_COMMANDS_ONLY = {"success", "format", "protocol", "cutoff_length", "measure"}
# Measurements that the tuner takes itself.
_RESERVED_NAMES = (COST, *RESOURCES)


def build_target(section: schema.Target, switches: Switches, measurements: tuple[str, ...]) -> Target:
    """It must give these `measurements`, of which the first is the objective's."""
    if (section.python is None) == (section.command is None):
        raise Invalid("it needs exactly one of `python: module:function` and `command: ...`")
    with inside("cost"):
        cost = _cost(section, measurements)
    clock = cost.kind if cost.kind in CLOCKS else None
    limits = Limits(section.cutoff, section.memory, section.cores, clock, section.gpus, MEMORY in measurements)
    target = Target(limits, section.folder, section.deterministic, section.retries, measurements)
    if section.python is not None:
        _check_python(section, cost)
        target = replace(target, function=section.python)
    else:
        command = CommandLine(section.command, section.format, switches, section.protocol, section.cutoff_length)
        target = replace(target, command=command, reading=_reading(section, cost, measurements))
    with inside("check"):
        return _with_check(target, section, switches)


def _check_python(section: schema.Target, cost: Locator) -> None:
    for key in sorted(section.model_fields_set & _COMMANDS_ONLY):
        advice = "remove it, and return a mapping of measurements" if key == "measure" else "remove it"
        raise Invalid(f"`{key}` is for commands; {advice}", key)
    if section.cost is not None and cost.kind not in CLOCKS:
        raise Invalid("a Python target returns its cost; remove `cost`, or say `cpu-time` or `wall-time`", "cost")
    _check_reference(section.python)


def _check_reference(function: Any) -> None:
    if not callable(function) and not re.fullmatch(r"[\w./-]+:[\w.]+", text_of(function)):
        raise Invalid(f"found `{text_of(function)}`; write `module:function`, such as `target:run`", "python")


def _reading(section: schema.Target, cost: Locator, measurements: tuple[str, ...]) -> Reading:
    with inside("success", "regex"):
        solved = section.success.regex and _pattern(section.success.regex)
    measures = {}
    for name, given in section.measure.items():
        with inside("measure", name):
            if name in _RESERVED_NAMES:
                raise Invalid(f"the name `{name}` is reserved; choose another")
            if (locator := _locator(given)) is None:
                raise Invalid(f"found `{text_of(given)}`; write {' or '.join(_LOCATORS)}")
            measures[name] = locator
    for name in sorted({*measurements} - {*measures, *_RESERVED_NAMES}):
        raise Invalid(f"it has no `{name}`, which the objective or a limit needs; add it", "measure")
    return Reading(section.protocol, cost, tuple(section.success.exit_codes), solved, measures, measurements)


def _with_check(target: Target, section: schema.Target, switches: Switches) -> Target:
    if (check := section.check) is None:
        return target
    if [check.same, check.python, check.command].count(None) != 2:
        raise Invalid("it needs exactly one of `same`, `python` and `command`")
    if check.same is None and "tolerance" in check.model_fields_set:
        raise Invalid("it is for `same`; remove it", "tolerance")
    if check.python is not None:
        _check_reference(check.python)
        return replace(target, check_function=check.python)
    if check.same is None:
        return replace(target, check_command=CommandLine(check.command, section.format, switches, None, None))
    if check.same in _RESERVED_NAMES:
        raise Invalid(f"`{check.same}` is what is tuned, so it will differ; name the measurement of the answer", "same")
    if target.command and check.same not in section.measure:
        raise Invalid(f"`target.measure` has no `{check.same}`; {suggestion(check.same, section.measure)}", "same")
    reading = target.reading and target.reading._replace(answer=check.same)
    return replace(target, agreement=Agreement(check.same, check.tolerance), reading=reading)


def _cost(section: schema.Target, measurements: tuple[str, ...]) -> Locator:
    words = _COSTS[section.protocol]
    given = section.cost
    if given is None and section.protocol is None and COST not in measurements:
        return Locator(measurements[0] if measurements[0] in CLOCKS else "none")
    if given is None:
        return Locator(words[0])
    if isinstance(given, str) and (word := given.lower().replace("_", "-")) in words:
        return Locator(word)
    if isinstance(given, Mapping) and section.protocol is None:
        if locator := _locator(given):
            return locator
        words = (*words, *_LOCATORS)
    raise Invalid(f"found `{text_of(given)}`; {suggestion(text_of(given), words)}")


def _locator(given: Any) -> Locator | None:
    keys = list(given) if isinstance(given, Mapping) else []
    if keys == ["regex"]:
        return Locator("regex", _pattern(given["regex"]))
    return Locator("json", text_of(given["json"])) if keys == ["json"] else None


def _pattern(given: Any) -> str:
    try:
        re.compile(text_of(given).encode())
    except (re.error, RecursionError, OverflowError) as error:
        raise Invalid(f"`{text_of(given)}` is not a regular expression: {error}; correct it") from None
    return text_of(given)
