"""The one table of runs. Searches, models, stopping rules and reports all read it."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from typing import Generic, NamedTuple

import numpy as np

from tuner.runs.curve import Curve
from tuner.runs.extrapolation import Extrapolation
from tuner.runs.run import Name, Pair, RunKey, Status
from tuner.statistics.arrays import Bools, Floats, Ints


class Observation(NamedTuple, Generic[Name]):
    """A finished run, as a goal sees it."""

    key: RunKey[Name]
    status: Status
    values: tuple[float, ...]  # one for each criterion of the goal; NaN where the run gave none
    cap: float | None = None  # the seconds after which it was to be stopped
    curve: Curve = ()

    @property
    def is_capped(self) -> bool:
        return self.status is Status.CAPPED

    @property
    def is_whole(self) -> bool:
        """Whether it was a full run, and was let finish."""
        return self.key.fidelity is None and not self.is_capped


class Sample(NamedTuple):
    """One criterion's column of the table, as arrays. The ids count from 0."""

    configurations: Ints
    instances: Ints
    pairs: Ints  # equal for runs with the same instance, seed and fidelity
    costs: Floats  # NaN: failed
    capped: Bools  # then the cost is the cap, which the run would have passed
    positions: Ints  # in the table

    def take(self, rows: Ints | slice) -> "Sample":
        return Sample._make(column[rows] for column in self)


class Observations(Generic[Name]):
    """Runs are only ever added. One that is planned and not yet added is *pending*.

    Configurations and instances get ids in the order of planning. A configuration has another id at each fidelity.
    """

    def __init__(self, rows: Iterable[Observation[Name]] = ()) -> None:
        self.configurations: list[Name] = []  # by id
        self.fidelities: list[float | None] = []  # by id
        self.instance_ids: dict[int, int] = {}
        self.runs_by_instance: Counter[int] = Counter()  # pending ones too
        self.runs_by_pair: Counter[Pair] = Counter()
        self.full_runs = 0
        self.repeat_count = 0  # of full runs on an instance that their configuration had had, pending ones too
        self.pending: dict[RunKey[Name], None] = {}  # in order
        self.extrapolation = Extrapolation()
        self.barred: set[Name] = set()  # by a wrong answer
        self._rows: list[Observation[Name]] = []
        self._row_ids: list[tuple[int, int, int]] = []  # as in a `Sample`
        self._ids: dict[tuple[Name, float | None], int] = {}
        self._pair_ids: dict[tuple[Pair, float | None], int] = {}
        self._whole_rows: dict[Name, dict[Pair, int]] = {}
        self._other_rows: dict[RunKey[Name], int] = {}  # short and capped runs
        self._capped_rows: list[int] = []  # by their time
        self._stopped_rows: dict[
            int, float
        ] = {}  # by their curve, each with the cost that it was then expected to have
        self._pairs: dict[Name, dict[Pair, None]] = {}
        self._cells: set[tuple[Name, int]] = set()
        for row in rows:
            self.add(row)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Observation[Name]]:
        return iter(self._rows)

    def __getitem__(self, position: int) -> Observation[Name]:
        return self._rows[position]

    def plan(self, key: RunKey[Name]) -> None:
        self.pending[key] = None
        if (key.configuration, key.fidelity) not in self._ids:
            self._ids[key.configuration, key.fidelity] = len(self.configurations)
            self.configurations.append(key.configuration)
            self.fidelities.append(key.fidelity)
        if key.fidelity is None:
            self._pairs.setdefault(key.configuration, {})[key.pair] = None
            self.repeat_count += (key.configuration, key.instance) in self._cells
            self._cells.add((key.configuration, key.instance))
        self.instance_ids.setdefault(key.instance, len(self.instance_ids))
        self.runs_by_instance[key.instance] += 1
        self.runs_by_pair[key.pair] += 1

    def add(self, run: Observation[Name]) -> None:
        key = run.key
        if key not in self.pending:
            self.plan(key)
        del self.pending[key]
        if run.status is Status.WRONG:
            self.barred.add(key.configuration)
        if run.is_whole:
            self._whole_rows.setdefault(key.configuration, {})[key.pair] = len(self._rows)
        else:
            self._other_rows[key] = len(self._rows)
        if run.status is Status.OK:
            self.extrapolation.add(key.instance, run.curve, run.values[0])
        if run.is_capped and run.curve:
            self._stopped_rows[len(self._rows)] = self.extrapolation.final(key.instance, run.curve)
        elif run.is_capped:
            self._capped_rows.append(len(self._rows))
            self._pairs.get(key.configuration, {}).pop(key.pair, None)  # it may be made again with no cap
        self.full_runs += key.fidelity is None
        pair_id = self._pair_ids.setdefault((key.pair, key.fidelity), len(self._pair_ids))
        self._row_ids.append((self._ids[key.configuration, key.fidelity], self.instance_ids[key.instance], pair_id))
        self._rows.append(run)

    def view(self, *, configurations: Container[Name]) -> "Observations[Name]":
        """A table of these configurations' runs alone."""
        return Observations(run for run in self._rows if run.key.configuration in configurations)

    def id(self, configuration: Name) -> int:
        """-1 if no full run of it has been planned."""
        return self._ids.get((configuration, None), -1)

    @property
    def measured(self) -> list[Name]:
        """The configurations that have had a whole run."""
        return list(self._whole_rows)

    def find(self, key: RunKey[Name]) -> Observation[Name] | None:
        """The latest finished run with this key."""
        row = self._whole_rows.get(key.configuration, {}).get(key.pair) if key.fidelity is None else None
        row = self._other_rows.get(key) if row is None else row
        return None if row is None else self._rows[row]

    def count(self, configuration: Name) -> int:
        """Of its whole runs."""
        return len(self._whole_rows.get(configuration, ()))

    def pairs_of(self, configuration: Name) -> dict[Pair, None]:
        """Those of its whole runs and of its pending full ones, in order."""
        return self._pairs.get(configuration, {})

    def costs_of(self, configuration: Name, criterion: int = 0, first: int | None = None) -> dict[Pair, float]:
        """Of its whole runs, among the `first` so many of the table."""
        end = len(self._rows) if first is None else first
        rows = self._whole_rows.get(configuration, {})
        return {pair: self._rows[row].values[criterion] for pair, row in rows.items() if row < end}

    def sample(self, criterion: int = 0, first: int | None = None) -> Sample:
        """Of the `first` so many runs. One that was stopped early tells of the first criterion alone."""
        rows = self._rows[:first]
        configurations, instances, pairs = np.array(self._row_ids[:first], np.int64).reshape(-1, 3).T
        costs = np.array([run.values[criterion] for run in rows], float)
        capped = np.zeros(len(rows), bool)
        capped[[row for row in self._capped_rows if row < len(rows)]] = True
        costs[capped] = [rows[row].cap for row in np.flatnonzero(capped)]
        stopped = [row for row in self._stopped_rows if row < len(rows)]
        costs[stopped] = [self._stopped_rows[row] for row in stopped]
        sample = Sample(configurations, instances, pairs, costs, capped, np.arange(len(rows)))
        return sample.take(np.setdiff1d(np.flatnonzero(~capped), stopped)) if criterion else sample
