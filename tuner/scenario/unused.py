"""Settings that are valid, and have no effect. Users are warned of each, since they meant something by it."""

from collections.abc import Iterator, Mapping
from typing import Any

from tuner.inputs.errors import Invalid, Key
from tuner.scenario import schema
from tuner.scenario.scenario import DEFAULT, Scenario
from tuner.targets.command_line import CommandLine, is_named_after
from tuner.targets.target import Target


def unused_settings(scenario: Scenario) -> Iterator[Invalid]:
    settings = scenario.settings
    if settings.target and scenario.target:
        yield from _of_target(settings.target, scenario.target, ("target",))
        yield from _unreached(scenario.target, settings.fixed, ("fixed",))
        yield from _of_parameters(settings, scenario.target)
    for name, entry in settings.compare.items():
        yield from _of_comparison(scenario, name, entry)
    for index, (given, start) in enumerate(zip(settings.start, scenario.starts, strict=True)):
        yield from _inactive(given, scenario.space.values(start), ("start", index))
    if settings.features and settings.search.method != "guided":
        yield Invalid("they have no effect, since only the method `guided` uses them", "features")
    if settings.target and settings.target.progress and not (scenario.fidelity and scenario.fidelity.is_reported):
        yield Invalid("it stops no run; add `fidelity` with `reported: true`", "target", "progress")
    given_keys = settings.search.model_fields_set
    if "validation_runs" in given_keys and not scenario.needs_confirmation:
        yield Invalid("it has no effect on a single search; set `search.repeat`", "search", "validation_runs")
    if "capping" in given_keys and settings.search.capping and (reason := scenario.why_not_capped):
        yield Invalid(f"it has no effect, since {reason}", "search", "capping")


def _writes_parameters(target: Target) -> bool:
    has_templates = bool(target.steps and target.steps.templates)
    return target.protocol == "paramils" or has_templates or any("parameters" in user.used for user in target.carriers)


def _of_target(section: schema.Target, target: Target, path: tuple[Key, ...]) -> Iterator[Invalid]:
    if section.format and not _writes_parameters(target):
        yield Invalid("it has no effect, since the command has no `{parameters}`", *path, "format")
    if section.cutoff_length and target.protocol != "paramils":
        yield Invalid("it has no effect without `protocol: paramils`", *path, "cutoff_length")
    if "exit_codes" in section.success.model_fields_set and target.protocol == "paramils":
        yield Invalid("the wrapper's reply decides, whatever its exit status", *path, "success", "exit_codes")


def _of_parameters(settings: schema.Document, target: Target) -> Iterator[Invalid]:
    for name, entry in settings.parameters.items():
        stands_alone = entry.type == "bool" and any(f"{{{name}}}" in command.words for command in target.commands)
        if entry.switch is not None and target.command and not _writes_parameters(target) and not stands_alone:
            yield Invalid("it has no effect, since the command has no `{parameters}`", "parameters", name, "switch")
        for command in target.commands if entry.when else ():
            yield from _doubtful_options(command, name)
        only = entry.values[0] if entry.values and len(entry.values) == 1 else None
        if isinstance(only, str) and ("," in only or ";" in only):
            yield Invalid(f"`{only}` is one value; write several as a list, in [ ]", "parameters", name, "values")


def _doubtful_options(command: CommandLine, name: str) -> Iterator[Invalid]:
    for position, word in enumerate(command.words):
        if word == f"{{{name}}}" and (option := command.option_of(position)) and not is_named_after(option, name):
            advice = f"if it is no option for `{name}`, move one of the two"
            yield Invalid(f"`{option}` is left out whenever `{name}` is inactive; {advice}", "target", "command")


def _unreached(target: Target, values: Mapping[str, Any], path: tuple[Key, ...]) -> Iterator[Invalid]:
    if not (target.steps and target.steps.templates):
        for name in (name for name in values if name not in target.carried):
            yield Invalid(f"it never reaches the program; add `{{parameters}}` or `{{{name}}}`", *path, name)


def _inactive(given: Mapping[str, Any], active: Mapping[str, Any], path: tuple[Key, ...]) -> Iterator[Invalid]:
    for name in (name for name in given if name not in active):
        yield Invalid("the parameter is inactive in this configuration, so its value is not used", *path, name)


def _of_comparison(scenario: Scenario, name: str, entry: schema.Comparison) -> Iterator[Invalid]:
    contender = scenario.compared[name]
    yield from _unreached(contender.target, entry.fixed, ("compare", name, "fixed"))
    if contender.owner == DEFAULT or entry.target is None:
        yield from _inactive(entry.parameters, contender.values, ("compare", name, "parameters"))
        return
    path = "compare", name, "target"
    yield from _of_target(entry.target, contender.target, path)
    if lost := [key for key in scenario.settings.fixed if key not in contender.values]:
        listed = ", ".join(f"`{key}`" for key in lost)
        yield Invalid(f"with its own target it does not inherit `fixed` ({listed}); repeat what it needs there", *path)
    if (main := scenario.target) is None:
        return
    for key in ("cutoff", "memory", "check"):
        if getattr(scenario.settings.target, key) and not getattr(entry.target, key):
            yield Invalid(f"it does not inherit the scenario's `{key}`; repeat it there if it should apply", *path)
    if main.timed != contender.target.timed:
        yield Invalid("one target's cost is a time and the other's is not; give both the same `cost`", *path)
    if main.deterministic and not contender.target.deterministic:
        yield Invalid("it gets one run on each instance, since the scenario's target is deterministic", *path)
