"""irace's parameter table, with its `[forbidden]` and `[global]` sections."""

import re
from typing import Any

from tuner.inputs.errors import InputError
from tuner.inputs.values import plain, read_number
from tuner.scenario.foreign.entries import add_condition, add_forbidden, add_parameter, choice_values, space_source
from tuner.scenario.foreign.r_syntax import QUOTED, split_list, to_python, unquote, without_comment
from tuner.scenario.parameters import decimal_places
from tuner.scenario.source import Source
from tuner.scenario.text import content_lines

TABLE_ROW = re.compile(rf"(?P<name>[\w.]++)\s++(?P<switch>{QUOTED})\s*+")
_WHOLE_ROW = re.compile(
    rf"{TABLE_ROW.pattern}(?P<kind>[coir])(?P<log>\s*+,\s*+log)?\s*+\((?P<domain>(?:{QUOTED}|[^)])*+)\)"
    r"\s*+(?:\|(?P<when>.+))?",
    re.IGNORECASE,
)
# irace's own default.
USUAL_DIGITS = 4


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
    ends = (plain(read_number(unquote(item))) for item in items)
    low, high = (to_python(end, place) if isinstance(end, str) else end for end in ends)
    scale = {"log": True} if row["log"] else {}
    return {"from": low, "to": high, "type": "int" if kind == "i" else "real", **scale, "switch": switch}


def _set_digits(source: Source, digits: int) -> None:
    """A bound is never rounded away: its parameter gets the digits that it needs."""
    for name, entry in source.data["parameters"].items():
        if entry.get("type") == "real":
            ends = [end for end in (entry["from"], entry["to"]) if not isinstance(end, str)]
            entry["digits"] = max(digits, *map(decimal_places, ends), 0)
            if entry["digits"] > digits:
                place = source.place(("parameters", name))
                source.warnings.append(f"{place}: the ends of `{name}` need {entry['digits']} digits, so it gets them")
