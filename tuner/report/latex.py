"""Tables as LaTeX that fits the page of `article`. It needs only the booktabs package. Users' text stays text."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tuner.report.blocks import Strong, Table, cell, printable

# In points: the text block of `article`, less room for the headings and a note.
PAGE_WIDTH = 345
PAGE_HEIGHT = 440
# In points, of Computer Modern at 10 points, rounded up. Capitals and signs have the usual width.
WIDTHS = {
    **dict.fromkeys(" .,:;'il-", 3.4),
    **dict.fromkeys("()[]frst", 4.0),
    **dict.fromkeys("0123456789/_acegoz", 5.0),
    **dict.fromkeys("bdhjknpquvxy", 5.6),
    **dict.fromkeys("mMW%", 10.3),
}
USUAL_WIDTH = 7.8
BOLD_FACTOR = 1.16
# In characters. A longer word, such as a path, may be broken.
LONGEST_WORD = 14

# What stands for each character that LaTeX would act on, also at the start of a row.
_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
    "±": r"$\pm$",
    "−": "$-$",
    "≈": r"$\approx$",
}
_LATEX_TABLE = str.maketrans(_LATEX)


_HYPHEN_AS_MINUS = re.compile(r"(?<![\w.-])-(?=\.?\d)|(?<=\de)-(?=\d)")
_BETWEEN_WORDS = re.compile(r" (?![+−≈]$)")  # a mark stays with its number


class Type(NamedTuple):
    """A size of type, with its measures in points."""

    commands: str
    scale: float
    column_gap: int
    line_height: float


NORMAL = Type("", 1.0, 12, 12.0)
SMALL = Type(r"\footnotesize\setlength{\tabcolsep}{3pt}", 0.85, 6, 9.5)


class Cell:
    """A value as LaTeX, with the widths that it needs."""

    def __init__(self, value: Any) -> None:
        text = _HYPHEN_AS_MINUS.sub("−", printable(cell(value)))
        words = [_pieces(word) for word in _BETWEEN_WORDS.split(text)]
        latex = " ".join(r"\allowbreak{}".join(piece.translate(_LATEX_TABLE) for piece in word) for word in words)
        is_bold = isinstance(value, Strong)
        self.latex = rf"\textbf{{{latex}}}" if is_bold else latex
        self.width = _width(text, is_bold)
        self.least_width = max(_width(piece, is_bold) for word in words for piece in word)


Column = Sequence[Cell]  # its heading first


def _pieces(word: str) -> list[str]:
    return [word[start : start + LONGEST_WORD] for start in range(0, len(word) or 1, LONGEST_WORD)]


def _width(text: str, is_bold: bool) -> float:
    return sum(WIDTHS.get(character, USUAL_WIDTH) for character in text) * (BOLD_FACTOR if is_bold else 1)


def as_latex(table: Table, note: str = "") -> str:
    """A wide table gets smaller type, then wrapped cells. One that is still too wide, or too long, comes in parts."""
    columns = [list(map(Cell, column)) for column in zip(table.columns, *table.rows, strict=True)]
    alignments = ["r" if is_numeric else "l" for is_numeric in table.numeric_columns()]
    size = NORMAL if _fits(_widths(columns, math.inf), NORMAL) else SMALL
    parts = [
        part
        for chosen in _side_by_side(columns, size)
        for part in _parts([columns[place] for place in chosen], [alignments[place] for place in chosen], size)
    ]
    notes = [rf"\noindent{{\footnotesize {Cell(note).latex}}}"] if note else []
    return "\n\n\\medskip\n".join([*parts, *notes]) + "\n"


def _widths(columns: Sequence[Column], most: float) -> list[float]:
    """Of the columns, if cells wrap beyond `most`."""
    return [max(max(min(one.width, most), one.least_width) for one in column) for column in columns]


def _fits(widths: Sequence[float], size: Type) -> bool:
    return sum(math.ceil(width * size.scale) + size.column_gap for width in widths) <= PAGE_WIDTH


def _side_by_side(columns: Sequence[Column], size: Type) -> Iterator[list[int]]:
    """The places of columns that fit beside each other. The first is among them each time."""
    least = _widths(columns, 0)
    chosen = [0]
    for place in range(1, len(columns)):
        if not _fits([least[one] for one in (*chosen, place)], size):
            yield chosen
            chosen = [0]
        chosen.append(place)
    yield chosen


def _parts(columns: Sequence[Column], alignments: Sequence[str], size: Type) -> Iterator[str]:
    """Each fits a page, and has the headings."""
    bounds = list(zip(_widths(columns, 0), _widths(columns, math.inf), strict=True))
    for most in range(PAGE_WIDTH, -1, -1):
        widths = [min(max(most, least), whole) for least, whole in bounds]
        if _fits(widths, size):
            break
    layout = "".join(
        alignment if width == whole else f"p{{{math.ceil(width * size.scale)}pt}}"
        for alignment, width, (_, whole) in zip(alignments, widths, bounds, strict=True)
    )
    head, *rows = zip(*columns, strict=True)
    pages: list[list[Sequence[Cell]]] = [[]]
    height = 0.0
    for row in rows:
        lines = max(math.ceil(one.width / (width or 1)) for one, width in zip(row, widths, strict=True))
        if pages[-1] and height + lines * size.line_height > PAGE_HEIGHT:
            pages.append([])
            height = 0.0
        pages[-1].append(row)
        height += lines * size.line_height
    for page in pages:
        opening = rf"\noindent{{{size.commands}\begin{{tabular}}{{{layout}}}"
        body = [r"\toprule", _row(head), r"\midrule", *map(_row, page), r"\bottomrule"]
        yield "\n".join([opening, *body, r"\end{tabular}}"])


def _row(cells: Sequence[Cell]) -> str:
    return " & ".join(one.latex for one in cells) + r" \\"
