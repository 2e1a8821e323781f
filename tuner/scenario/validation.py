"""Checks a mapping against the schema, and says a fault in users' words."""

import typing
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from tuner.inputs.errors import Invalid, Key, suggestion
from tuner.inputs.values import text_of
from tuner.scenario.schema import Document, Section

_EXPECTED = {
    "model_type": "a mapping of keys and values",
    "dict_type": "a mapping of keys and values",
    "list_type": "a list",
    "int_type": "a whole number",
    "float_type": "a number",
    "string_type": "text",
    "bool_type": "true or false",
}


def validate(data: Mapping[str, Any]) -> Document:
    try:
        return Document.model_validate(data)
    except ValidationError as error:
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise Invalid(_message(first), *_as_written(first["loc"], data)) from None


def _as_written(path: tuple[Key, ...], data: Mapping[str, Any]) -> tuple[Key, ...]:
    """A lone entry need not be written as a list."""
    is_lone = len(path) > 1 and path[1] == 0 and not isinstance(data.get(str(path[0])), list | tuple)
    return (path[0], *path[2:]) if is_lone else path


def _message(fault: Mapping[str, Any]) -> str:
    kind = fault["type"]
    found = text_of(fault["input"])[:80]
    if kind == "extra_forbidden":
        name = str(fault["loc"][-1])
        advice = "put a space after the colon" if ":" in name else suggestion(name, keys(_section(fault["loc"][:-1])))
        if name.isdigit():
            advice = "write decimals with a point, and thousands with no comma"
        return f"unknown key `{name}`; {advice}"
    if kind == "missing":
        return "it is missing; add it"
    if kind in ("too_long", "too_short"):
        bounds = fault["ctx"]
        wanted = f"at most {bounds['max_length']}" if kind == "too_long" else f"at least {bounds['min_length']}"
        return f"found {bounds['actual_length']} entries; it takes {wanted}"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "literal_error":
        return f"found `{found}`; choose from {fault['ctx']['expected']}"
    return f"found `{found}`; it must be {_EXPECTED.get(kind) or fault['msg'].removeprefix('Input should be ')}"


def keys(section: type[Section]) -> dict[str, Any]:
    """A section's fields, by the names that users write."""
    return {field.alias or name: field for name, field in section.model_fields.items()}


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from sections_in(argument)


def _section(path: tuple[Key, ...]) -> type[Section]:
    section: type[Section] = Document
    steps = iter(path)
    for step in steps:
        annotation = keys(section)[str(step)].annotation
        section = next(sections_in(annotation))
        if typing.get_origin(annotation) in (dict, list):
            next(steps, None)  # the entry's name or position
    return section
