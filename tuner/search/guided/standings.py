"""Where the configurations that have run stand. The models rank them, and real runs decide limits and failures."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tuner.model.belief import Belief
from tuner.model.dataset import Dataset
from tuner.objective.front import Point, chosen, front_of
from tuner.objective.levels import MIN_REPEATS, Levels, levels_of
from tuner.objective.ranking import value_on
from tuner.search.guided import schedule
from tuner.search.guided.beliefs import RESPONSES, Beliefs
from tuner.search.guided.incumbency import Incumbency
from tuner.search.guided.surcharges import Surcharges
from tuner.search.parts import Parts
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# So many of the most run configurations are ranked, which bounds the time of a round.
MAX_RANKED = 1000


class Standings:
    """A pure function of the runs so far and of the incumbent."""

    def __init__(self, problem: SearchProblem, parts: Parts, dataset: Dataset, incumbency: Incumbency) -> None:
        self._problem = problem
        self._goal = goal = problem.goal
        self._settings = parts.settings.races
        self._dataset = dataset
        self._runs = runs = dataset.runs
        self._incumbent = incumbency.incumbent
        self._is_exact = incumbency.is_exact
        self.pair_count = incumbency.pair_count
        self.surcharges = Surcharges(goal.lead, runs, self._incumbent, self.pair_count)

        # Each is a row of `responses`, which has a column for each criterion.
        self.tried = list(dict.fromkeys([self._incumbent, *dataset.tried(MAX_RANKED)]))
        self._rows = {configuration: row for row, configuration in enumerate(self.tried)}
        self._counts = np.array(list(map(runs.count, self.tried)))
        by_criterion = [parts.model.fit(dataset, criterion) for criterion in range(len(goal.criteria))]
        self.enough = self._enough(by_criterion)  # the runs that a configuration needs to become the incumbent
        self.runs_for_proof = int(min(self._settings.proof_factor * self.enough, self.pair_count))  # of a limit
        points = dataset.points(self.tried)
        self.responses = np.transpose([belief.means(points, dataset.ids(self.tried)) for belief in by_criterion])
        thresholds = []
        for criterion, limit in enumerate(goal.limits, start=len(goal.objectives)):
            level = limit.objective.as_loss(self._levels[criterion].safe_level(limit.bound, self.runs_for_proof))
            thresholds.append(np.interp(level, by_criterion[criterion].losses_at(RESPONSES), RESPONSES))
        reached = self.responses[self._counts > 0] if self._counts.any() else self.responses
        self.beliefs = Beliefs(by_criterion, np.array(thresholds), reached)

    def _enough(self, beliefs: Sequence[Belief]) -> int:
        goal = self._goal
        most = schedule.enough_runs(self._runs.full_runs)
        if goal.is_front and not goal.limits:
            most = max(int(self._settings.front_share_of_runs * most), 1)
        instance_count = min(self._problem.instance_count, self.pair_count)
        counts = np.arange(1, most + 1)
        unseen = np.maximum(1 / counts - 1 / instance_count, 0)
        errors = np.max([belief.noise / counts + belief.instance_spread * unseen for belief in beliefs], axis=0)
        enough = min(int((errors > self._settings.tolerance**2).sum()) + 1, most)
        can_be_proven = goal.limits and not goal.is_front and instance_count <= self._settings.exact_factor * most
        if self._is_exact or can_be_proven:
            enough = max(enough, int(instance_count))
        return int(min(enough, self.pair_count))

    def needs_proof(self, configuration: Configuration, count: int) -> bool:
        """Whether one with so many runs needs more, whatever they cost."""
        if self._goal.limits and configuration in self._rows:
            if self._runs.repeat_count < MIN_REPEATS:  # until then, no limit can be shown to hold
                return True
            estimates = np.array([levels.estimate(self._runs.id(configuration)) for levels in self._levels])
            if 0 < self._excess(estimates, 1.0) < 1 and count < 2 * self.runs_for_proof:
                return True
        return count < self.enough and self._runs.full_runs > self._settings.max_runs_for_early_lead

    def gap(self, configuration: Configuration) -> float:
        """How far its response would have to move to change the front."""
        if configuration not in self._rows:
            return math.inf
        row = self._rows[configuration]
        responses = self.responses[:, : len(self._goal.objectives)]
        is_rival = self.beliefs.excesses(self.responses) == 0
        is_rival[row] = False
        return abs(float((responses[row] - responses[is_rival]).min(axis=1).max())) if is_rival.any() else 0.0

    @cached_property
    def _levels(self) -> list[Levels]:
        return [
            levels_of(
                self._goal, criterion, self._runs.sample(criterion), self._problem.instance_count, self.pair_count
            )
            for criterion in range(len(self._goal.criteria))
        ]

    def instance_weights(self) -> Floats:
        """How much runs on each instance tell."""
        weights = [belief.instance_weights for belief in self.beliefs.objectives]
        if self._goal.limits:
            weights += [levels.weights / levels.weights.sum() for levels in self._levels[len(weights) :]]
        # An instance whose runs were all capped has told of the first objective alone.
        return np.asarray(np.mean([np.resize(own, len(weights[0])) for own in weights], axis=0))

    def within_limits(self) -> list[Configuration]:
        """Those that the models expect to meet them."""
        return [self.tried[row] for row in np.flatnonzero(self.beliefs.excesses(self.responses) == 0)]

    @cached_property
    def shortlist(self) -> list[Configuration]:
        """Those that the models rate best, and then the best of those that have enough runs."""
        size = self._settings.shortlist_size
        trusted = np.flatnonzero(self._counts >= self.enough)
        rows = [
            *self.beliefs.best_first(self.responses, size),
            *trusted[self.beliefs.best_first(self.responses[trusted], size)],
        ]
        return [self.tried[row] for row in dict.fromkeys(rows)]

    @cached_property
    def front(self) -> list[Point[Configuration]]:
        """With the point to use first. With one objective, that is the only one."""
        if len(self._contenders) == len(self._trusted):
            return self._trusted_front
        rows = self._contenders
        configurations = [self.tried[row] for row in rows]
        belief = self.beliefs.objectives[0]
        _, covariance = belief.predict(self._dataset.points(configurations), self._dataset.ids(configurations))
        leader = configurations.index(self._trusted_front[0].configuration)
        variances = covariance.diagonal() + covariance[leader, leader] - 2 * covariance[leader]
        responses = self.responses[rows]
        responses[:, 0] += self._settings.lead_deviations * np.sqrt(np.maximum(variances, 0))
        return self._front_of(rows, responses)

    @cached_property
    def _trusted(self) -> list[int]:
        """The rows of the incumbent, and of the best that have enough runs."""
        has_enough = (self._counts >= self.enough) & (not self._is_exact)
        return list(dict.fromkeys([0, *np.flatnonzero(has_enough).tolist()]))

    @cached_property
    def _trusted_front(self) -> list[Point[Configuration]]:
        return self._front_of(self._trusted, self.responses[self._trusted])

    @cached_property
    def _contenders(self) -> list[int]:
        """In a short search races lag behind the model. So there, one with few runs may lead if the model is sure."""
        if self._goal.is_front or self._runs.full_runs > self._settings.max_runs_for_early_lead:
            return self._trusted
        listed = (self._rows[one] for one in self.shortlist)
        return list(dict.fromkeys([*self._trusted, *(row for row in listed if 0 < self._counts[row] < self.enough)]))

    def finalists(self) -> list[Point[Configuration]]:
        """The front for a search that ends now.

        Few runs cannot prove that a limit holds. So some that only seem to meet the limits may follow, to be confirmed.
        """
        finalists = list(self.front)
        if self._goal.limits and not self._goal.is_front:
            rows = self._contenders
            shares = self._settings.bold_shares_of_margin
            finalists += [self._front_of(rows, self.responses[rows], share)[0] for share in shares]
        return list({point.configuration: point for point in finalists}.values())

    def _front_of(self, rows: list[int], responses: Floats, margin: float = 1.0) -> list[Point[Configuration]]:
        points = self._points(rows, responses, margin)
        allowed = [point for point in points if point.configuration not in self._runs.barred]
        front = front_of(self._goal, [point for point in allowed if not np.isnan(point.values).any()] or points[:1])
        default = next((point for point in points if point.configuration == self._problem.space.default), None)
        best = chosen(self._goal, front, default)
        return [best, *(point for point in front if point is not best)]

    def _points(self, rows: list[int], responses: Floats, margin: float) -> list[Point[Configuration]]:
        """The first row is the incumbent's."""
        goal = self._goal
        configurations = [self.tried[row] for row in rows]
        objectives = zip(goal.objectives, self.beliefs.objectives, responses.T, strict=False)
        values = np.transpose([objective.worsening(belief.losses_at(own)) for objective, belief, own in objectives])
        excesses = [0.0] * len(rows)
        if not goal.is_plain:
            ids = self._dataset.ids(configurations).tolist()
            estimates = np.array([[levels.estimate(number) for levels in self._levels] for number in ids])
            values = self._in_real_units(values, estimates[..., 0], self._counts[rows])
            excesses = [self._excess(own, margin) for own in estimates]
        for criterion, objective in enumerate(goal.objectives):
            default_level = value_on(objective, self._runs.costs_of(self._problem.space.default, criterion))
            surcharges = self.surcharges.of(
                objective,
                configurations,
                np.nan_to_num(values[:, criterion]).tolist(),
                math.nan if default_level is None else default_level,
                self._settings.chance_failures,
            )
            values[:, criterion] += objective.worsening(np.array(surcharges))
        values[[0 < self._runs.count(one) == self.surcharges.failure_count(one) for one in configurations]] = np.nan
        return list(map(Point, configurations, values.tolist(), excesses))

    def _in_real_units(self, modelled: Floats, estimates: Floats, counts: Floats) -> Floats:
        """The models tell configurations apart best, but are rough in the user's units. So real runs set the scale."""
        values = estimates.copy()
        known = ~np.isnan(estimates[:, 0]) & (counts > 0)
        is_partial = known & (counts < self.pair_count)
        for index in range(modelled.shape[1]) if is_partial.any() else ():
            own, real = modelled[:, index], estimates[:, index]
            if (own > 0).all() and (real[known] > 0).all():
                own = own * np.exp(np.average(np.log(real[known] / own[known]), weights=counts[known]))
            else:
                own = own + np.average((real - own)[known], weights=counts[known])
            values[is_partial, index] = own[is_partial]
        return values

    def _excess(self, estimates: Floats, margin: float) -> float:
        """It is 0 if the limits hold with this share of each interval's margin, and below 1 if they hold at all."""
        limited = list(zip(self._goal.limits, estimates[len(self._goal.objectives) :], strict=True))
        if plain := sum(limit.excess(value) for limit, (value, _, _) in limited):
            return 1 + plain
        doubt = sum(limit.excess(value + margin * (end - value)) for limit, (value, *ends) in limited for end in ends)
        return float(np.tanh(doubt))
