"""The look of all figures. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from tuner.report.blocks import printable
from tuner.statistics.arrays import Floats

# In inches. At this width, two figures fit side by side, and one is still legible on a phone.
WIDTH = 4.4
# Values that span more than this factor get a logarithmic axis.
LOG_AXIS_RATIO = 100
# In inches for each tick: along x enough for a number such as -0.0025 or 250,000, and along y for a line of text.
ROOM_FOR_TICK = {"x": 1.0, "y": 0.45}

INK = "#1f2328"
FAINT = "#d0d7de"
GOOD = "#0072b2"
BAD = "#d55e00"
PLAIN = "#6e7781"
# For several configurations. Dashes keep them apart in print too.
_LINE_COLOURS = (PLAIN, GOOD, BAD, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("--", "-", "-.", ":")
_PAGE_COLOURS = {INK: "ink", FAINT: "faint", GOOD: "good", BAD: "bad", PLAIN: "plain"}  # the page's theme replaces them
_STYLE: Any = {
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
    **dict.fromkeys(
        ("axes.spines.top", "axes.spines.right", "legend.frameon", "text.parse_math", "text.usetex"), False
    ),
    "axes.edgecolor": PLAIN,
    "font.size": 10,
    "axes.titlesize": 11,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "tune",
}


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context({**matplotlib.rcParamsDefault, "backend": "svg", **_STYLE}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as glyphs that the font lacks, and the reader's browser has
        yield


class Plot(Figure):
    """A figure that a notebook shows, whether or not pyplot is in use."""

    def _repr_svg_(self) -> str:
        return as_file(self, "svg", is_transparent=False).decode()


def canvas(width: float, height: float) -> tuple[Plot, Axes]:
    figure = Plot((width, height), layout="constrained")
    return figure, figure.add_subplot()


def line(place: int, name: str) -> dict[str, Any]:
    """A configuration's style. Its name gets a space first, since a leading underscore would hide it."""
    colour = _LINE_COLOURS[place % len(_LINE_COLOURS)]
    return {"color": colour, "ls": _DASHES[place % len(_DASHES)], "lw": 1.4, "label": f" {label(name, 14)}"}


def legend(figure: Figure) -> None:
    figure.legend(loc="outside upper right", ncols=3, columnspacing=0.8, handlelength=1.4, handletextpad=0.3)


def scale_axis(axis: Axis, values: Floats | None = None, *, log: bool = False, whole: bool = False) -> None:
    """Gives it no more ticks than have room. It is logarithmic if asked, or if its `values` span a wide range."""
    assert axis.axes.figure
    name = "x" if axis is axis.axes.xaxis else "y"
    count = max(int(axis.axes.figure.bbox.size["xy".index(name)] / axis.axes.figure.dpi / ROOM_FOR_TICK[name]), 3)
    known = np.empty(0) if values is None else values[np.isfinite(values)]
    if log or (len(known) and 0 < known.min() * LOG_AXIS_RATIO < known.max()):
        axis.axes.set(**{f"{name}scale": "log"})
        low, high = axis.get_data_interval()
        is_narrow = high < LOG_AXIS_RATIO * low
        axis.set_major_locator(ticker.LogLocator(subs=(1, 3) if is_narrow else (1,), numticks=count + 1))
        axis.set_minor_locator(ticker.NullLocator())
        axis.set_major_formatter("{x:g}")
    else:
        axis.set_major_locator(ticker.MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole))


def label(text: str, longest: int = 30) -> str:
    text = printable(text).replace("\n", " ")
    return text if len(text) <= longest else f"{text[: longest // 3]}…{text[longest // 3 - longest + 1 :]}"


def as_file(figure: Figure, kind: str, *, is_transparent: bool = True) -> bytes:
    out = io.BytesIO()
    with styled():
        undated = {"CreationDate": None} if kind == "pdf" else dict.fromkeys(("Date", "Creator", "Format", "Type"))
        figure.savefig(out, format=kind, transparent=is_transparent, metadata=undated)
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
