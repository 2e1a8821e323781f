"""A scenario's `target` becomes a `Target`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import text_of
from tuner.runs.run import BUILD_TIME, CLOCKS, COST, MEMORY, RESOURCES
from tuner.scenario import schema
from tuner.scenario.step_sections import build_steps, check_reference
from tuner.targets.agreement import Agreement
from tuner.targets.command_line import CommandLine, Switches
from tuner.targets.environment import EnvironmentTemplate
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
_COMMANDS_ONLY = {"success", "protocol", "cutoff_length", "measure", "progress"}
_IN_PYTHON = {
    "measure": ", and return a mapping of measurements",
    "progress": ", and call `tuner.current_run().report(step, cost)`",
}
# Measurements that the tuner takes itself.
_RESERVED_NAMES = (COST, *RESOURCES)


def build_target(
    section: schema.Target, switches: Switches, measurements: tuple[str, ...], fidelity_name: str | None = None
) -> Target:
    """It must give these `measurements`, of which the first is the objective's."""
    if (section.python is None) == (section.command is None):
        raise Invalid("it needs exactly one of `python: module:function` and `command: ...`")
    with inside("cost"):
        cost = _cost(section, measurements)
    clock = cost.kind if cost.kind in CLOCKS else None
    limits = Limits(section.cutoff, section.memory, section.cores, clock, section.gpus, MEMORY in measurements)
    with inside("env"):
        environment = EnvironmentTemplate({name: text_of(value) for name, value in section.env.items()}, switches)
    target = Target(
        limits=limits,
        folder=section.folder,
        deterministic=section.deterministic,
        retries=section.retries,
        measurements=measurements,
        writer=CommandLine("{parameters}", section.format, switches, section.protocol),
        environment=environment,
        keep=section.keep,
        max_kept_bytes=section.keep_size,
        fidelity_name=fidelity_name,
    )
    if section.python is not None:
        _check_python(section, cost)
        target = replace(target, function=section.python)
    else:
        command = CommandLine(section.command, section.format, switches, section.protocol, section.cutoff_length)
        target = replace(target, command=command, reading=_reading(section, cost, measurements))
    with inside("check"):
        target = _with_check(target, section, switches)
    users = [*target.carriers, *filter(None, [target.check_command])]
    needs_folder = "build" not in switches and any("build" in user.used for user in users)
    of_configuration = {name: switch for name, switch in switches.items() if name != fidelity_name}
    return replace(target, steps=build_steps(section, of_configuration, needs_folder=needs_folder))


def _check_python(section: schema.Target, cost: Locator) -> None:
    for key in sorted(section.model_fields_set & _COMMANDS_ONLY):
        raise Invalid(f"`{key}` is for commands; remove it{_IN_PYTHON.get(key, '')}", key)
    if section.cost is not None and cost.kind not in CLOCKS:
        raise Invalid("a Python target returns its cost; remove `cost`, or say `cpu-time` or `wall-time`", "cost")
    check_reference(section.python)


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
    for name in sorted({*measurements} - {*measures, *_RESERVED_NAMES, *[BUILD_TIME] * bool(section.build)}):
        raise Invalid(f"it has no `{name}`, which the objective or a limit needs; add it", "measure")
    with inside("progress", "regex"):
        progress = _pattern(section.progress.regex) if section.progress else None
        if progress and re.compile(progress).groups not in (1, 2):
            raise Invalid("it needs two groups, for the step and the cost, as in `epoch (\\d+) loss (\\S+)`")
    exit_codes = tuple(section.success.exit_codes)
    return Reading(section.protocol, cost, exit_codes, solved, measures, measurements, progress=progress)


def _with_check(target: Target, section: schema.Target, switches: Switches) -> Target:
    if (check := section.check) is None:
        return target
    if [check.same, check.python, check.command].count(None) != 2:
        raise Invalid("it needs exactly one of `same`, `python` and `command`")
    if check.same is None and "tolerance" in check.model_fields_set:
        raise Invalid("it is for `same`; remove it", "tolerance")
    if check.python is not None:
        check_reference(check.python)
        return replace(target, check_function=check.python)
    if check.same is None:
        return replace(target, check_command=CommandLine(check.command, section.format, switches))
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
        return Locator("progress" if section.progress and not section.protocol else words[0])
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
