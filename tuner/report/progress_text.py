"""A stage's progress in words, for a terminal or a notebook."""

import time

from tuner.inputs.numerals import number
from tuner.inputs.values import brief
from tuner.report.phrases import counted, duration
from tuner.runs.progress import Progress

# In characters: a few lines.
MAX_INCUMBENT_LENGTH = 300


class ProgressText:
    """It times each stage from the first that it hears of it."""

    def __init__(self) -> None:
        self._stage = ""
        self._began = 0.0
        self._first_share = 0.0

    @property
    def seconds(self) -> float:
        """Spent on the present stage."""
        return time.monotonic() - self._began

    def runs(self, progress: Progress) -> str:
        """With the time that is left, or that it took."""
        if progress.stage != self._stage:
            self._stage = progress.stage
            self._began = time.monotonic()
            self._first_share = progress.share
        text = (
            f"{progress.runs:,} of {counted(progress.total, 'run')}"
            if progress.total
            else counted(progress.runs, "run")
        )
        if progress.share >= 1:
            return f"{text}, done after {duration(self.seconds)}."
        gained = progress.share - self._first_share
        if gained > 0 and self.seconds > 1:
            return f"{text}, about {duration(self.seconds / gained * (1 - progress.share))} left"
        return text

    @staticmethod
    def incumbent(progress: Progress) -> str:
        values = (f"{name}={brief(value)}" for name, value in (progress.incumbent or {}).items())
        costs = "" if progress.best_cost is None else f"best cost so far {number(progress.best_cost)}; "
        costs += "" if progress.default_cost is None else f"the default's {number(progress.default_cost)}; "
        if progress.shared_instances:
            costs += f"both on only {counted(progress.shared_instances, 'instance')}; "
        return f"{costs}incumbent: {' '.join(values)}"[:MAX_INCUMBENT_LENGTH] if progress.incumbent else ""
