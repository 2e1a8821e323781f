"""Blocks as one HTML page. The template escapes every text, so none can become markup."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from tuner.inputs.values import is_number
from tuner.report.blocks import Block, cell, printable


class Banner(NamedTuple):
    """The verdict, in the colour of its kind."""

    text: str
    kind: str


class Picture(NamedTuple):
    """A figure, as SVG whose text is already escaped."""

    svg: Markup
    description: str


class Gallery(NamedTuple):
    """Small figures side by side."""

    pictures: Sequence[Picture]


class Folded(NamedTuple):
    """Blocks behind a title that opens them."""

    title: str
    blocks: Sequence[Block]
    is_open: bool = False


PageBlock = Block | Banner | Picture | Gallery | Folded


def as_html(title: str, blocks: Sequence[PageBlock]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tuner.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_finalised,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(cell=cell, kind=lambda block: type(block).__name__)
    environment.tests["finite"] = lambda value: is_number(value) and math.isfinite(value)
    return environment.get_template("page.html").render(title=title, blocks=blocks)


def _finalised(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
