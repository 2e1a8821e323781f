"""The list of (instance, seed) pairs that all configurations share."""

import itertools
import math
from collections.abc import Iterator, Sequence
from random import Random

from tuner.runs.run import Pair
from tuner.runs.seeds import Seeds, StageName
from tuner.search.balance import balanced_order
from tuner.search.problem import SearchProblem


class Pairs:
    """Shuffled passes over the instances, each pair with a fresh seed. A deterministic target gets one pass."""

    def __init__(self, problem: SearchProblem, first: Sequence[Pair] = ()) -> None:
        self._problem = problem
        self.instance_count = len(problem.group) if problem.group else problem.instance_count
        self._listed = list(first)
        self.limit: float = math.inf
        if problem.given_pairs is not None:
            self.limit = len(set(map(self._identity, (*first, *filter(self._is_wanted, problem.given_pairs)))))
        elif problem.deterministic:
            self.limit = len(problem.group | {pair[0] for pair in first}) if problem.group else problem.instance_count
        self._rest = self._unlisted()

    def __iter__(self) -> Iterator[Pair]:
        return map(self.__getitem__, itertools.count() if math.isinf(self.limit) else range(int(self.limit)))

    def __getitem__(self, index: int) -> Pair:
        while len(self._listed) <= index:
            self._listed.append(next(self._rest))
        return self._listed[index]

    def _identity(self, pair: Pair) -> object:
        return pair[0] if self._problem.deterministic else pair

    def _is_wanted(self, pair: Pair) -> bool:
        return self._problem.group is None or pair[0] in self._problem.group

    def _unlisted(self) -> Iterator[Pair]:
        seen = set(map(self._identity, self._listed))
        for pair in filter(self._is_wanted, self._problem.given_pairs or self._passes()):
            if self._identity(pair) not in seen:
                seen.add(self._identity(pair))
                yield pair

    def _passes(self) -> Iterator[Pair]:
        problem = self._problem
        rng = problem.random("pairs")
        seeds = Seeds(StageName.SEARCH, problem.seed)
        drawn = itertools.count()
        while True:
            features = problem.features if problem.portfolio_size else None  # its table needs a fair sample early
            order = balanced_order(features.bins, rng) if features else _shuffled(problem, rng)
            yield from ((instance, seeds[next(drawn)]) for instance in order)


def _shuffled(problem: SearchProblem, rng: Random) -> Iterator[int]:
    """Fisher and Yates's shuffle, without listing the instances."""
    moved: dict[int, int] = {}
    for i in range(problem.instance_count):
        j = rng.randrange(i, problem.instance_count)
        yield moved.get(j, j)
        moved[j] = moved.pop(i, i)
