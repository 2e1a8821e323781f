"""Progress on standard error: a live line in a terminal, and plain lines in a log."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from tuner.context.observer import Observer
from tuner.report.blocks import printable
from tuner.report.progress_text import ProgressText
from tuner.runs.progress import Progress

# The gap between a log's lines grows with the job, within these, so that a long job fills no disk.
_FIRST_LOG_SECONDS = 5.0
_LONGEST_LOG_SECONDS = 600.0


class Display(Observer):
    """The command line's observer."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._console = Console(stderr=True)
        self._live = None
        if sys.stderr.isatty() and not self._console.is_dumb_terminal and not quiet:
            self._live = Live(console=self._console, transient=True, auto_refresh=False, redirect_stdout=False)
        self._text = ProgressText()
        self._logged = 0.0

    def __enter__(self) -> Self:
        if self._live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def notice(self, text: str) -> None:
        if not self._quiet:
            self._print(text)

    def warning(self, text: str) -> None:
        self._print(f"Warning: {text}")

    def _print(self, text: str) -> None:
        self._console.print(Text(printable(text)), soft_wrap=True)

    def progress(self, progress: Progress) -> None:
        runs = self._text.runs(progress)
        incumbent = self._text.incumbent(progress)
        now = time.monotonic()
        silence = min(now - self._logged, self._text.seconds)
        if progress.share >= 1:
            self.notice(f"{progress.stage}: {runs}")
            if self._live:
                self._live.update("", refresh=True)
        elif self._live:
            line = Table.grid(padding=(0, 1))
            line.add_row(Text(progress.stage), ProgressBar(1, progress.share, width=30), Text(runs))
            whole = Table.grid()
            whole.add_row(line)
            whole.add_row(Text(printable(incumbent), "dim"))
            self._live.update(whole, refresh=True)
        elif silence >= min(max(_FIRST_LOG_SECONDS, self._text.seconds / 4), _LONGEST_LOG_SECONDS):
            self._logged = now
            self.notice(f"{progress.stage}: {runs}{incumbent and '; '}{incumbent}")
