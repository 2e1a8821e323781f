"""What the readers of parameter files share: values that keep their spelling, and places for messages."""

from collections.abc import Sequence
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import plain, read_number
from tuner.scenario.source import Source


def choice_values(texts: Sequence[str]) -> list[Any]:
    """Numbers where they are numbers. If two spell the same one, such as 1 and 1.0, all stay text."""
    values = [read_number(text) for text in texts]
    return values if len(set(map(plain, values))) == len(set(texts)) else list(texts)


def space_source(label: str) -> Source:
    return Source({"parameters": {}}, {("parameters",): label}, foreign=True)


def add_parameter(source: Source, name: str, entry: dict[str, Any], place: str) -> None:
    if name in source.data["parameters"]:
        raise InputError(f"{place}: the parameter `{name}` is defined twice; remove one")
    source.data["parameters"][name] = entry
    source.places["parameters", name] = place


def add_condition(source: Source, name: str, expression: str, place: str) -> None:
    """Several conditions on one parameter must all hold."""
    if (entry := source.data["parameters"].get(name)) is None:
        raise InputError(f"{place}: the condition is for `{name}`, which is not defined; correct the name")
    entry["when"] = f"({entry['when']}) and ({expression})" if "when" in entry else expression
    source.places["parameters", name, "when"] = place


def add_forbidden(source: Source, expression: str, place: str) -> None:
    rules = source.data.setdefault("forbidden", [])
    source.places["forbidden", len(rules)] = place
    rules.append(expression)
