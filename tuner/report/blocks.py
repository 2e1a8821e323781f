"""The parts that every format is made of. All their text is plain, and each format escapes it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tuner.inputs.numerals import number
from tuner.inputs.values import is_number, text_of


class Heading(NamedTuple):
    """The title of a section."""

    text: str


class Paragraph(NamedTuple):
    """Prose, in which backticks mark code."""

    text: str


class Code(NamedTuple):
    """Text to be shown and copied exactly."""

    text: str


class Strong(str):
    """A cell to be set in bold, where the format can."""


class Table(NamedTuple):
    """Rows of values. Floats are rounded for people, and whole in CSV."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def without_idle_columns(self) -> "Table":
        """For people: a column that only ever says "all" tells them nothing."""
        kept = [i for i in range(len(self.columns)) if any(row[i] != "all" for row in self.rows)]
        return Table([self.columns[i] for i in kept], [[row[i] for i in kept] for row in self.rows]) if kept else self

    def shortened(self, most: int, whole: str) -> "Table":
        """Its first rows, and one that says where the `whole` of it is."""
        if len(self.rows) <= most:
            return self
        note = [f"({len(self.rows) - most:,} more in {whole})", *[None] * (len(self.columns) - 1)]
        return Table(self.columns, [*self.rows[:most], note])

    def numeric_columns(self) -> list[bool]:
        """Those that have numbers and nothing else."""
        columns = ([row[i] for row in self.rows if row[i] is not None] for i in range(len(self.columns)))
        return [bool(values) and all(map(is_number, values)) for values in columns]


Block = Heading | Paragraph | Code | Table


def cell(value: Any) -> str:
    if value is None:
        return ""
    if is_number(value):
        return f"{value:,}" if isinstance(value, int) else number(value)
    return text_of(value)


def printable(text: str) -> str:
    """Control characters could drive a terminal, and lone surrogates cannot be written."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() or char in "\n\t" else ascii(char)[1:-1] for char in text)
