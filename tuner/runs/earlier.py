"""Runs of an earlier job, or of another tuner. They guide a search, and are never evidence."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class EarlierRun(NamedTuple):
    """A run under `search.history`, in the terms of the present space."""

    configuration: tuple[Any, ...]
    instance: str  # it need not be one of the present ones
    cost: float  # NaN: it failed


EarlierRuns = Sequence[EarlierRun]  # those of one folder or file
