"""The guided search's view of its runs: by configuration, and as the arrays that the model takes."""

import math
from collections import Counter

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.objective.goal import cost_by
from tuner.objective.objective import Cost, WrongAnswer
from tuner.objective.response import CAPPED_FACTOR, Sample
from tuner.runs.run import Pair, Request, RunKey
from tuner.space.space import Configuration
from tuner.statistics.arrays import Bools, Floats, Ints


class Archive:
    """Every run that has been planned or seen. Configurations and instances get ids in the order of planning.

    A configuration has another id at each short fidelity. Only the model sees short runs.
    """

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.configurations: list[Configuration] = []  # by id
        self.instance_ids: dict[int, int] = {}
        self.runs_by_instance: Counter[int] = Counter()  # planned ones too
        self.runs_by_pair: Counter[Pair] = Counter()
        self.full_runs = 0  # that have been seen
        self.cut_short: set[RunKey[Configuration]] = set()  # by a cap or a low fidelity
        self.barred: set[Configuration] = set()  # by a wrong answer
        self._ids: dict[tuple[Configuration, float | None], int] = {}
        self._fidelities: list[float | None] = []  # by id
        self._costs: dict[Configuration, dict[Pair, float]] = {}  # a capped run has none
        self._pairs: dict[Configuration, dict[Pair, None]] = {}  # those, and the pairs under way, in order
        self._pair_ids: dict[tuple[Pair, float | None], int] = {}
        self._places: dict[int, Floats] = {}
        self._rows: list[tuple[int, int, int]] = []  # as in a `Sample`
        self._row_costs: list[float] = []

    def __len__(self) -> int:
        return len(self._rows)

    def id(self, configuration: Configuration) -> int:
        """-1 if no full run of it has been planned."""
        return self._ids.get((configuration, None), -1)

    @property
    def with_costs(self) -> list[Configuration]:
        return list(self._costs)

    def pairs_of(self, configuration: Configuration) -> dict[Pair, None]:
        return self._pairs.get(configuration, {})

    def costs_of(self, configuration: Configuration) -> dict[Pair, float]:
        return self._costs.get(configuration, {})

    def plan(self, key: RunKey[Configuration]) -> None:
        if (key.configuration, key.fidelity) not in self._ids:
            self._ids[key.configuration, key.fidelity] = len(self.configurations)
            self.configurations.append(key.configuration)
            self._fidelities.append(key.fidelity)
        if key.fidelity is None:
            self._pairs.setdefault(key.configuration, {})[key.pair] = None
        else:
            self.cut_short.add(key)
        self.instance_ids.setdefault(key.instance, len(self.instance_ids))
        self.runs_by_instance[key.instance] += 1
        self.runs_by_pair[key.pair] += 1

    def record(self, request: Request[Configuration], cost: Cost) -> None:
        key = request.key
        if isinstance(cost, WrongAnswer):
            self.barred.add(key.configuration)
        if cost is None:
            self.cut_short.add(key)
            self._pairs[key.configuration].pop(key.pair, None)
            cost = CAPPED_FACTOR * (request.cap or math.nan)
        elif key.fidelity is None:
            self._costs.setdefault(key.configuration, {})[key.pair] = cost
        self.full_runs += key.fidelity is None
        pair_id = self._pair_ids.setdefault((key.pair, key.fidelity), len(self._pair_ids))
        self._rows.append((self._ids[key.configuration, key.fidelity], self.instance_ids[key.instance], pair_id))
        self._row_costs.append(cost)

    def sample(self, count: int | None = None, criterion: int = 0) -> Sample:
        """The first `count` runs."""
        configurations, instances, pairs = np.array(self._rows[:count], np.int64).T
        costs = self._row_costs[:count]
        if criterion:
            costs = [cost_by(criterion, cost) for cost in costs]
        return Sample(configurations, instances, pairs, np.array(costs, float))

    def is_full(self, ids: Ints) -> Bools:
        return np.array([fidelity is None for fidelity in self._fidelities])[ids]

    def locate(self, ids: Ints) -> Points:
        numbers = ids.tolist()
        for number in set(numbers) - self._places.keys():
            self._places[number] = self.encoding.places(self.configurations[number])
        places = np.array([self._places[number] for number in numbers])
        return self.encoding.points(places, [self._fidelities[number] for number in numbers])
