"""From a file or a mapping to a `Scenario`. Every fault leaves here with its file and line."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError, inside
from tuner.scenario.foreign.detection import is_foreign_scenario, read_foreign_scenario, read_space
from tuner.scenario.instance_files import resolve_instances
from tuner.scenario.instance_sets import check_one_kind
from tuner.scenario.python_values import tidied
from tuner.scenario.same_files import unify_files
from tuner.scenario.scenario import Scenario, build
from tuner.scenario.source import Source
from tuner.scenario.text import read_text
from tuner.scenario.unused import unused_settings
from tuner.scenario.validation import validate
from tuner.scenario.yaml_files import read_yaml

Given = str | os.PathLike[str] | Mapping[str, Any]
# It stands in for the target of a scenario whose runs a caller makes.
CALLER = "caller:run"
_OPTION_KEYS = {"seed": "seed", "runs": "budget.runs", "repeat": "search.repeat", "by": "test.by"}


class Override(NamedTuple):
    """A key that an option sets."""

    key: str  # dotted
    value: Any
    place: str  # the option, for messages


class Loaded(NamedTuple):
    """A scenario, with where it came from."""

    scenario: Scenario
    source: Source
    name: str


def overrides_from(**given: Any) -> list[Override]:
    """The options that stand for keys of the scenario. None means that one was not given."""
    return [Override(_OPTION_KEYS[name], value, f"--{name}") for name, value in given.items() if value is not None]


def load(given: Given, overrides: Sequence[Override] = ()) -> Loaded:
    source = read(given)
    return Loaded(complete(source, overrides), source, _name(given))


def _name(given: Given) -> str:
    return "scenario" if isinstance(given, Mapping) else Path(given).stem


def load_without_target(given: Given, overrides: Sequence[Override]) -> Loaded:
    """For a caller who makes the runs, and so need not name a function or a command."""
    source = read(given)
    target = source.data.get("target") or {}
    if isinstance(target, Mapping) and not target.keys() & {"python", "command"}:
        source.set(("target", "python"), CALLER, "scenario")
    return Loaded(complete(source, overrides), source, _name(given))


def read(given: Given) -> Source:
    if not isinstance(given, Mapping | str | os.PathLike):
        raise InputError(f"the scenario is {given!r:.80}; give the path of a file, or a mapping")
    return Source(tidied(given)) if isinstance(given, Mapping) else _read_file(Path(given))


def complete(source: Source, overrides: Sequence[Override] = ()) -> Scenario:
    with source.located():
        for override in (None, *overrides):
            if override:
                path = tuple(override.key.split("."))
                source.set(path, tidied(override.value, path), override.place)
            if (space := read_space(source.data.get("parameters"), source.folder)) is not None:
                source.add_space(space)
        _find_instances(source)
        unify_files(source)
        scenario = build(source.data)
        is_foreign = source.foreign or (scenario.settings.target and scenario.settings.target.protocol)
        if scenario.suspect_rules and not is_foreign:  # other tuners allow them
            raise scenario.suspect_rules[0]
    doubtful = [*scenario.suspect_rules, *unused_settings(scenario)]
    scenario.warnings[:0] = [*source.warnings, *map(source.explain, doubtful)]
    return scenario


def _read_file(path: Path) -> Source:
    text = read_text(path)
    if is_foreign_scenario(path, text):
        return read_foreign_scenario(path, text)
    data, places = read_yaml(text, str(path))
    if not isinstance(data, dict):
        found = "it is empty" if data is None else "it has no `key: value` lines"
        raise InputError(f"{path}:1: {found}; `tune init` writes a scenario to start from")
    return Source(data, places, path.absolute().parent)


def _find_instances(source: Source) -> None:
    settings = validate(source.data)
    for name, section in (("train", settings.train), ("test", settings.test)):
        if section is not None:
            with inside(name):
                check_one_kind(section)
                if section.listing:
                    source.listings[name] = section.listing
                if found := resolve_instances(section, source.folder):
                    source.data[name] = {k: v for k, v in source.data[name].items() if k != "list"} | found
