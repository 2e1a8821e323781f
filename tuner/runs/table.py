"""The table of finished runs."""

from collections.abc import Callable, Iterator
from typing import Generic

from tuner.runs.run import Name, RunKey, RunRecord


class RunTable(Generic[Name]):
    """Finished runs, by their number and by their key."""

    def __init__(self) -> None:
        self._by_number: dict[int, RunRecord[Name]] = {}
        self._by_key: dict[RunKey[Name], RunRecord[Name]] = {}

    def __len__(self) -> int:
        return len(self._by_number)

    def __iter__(self) -> Iterator[RunRecord[Name]]:
        return iter(self._by_number.values())

    def __contains__(self, number: object) -> bool:
        return number in self._by_number

    def __getitem__(self, number: int) -> RunRecord[Name]:
        return self._by_number[number]

    def add(self, run: RunRecord[Name]) -> bool:
        """Returns whether it is news: of two runs with one key, the earlier stands if it tells as much."""
        self._by_number[run.number] = run
        if self.find(run.key, run.outcome.cap):
            return False
        self._by_key[run.key] = run
        return True

    def find(self, key: RunKey[Name], cap: float | None = None) -> RunRecord[Name] | None:
        """The run that tells all that a run with this key and cap would."""
        run = self._by_key.get(key)
        return run if run and run.outcome.answers(cap) else None

    def outdate(self, key: RunKey[Name]) -> None:
        """The run stays in the table, but `find` no longer offers it, so it can be made again."""
        self._by_key.pop(key, None)

    def remove(self, is_unwanted: Callable[[RunRecord[Name]], bool]) -> None:
        self._by_number = {number: run for number, run in self._by_number.items() if not is_unwanted(run)}
        self._by_key = {key: run for key, run in self._by_key.items() if run.number in self._by_number}
