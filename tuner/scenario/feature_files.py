"""A CSV file of features, with a row for each instance. SMAC's have this form."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from tuner.inputs.errors import InputError
from tuner.runs.features import FEATURE_TIME, FeatureRow, FeatureValue, feature_value, stray_text
from tuner.runs.instances import Instance, Instances
from tuner.scenario.instance_names import forms, spellings
from tuner.scenario.tables import Row, Table

# Published sets have up to some hundreds.
MAX_FEATURES = 2000
# Instances times features. The journal holds them all.
MAX_VALUES = 5_000_000
# What stands above the row numbers that pandas and R write, also after they have read the file once.
_ROW_NUMBER_HEADINGS = ("", "unnamed: 0", "index", "x")


class FeatureFile:
    """The file's rows by the instances' names. Those are in the column `instance`, or else in the first."""

    def __init__(self, path: Path, sets: Sequence[Instances] = ()) -> None:
        """Where the first column may be row numbers, the scenario's instances show which one has the names."""
        self._table = table = Table(path, _is_header, "the instance's column and the features' names", MAX_VALUES)
        key = self._key_column(sets)
        self.heading = table.names[key]
        places = [place for place, name in enumerate(table.names) if name and place != key]
        places = [place for place in places if place or not self._has_row_numbers]
        if len(places) > MAX_FEATURES:
            raise InputError(f"{path}:{table.header_line}: it has more than {MAX_FEATURES:,} features; keep fewer")
        self.names = [table.names[place] for place in places]
        self._refuse_unclear_columns()
        self._lines: dict[str, int] = {}
        for row in table.rows:
            if (first := self._lines.setdefault(row.cells[key], row.line)) != row.line:
                raise table.fault(row, key, f"line {first} is for the same instance; remove one of the two")
        columns = [self._column(place) for place in places]
        self.rows: dict[str, FeatureRow] = {
            name: [column[row] for column in columns] for row, name in enumerate(self._lines)
        }
        self._by_form: defaultdict[tuple[int, str], list[str]] = defaultdict(list)
        for name in self.rows:
            for form in forms(name):
                self._by_form[form].append(name)

    @cached_property
    def _has_row_numbers(self) -> bool:
        """They may be in any order, if the table was sorted."""
        table = self._table
        return table.names[0].casefold() in _ROW_NUMBER_HEADINGS and all(row.cells[0].isdigit() for row in table.rows)

    def _key_column(self, sets: Sequence[Instances]) -> int:
        table = self._table
        if (named := table.column("instance")) is not None:
            return named
        if not (self._has_row_numbers and sets):
            return 0
        fitting = [place for place in range(len(table.names)) if self._names_all(place, sets)]
        if len({tuple(forms(row.cells[place])[-1] for row in table.rows) for place in fitting}) > 1:
            raise InputError(
                f"{table.path}:{table.header_line}: column {fitting[0] + 1} and `{table.names[fitting[-1]]}` could "
                "both name the instances, and one may be row numbers; head the right one `instance`"
            )
        return fitting[0] if fitting else 0

    def _names_all(self, place: int, sets: Sequence[Instances]) -> bool:
        table = self._table
        names = {forms(row.cells[place])[-1] for row in table.rows}
        spelt = (spellings(one, among, table.names[place]) for among in sets for one in among)
        return len(names) == len(table.rows) and all(any(forms(text)[-1] in names for text in own) for own in spelt)

    def row_of(self, instance: Instance, instances: Instances) -> FeatureRow:
        return self.rows[self.name_of(*dict.fromkeys(spellings(instance, instances, self.heading)))]

    def name_of(self, *texts: str) -> str:
        """The file's own for an instance with these spellings, by the strictest form that it has."""
        path = self._table.path
        for alike in zip(*map(forms, texts), strict=True):
            for names in filter(None, map(self._by_form.get, alike)):
                if len(names) > 1:
                    first, second = (self._lines[name] for name in names[:2])
                    advice = "name it as the scenario does"
                    raise InputError(f"{path}:{second}: this line and line {first} both fit `{texts[0]}`; {advice}")
                return names[0]
        last_line = max(self._lines.values(), default=self._table.header_line)
        raise InputError(
            f"{path}:{last_line}: it ends with no row for the instance `{texts[0][:200]}`; "
            "add one, with empty cells for what is not known"
        )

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
        if (cell := row.cells[place]).endswith("%"):
            row = row._replace(cells=[*row.cells[:place], cell.removesuffix("%").strip()])
        number = self._table.number(row, place)
        return feature_value(cell if number is None else number)


def _is_header(cells: list[str]) -> bool:
    """pandas writes no name for the first column, and numbers for the others unless they have names."""
    names = list(filter(None, cells[1:]))
    return bool(names) and (
        not cells[0] or all(isinstance(feature_value(name.replace(",", ".")), str) for name in names)
    )
