"""The instance lists of ParamILS and SMAC. A row is `[seed] name [specifics]`, between spaces or commas."""

import csv
import re
import shlex
from typing import NamedTuple

# Seeds are Java's or C's whole numbers.
_SEED = r"-?\d{1,19}"
# A row of a CSV file, whose first field has spaces only inside quotes.
_CSV_FIELD = r'\s*(?:"(?:[^"]|"")*"|[^",]*)\s*'
_CSV_ROW = re.compile(rf'(?:"(?:[^"]|"")*"|[^",\s]+)\s*(?:,{_CSV_FIELD}){{1,2}}')


class InstanceList(NamedTuple):
    """Each instance as a wrapper's two arguments, in one line; and the seeds, if every row has one."""

    instances: list[str]
    seeds: list[int] | None


def read_instance_list(lines: list[str]) -> InstanceList:
    """As in SMAC 2, the layout is whichever fits all rows."""
    if all(map(_CSV_ROW.fullmatch, lines)):
        rows = [[field.strip() for field in row] for row in csv.reader(lines, skipinitialspace=True)]
        has_seeds = all(re.fullmatch(_SEED, row[0]) for row in rows)
        instances = [shlex.join(filter(None, row[1:] if has_seeds else row)) for row in rows]
        return InstanceList(instances, [int(row[0]) for row in rows] if has_seeds else None)
    seeded = [match for line in lines if (match := re.fullmatch(rf'"?({_SEED})"?[\s,]\s*(\S.*)', line))]
    if len(seeded) == len(lines):
        return InstanceList([match[2] for match in seeded], [int(match[1]) for match in seeded])
    return InstanceList(lines, None)
