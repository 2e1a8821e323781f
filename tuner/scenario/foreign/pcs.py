"""ParamILS's parameter files, and both syntaxes of SMAC's PCS files."""

import operator
import re
from collections.abc import Mapping
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import is_number, plain, read_number, text_of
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
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

Entries = Mapping[str, Mapping[str, Any]]  # the parameters, as a scenario has them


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
            add_forbidden(source, _forbidden(line[1:-1], source.data["parameters"], place), place)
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


def _expression(text: str, parameters: Entries, place: str) -> str:
    parts = []
    position = 0
    while position < len(text):
        match = _JOINT.match(text, position) or _TEST.match(text, position)
        if match is None:
            raise InputError(
                f"{place}: cannot read {text[position:][:60]!r}; write `x == a`, `x > 1` or `x in {{a, b}}`"
            )
        parts.append(_JOINTS.get(match[1], match[1]) if match.re is _JOINT else _test(match, parameters))
        position = match.end()
    return "".join(parts)


def _test(match: re.Match[str], parameters: Entries) -> str:
    name = quote_name(match["name"])
    if match["values"] is not None:
        return f"{name} in [{', '.join(map(_literal, _items(match['values'])))}]"
    symbol = "==" if match["symbol"] == "=" else match["symbol"]
    value = match["value"].strip()
    entry = parameters.get(match["name"], {})
    own_values = [_literal(text_of(option)) for option in entry.get("values", ())]
    if _literal(value) not in own_values:
        return f"{name} {symbol} {quote_name(value) if value in parameters else _literal(value)}"
    numbers = [plain(option) for option in entry["values"] if is_number(plain(option))]
    if symbol in _ORDERINGS and entry.get("ordered") and numbers != sorted(numbers):
        position = own_values.index(_literal(value))  # an ordinal compares by its written order
        passing = [option for index, option in enumerate(own_values) if _ORDERINGS[symbol](index, position)]
        return f"{name} in [{', '.join(passing)}]"
    return f"{name} {symbol} {_literal(value)}"


def _forbidden(text: str, parameters: Entries, place: str) -> str:
    """Tests of single parameters, as in a condition; or any expression of SMAC's newer syntax."""
    tests = [_TEST.fullmatch(part) for part in re.split(r"&&|\|\||[()]|,(?![^{]*\})", text) if part.strip()]
    if all(test and _is_simple(test, parameters) for test in tests):
        return _expression(text, parameters, place)
    names = "|".join(re.escape(name) for name in sorted(parameters, key=len, reverse=True))
    token = re.compile(
        rf"(?P<name>(?:{names})(?![\w.]))|(?P<number>[\d.]+(?:[eE][-+]?\d+)?)|(?P<word>\w+)(?P<call>\()?|&&|\|\||\^"
    )

    def translated(match: re.Match[str]) -> str:
        if match["name"]:
            return quote_name(match[0])
        is_text = match["word"] and not match["call"]
        return _literal(match[0]) if is_text else {**_JOINTS, "^": "**"}.get(match[0], match[0])

    return token.sub(translated, text).strip()


def _is_simple(test: re.Match[str], parameters: Entries) -> bool:
    """Whether it has no arithmetic. A misspelt name is simple too, and is refused later."""
    if test["name"] not in parameters:
        return not re.search(r"[-+*/%^]", test["name"])
    value = (test["value"] or "").strip()
    is_own = value in map(text_of, parameters[test["name"]].get("values", ()))
    return is_own or value in parameters or not isinstance(read_number(value), str) or not re.search(r"[-+*/%^]", value)


def _literal(text: str) -> str:
    return repr(plain(read_number(text)))
