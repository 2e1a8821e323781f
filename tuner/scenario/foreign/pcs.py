"""ParamILS's parameter files, and both syntaxes of SMAC's PCS files."""

import re
from collections.abc import Collection
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import plain, read_number
from tuner.scenario.foreign.entries import add_condition, add_forbidden, add_parameter, choice_values, space_source
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines
from tuner.space.expressions import quote_name

_NAME = r"[^\s{}\[\]|,=!<>&()]++"
_DEFAULT = r"(?:\[(?P<default>[^\]]*+)\])?+"
_CHOICE = re.compile(
    rf"(?P<name>{_NAME})\s*+(?P<kind>categorical|ordinal)?\s*+\{{(?P<values>[^}}]*+)\}}\s*+{_DEFAULT}", re.IGNORECASE
)
_RANGE = re.compile(
    rf"(?P<name>{_NAME})\s*+(?P<kind>integer|real)?\s*+\[(?P<low>[^,\]]*+),(?P<high>[^,\]]*+)\]\s*+{_DEFAULT}"
    r"\s*+(?P<flags>log|il|li|i|l)?",
    re.IGNORECASE,
)
_CONDITION = re.compile(rf"({_NAME})\s*+\|(.+)")
_TEST = re.compile(
    rf"\s*+(?P<name>{_NAME})\s*+(?:(?i:in)\s*+\{{(?P<values>[^}}]*+)\}}|(?P<symbol>[=!<>]=|[=<>])(?P<value>[^&|,()]++))\s*+"
)
_JOINT = re.compile(r"\s*+(&&|\|\||,|\(|\))\s*+")
_JOINTS = {"&&": " and ", ",": " and ", "||": " or "}


def read_pcs(text: str, label: str) -> Source:
    source = space_source(label)
    rules = []
    for number, commented in content_lines(text):
        line = commented.partition("#")[0].strip()
        place = f"{label}:{number}"
        if match := _CHOICE.fullmatch(line) or _RANGE.fullmatch(line):
            entry = _choice(match) if match.re is _CHOICE else _range(match, place)
            add_parameter(source, match["name"], entry, place)
        elif _CONDITION.fullmatch(line) or (line.startswith("{") and line.endswith("}")):
            rules.append((line, place))
        elif not re.fullmatch(r"[\w ]+:", line):  # headings such as "Conditionals:"
            raise InputError(
                f"{place}: cannot read {line[:80]!r}; write `name {{a, b}} [a]`, `name [0, 1] [0.5]`, "
                "`child | parent in {a}` or `{x=a, y=b}`, and put # before a title"
            )
    for line, place in rules:
        if condition := _CONDITION.fullmatch(line):
            add_condition(source, condition[1], _expression(condition[2], source.data["parameters"], place), place)
        else:
            add_forbidden(source, _expression(line[1:-1], source.data["parameters"], place), place)
    return source


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _choice(match: re.Match[str]) -> dict[str, Any]:
    texts = list(dict.fromkeys(_items(match["values"])))
    entry: dict[str, Any] = {"values": choice_values(texts)}
    if match["kind"]:
        entry["ordered"] = match["kind"].lower() == "ordinal"
    if default := (match["default"] or "").strip():
        entry["default"] = dict(zip(texts, entry["values"], strict=True)).get(default, read_number(default))
    return entry


def _range(match: re.Match[str], place: str) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for key, group in (("from", "low"), ("to", "high"), ("default", "default")):
        if match[group] is not None:
            entry[key] = plain(read_number(match[group].strip()))
            if isinstance(entry[key], str):
                raise InputError(f"{place}: `{entry[key]}` is not a number; write one, with a point for decimals")
    flags = (match["flags"] or "").lower()
    entry["type"] = "int" if "i" in flags or (match["kind"] or "").lower() == "integer" else "real"
    return entry | ({"log": True} if "l" in flags else {})


def _expression(text: str, names: Collection[str], place: str) -> str:
    parts = []
    position = 0
    while position < len(text):
        match = _JOINT.match(text, position) or _TEST.match(text, position)
        if match is None:
            raise InputError(
                f"{place}: cannot read {text[position:][:60]!r}; write `x == a`, `x > 1` or `x in {{a, b}}`"
            )
        parts.append(_JOINTS.get(match[1], match[1]) if match.re is _JOINT else _test(match, names))
        position = match.end()
    return "".join(parts)


def _test(match: re.Match[str], names: Collection[str]) -> str:
    name = quote_name(match["name"])
    if match["values"] is not None:
        return f"{name} in [{', '.join(map(_literal, _items(match['values'])))}]"
    symbol = "==" if match["symbol"] == "=" else match["symbol"]
    value = match["value"].strip()
    compares_parameters = symbol[0] in "<>" and value in names
    return f"{name} {symbol} {quote_name(value) if compares_parameters else _literal(value)}"


def _literal(text: str) -> str:
    return repr(plain(read_number(text)))
