"""Where the configurations that have run stand. The models rank them, and real runs decide the limits."""

from functools import cached_property

import numpy as np

from tuner.model.posterior import Posterior
from tuner.objective.front import Point, chosen, front_of
from tuner.objective.levels import Levels
from tuner.objective.non_inferiority import fails_more
from tuner.search.guided.archive import Archive
from tuner.search.guided.intensification import SHORTLIST_SIZE
from tuner.search.guided.models import Models
from tuner.search.problem import SearchProblem
from tuner.search.trade_offs.outlook import RESPONSES, TradeOffOutlook
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# The search aims so far inside a limit that this many times enough runs can show that it holds.
RUNS_FACTOR_FOR_LIMITS = 2
# In responses. A challenger is raced on although the model puts it this far past a limit, since runs decide that.
SLACK = 0.05


class Standings:
    """A pure function of the runs so far."""

    def __init__(
        self, problem: SearchProblem, archive: Archive, models: Models, pair_count: float, enough: int
    ) -> None:
        self.enough = enough
        self.runs_for_proof = int(min(RUNS_FACTOR_FOR_LIMITS * enough, pair_count))
        self._goal = problem.goal
        self._archive = archive
        self._models = models
        self._pair_count = pair_count
        self._default = problem.space.default
        self._count = len(problem.goal.objectives)
        self._tried = [one for one in archive.measured if one not in archive.barred]
        self._tried = self._tried or [self._default]

    @cached_property
    def _posteriors(self) -> list[Posterior]:
        return [self._models.posterior(criterion) for criterion in range(len(self._goal.criteria))]

    @cached_property
    def _levels(self) -> list[Levels]:
        return [self._models.levels(criterion, self._pair_count) for criterion in range(len(self._goal.criteria))]

    @cached_property
    def _responses(self) -> Floats:
        """(tried configurations, criteria)."""
        points = self._archive.encoding.of(self._tried)
        ids = np.array([self._archive.id(one) for one in self._tried])
        return np.transpose([posterior.means(points, ids) for posterior in self._posteriors])

    @cached_property
    def outlook(self) -> TradeOffOutlook:
        thresholds = []
        for criterion, limit in enumerate(self._goal.limits, start=self._count):
            level = self._levels[criterion].safe_level(limit.bound, self.runs_for_proof)
            losses = self._posteriors[criterion].losses_at(RESPONSES)
            thresholds.append(np.interp(limit.objective.as_loss(level), losses, RESPONSES))
        weights = [posterior.instance_weights for posterior in self._posteriors[: self._count]]
        weights += [levels.weights / levels.weights.sum() for levels in self._levels[self._count :]]
        return TradeOffOutlook(self._posteriors, np.array(thresholds), self._responses, np.mean(weights, axis=0))

    def challenger(self) -> Configuration | None:
        """Of those that may yet prove to meet the limits, the one that promises most for the runs that it lacks."""
        incumbent = self.front[0]
        rows = {one: row for row, one in enumerate(self._tried)}
        to_beat = self._responses[rows[incumbent.configuration], 0] if incumbent.is_allowed else RESPONSES[-1]
        promises = {}
        for one, row in rows.items():
            runs = len(self._archive.pairs_of(one))
            gain = to_beat - self._responses[row, 0]
            is_open = runs < min(self._pair_count, 2 * self.runs_for_proof)
            if gain > 0 and is_open and self.outlook.excesses(self._responses[row]) <= SLACK:
                promises[one] = gain / (1 + max(self.runs_for_proof - runs, 0) / self.runs_for_proof)
        return max(promises, key=promises.__getitem__, default=None)

    @cached_property
    def shortlist(self) -> list[Configuration]:
        """Those that the models rate best."""
        return [self._tried[row] for row in self.outlook.best_first(self._responses, SHORTLIST_SIZE)]

    @cached_property
    def front(self) -> list[Point[Configuration]]:
        """Of those with enough runs, with the point to use first. With one objective, that is the only one."""
        runs = [len(self._archive.costs_of(one)) for one in self._tried]
        rows = [row for row, count in enumerate(runs) if count >= min(self.enough, max(runs))]
        points = self._points(rows)
        reliable = [point for point in points if not self._fails_more(point.configuration)]
        worked = [point for point in reliable or points if not np.isnan(point.values).any()]
        front = front_of(self._goal, self._least_failing(worked) or points[:1])
        best = chosen(self._goal, front, next((one for one in points if one.configuration == self._default), None))
        return [best, *(point for point in front if point is not best)]

    def _points(self, rows: list[int]) -> list[Point[Configuration]]:
        configurations = [self._tried[row] for row in rows]
        ids = [self._archive.id(one) for one in configurations]
        estimates = np.array([[levels.estimate(number) for levels in self._levels] for number in ids])
        values = estimates[..., 0]
        runs = np.array([len(self._archive.costs_of(one)) for one in configurations])
        is_partial = (runs < self._pair_count) & ~np.isnan(values[:, 0])
        for index in range(self._count) if is_partial.any() else ():
            modelled = self._modelled(index, rows, values[:, index], runs)
            values[is_partial, index] = modelled[is_partial]
        return [
            Point(configuration, own.tolist(), self._excess(intervals))
            for configuration, own, intervals in zip(configurations, values, estimates, strict=True)
        ]

    def _modelled(self, index: int, rows: list[int], estimates: Floats, runs: Floats) -> Floats:
        """The model tells configurations apart best, but is rough in the user's units. So real runs set the scale."""
        values = self._posteriors[index].objective_at(self._responses[rows, index])
        known = ~np.isnan(estimates)
        if (values > 0).all() and (estimates[known] > 0).all():
            return np.asarray(values * np.exp(np.average(np.log(estimates / values)[known], weights=runs[known])))
        return np.asarray(values + np.average((estimates - values)[known], weights=runs[known]))

    def _excess(self, estimates: Floats) -> float:
        """Of the worse ends of their intervals."""
        limited = zip(self._goal.limits, estimates[self._count :].tolist(), strict=True)
        return sum(max(limit.excess(low), limit.excess(high)) for limit, (_, low, high) in limited)

    def _fails_more(self, configuration: Configuration) -> bool:
        own = self._archive.costs_of(configuration)
        default = self._archive.costs_of(self._default)
        shared = np.array([(cost, default[pair]) for pair, cost in own.items() if pair in default]).reshape(-1, 2)
        return fails_more(*shared.T, is_exact=len(shared) >= self._pair_count)

    def _least_failing(self, points: list[Point[Configuration]]) -> list[Point[Configuration]]:
        """Where a configuration that meets the limits has had every run, none may fail more often than it."""
        costs = [list(self._archive.costs_of(point.configuration).values()) for point in points]
        failures = [int(np.isnan(own).sum()) for own in costs]
        exact = zip(points, costs, failures, strict=True)
        fewest = min(
            (count for point, own, count in exact if len(own) >= self._pair_count and not point.excess), default=np.inf
        )
        return [point for point, count in zip(points, failures, strict=True) if count <= fewest]
