"""Which of two configurations is better on the runs that both have made. Every search method asks here."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from tuner.objective.objective import Objective
from tuner.runs.run import Pair
from tuner.statistics.moments import RunningMoments

CostsByPair = Mapping[Pair, float]


@dataclass(slots=True)
class Series:
    """One configuration's costs in order, with running totals, so that comparing prefixes takes constant time."""

    terms: list[float] = field(default_factory=list)  # NaN for a failure
    totals: list[float] = field(default_factory=lambda: [0.0])  # of each prefix's successes
    failures: list[int] = field(default_factory=lambda: [0])  # in each prefix
    is_barred: bool = False  # by a wrong answer

    def append(self, term: float) -> None:
        failed = math.isnan(term)
        self.terms.append(term)
        self.totals.append(self.totals[-1] + (0.0 if failed else term))
        self.failures.append(self.failures[-1] + failed)

    def prefix(self, count: int) -> "Series":
        return Series(self.terms[:count], self.totals[: count + 1], self.failures[: count + 1], self.is_barred)

    def total(self, count: int) -> float:
        """The summed cost of a prefix; infinite if a run in it failed."""
        return math.inf if self.failures[count] else self.totals[count]


class Comparator:
    """A wrong answer is worst. Then fewer failures are better; with equally many, the objective decides."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._moments = RunningMoments()  # of each instance's terms

    def observe(self, instance: int, cost: float) -> None:
        """Every cost that a search sees passes here, since they set each instance's scale."""
        if self._objective.per_instance and not math.isnan(cost):
            self._moments.add(instance, self._objective.term(cost))

    def order(self, first: Series, second: Series, count: int, pair_at: Callable[[int], Pair]) -> int:
        """-1 if `first` is better on the first `count` pairs, 1 if `second` is, and 0 for a tie."""
        objective = self._objective
        if first.is_barred != second.is_barred:
            return _sign(first.is_barred, second.is_barred)
        if first.failures[count] != second.failures[count]:
            return _sign(first.failures[count], second.failures[count])
        if objective.is_average and not objective.per_instance and not first.failures[count]:
            return objective.sign * _sign(first.totals[count], second.totals[count])
        # A failure on a hard instance must not lower a mean, so only pairs that both solved count.
        solved = [i for i in range(count) if not math.isnan(first.terms[i] + second.terms[i])]
        if not solved:
            return 0
        return objective.sign * _sign(self._value(first, solved, pair_at), self._value(second, solved, pair_at))

    def _value(self, series: Series, indices: list[int], pair_at: Callable[[int], Pair]) -> float:
        if not self._objective.per_instance:
            return self._objective.combine([series.terms[i] for i in indices])
        return self._objective.combine([self._moments.standardise(pair_at(i)[0], series.terms[i]) for i in indices])

    def is_better(self, first: CostsByPair, second: CostsByPair) -> bool:
        """On the pairs that both have run."""
        shared = [pair for pair in first if pair in second]
        first_series = Series()
        second_series = Series()
        for pair in shared:
            first_series.append(self._objective.term(first[pair]))
            second_series.append(self._objective.term(second[pair]))
        return self.order(first_series, second_series, len(shared), shared.__getitem__) < 0


def excess_failures(first: CostsByPair, second: CostsByPair) -> int:
    """How many more `first` has, on the pairs that both have run."""
    return sum(math.isnan(cost) - math.isnan(second[pair]) for pair, cost in first.items() if pair in second)


def _sign(first: float, second: float) -> int:
    return (first > second) - (first < second)
