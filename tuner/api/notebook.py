"""Progress in a notebook's cell."""

import sys
from typing import Any

from markupsafe import Markup

from tuner.context.observer import Observer
from tuner.report.blocks import printable
from tuner.report.progress_text import ProgressText
from tuner.runs.progress import Progress

_BAR = Markup(
    '<div class="tex2jax_ignore mathjax_ignore"><progress value="{:.3f}"></progress> {}<br><small>{}</small></div>'
)


def observer_for(progress: bool) -> Observer:
    """A kernel has imported IPython already. A terminal's IPython has no kernel, and cannot update a display."""
    shell = sys.modules["IPython"].get_ipython() if progress and "IPython" in sys.modules else None
    return NotebookDisplay() if hasattr(shell, "kernel") else Observer()


class NotebookDisplay(Observer):
    """One bar, which each stage takes over."""

    def __init__(self) -> None:
        from IPython.display import DisplayHandle

        self._handle: Any = DisplayHandle()
        self._is_shown = False
        self._text = ProgressText()
        self._share = 0.0
        self._heading = "Starting"

    def notice(self, text: str) -> None:
        super().notice(text)
        self._show(text)

    def progress(self, progress: Progress) -> None:
        self._share = progress.share
        self._heading = f"{progress.stage}: {self._text.runs(progress)}"
        self._show(self._text.incumbent(progress))

    def _show(self, detail: str) -> None:
        content = {
            "text/html": str(_BAR.format(self._share, self._heading, printable(detail))),
            "text/plain": self._heading,
        }
        (self._handle.update if self._is_shown else self._handle.display)(content, raw=True)
        self._is_shown = True
