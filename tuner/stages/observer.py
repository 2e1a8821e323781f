"""How a job tells what it is doing."""

import logging
from collections.abc import Mapping
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """How far a stage has come."""

    stage: str
    runs: int
    total: int | None
    share: float  # of the stage that is done, by whichever limit is nearest
    incumbent: Mapping[str, Any] | None = None


class Observer:
    """The library's: it logs notices and shows no progress."""

    def notice(self, text: str) -> None:
        logging.getLogger("tuner").info(text)

    def warning(self, text: str) -> None:
        logging.getLogger("tuner").warning(text)

    def progress(self, progress: Progress) -> None:
        """Called at most a few times a second, and at the end of each stage."""
