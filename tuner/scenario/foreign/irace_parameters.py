"""irace's parameter table, with its `[forbidden]` and `[global]` sections."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import is_number, plain, read_number
from tuner.scenario.foreign.entries import add_condition, add_forbidden, add_parameter, choice_values, space_source
from tuner.scenario.foreign.r_syntax import QUOTED, split_list, to_python, unquote, without_comment
from tuner.scenario.parameters import decimal_places
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines
from tuner.space.domains import EXACT
from tuner.space.expressions import evaluate, parse

TABLE_ROW = re.compile(rf"(?P<name>[\w.]++)\s++(?P<switch>{QUOTED})\s*+")
_WHOLE_ROW = re.compile(
    rf"{TABLE_ROW.pattern}(?P<kind>[coir])(?P<log>\s*+,\s*+log)?\s*+\((?P<domain>(?:{QUOTED}|\([^()]*\)|[^)])*+)\)"
    r"\s*+(?:\|(?P<when>.+))?",
    re.IGNORECASE,
)
# irace's own default.
USUAL_DIGITS = 4
# Expressions are worked out to 15 digits, so a result with about as many does not end.
ENDLESS_DIGITS = 14


def read_irace_parameters(text: str, label: str, digits: int = USUAL_DIGITS) -> Source:
    source = space_source(label)
    section = ""
    for number, commented in content_lines(text):
        line = without_comment(commented)
        place = f"{label}:{number}"
        if line.lower() in ("[forbidden]", "[global]"):
            section = line.lower()
        elif section == "[forbidden]":
            add_forbidden(source, to_python(line, place), place)
        elif section == "[global]":
            if not (setting := re.fullmatch(r"digits\s*=\s*(\d\d?)", line)):
                raise InputError(f"{place}: cannot read {line[:80]!r}; [global] takes only `digits = N`")
            digits = int(setting[1])
        elif row := _WHOLE_ROW.fullmatch(line):
            add_parameter(source, row["name"], _entry(row, place), place)
            if row["when"]:
                add_condition(source, row["name"], to_python(row["when"], place), place)
        else:
            raise InputError(
                f'{place}: cannot read {line[:80]!r}; write `name "switch" type (values) | condition` '
                "with the type c, o, i or r, and put # before a title"
            )
    _set_digits(source, digits)
    return source


def _entry(row: re.Match[str], place: str) -> dict[str, Any]:
    kind = row["kind"].lower()
    items = split_list(row["domain"])
    switch = unquote(row["switch"])
    switch += "{value}" if switch[-1:].isalnum() else ""  # irace joins them
    if kind in "co":
        return {"values": choice_values([unquote(item) for item in items]), "ordered": kind == "o", "switch": switch}
    if len(items) != 2:
        raise InputError(f"{place}: a range needs two ends, and this has {len(items)}; write decimals with a point")
    low, high = (_end(unquote(item), place) for item in items)
    scale = {"log": True} if row["log"] else {}
    return {"from": low, "to": high, "type": "int" if kind == "i" else "real", **scale, "switch": switch}


def _end(text: str, place: str) -> Any:
    """A number, also if it is written as a fraction; or else an expression of other parameters."""
    end = plain(read_number(text))
    if not isinstance(end, str):
        return end
    expression = to_python(end, place)
    with Source(places={(): place}).located():
        value = evaluate(parse(expression), {})
    return value if is_number(value) else expression


def _set_digits(source: Source, digits: int) -> None:
    """An end is never rounded away: its parameter gets the digits that it needs. One like 1/3 is rounded inwards."""
    for name, entry in source.data["parameters"].items():
        if entry.get("type") != "real":
            continue
        ends = {key: entry[key] for key in ("from", "to") if not isinstance(entry[key], str)}
        endless = {
            key for key, end in ends.items() if len(Decimal(repr(end)).normalize().as_tuple().digits) >= ENDLESS_DIGITS
        }
        entry["digits"] = max([digits, *(_digits_needed(ends[key], key in endless) for key in ends)])
        for key in endless:
            rounding = ROUND_CEILING if key == "from" else ROUND_FLOOR
            entry[key] = float(Decimal(repr(ends[key])).quantize(Decimal(10) ** -entry["digits"], rounding, EXACT))
        if entry["digits"] > digits:
            place = source.place(("parameters", name))
            source.warnings.append(f"{place}: the ends of `{name}` need {entry['digits']} digits, so it gets them")


def _digits_needed(end: float, is_endless: bool) -> int:
    """Of an endless one, at least the first digit is kept."""
    return -Decimal(repr(end)).adjusted() if is_endless else decimal_places(end)
