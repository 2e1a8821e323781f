"""Plans the guided search's rounds when more than one number counts."""

from collections.abc import Sequence
from random import Random

import numpy as np

from tuner.model.posterior import Posterior
from tuner.objective.front import Point
from tuner.search.guided import schedule
from tuner.search.guided.acquisition import Acquisition
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.intensification import INCUMBENT_SHARE_DIVISOR, MAX_RUNS_FACTOR
from tuner.search.guided.planner import Planner
from tuner.search.trade_offs.outlook import TradeOffOutlook
from tuner.search.trade_offs.standings import Standings
from tuner.space.space import Configuration

# A front has many points to race, and fresh runs confirm them later. So each needs only this share of enough runs.
FRONT_SHARE_OF_RUNS = 0.25
# Under limits the incumbent goes on running up to this many times.
MOST_RUNS = 200
# One unseen instance can break a limit on a mean. So the answer has every run, if that is at most so many times enough.
EXACT_FACTOR = 4
# Showing that a limit holds takes many runs of few configurations.
RACING_SHARE_UNDER_LIMITS = 0.5


class TradeOffPlanner(Planner):
    """Proposals aim at the front of what meets the limits, and races go to whatever may be on it."""

    _standings: tuple[int, Standings] | None = None  # with the number of runs behind them

    def front(self) -> Sequence[Point[Configuration]]:
        return self._current().front if self.archive.measured else ()

    def _current(self) -> Standings:
        if self._standings is None or self._standings[0] != len(self.archive):
            enough = schedule.enough_runs(self.archive.full_runs)
            if self._problem.goal.is_front and not self._problem.goal.limits:
                enough = max(int(FRONT_SHARE_OF_RUNS * enough), 1)
            limit = self.pairs.limit
            if self._problem.goal.limits and not self._problem.goal.is_front and limit <= EXACT_FACTOR * enough:
                enough = int(limit)
            standings = Standings(self._problem, self.archive, self._models, limit, int(min(enough, limit)))
            self._standings = len(self.archive), standings
        return self._standings[1]

    def _racing_share(self, posterior: Posterior) -> float:
        share = super()._racing_share(posterior)
        return max(share, RACING_SHARE_UNDER_LIMITS) if share and self._problem.goal.limits else share

    def _outlook(self) -> TradeOffOutlook:
        return self._current().outlook

    def _enough(self) -> int:
        return self._current().enough

    def _shortlist(self, _: object) -> list[Configuration]:
        self.incumbency.incumbent = self._current().front[0].configuration
        return list(dict.fromkeys([self.incumbency.incumbent, *self._current().shortlist]))

    def _race(self, acquisition: Acquisition, allocation: Allocation, runs: int, rng: Random) -> None:
        if not runs:
            return
        archive = self.archive
        standings = self._current()
        incumbent = self.incumbency.incumbent
        stop = len(allocation.requests) + runs
        share = max(runs // INCUMBENT_SHARE_DIVISOR, 1)
        default = self._space.default  # others' failures are held against its runs
        allocation.race(default, min(standings.enough - len(archive.pairs_of(default)), share), incumbent)
        if self._problem.goal.limits:  # its runs show how the instances differ, which every limit's estimate needs
            allocation.race(incumbent, min(share, MOST_RUNS - len(archive.pairs_of(incumbent))))
        if not self._problem.goal.is_front and (challenger := standings.challenger()):
            allocation.race(challenger, stop - len(allocation.requests))
        for leader in standings.shortlist[: len(standings.front)]:
            lacking = standings.enough - len(archive.pairs_of(leader))
            allocation.race(leader, min(lacking, stop - len(allocation.requests)), incumbent)
        candidates = list(dict.fromkeys([*acquisition.shortlist, acquisition.optimum_of_mean]))
        ids = np.array([archive.id(candidate) for candidate in candidates])
        generator = np.random.default_rng(rng.getrandbits(64))
        count = max(stop - len(allocation.requests), 0)
        for index in standings.outlook.thompson_samples(archive.encoding.of(candidates), ids, count, generator):
            if len(archive.pairs_of(candidates[index])) < MAX_RUNS_FACTOR * schedule.enough_runs(archive.full_runs):
                allocation.race(candidates[index], 1, incumbent)
