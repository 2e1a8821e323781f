"""The candidates' losses side by side, on the start of the shared list of pairs."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.stats import rankdata
from sklearn.impute import KNNImputer

from tuner.objective.additive import AdditiveLosses, best_columns
from tuner.objective.ranking import best_and_worst
from tuner.runs.observations import Observations
from tuner.runs.run import Pair
from tuner.search.pairs import Pairs
from tuner.search.portfolio.limits import LimitTable
from tuner.search.problem import SearchProblem
from tuner.selection.bins import TrainingFeatures
from tuner.selection.forests import FOLDS
from tuner.selection.learning import Examples
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints

# A candidate has run on so many of the first pairs, and so also where it is no good.
OPENING_PAIRS = 10
# The table ends at the first pair on which fewer candidates have run.
FEWEST_IN_A_ROW = 3
# These bound the time that learning takes.
MAX_CANDIDATES = 40
MAX_ROWS = 5000
# With fewer instances, each has several rows, and cross-validation holds out seeds.
MIN_INSTANCES_TO_HOLD_OUT = 10
# A gap is filled from so many rows that are alike in the other candidates' losses.
NEIGHBOURS = 10
# They are at most this share of the rows that a candidate has, or they would not be near.
NEAREST_SHARE = 0.2
# Losses ride along with their ranks at this scale, so that the ranks alone say which rows are alike.
RIDING_SCALE = 1e-6


def _rows_of(problem: SearchProblem, pairs: Sequence[Pair]) -> Ints:
    """Each pair's row, numbered in the order in which they come."""
    blocks = FOLDS if problem.instance_count < MIN_INSTANCES_TO_HOLD_OUT else 1
    seeds: defaultdict[int, dict[int, int]] = defaultdict(dict)
    numbers: dict[tuple[int, int], int] = {}
    rows = []
    for instance, seed in pairs:
        block = seeds[instance].setdefault(seed, len(seeds[instance])) % blocks
        rows.append(numbers.setdefault((instance, block), len(numbers)))
    return np.array(rows, np.int64)


class LossTable:
    """It has no candidates, and no losses, until a configuration has run on the first pair."""

    def __init__(self, problem: SearchProblem, pairs: Pairs, runs: Observations[Configuration]) -> None:
        self._problem = problem
        depths = _depths(pairs, runs)
        least = min(max(depths.values(), default=0) - 1, OPENING_PAIRS)
        self.candidates = [one for one, depth in depths.most_common() if depth >= max(least, 1)][:MAX_CANDIDATES]
        fewest = min(len(self.candidates), FEWEST_IN_A_ROW)

        costs = [runs.costs_of(one) for one in self.candidates]

        def is_covered(pair: Pair) -> bool:
            return sum(pair in own for own in costs) >= fewest

        listed = list(itertools.takewhile(is_covered, pairs)) if self.candidates else []
        self.pair_count = len(listed)
        if not listed:
            return
        cells = [
            (row, column, pair[0], own[pair])
            for pair, row in zip(listed, _rows_of(problem, listed).tolist(), strict=True)
            for column, own in enumerate(costs)
            if row < MAX_ROWS and pair in own
        ]
        self._rows, self._columns, self._instances, self._costs = map(np.array, zip(*cells, strict=True))
        self._scale = AdditiveLosses(problem.goal.lead, self._instances, self._costs)
        self._run_losses = self._scale.of(self._instances, self._costs)
        measured = [self._cells(self._measured(runs, listed, one)) for one in range(1, len(problem.goal.criteria))]
        self.own_losses, self._failures, *measured = _completed(
            self._cells(self._run_losses), self._cells(np.isnan(self._costs) * 1.0), *measured
        )
        self.limits = LimitTable(problem.goal.limits, measured)
        self.losses = next(self.limits.priced(self.own_losses))

    def _measured(self, runs: Observations[Configuration], listed: Sequence[Pair], criterion: int) -> Floats:
        """Of each run of the table. One that failed counts as the worst."""
        by_candidate = [runs.costs_of(one, criterion) for one in self.candidates]
        rows = zip(listed, _rows_of(self._problem, listed), strict=True)
        values = np.array([own[pair] for pair, row in rows for own in by_candidate if row < MAX_ROWS and pair in own])
        worst = best_and_worst(self._problem.goal.criteria[criterion], values)[1]
        return np.nan_to_num(np.where(np.isnan(values), worst, values))

    def best_first(self) -> list[Configuration]:
        """Those that meet the limits come before the others."""
        order = best_columns(self._problem.goal.lead, self.own_losses, self._failures.mean(axis=0))
        return [self.candidates[column] for column in sorted(order.tolist(), key=self.limits.excess)]

    def examples(self, features: TrainingFeatures) -> Examples:
        delayed = self._scale.of(self._instances, self._costs + features.seconds[self._instances])
        delays = np.bincount(self._rows, delayed - self._run_losses) / np.bincount(self._rows)
        instances = self._instances[np.unique(self._rows, return_index=True)[1]]
        return Examples(features.bins[instances], self.losses, delays)

    def _cells(self, values: Floats) -> Floats:
        """The mean of the runs' values in each; NaN where there is no run."""
        shape = int(self._rows.max()) + 1, len(self.candidates)
        cells = np.ravel_multi_index((self._rows, self._columns), shape)
        counts = np.bincount(cells, minlength=math.prod(shape))
        return (np.bincount(cells, values, len(counts)) / np.where(counts, counts, np.nan)).reshape(shape)


def _depths(pairs: Pairs, runs: Observations[Configuration]) -> Counter[Configuration]:
    """On how many of the first pairs each configuration has run, without a gap."""
    depths: Counter[Configuration] = Counter()
    for one in runs.measured:
        if one not in runs.barred:
            depths[one] = sum(1 for _ in itertools.takewhile(runs.pairs_of(one).__contains__, pairs))
    return depths


def _completed(*tables: Floats) -> list[Floats]:
    """The first has the losses. All have the same gaps."""
    losses = tables[0]
    gaps = np.isnan(losses)
    if not gaps.any():
        return list(tables)
    neighbours = min(math.ceil(NEAREST_SHARE * (~gaps).sum(axis=0).min()), NEIGHBOURS)
    ranks = rankdata(losses, nan_policy="omit").reshape(losses.shape) / losses.size
    scales = [RIDING_SCALE / (np.nanmax(np.abs(part)) or 1) for part in tables]
    filled = KNNImputer(n_neighbors=neighbours).fit_transform(
        np.hstack([ranks, *(part * scale for part, scale in zip(tables, scales, strict=True))])
    )
    parts = zip(tables, np.hsplit(filled, 1 + len(tables))[1:], scales, strict=True)
    return [np.where(gaps, guessed / scale, known) for known, guessed, scale in parts]
