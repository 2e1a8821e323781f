"""The instance lists of ParamILS and SMAC. A row is `[seed] name [specifics]`, between spaces or commas."""

import csv
import re
import shlex
from typing import NamedTuple

from tuner.inputs.errors import Invalid

# Seeds are Java's or C's whole numbers. A spreadsheet may add a point.
_SEED = r"(-?\d{1,19})(?:\.0*)?"
# A spreadsheet saves with semicolons where the comma marks decimals.
_SEPARATORS = ",;"
_QUOTED = r'"(?:[^"]|"")*"'


class InstanceList(NamedTuple):
    """Each instance as a wrapper's two arguments, in one line; and the seeds, if every row has one."""

    instances: list[str]
    seeds: list[int] | None


def read_instance_list(lines: list[str]) -> InstanceList:
    """As in SMAC 2, the layout is whichever fits all rows."""
    for separator in _SEPARATORS:
        stripped = [line.rstrip(separator) for line in lines]
        fits = [_is_row(line, separator) for line in stripped]
        if all(fits):
            return _from_rows(list(csv.reader(stripped, delimiter=separator, skipinitialspace=True)))
        _refuse_strays(lines, fits, f"has no fields between `{separator}`")
    seeded = [re.fullmatch(rf'"?{_SEED}"?[\s,]\s*(\S.*)', line) for line in lines]
    if all(seeded):
        return InstanceList([match[2] for match in seeded if match], [int(match[1]) for match in seeded if match])
    _refuse_strays(lines, [bool(match) for match in seeded], "has no seed")
    return InstanceList(lines, None)


def _is_row(line: str, separator: str) -> bool:
    """Of two or three fields, the first of which has spaces only inside quotes."""
    first = rf'(?:{_QUOTED}|[^"{separator}\s]+)\s*'
    other = rf'{separator}\s*(?:{_QUOTED}\s*|[^"{separator}]*)'
    return re.fullmatch(f"{first}(?:{other}){{1,2}}", line) is not None


def _refuse_strays(lines: list[str], fits: list[bool], fault: str) -> None:
    """One line that spoils the layout of the others, such as a title, would have them all misread."""
    if sum(fits) > len(fits) / 2:
        raise Invalid(f"unlike most lines, {lines[fits.index(False)][:60]!r} {fault}; correct it, or put # before it")


def _from_rows(rows: list[list[str]]) -> InstanceList:
    seeds = [re.fullmatch(_SEED, row[0].strip()) for row in rows]
    if not all(seeds):
        _refuse_strays([",".join(row) for row in rows], [bool(seed) for seed in seeds], "has no seed")
        if any(len(row) > 2 for row in rows):
            raise Invalid("its rows have three fields, so the first must be a seed; write it as a whole number")
    first = 1 if all(seeds) else 0
    instances = [shlex.join(filter(None, map(str.strip, row[first:]))) for row in rows]
    return InstanceList(instances, [int(seed[1]) for seed in seeds if seed] if first else None)
