"""The guided search's view of its runs: by configuration, and as the arrays that the model takes."""

import math
from collections import Counter

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.objective.objective import Cost, WrongAnswer
from tuner.objective.response import CAPPED_FACTOR, Sample
from tuner.runs.run import Pair, Request, RunKey
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints


class Archive:
    """Every run that has been planned or seen. Configurations and instances get ids in the order of planning."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        self.configurations: list[Configuration] = []
        self.instance_ids: dict[int, int] = {}
        self.runs_by_instance: Counter[int] = Counter()  # planned ones too
        self.runs_by_pair: Counter[Pair] = Counter()
        self.capped: set[RunKey[Configuration]] = set()
        self.barred: set[Configuration] = set()  # by a wrong answer
        self._ids: dict[Configuration, int] = {}
        self._costs: dict[Configuration, dict[Pair, float]] = {}  # a capped run has none
        self._pairs: dict[Configuration, dict[Pair, None]] = {}  # those, and the pairs under way, in order
        self._pair_ids: dict[Pair, int] = {}
        self._places: dict[int, Floats] = {}
        self._rows: list[tuple[int, int, int, float]] = []  # as in a `Sample`

    def __len__(self) -> int:
        return len(self._rows)

    def id(self, configuration: Configuration) -> int:
        """-1 if it has never been planned."""
        return self._ids.get(configuration, -1)

    def pairs_of(self, configuration: Configuration) -> dict[Pair, None]:
        return self._pairs.get(configuration, {})

    def costs_of(self, configuration: Configuration) -> dict[Pair, float]:
        return self._costs.get(configuration, {})

    def plan(self, key: RunKey[Configuration]) -> None:
        if key.configuration not in self._ids:
            self._ids[key.configuration] = len(self.configurations)
            self.configurations.append(key.configuration)
        self._pairs.setdefault(key.configuration, {})[key.pair] = None
        self.instance_ids.setdefault(key.instance, len(self.instance_ids))
        self.runs_by_instance[key.instance] += 1
        self.runs_by_pair[key.pair] += 1

    def record(self, request: Request[Configuration], cost: Cost) -> None:
        key = request.key
        if isinstance(cost, WrongAnswer):
            self.barred.add(key.configuration)
        if cost is None:
            self.capped.add(key)
            self._pairs[key.configuration].pop(key.pair, None)
            cost = CAPPED_FACTOR * (request.cap or math.nan)
        else:
            self._costs.setdefault(key.configuration, {})[key.pair] = cost
        pair_id = self._pair_ids.setdefault(key.pair, len(self._pair_ids))
        self._rows.append((self._ids[key.configuration], self.instance_ids[key.instance], pair_id, cost))

    def sample(self, count: int | None = None) -> Sample:
        """The first `count` runs."""
        table = np.array(self._rows[:count])
        configurations, instances, pairs = table[:, :3].astype(np.int64).T
        return Sample(configurations, instances, pairs, table[:, 3])

    def locate(self, ids: Ints) -> Points:
        for number in set(ids.tolist()) - self._places.keys():
            self._places[number] = self.encoding.places(self.configurations[number])
        return self.encoding.points(np.array([self._places[number] for number in ids.tolist()]))
