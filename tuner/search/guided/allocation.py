"""Which instance and seed a configuration is run on next."""

import itertools
from collections import Counter
from collections.abc import Iterator

import numpy as np

from tuner.runs.run import Pair, Request, RunKey
from tuner.search.guided.archive import Archive
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MIN_CAP_SECONDS, Batch
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Configurations share pairs, so that the model can tell a pair's effect from theirs.
RUNS_PER_PAIR = 6
# The first instances come in faster, so that early rounds do not fit a few.
EARLY_INSTANCES = 20
RUNS_PER_EARLY_PAIR = 3
MIN_POOL_SIZE = 4
# A round draws on the latest instances and seeds only, which bounds its time.
MAX_INSTANCES_IN_POOL = 200
MAX_SEEDS_TO_CHOOSE_FROM = 20
# This share of the runs goes to all instances alike, in case one's weight is misjudged.
EVEN_SHARE = 0.15

# A proposal is stopped at this many times what a good run takes: slower ones are hardly ever the best.
CAP_FACTOR = 3.0
# A good run is this quantile of the times.
GOOD_RUN_QUANTILE = 0.3
# Fewer times say too little of an instance.
MIN_RUNS_FOR_CAP = 3


class Allocation:
    """One round's runs. Instances get them in proportion to their weights (Neyman), which estimates a mean best."""

    def __init__(self, problem: SearchProblem, archive: Archive, pairs: Pairs, weights: Floats | None) -> None:
        self.requests: Batch = []
        self._archive = archive
        self._pairs = pairs
        self._pool = self._pairs_by_instance(problem.instance_count)
        self._shares = self._instance_shares([] if weights is None else weights.tolist())
        self._caps = self._caps_below(problem.cap_limit) if problem.cap_limit and len(archive) else {}

    def _pairs_by_instance(self, instance_count: int) -> dict[int, list[Pair]]:
        """The start of the shared list. It grows with the runs."""
        planned = self._archive.runs_by_instance.total()
        early_size = min(planned // RUNS_PER_EARLY_PAIR, instance_count, EARLY_INSTANCES)
        size = max(planned // RUNS_PER_PAIR, early_size, MIN_POOL_SIZE)
        pool: dict[int, list[Pair]] = {}
        for index in range(int(min(size, self._pairs.limit))):
            pair = self._pairs[index]
            pool.setdefault(pair[0], []).append(pair)
        return dict(list(pool.items())[-MAX_INSTANCES_IN_POOL:])

    def _instance_shares(self, weights: list[float]) -> dict[int, float]:
        """An instance that has no cost yet gets the mean weight."""
        usual = sum(weights) / len(weights) if weights else 1.0
        known = dict(zip(self._archive.instance_ids, weights, strict=False))
        wanted = {instance: known.get(instance, usual) for instance in self._pool}
        total = sum(wanted.values()) or 1.0
        even = EVEN_SHARE / len(wanted)
        return {instance: (1 - EVEN_SHARE) * weight / total + even for instance, weight in wanted.items()}

    def _caps_below(self, cutoff: float) -> dict[int, float]:
        """From each instance's own times, or from all where it has had too few.

        A capped run counts as longer than its cap, so the cap of a hard instance soon rises.
        """
        sample = self._archive.sample()
        timed = ~np.isnan(sample.costs)
        if timed.sum() < MIN_RUNS_FOR_CAP:
            return {}
        overall = np.quantile(sample.costs[timed], GOOD_RUN_QUANTILE)
        caps = {}
        for instance in self._pool:
            times = sample.costs[timed & (sample.instances == self._archive.instance_ids.get(instance, -1))]
            good_time = np.quantile(times, GOOD_RUN_QUANTILE) if len(times) >= MIN_RUNS_FOR_CAP else overall
            caps[instance] = max(CAP_FACTOR * float(good_time), MIN_CAP_SECONDS)
        return {instance: cap for instance, cap in caps.items() if cap < cutoff}

    def _load(self, instance: int, runs: int) -> float:
        """The instance with the least gets the next run, as in Sainte-Laguë's apportionment."""
        return (runs + 0.5) / self._shares[instance]

    def explore(self, configuration: Configuration, fidelity: float | None = None) -> None:
        """One run, where the search as a whole lacks them most. None if the configuration has had every pair.

        It is a full one if short ones have no more to tell.
        """
        archive = self._archive
        had = archive.pairs_of(configuration)

        def load(instance: int) -> float:
            runs = archive.runs_by_instance[instance]
            return self._load(instance, runs) if runs else 0

        for instance in sorted(self._pool, key=load):
            keys = [RunKey(configuration, *pair, fidelity) for pair in self._pool[instance][-MAX_SEEDS_TO_CHOOSE_FROM:]]
            if free := [
                key for key in keys if key.pair not in had and not archive.find(key) and key not in archive.pending
            ]:
                self._add(min(free, key=lambda key: archive.runs_by_pair[key.pair]), self._caps.get(instance))
                return
        self.race(configuration, 1)

    def race(self, configuration: Configuration, count: int, rival: Configuration | None = None) -> None:
        """Up to `count` runs with no cap: on the rival's pairs first, then spread over the instances."""
        rivals_pairs = [] if rival is None else list(self._archive.pairs_of(rival))
        candidates = itertools.chain(rivals_pairs, self._spread(configuration))
        new_pairs = (pair for pair in candidates if pair not in self._archive.pairs_of(configuration))
        for pair in itertools.islice(new_pairs, max(count, 0)):
            self._add(RunKey(configuration, *pair), None)

    def _spread(self, configuration: Configuration) -> Iterator[Pair]:
        """The pool's pairs by the instances' shares, and after them the rest of the list."""
        had = self._archive.pairs_of(configuration)
        runs = Counter(instance for instance, _ in had)
        left = {
            instance: [pair for pair in reversed(pairs) if pair not in had] for instance, pairs in self._pool.items()
        }
        while open_instances := [instance for instance, pairs in left.items() if pairs]:
            instance = min(open_instances, key=lambda one: self._load(one, runs[one]))
            runs[instance] += 1
            yield left[instance].pop()
        for index in itertools.count():
            if index >= self._pairs.limit:
                return
            yield self._pairs[index]

    def _add(self, key: RunKey[Configuration], cap: float | None) -> None:
        self.requests.append(Request(key, cap))
        self._archive.plan(key)
