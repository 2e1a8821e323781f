"""The list of (instance, seed) pairs that all configurations share."""

import math
from collections.abc import Iterator, Sequence

from tuner.runs.run import Pair
from tuner.runs.seeds import Seeds, Stage
from tuner.search.problem import SearchProblem


class Pairs:
    """Shuffled passes over the instances, each pair with a fresh seed. A deterministic target gets one pass."""

    def __init__(self, problem: SearchProblem, first: Sequence[Pair] = ()) -> None:
        self._problem = problem
        self._listed = list(first)
        self.limit: float = problem.instance_count if problem.deterministic else math.inf
        if problem.given_pairs is not None:
            self.limit = len({self._identity(pair) for pair in (*first, *problem.given_pairs)})
        self._rest = self._unlisted()

    def __getitem__(self, index: int) -> Pair:
        while len(self._listed) <= index:
            self._listed.append(next(self._rest))
        return self._listed[index]

    def _identity(self, pair: Pair) -> object:
        return pair[0] if self._problem.deterministic else pair

    def _unlisted(self) -> Iterator[Pair]:
        seen = set(map(self._identity, self._listed))
        for pair in self._problem.given_pairs or self._passes():
            if self._identity(pair) not in seen:
                seen.add(self._identity(pair))
                yield pair

    def _passes(self) -> Iterator[Pair]:
        rng = self._problem.random("pairs")
        seeds = Seeds(Stage.SEARCH, self._problem.seed)
        count = self._problem.instance_count
        drawn = 0
        while True:
            moved: dict[int, int] = {}  # Fisher and Yates's shuffle, without listing the instances
            for i in range(count):
                j = rng.randrange(i, count)
                yield moved.get(j, j), seeds[drawn]
                moved[j] = moved.pop(i, i)
                drawn += 1
