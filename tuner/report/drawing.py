"""The look of all figures. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tuner.report.blocks import printable

INK = "#1f2328"
FAINT = "#d0d7de"
GOOD = "#0072b2"
BAD = "#d55e00"
PLAIN = "#6e7781"
_PAGE_COLOURS = {INK: "ink", FAINT: "faint", GOOD: "good", BAD: "bad", PLAIN: "plain"}  # the page's theme replaces them
_STYLE: Any = {
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
    **dict.fromkeys(
        ("axes.spines.top", "axes.spines.right", "legend.frameon", "text.parse_math", "text.usetex"), False
    ),
    "axes.edgecolor": PLAIN,
    "font.size": 9,
    "axes.titlesize": 10,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "tune",
}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context({**matplotlib.rcParamsDefault, "backend": "svg", **_STYLE}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as glyphs that the font lacks, and the reader's browser has
        yield


def canvas(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure((width, height), layout="constrained")
    return figure, figure.add_subplot()


def label(text: str, longest: int = 30) -> str:
    text = printable(text).replace("\n", " ")
    return text if len(text) <= longest else f"{text[: longest // 3]}…{text[longest // 3 - longest + 1 :]}"


def as_file(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    with styled():
        undated = {"CreationDate": None} if kind == "pdf" else dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure.savefig(out, format=kind, transparent=True, metadata=undated)
    return out.getvalue()


def as_inline_svg(figure: Figure, prefix: str) -> str:
    """Only tags are rewritten: matplotlib has escaped the text between them."""

    def rewritten(tag: re.Match[str]) -> str:
        text = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0]))
        return re.sub(
            r"#[0-9a-f]{6}\b", lambda m: f"var(--{_PAGE_COLOURS[m[0]]})" if m[0] in _PAGE_COLOURS else m[0], text
        )

    svg = as_file(figure, "svg").decode()
    return re.sub(
        r"<[^>]*>", rewritten, re.sub(r"(?s)<defs>\s*<style.*?</defs>", "", svg[svg.index("<svg") :], count=1)
    )
