"""Progress on standard error: a live line in a terminal, and plain lines in a log."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from tuner.inputs.values import brief
from tuner.report.blocks import printable
from tuner.report.phrases import duration
from tuner.stages.observer import Observer, Progress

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
        self._stage = ""
        self._began = 0.0
        self._first_share = 0.0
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
        now = time.monotonic()
        if progress.stage != self._stage:
            self._stage = progress.stage
            self._began = now
            self._first_share = progress.share
            self._logged = now
        runs = f"{progress.runs:,}{f' of {progress.total:,}' if progress.total else ''} runs"
        values = (f"{k}={brief(v)}" for k, v in (progress.incumbent or {}).items())
        incumbent = f"incumbent: {' '.join(values)}"[:300] if progress.incumbent else ""
        spent = now - self._began
        gained = progress.share - self._first_share
        left = f", about {duration(spent / gained * (1 - progress.share))} left" if gained > 0 and spent > 1 else ""
        if progress.share >= 1:
            self.notice(f"{progress.stage}: {runs}, done after {duration(spent)}.")
            if self._live:
                self._live.update("", refresh=True)
        elif self._live:
            line = Table.grid(padding=(0, 1))
            line.add_row(Text(progress.stage), ProgressBar(1, progress.share, width=30), Text(runs + left))
            whole = Table.grid()
            whole.add_row(line)
            whole.add_row(Text(printable(incumbent), "dim"))
            self._live.update(whole, refresh=True)
        elif now - self._logged >= min(max(_FIRST_LOG_SECONDS, spent / 4), _LONGEST_LOG_SECONDS):
            self._logged = now
            self.notice(f"{progress.stage}: {runs}{left}{incumbent and '; '}{incumbent}")
