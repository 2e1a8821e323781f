"""How a job tells what it is doing."""

import logging
from collections.abc import Callable
from typing import Any, NamedTuple

from tuner.runs.progress import Progress


class SearchProgress(NamedTuple):
    """What a user's callback is told after each run that the search takes in."""

    runs: int
    seconds: float
    best: dict[str, Any]  # the incumbent
    best_cost: float | None  # its objective on the training runs that it has had


Callback = Callable[[SearchProgress], Any]  # it ends the search by returning True or raising `StopIteration`


class Observer:
    """The library's: it logs notices and shows no progress."""

    def notice(self, text: str) -> None:
        logging.getLogger("tuner").info(text)

    def warning(self, text: str) -> None:
        logging.getLogger("tuner").warning(text)

    def progress(self, progress: Progress) -> None:
        """Called at most a few times a second, and at the end of each stage."""
