"""Which runs' files stay in a result folder."""

import os
import re
import shutil
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from tuner.execution.disk import bytes_in
from tuner.runs.run import RunKey
from tuner.targets.order import ARTIFACTS
from tuner.targets.target import Target

# A run may prove the best only later. So until a job ends, this many of the latest others stay too.
RECENT_RUNS = 200

_RUN_ID = re.compile(r"(\d+)-\d+-\d+(-[\d.e+-]+)?")

Best = Callable[[], Collection[int]]  # gives the ids of the configurations that are the best just now


class Keeper:
    """It removes only folders that are named as a run's. The newest of the best stays, whatever its size."""

    def __init__(self, folder: Path, target: Target, warn: Callable[[str], None]) -> None:
        self._folder = folder / ARTIFACTS
        self._keeps_all = target.keep == "all"
        self._max_bytes = target.max_kept_bytes
        self._warn: Callable[[str], None] | None = warn
        self._sizes: dict[str, int] = {}  # by run id, the oldest first
        self._total = 0
        self._count_after_pruning = 0
        with suppress(OSError):
            for entry in sorted(os.scandir(self._folder), key=lambda entry: entry.stat().st_mtime):
                if _RUN_ID.fullmatch(entry.name):
                    self._count(entry.name)

    def _count(self, run_id: str) -> None:
        self._total -= self._sizes.pop(run_id, 0)
        if os.path.isdir(folder := os.path.join(self._folder, run_id)):
            self._sizes[run_id] = bytes_in(folder)
            self._total += self._sizes[run_id]

    def add(self, key: RunKey[int], best: Best) -> None:
        """A run has ended."""
        self._count(key.run_id)
        is_crowded = not self._keeps_all and len(self._sizes) > self._count_after_pruning + RECENT_RUNS
        if is_crowded or self._total > self._max_bytes:
            self._prune(best(), RECENT_RUNS)

    def finish(self, best: Best) -> None:
        """The job is over."""
        if self._sizes:
            self._prune(best(), 0)
        with suppress(OSError):
            self._folder.rmdir()  # if it is empty

    def _prune(self, best: Collection[int], recent: int) -> None:
        others = [run_id for run_id in self._sizes if int(run_id.partition("-")[0]) not in best]
        for run_id in [] if self._keeps_all else others[: max(len(others) - recent, 0)]:
            self._remove(run_id)
        others_first = [run_id for run_id in dict.fromkeys([*others, *self._sizes]) if run_id in self._sizes]
        for run_id in others_first[:-1]:
            if self._total <= self._max_bytes:
                break
            self._remove(run_id)
            if self._warn and (self._keeps_all or run_id not in others):
                self._warn("the runs' files have reached `target.keep_size`, so the oldest are removed")
                self._warn = None
        self._count_after_pruning = len(self._sizes)

    def _remove(self, run_id: str) -> None:
        shutil.rmtree(self._folder / run_id, ignore_errors=True)
        self._total -= self._sizes.pop(run_id)
