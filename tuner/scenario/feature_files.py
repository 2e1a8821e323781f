"""A CSV file of features, whose first column names the instance. SMAC's have this form."""

import os
import shlex
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.inputs.values import text_of
from tuner.runs.features import FEATURE_TIME, FeatureRow, FeatureValue, feature_value, stray_text
from tuner.runs.instances import Instance, Instances
from tuner.scenario.tables import Row, Table

# Published sets have up to some hundreds.
MAX_FEATURES = 2000


class FeatureFile:
    """The file's rows by the names in its first column."""

    def __init__(self, path: Path) -> None:
        self._table = table = Table(path, _is_header, "the instance's column and the features' names")
        places = [place for place, name in enumerate(table.names) if place and name]
        if len(places) > MAX_FEATURES:
            raise InputError(f"{path}:{table.header_line}: it has more than {MAX_FEATURES:,} features; keep fewer")
        self.names = [table.names[place] for place in places]
        self._refuse_unclear_columns()
        self._lines: dict[str, int] = {}
        for row in table.rows:
            if (first := self._lines.setdefault(row.cells[0], row.line)) != row.line:
                raise table.fault(row, 0, f"line {first} is for the same instance; remove one of the two")
        columns = [self._column(place) for place in places]
        self.rows: dict[str, FeatureRow] = dict(zip(self._lines, zip(*columns, strict=True), strict=True))
        self._by_form: defaultdict[tuple[int, str], list[str]] = defaultdict(list)
        for name in self.rows:
            for form in enumerate(_forms(name)):
                self._by_form[form].append(name)

    def row_of(self, instance: Instance, instances: Instances) -> FeatureRow:
        return self.row_named(*dict.fromkeys(self._spellings(instance, instances)))

    def row_named(self, *spellings: str) -> FeatureRow:
        """By the strictest form of the name that the file has."""
        path = self._table.path
        for forms in zip(*(enumerate(_forms(spelling)) for spelling in spellings), strict=True):
            for names in filter(None, map(self._by_form.get, forms)):
                if len(names) > 1:
                    first, second = (self._lines[name] for name in names[:2])
                    advice = "name it as the scenario does"
                    raise InputError(f"{path}:{second}: this line and line {first} both fit `{spellings[0]}`; {advice}")
                return self.rows[names[0]]
        last_line = max(self._lines.values(), default=self._table.header_line)
        raise InputError(
            f"{path}:{last_line}: it ends with no row for the instance `{spellings[0][:200]}`; "
            "add one, with empty cells for what is not known"
        )

    def _spellings(self, instance: Instance, instances: Instances) -> Iterator[str]:
        yield instances.label(instance)
        yield text_of(instance.described)
        if (named := instance.attribute(self._table.names[0])) is not None:
            yield text_of(named)
        if isinstance(instance.value, str):  # SMAC's lists may have further text after the name
            with suppress(ValueError):
                yield from shlex.split(instance.value)[:1]

    def _refuse_unclear_columns(self) -> None:
        table = self._table
        for name in self.names:
            table.column(name)
        for place in (place for place, name in enumerate(table.names) if place and not name):
            for row in (row for row in table.rows if row.cells[place]):
                raise InputError(f"{table.path}:{row.line}: column {place + 1} has a value and no name; name it")

    def _column(self, place: int) -> list[FeatureValue]:
        table = self._table
        values = [self._value(row, place) for row in table.rows]
        if (stray := stray_text(values)) is not None:
            raise table.fault(table.rows[stray], place, "the column is numeric; write a number, or nothing if unknown")
        for row, value in zip(table.rows, values, strict=True) if table.names[place].lower() == FEATURE_TIME else ():
            if isinstance(value, str) or (value or 0) < 0:
                raise table.fault(row, place, "write the seconds that the features took")
        return values

    def _value(self, row: Row, place: int) -> FeatureValue:
        number = self._table.number(row, place)
        return feature_value(row.cells[place] if number is None else number)


def _is_header(cells: list[str]) -> bool:
    """pandas writes no name for the first column, and numbers for the others unless they have names."""
    names = list(filter(None, cells[1:]))
    return bool(names) and (
        not cells[0] or all(isinstance(feature_value(name.replace(",", ".")), str) for name in names)
    )


def _forms(name: str) -> list[str]:
    """From the strictest on: as it is, as a number or a path, in any letter case, and without its folder."""
    number = feature_value(name)
    usual = repr(number) if isinstance(number, float) else os.path.normpath(name.replace("\\", "/"))
    return [name, usual, usual.casefold(), os.path.basename(usual).casefold()]
