"""How much better one configuration is than another, by the objective, with an interval.

Costs are arrays of (instances, repeats), paired by seed. They are compared on the pairs that both have solved,
and the side that fails more often pays a surcharge.
"""

import math
from typing import NamedTuple

import numpy as np

from tuner.objective.failures import Failures, failure_price
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated, combined, terms_of
from tuner.objective.scaling import standardised
from tuner.statistics import half_samples
from tuner.statistics.arrays import Floats, Interval, without_rounding_noise
from tuner.statistics.paired import heterogeneity, long_tail_interval, sign_test, skewness_of_mean

# That of every interval that users see.
CONFIDENCE = 0.95
# With this many repeats, a round over all instances is one unit, so differences between instances add no noise.
MIN_REPEATS_FOR_ROUNDS = 10
# Halves of fewer units give too coarse an interval: five agree by chance once in 32 times.
MIN_UNITS = 5
# An event that was never seen may still be due this many times, at 97.5% confidence.
UNSEEN_EVENTS = 3.7
# A run that takes this share of the cutoff shows that others may reach it.
NEAR_CUTOFF = 0.5

# The runs are too few for the interval to be trusted:
# - below this many pairs, since a cost that strikes one run in twenty then goes unseen over 5% of the time;
MIN_PAIRS_FOR_RARE_COSTS = 60
# - below this many pairs, whatever the aggregate;
MIN_PAIRS = 20
# - above this skewness of the mean, which is that of a count of 16 rare events;
MAX_SKEWNESS = 0.25
# - below this many runs beyond a quantile, since each half then holds only a handful;
MIN_RUNS_BEYOND_QUANTILE = 10
# - below this many repeats, if each instance's deviation must be measured.
MIN_REPEATS_FOR_DEVIATIONS = 10


class Gain(NamedTuple):
    """In the objective's units; positive is better. What cannot be measured is NaN."""

    size: float
    low: float
    high: float
    relative: float  # as a share of the baseline's value
    by_failures: float = 0.0  # the part of the size that is the failures' surcharge


class PairedCosts:
    """The costs of a configuration and of the baseline on the same runs."""

    def __init__(self, objective: Objective, costs: Floats, baseline: Floats, *, is_exact: bool = False) -> None:
        """`is_exact` says that these are all the runs that there are."""
        self._objective = objective
        self._is_exact = is_exact
        self._failed = np.isnan([costs, baseline]).astype(float)
        self.failures = Failures.between(costs, baseline)
        self.solved = ~np.isnan(costs) & ~np.isnan(baseline)
        self.both = np.where(self.solved, [baseline, costs], np.nan)
        terms = terms_of(objective, without_rounding_noise(self.both))
        self._deviations = np.ones(costs.shape)
        if objective.per_instance:
            terms, self._deviations = standardised(terms)
        self._baseline_terms, self._terms = terms

    def values(self) -> tuple[float, float]:
        """The baseline's objective and its own, in the user's units."""
        baseline, own = aggregated(self._objective, self.both.reshape(2, -1)).tolist()
        return baseline, own

    def size(self) -> float:
        return float(self._in_units(*self._estimate()))

    def gain(self, *, over_instances: bool, confidence: float = CONFIDENCE) -> Gain:
        """The interval covers the luck of the seeds and, if `over_instances`, of the choice of instances too."""
        if not self.solved.any():
            return Gain(math.nan, math.nan, math.nan, math.nan)
        size = self.size()
        low, high = self._interval(self._seed_units, confidence)
        if over_instances:
            # Few instances give a wide interval even if they all gain alike. So it counts only as far as they differ.
            share = math.sqrt(heterogeneity(self._baseline_terms - self._terms))
            wide = self._interval(lambda terms: terms, confidence)
            low = min(low, (1 - share) * low + share * wide.low)
            high = max(high, (1 - share) * high + share * wide.high)
        likely = self.failures.excess(is_exact=self._is_exact)
        sure = self.sure_excess(over_instances=over_instances, confidence=confidence)
        # More failures count against it whether or not a test detects them. Fewer count for it only if one does.
        least, most = sorted(map(self._surcharge, (likely, sure)))
        ends = [size - most, np.minimum(low, size) - most, np.maximum(high, size) - least]
        size, low, high = without_rounding_noise(np.array(ends)).tolist()
        return Gain(size, low, high, self._relative(size), 0.0 - most)

    def sure_excess(self, *, over_instances: bool, confidence: float = CONFIDENCE) -> float:
        """How many of its excess failures are beyond chance, by McNemar's exact test. Below zero, the baseline's."""
        failures = self.failures
        likely = failures.excess(is_exact=self._is_exact)
        if self._is_exact or not likely:
            return likely
        if sign_test(failures.only_own, failures.only_other) >= 1 - confidence:
            return 0.0
        fewer, more = self._failed[::-1] if likely > 0 else self._failed
        rates = PairedCosts(Objective(), fewer, more).gain(over_instances=over_instances, confidence=confidence)
        return math.copysign(min(max(rates.low, 0.0) * more.size, abs(likely)), likely)

    def _surcharge(self, excess: float) -> float:
        if not excess:
            return 0.0
        baseline, own = self.values()
        level = own if excess > 0 else baseline
        price = failure_price(self._objective, level, baseline)
        if self._objective.per_instance:
            deviation = float(self._deviations[self.solved].mean())
            price /= deviation * ((level or 1.0) if self._objective.is_geometric else 1.0)
        return self.failures.surcharge(excess, price)

    def _estimate(self) -> tuple[Floats, Floats]:
        """The baseline's combined terms, and by how much they exceed the configuration's."""
        level = combined(self._objective, self._baseline_terms.ravel())
        if self._objective.is_average:
            return level, combined(self._objective, (self._baseline_terms - self._terms).ravel())
        return level, level - combined(self._objective, self._terms.ravel())

    def _in_units(self, level: Floats, excess: Floats) -> Floats:
        if self._objective.is_geometric and not self._objective.per_instance:
            excess = np.exp(level) - np.exp(level - excess)
        return self._objective.sign * excess + 0.0  # the sum turns -0.0 into 0.0

    def _seed_units(self, terms: Floats) -> Floats:
        """Rows that are independent given the instances: whole rounds, or else single pairs."""
        return terms.T if terms.shape[1] >= MIN_REPEATS_FOR_ROUNDS else terms.reshape(-1, 1)

    def _interval(self, as_units: half_samples.Grouping, confidence: float) -> Interval:
        used = as_units(self.solved.astype(float)).any(axis=1)
        baseline = as_units(self._baseline_terms)[used]
        own = as_units(self._terms)[used]
        if len(own) < 2:
            return Interval(math.nan, math.nan)
        bounds = []
        if (share := self._objective.quantile) is None:
            levels = half_samples.means(baseline)
            excesses = half_samples.means(baseline - own)
            tail_bounds = long_tail_interval(baseline - own, confidence, use_t=len(own) < MIN_UNITS)
            level, excess = self._estimate()
            margin = self._unseen_failures_margin()
            bounds += self._in_units(level, np.array([*tail_bounds, excess - margin, excess + margin])).tolist()
        else:
            levels = half_samples.quantiles(baseline, share)
            excesses = levels - half_samples.quantiles(own, share)
        bounds += half_samples.central_interval(self._in_units(levels, excesses), confidence)
        return Interval(min(bounds), max(bounds))

    def _unseen_failures_margin(self) -> float:
        """If the objective prices failures and runs come near the cutoff, a few more may fail than the test shows."""
        objective = self._objective
        if objective.penalty is None or objective.per_instance:
            return 0.0
        cutoff = objective.penalty / int(objective.aggregate.removeprefix("par"))
        if np.nanmax(self.both) < NEAR_CUTOFF * cutoff:
            return 0.0
        return UNSEEN_EVENTS * objective.penalty / self.solved.size

    @property
    def locates_quantile(self) -> bool:
        """Whether enough runs lie beyond the objective's quantile, if it has one."""
        share = self._objective.quantile
        return share is None or int(self.solved.sum()) * min(share, 1 - share) >= MIN_RUNS_BEYOND_QUANTILE

    def _relative(self, size: float) -> float:
        """Standard deviations are no share of anything, so for them it is the median instance's.

        A scale on which costs have both signs, such as that of logarithms, has no true zero to take shares from.
        """
        if np.nanmin(self.both) < 0 < np.nanmax(self.both):
            return math.nan
        if not self._objective.per_instance:
            baseline = abs(self.values()[0])
            return size / baseline if baseline else math.nan
        baselines, own = aggregated(self._objective, self.both)
        usable = np.abs(baselines) > 0
        shares = self._objective.sign * (baselines - own)[usable] / np.abs(baselines[usable])
        return float(np.median(shares)) if len(shares) else math.nan

    def shortfall(self, *, deterministic: bool) -> str | None:
        """What the runs are too few for, if the interval cannot be trusted."""
        objective = self._objective
        count = int(self.solved.sum())
        if count < MIN_PAIRS:
            return "to give a reliable interval"
        if objective.per_instance and not deterministic and self.solved.shape[1] < MIN_REPEATS_FOR_DEVIATIONS:
            return "to measure each instance's standard deviation"
        if not objective.is_average:
            return None if self.locates_quantile else f"to locate the {objective.aggregate}"
        differences = (self._baseline_terms - self._terms)[self.solved]
        sizes = np.abs(differences - differences.mean())
        if skewness_of_mean(np.concatenate([sizes, np.zeros(count)])) > MAX_SKEWNESS:
            return "for costs with so long a tail: a handful of them decide the result"
        if count < MIN_PAIRS_FOR_RARE_COSTS:
            return f"to reveal a disaster that strikes less than one run in {count // 3}"
        return None
