"""ConfigSpace's JSON and YAML. Reading them needs no ConfigSpace, and its idea of what is active is not used."""

import operator
from collections.abc import Mapping
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import describe, plain, text_of
from tuner.scenario.foreign.entries import add_condition, add_forbidden, add_parameter, space_source
from tuner.scenario.source import Source
from tuner.space.expressions import quote_name

_SYMBOLS = {
    "EQ": "==",
    "NEQ": "!=",
    "LT": "<",
    "GT": ">",
    "IN": "in",
    "EQUALS": "==",
    "LESS": "<",
    "GREATER": ">",
    "LE": "<=",
    "GE": ">=",
}
_SIDES = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}


def from_configuration_space(space: Any) -> Source:
    return from_serialised(space.to_serialized_dict(), "the ConfigurationSpace")


def from_serialised(data: Any, label: str) -> Source:
    source = space_source(label)
    try:
        for item in data["hyperparameters"]:
            add_parameter(source, str(item["name"]), _entry(item, source, label), label)
        for item in data.get("conditions") or ():
            add_condition(source, item["child"], _condition(item, data), label)
        for item in data.get("forbiddens") or ():
            add_forbidden(source, _forbidden(item, data), label)
    except (KeyError, TypeError, AttributeError) as error:
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else "its layout is another"
        raise InputError(f"{label}: it is no ConfigSpace file: {reason}; write it with `space.to_json()`") from None
    return source


def _native(value: Any) -> Any:
    return value.item() if getattr(value, "shape", None) == () else value


def _entry(item: Mapping[str, Any], source: Source, label: str) -> dict[str, Any]:
    kind = item["type"]
    default = _native(item.get("default_value", item.get("default")))
    if kind in ("constant", "unparametrized"):
        return {"values": [item["value"]], "default": item["value"]}
    if item.get("weights") or item.get("probabilities") or kind.startswith(("normal", "beta")):
        source.warnings.append(f"{label}: the prior of `{item['name']}` is ignored")
    if kind in ("categorical", "ordinal"):
        values = [_native(value) for value in item["sequence" if kind == "ordinal" else "choices"]]
        return {"values": values, "ordered": kind == "ordinal", "default": default}
    entry = {"from": item["lower"], "to": item["upper"], "type": "int" if kind.endswith("_int") else "real"}
    scale = {"step": item["q"]} if item.get("q") else {"log": True} if plain(item.get("log")) else {}
    return {**entry, **scale, "default": default}


def _test(name: str, item: Mapping[str, Any], space: Mapping[str, Any]) -> str:
    """ConfigSpace orders an ordinal's values by their positions, also if they are numbers."""
    symbol = _SYMBOLS[item["type"].removeprefix("CLAUSE_")]
    values = item["values"] if symbol == "in" else [item["value"]]
    parameter: Mapping[str, Any] = next((one for one in space["hyperparameters"] if one["name"] == name), {})
    if symbol in _SIDES and describe(values[0]) in (sequence := describe(parameter.get("sequence", []))):
        position = sequence.index(describe(values[0]))
        symbol, values = "in", [one for at, one in enumerate(sequence) if _SIDES[symbol](at, position)]
    written = [text_of(one) if isinstance(one, list | tuple) else describe(one) for one in values]
    return f"{quote_name(name)} {symbol} {written if symbol == 'in' else written[0]!r}"


def _condition(item: Mapping[str, Any], space: Mapping[str, Any]) -> str:
    if item["type"] in ("AND", "OR"):
        return f" {item['type'].lower()} ".join(f"({_condition(part, space)})" for part in item["conditions"])
    return _test(item["parent"], item, space)


def _forbidden(item: Mapping[str, Any], space: Mapping[str, Any]) -> str:
    if item["type"] in ("AND", "OR"):
        return f" {item['type'].lower()} ".join(f"({_forbidden(part, space)})" for part in item["clauses"])
    if item["type"].startswith("RELATION"):
        symbol = _SYMBOLS[item.get("lambda") or item["type"].removeprefix("RELATION_")]
        return f"{quote_name(item['left'])} {symbol} {quote_name(item['right'])}"
    return _test(item["name"], item, space)
