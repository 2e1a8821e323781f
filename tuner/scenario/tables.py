"""CSV files as people and spreadsheets save them."""

import csv
import io
import itertools
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tuner.inputs.errors import InputError
from tuner.runs.features import MISSING
from tuner.scenario.text import content_lines, read_text

# Where a header has several, the first is the separator: a name is likelier to hold a comma than a tab.
SEPARATORS = "\t;|,"
# So many lines may stand above the header: a title, a date, Excel's `sep=`.
MAX_LINES_ABOVE_HEADER = 10
# So much of a line shows its separator, and the time to find it grows faster than the length.
SNIFFED_CHARACTERS = 1000

_WITH_POINT = re.compile(r"[-+]?\d*\.\d+(e[-+]?\d+)?", re.IGNORECASE)
_WITH_COMMA = re.compile(r"[-+]?\d+,\d+(e[-+]?\d+)?", re.IGNORECASE)
_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")
# Groups of digits that can be nothing else: 1,200,000 or 1.200,5 or 1'200.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?![,.]\d{3}$)([,.' \u00a0\u202f\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[,.]\d+)?")


class Row(NamedTuple):
    """A line below the header that is not empty."""

    line: int
    cells: list[str]  # one for each column


def _separators(text: str) -> set[str]:
    """Those of the lines that may be the header. One column has none, so any will do."""
    sniffer = csv.Sniffer()
    sniffer.preferred = list(SEPARATORS)
    found = set()
    for _, line in itertools.islice(content_lines(text), MAX_LINES_ABOVE_HEADER + 1):
        with suppress(csv.Error):
            found.add(sniffer.sniff(line[:SNIFFED_CHARACTERS], SEPARATORS).delimiter)
    return found or {","}


class Table:
    """The header is the widest line at the top that `is_header` accepts. Its separator is that of the rows below."""

    def __init__(
        self, path: Path, is_header: Callable[[list[str]], bool], wanted_header: str, max_values: float = math.inf
    ) -> None:
        self.path = path
        text = read_text(path).replace("\u2212", "-")
        if (found := self._header(text, is_header)) is None:
            raise InputError(f"{path}:1: it has no header with {wanted_header}; add one")
        self._separator, (self.header_line, self.names) = found
        if text.count(self._separator) - len(self.names) > max_values:
            raise InputError(f"{path}: it has more than the limit of {max_values:,} values; keep fewer rows or columns")
        rows = [row for row in self._rows(text, self._separator) if row.line > self.header_line]
        for row in (Row(self.header_line, self.names), *rows):
            if any("\n" in cell for cell in row.cells):
                self._refuse_open_quote(row)
        self.rows = list(map(self._padded, rows))

    def _header(self, text: str, is_header: Callable[[list[str]], bool]) -> tuple[str, Row] | None:
        """With its separator."""
        candidates = []
        for separator in sorted(_separators(text)):
            opening = list(itertools.islice(self._rows(text, separator), MAX_LINES_ABOVE_HEADER + 2))
            if headers := [row for row in opening[: MAX_LINES_ABOVE_HEADER + 1] if is_header(row.cells)]:
                header = max(headers, key=lambda row: sum(map(bool, row.cells[1:])))
                alike = sum(len(row.cells) == len(header.cells) for row in opening if row.line >= header.line)
                candidates.append((len(header.cells) > 1, alike, len(header.cells), separator, header))
        return max(candidates)[-2:] if candidates else None

    def column(self, name: str) -> int | None:
        """Letter case counts only where it tells columns apart."""
        exact = [index for index, own in enumerate(self.names) if own == name]
        found = exact or [index for index, own in enumerate(self.names) if own.casefold() == name.casefold()]
        if len(found) > 1:
            raise InputError(f"{self.path}:{self.header_line}: two columns are named `{name}`; remove one")
        return found[0] if found else None

    def number(self, row: Row, column: int) -> float | None:
        """NaN if the value is missing, and None if it is no number."""
        cell = row.cells[column]
        if cell.lower() in MISSING:
            return float("nan")
        if grouped := _GROUPED.fullmatch(cell):
            return float(cell.replace(grouped[1], "").replace(",", "."))
        if _WITH_COMMA.fullmatch(cell) and not self._has_decimal_commas:
            raise self.fault(row, column, "its comma may mark decimals or thousands; write it with a point, or none")
        if _LIKE_THOUSANDS.fullmatch(cell) and "." in cell and self._has_decimal_commas:
            raise self.fault(row, column, "other numbers have decimal commas; write all alike, with no groups")
        if _LIKE_THOUSANDS.fullmatch(cell) and "." in cell and self._may_have_grouping_points:
            raise self.fault(row, column, "its point may mark decimals or thousands; add a digit, or drop the point")
        try:
            return None if "_" in cell else float(cell.replace(",", ".") if _WITH_COMMA.fullmatch(cell) else cell)
        except ValueError:
            return None

    def fault(self, row: Row, column: int, advice: str) -> InputError:
        found = row.cells[column][:80]
        return InputError(f"{self.path}:{row.line}: found `{found}` under `{self.names[column]}`; {advice}")

    @cached_property
    def _may_have_grouping_points(self) -> bool:
        """Where spreadsheets put semicolons between cells, they put points between thousands."""
        pointed = (cell for row in self.rows for cell in row.cells if _WITH_POINT.fullmatch(cell))
        return self._separator == ";" and all(map(_LIKE_THOUSANDS.fullmatch, pointed))

    @cached_property
    def _has_decimal_commas(self) -> bool:
        cells = {cell for row in self.rows for cell in row.cells}
        with_commas = [cell for cell in cells if _WITH_COMMA.fullmatch(cell)]
        if any(not _LIKE_THOUSANDS.fullmatch(cell) for cell in with_commas):
            return True
        return bool(with_commas) and self._separator == ";" and not any(map(_WITH_POINT.fullmatch, cells))

    def _refuse_open_quote(self, row: Row) -> None:
        """It makes one cell of the rows that follow. A true cell of several lines has none that looks like a row."""
        inner_lines = [line for cell in row.cells for line in cell.split("\n")[1:]]
        if any(line.count(self._separator) >= max(len(self.names) - 1, 1) for line in inner_lines):
            first = row.line - len(inner_lines)
            raise InputError(f"{self.path}:{first}: a quote here is not closed on its line; close it, or remove it")

    def _rows(self, text: str, separator: str) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                stripped = [cell.strip() for cell in cells]
                if any(stripped) and not stripped[0].startswith("# "):
                    yield Row(reader.line_num, stripped)
        except csv.Error as error:
            raise InputError(f"{self.path}:{reader.line_num}: {error}; look for a quote that is not closed") from None

    def _padded(self, row: Row) -> Row:
        """Spreadsheets drop empty cells at the end of a line, or add them."""
        width = len(self.names)
        if any(row.cells[width:]):
            raise InputError(
                f"{self.path}:{row.line}: it has {len(row.cells)} fields, and the header has {width}; "
                f"put quotes around a value that contains {self._separator!r}"
            )
        return Row(row.line, (row.cells + [""] * width)[:width])
