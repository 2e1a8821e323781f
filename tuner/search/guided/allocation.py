"""Which instance and seed a configuration is run on next."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator

from tuner.runs.observations import Observations
from tuner.runs.run import Pair, Request, RunKey
from tuner.search.guided.early_stopping import EarlyStopping
from tuner.search.guided.run_times import RunTimes
from tuner.search.pairs import Pairs
from tuner.search.settings import Pool
from tuner.search.strategy import Batch
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats


class Allocation:
    """One round's runs. Instances get them in proportion to their weights (Neyman), which estimates a mean best."""

    def __init__(
        self,
        settings: Pool,
        runs: Observations[Configuration],
        pairs: Pairs,
        weights: Floats | None,
        times: RunTimes | None = None,
        stopping: EarlyStopping | None = None,
        *,
        saves_time: bool = False,
    ) -> None:
        """With `times` or `stopping`, new configurations' runs may be stopped early."""
        self.requests: Batch = []
        self._settings = settings
        self._runs = runs
        self._pairs = pairs
        self._times = times
        self._stopping = stopping
        self._unbounded = stopping.unbounded if stopping else None  # such a run only records its curve
        if times and saves_time:
            self._pool = self._pairs_by_instance(times.equivalent_runs())
            self._shares = self._shares_by_time(times)
        else:
            self._pool = self._pairs_by_instance(runs.runs_by_instance.total())
            self._shares = self._instance_shares([] if weights is None else weights.tolist())
        # Whether a configuration may run again on an instance that it has had.
        self.may_repeat: Callable[[Configuration], bool] = lambda _: False

    def _pairs_by_instance(self, planned: int) -> dict[int, list[Pair]]:
        """The start of the shared list. It grows with the runs."""
        settings = self._settings
        size = max(planned // settings.runs_per_pair, settings.min_size)
        pool: dict[int, list[Pair]] = {}
        for index in range(int(min(size, self._pairs.limit))):
            pair = self._pairs[index]
            pool.setdefault(pair[0], []).append(pair)
        return dict(list(pool.items())[-settings.max_instances :])

    def _instance_shares(self, weights: list[float]) -> dict[int, float]:
        """An instance that has no cost yet gets the mean weight."""
        usual = sum(weights) / len(weights) if weights else 1.0
        known = dict(zip(self._runs.instance_ids, weights, strict=False))
        wanted = {instance: known.get(instance, usual) for instance in self._pool}
        total = sum(wanted.values()) or 1.0
        even = self._settings.even_share
        return {instance: (1 - even) * weight / total + even / len(wanted) for instance, weight in wanted.items()}

    def _shares_by_time(self, times: RunTimes) -> dict[int, float]:
        """Quick instances teach much for little. So some of the time goes to all alike, and the rest to slow ones."""
        usual = {instance: times.usual(instance) for instance in self._pool}
        even = self._settings.even_share_of_time
        total = sum(usual.values())
        return {instance: (1 - even) / total + even / len(usual) / seconds for instance, seconds in usual.items()}

    def _load(self, instance: int, runs: int) -> float:
        """The instance with the least gets the next run, as in Sainte-Laguë's apportionment."""
        return (runs + 0.5) / self._shares[instance]

    def explore(self, configuration: Configuration, fidelity: float | None = None) -> None:
        """One run, where the search as a whole lacks them most. None if the configuration has had every pair.

        It is a full one if short ones have no more to tell.
        """
        runs = self._runs
        had = runs.pairs_of(configuration)

        def load(instance: int) -> float:
            count = runs.runs_by_instance[instance]
            return self._load(instance, count) if count else 0

        closed = self._closed(configuration)
        for instance in sorted((one for one in self._pool if one not in closed), key=load):
            pairs = (pair for pair in self._pool[instance][-self._settings.max_seeds :] if pair not in had)
            keys = (RunKey(configuration, *pair, fidelity) for pair in pairs)
            if free := [key for key in keys if not runs.find(key) and key not in runs.pending]:
                cap = self._times.cap(instance) if self._times and fidelity is None else None
                bounds = self._stopping.bounds(instance) if self._stopping and not had else self._unbounded
                self._add(Request(min(free, key=lambda key: runs.runs_by_pair[key.pair]), cap, bounds))
                return
        self.race(configuration, 1)

    def race(self, configuration: Configuration, count: int, rival: Configuration | None = None) -> None:
        """Up to `count` runs with no cap: on the rival's pairs first, then spread over the instances."""
        rivals_pairs = [] if rival is None else list(self._runs.pairs_of(rival))
        candidates = itertools.chain(rivals_pairs, self._spread(configuration))
        stop = len(self.requests) + count
        for pair in candidates if count > 0 else ():
            closed = self._closed(configuration)
            if len(self.requests) >= stop or len(closed) >= self._pairs.instance_count:
                return
            if pair[0] not in closed and pair not in self._runs.pairs_of(configuration):
                self._add(Request(RunKey(configuration, *pair), None, self._unbounded))

    def _closed(self, configuration: Configuration) -> set[int]:
        """The instances on which it is not worth another run."""
        had = self._runs.pairs_of(configuration)
        return set() if not had or self.may_repeat(configuration) else {instance for instance, _ in had}

    def _spread(self, configuration: Configuration) -> Iterator[Pair]:
        """The pool's pairs by the instances' shares, and after them the rest of the list."""
        had = self._runs.pairs_of(configuration)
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

    def _add(self, request: Request[Configuration]) -> None:
        self.requests.append(request)
        self._runs.plan(request.key)
