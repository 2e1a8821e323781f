"""The blocks that only the page has, and the page as HTML."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from tuner.report.blocks import Block
from tuner.report.figures.drawing import Plot, as_inline_svg
from tuner.report.libraries import bokeh_script
from tuner.report.templating import template


class Banner(NamedTuple):
    """The verdict, in the colour of its kind."""

    text: str
    kind: str


class Picture(NamedTuple):
    """A figure, with the name of its file."""

    name: str
    figure: Plot
    description: str

    @property
    def svg(self) -> Markup:
        """matplotlib has escaped its text."""
        return Markup(as_inline_svg(self.figure, self.name))


class Gallery(NamedTuple):
    """Small figures side by side."""

    pictures: Sequence[Picture]


class Folded(NamedTuple):
    """Blocks behind a title that opens them."""

    title: str
    blocks: Sequence["PageBlock"]
    is_open: bool = False


class Answer(NamedTuple):
    """One of the questions of the first screen, with its answer."""

    question: str
    blocks: Sequence[Block]
    key_figure: str = ""


class Meter(NamedTuple):
    """A bar that shows how far a stage has come."""

    share: float


class Explorer(NamedTuple):
    """Where the page's script sets up its plots and tables of all runs."""

    data: Mapping[str, Any]


PageBlock = Block | Banner | Picture | Gallery | Folded | Answer | Meter | Explorer


def as_body(blocks: Sequence[PageBlock]) -> Markup:
    return Markup(template("body.html").render(blocks=blocks))


def as_html(title: str, body: Markup, live_version: str | None = None) -> str:
    """A live page asks its server for bodies that are newer than `live_version`."""
    return template("page.html").render(title=title, body=body, libraries=bokeh_script(), live_version=live_version)
