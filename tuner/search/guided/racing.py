"""Who gets repeated runs. Only real runs can earn a configuration the incumbent's place."""

import numpy as np

from tuner.model.dataset import Dataset
from tuner.search.guided import schedule
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.beliefs import RESPONSES
from tuner.search.guided.standings import Standings
from tuner.search.guided.thompson import drawn_winners
from tuner.search.settings import Races
from tuner.space.space import Configuration


class Racing:
    """One round's races among the front, the shortlist and a newcomer."""

    def __init__(self, settings: Races, dataset: Dataset, standings: Standings, newcomer: Configuration) -> None:
        self._settings = settings
        self._goal = dataset.goal
        self._default = dataset.encoding.space.default
        self._runs = dataset.runs
        self._standings = standings
        leaders = [point.configuration for point in standings.front]
        self._incumbent = leaders[0]
        self._candidates = list(dict.fromkeys([*leaders, *standings.shortlist, newcomer]))
        points = dataset.points(self._candidates)
        ids = dataset.ids(self._candidates)
        self._predictions = [belief.predict(points, ids) for belief in standings.beliefs.by_criterion]
        self._responses = np.transpose([means for means, _ in self._predictions])

    def plan(self, allocation: Allocation, runs: int, rng: np.random.Generator) -> None:
        """Bring the incumbent and its most promising challengers up to enough runs; then run whoever may be best."""
        settings = self._settings
        standings = self._standings
        stop = len(allocation.requests) + runs

        def bring_up(configuration: Configuration, wanted: int, most: int = runs) -> None:
            count = min(wanted - self._run_count(configuration), most, stop - len(allocation.requests))
            allocation.race(configuration, count, self._incumbent)

        share = max(runs // settings.incumbent_share_divisor, 1)
        bring_up(self._incumbent, settings.max_runs_under_limits if self._goal.limits else standings.enough, share)
        if self._goal.is_front:  # the point to use first should beat it in everything
            bring_up(self._default, standings.enough, share)
        if safer := self._safer():
            bring_up(safer, self._run_count(safer) + len(self._unmet(safer)))
        # A limit that the expected runs have not shown to hold may still be shown by as many again.
        needed = standings.runs_for_proof if self._goal.limits else standings.enough
        wanted = int(min(2 * needed, standings.pair_count)) if self._goal.limits else needed
        for challenger in self._challengers(needed, wanted)[: len(standings.front)]:
            bring_up(challenger, wanted)

        plenty = settings.max_runs_factor * max(standings.enough, schedule.enough_runs(self._runs.full_runs))
        are_few = len(self._candidates) < settings.shortlist_size
        for row in drawn_winners(standings.beliefs, self._predictions, max(stop - len(allocation.requests), 0), rng):
            if are_few or self._run_count(self._candidates[row]) < plenty:
                allocation.race(self._candidates[row], 1, self._incumbent)

    def _run_count(self, configuration: Configuration) -> int:
        return len(self._runs.pairs_of(configuration))

    def _unmet(self, configuration: Configuration) -> set[tuple[int, int]]:
        return self._runs.pairs_of(self._incumbent).keys() - self._runs.pairs_of(configuration).keys()

    def _safer(self) -> Configuration | None:
        """The model underrates a rare failure. So an incumbent that has had some must meet the best that has not."""
        failure_count = self._standings.surcharges.failure_count
        if failure_count(self._incumbent) <= self._settings.chance_failures:
            return None
        beliefs = self._standings.beliefs
        ranked = (self._candidates[row] for row in beliefs.best_first(self._responses, len(self._candidates)))
        allowed = (one for one in ranked if one not in self._runs.barred)
        return next((one for one in allowed if self._unmet(one) and not failure_count(one)), None)

    def _challengers(self, needed: int, wanted: int) -> list[Configuration]:
        """Those that the models put ahead of the front, by what they promise for the runs that they lack."""
        front = self._standings.front
        own = self._responses[:, : len(self._goal.objectives)]
        to_beat = own[: len(front)] if front[0].is_allowed else np.full((1, own.shape[1]), RESPONSES[-1])
        gains = (to_beat - own[:, None]).max(axis=2).min(axis=1)  # over the point that comes nearest to dominating it
        counts = np.array(list(map(self._run_count, self._candidates)))
        promises = gains * (1 - self._settings.discount_without_runs * np.maximum(needed - counts, 0) / needed)
        may_meet_limits = self._standings.beliefs.excesses(self._responses) == 0
        is_open = (promises > 0) & (counts < wanted) & may_meet_limits
        return [self._candidates[row] for row in np.argsort(-promises, kind="stable") if is_open[row]]
