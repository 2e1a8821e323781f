"""Blocks as plain text, Markdown and CSV. Users' text stays text in each."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tabulate import tabulate

from tuner.inputs.values import is_number, plain, text_of
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table, cell, printable


def as_text(blocks: Iterable[Block], width: int) -> str:
    """For a terminal, which needs no headings."""
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append(textwrap.indent(_laid_out(block, _text_cell, "plain"), "  "))
        elif isinstance(block, Code):
            parts.append(textwrap.indent(printable(block.text), "  "))
        elif isinstance(block, Paragraph):
            parts.append(textwrap.fill(printable(block.text), width, break_long_words=False, break_on_hyphens=False))
    return "\n\n".join(parts)


def _laid_out(table: Table, escape: Callable[[Any], str], style: str) -> str:
    head, *rows = ([escape(value) for value in row] for row in (table.columns, *table.rows))
    alignments = ["right" if is_numeric else "left" for is_numeric in table.numeric_columns()] if rows else None
    return tabulate(rows, head, style, disable_numparse=True, colalign=alignments)


def _text_cell(value: Any) -> str:
    return printable(cell(value)).replace("\n", " ")


def _markdown(text: str) -> str:
    escaped = re.sub(r"[\\`*<>|&~$]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[:])|^[#+-](?= )", r"\\\g<0>", printable(text))
    return escaped.replace("\n", " ")


def as_markdown(blocks: Iterable[Block], level: int = 2) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Table):
            parts.append(_laid_out(block, lambda value: _markdown(cell(value)), "pipe"))
        elif isinstance(block, Code):
            fence = "`" * max(3, 1 + max(map(len, re.findall("`+", block.text)), default=0))
            parts.append(f"{fence}\n{printable(block.text)}\n{fence}")
        elif isinstance(block, Heading):
            parts.append(f"{'#' * level} {_markdown(block.text)}")
        else:
            parts.append(_markdown(block.text))
    return "\n\n".join(parts) + "\n"


def _spreadsheet_cell(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula."""
    if value is None or type(value) is int:
        return value
    if type(value) is float:  # by far the commonest, so it skips the questions below
        return value if math.isfinite(value) else None
    if is_number(plain(value)):
        return text_of(value) if math.isfinite(plain(value)) else None
    text = text_of(value)
    is_formula = text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
    return f"'{text}" if is_formula and not re.fullmatch(r"-[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?", text) else text


def as_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_spreadsheet_cell, columns))
    writer.writerows(map(_spreadsheet_cell, row) for row in rows)
    return out.getvalue()
