"""Blocks as HTML. The templates escape every text, so none can become markup."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from tuner.inputs.values import is_number
from tuner.report.blocks import Block, cell, printable


def as_fragment(blocks: Sequence[Block]) -> str:
    """For a notebook's cell."""
    return template("cell.html").render(blocks=blocks)


@cache
def template(name: str) -> jinja2.Template:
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
    environment.tests["ordered"] = lambda value: is_number(value) and not math.isnan(value)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name)


def _finalised(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
