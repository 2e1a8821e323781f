"""Which of two configurations is better on the runs that both have made. Every search method asks here."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from tuner.objective.failures import CostsByPair, Failures, failure_price
from tuner.objective.objective import Objective
from tuner.runs.run import Pair
from tuner.statistics.moments import RunningMoments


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
    """A wrong answer is worst. Otherwise the objective decides, with a surcharge for failures."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._moments = RunningMoments()  # of each instance's terms
        self._default_terms: list[float] = []

    def observe(self, instance: int, cost: float, *, is_default: bool) -> None:
        """Every cost that a search sees passes here, since they set each instance's scale and a failure's price."""
        if math.isnan(cost):
            return
        if self._objective.per_instance:
            self._moments.add(instance, self._objective.term(cost))
        if is_default:
            self._default_terms.append(self._objective.term(cost))

    def order(
        self, first: Series, second: Series, count: int, pair_at: Callable[[int], Pair], *, is_exact: bool = False
    ) -> int:
        """-1 if `first` is better on the first `count` pairs, 1 if `second` is, and 0 for a tie."""
        objective = self._objective
        if first.is_barred != second.is_barred:
            return _sign(first.is_barred, second.is_barred)
        if objective.is_average and not (objective.per_instance or first.failures[count] or second.failures[count]):
            return objective.sign * _sign(first.totals[count], second.totals[count])
        # A failure on a hard instance must not lower a mean, so only pairs that both solved count.
        solved = [i for i in range(count) if not math.isnan(first.terms[i] + second.terms[i])]
        if not solved:
            return _sign(first.failures[count], second.failures[count])
        values = [self._value(series, solved, pair_at) for series in (first, second)]
        failures = Failures.between(np.array(first.terms[:count]), np.array(second.terms[:count]))
        excess = failures.excess(is_exact=is_exact)
        price = self._failure_price(first if excess > 0 else second, solved, pair_at) if excess else 0.0
        return _sign(objective.as_loss(values[0] - values[1]) + failures.surcharge(excess, price), 0.0)

    def _failure_price(self, failing: Series, solved: list[int], pair_at: Callable[[int], Pair]) -> float:
        """In the units of `_value`."""
        objective = self._objective
        level = objective.aggregate_of([failing.terms[i] for i in solved])
        default_level = objective.aggregate_of(self._default_terms) if self._default_terms else math.nan
        price = failure_price(objective, level, default_level)
        if not objective.per_instance:
            return price
        deviation = statistics.median(self._moments.deviation(pair_at(i)[0]) for i in solved)
        return price / ((level if objective.is_geometric else 1.0) * deviation or 1.0)

    def _value(self, series: Series, indices: list[int], pair_at: Callable[[int], Pair]) -> float:
        if not self._objective.per_instance:
            return self._objective.aggregate_of([series.terms[i] for i in indices])
        return self._objective.combine([self._moments.standardise(pair_at(i)[0], series.terms[i]) for i in indices])

    def is_better(self, first: CostsByPair, second: CostsByPair, *, is_exact: bool) -> bool:
        """On the pairs that both have run."""
        shared = [pair for pair in first if pair in second]
        first_series = Series()
        second_series = Series()
        for pair in shared:
            first_series.append(self._objective.term(first[pair]))
            second_series.append(self._objective.term(second[pair]))
        return self.order(first_series, second_series, len(shared), shared.__getitem__, is_exact=is_exact) < 0


def _sign(first: float, second: float) -> int:
    return (first > second) - (first < second)
