"""What the guided search knows, and how it plans a round from that."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from random import Random

import numpy as np

from tuner.model.dataset import Dataset
from tuner.model.encoding import Encoding
from tuner.model.population import Population
from tuner.model.transfer import EarlierModels, ShortRunModels, in_turns
from tuner.objective.front import Point
from tuner.runs.observations import Observation, Observations
from tuner.search.guided import proposals, schedule
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.early_stopping import EarlyStopping
from tuner.search.guided.incumbency import Incumbency
from tuner.search.guided.opening import spread_out
from tuner.search.guided.optima import Optima
from tuner.search.guided.racing import Racing
from tuner.search.guided.repeats import Repeats
from tuner.search.guided.run_times import RunTimes
from tuner.search.guided.screening import Screening
from tuner.search.guided.standings import Standings
from tuner.search.pairs import Pairs
from tuner.search.parts import Parts
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MAX_SWEEP, Batch
from tuner.space.space import Configuration


class Planner:
    """Each round depends only on the runs before it and on the incumbent."""

    def __init__(self, problem: SearchProblem, parts: Parts) -> None:
        self._problem = problem
        self._parts = parts
        self._settings = settings = parts.settings
        self._space = space = problem.space
        self.runs = Observations[Configuration]()
        self.pairs = Pairs(problem)
        self.incumbency = Incumbency(problem, self.runs, self.pairs.limit)
        self.schedule = schedule.Schedule(settings.rounds, problem.width)
        self._screening = Screening(settings.short_runs, problem.fidelity)

        encoding = Encoding(space)
        self._earlier = [EarlierModels(runs, problem.goal, encoding, settings.model) for runs in problem.history]
        self._starts = [space.default, *problem.starts, *(one for m in self._earlier for one in m.best_first[:1])]
        population = Population.of(self.pairs.instance_count, problem.features.bins if problem.features else None)
        dataset = partial(Dataset, self.runs, problem.goal, is_noisy=not problem.deterministic, population=population)
        short = self._screening.short
        self._short_runs = ShortRunModels(dataset(encoding, fidelity=short), settings.model) if short else None
        with_histories = encoding.with_hints([hint for models in self._earlier for hint in models.hints])
        self._dataset = dataset(with_histories, hints=self._short_runs.hints if self._short_runs else None)

    def learn(self, run: Observation[Configuration]) -> None:
        self.runs.add(run)
        self.incumbency.observe(run)

    def finalists(self) -> Sequence[Point[Configuration]]:
        """The best that the runs support, with the point to use first. Empty where that is simply the incumbent."""
        is_settled = self.runs.full_runs > self._settings.races.max_runs_for_early_lead or self.pairs.limit == 1
        if self._problem.goal.is_plain and (is_settled or len(self.runs.measured) < 2):
            return ()
        return self._standings().finalists() if self.runs.measured else ()

    def _standings(self) -> Standings:
        return Standings(self._problem, self._parts, self._dataset, self.incumbency)

    def plan(self, planned: int) -> Batch:
        """The round that follows the first `planned` runs."""
        runs = self.runs
        rng = self._problem.random("round", planned)
        size = self.schedule.round_size(planned)
        has_model = runs.full_runs >= self._settings.rounds.first and runs.measured
        standings = self._standings() if has_model and self._screening.opening(planned) is None else None
        allocation = self._allocation(standings)
        for start in self._starts:
            missing = self._settings.races.instances_of_a_start - len(runs.pairs_of(start))
            allocation.race(start, missing, self._space.default)
        for configuration in (one for first, one in self._problem.enqueued if first <= planned):
            if len(allocation.requests) < size and not runs.pairs_of(configuration):
                allocation.race(configuration, 1, self._space.default)
        if self._problem.cap_limit and not len(runs) and allocation.requests:
            return allocation.requests  # their times give the first caps
        if standings:
            self.incumbency.incumbent = standings.front[0].configuration
            fidelities = self._screening.fidelities(size, self._dataset, standings, rng)
            proposed = self._consult_models(standings, allocation, size, fidelities.count(None), rng)
        else:
            fidelities = [self._screening.opening(planned)] * size
            proposed = self._opening(is_full=fidelities[0] is None)
        for proposal in itertools.chain(proposed, self._fallbacks(rng, size)):
            if len(allocation.requests) >= size:
                break
            if proposal not in runs.barred:
                allocation.explore(proposal, fidelities[len(allocation.requests)])
        self._fill_with_repeats(allocation, standings, size, rng)
        return allocation.requests

    def _allocation(self, standings: Standings | None) -> Allocation:
        """Runs are stopped by those of configurations that meet the limits: one that breaks them is no rival."""
        problem = self._problem
        settings = self._settings
        weights = standings.instance_weights() if standings else None
        yardsticks = [] if problem.goal.is_front else self.runs.configurations
        if yardsticks and problem.goal.limits:
            yardsticks = standings.within_limits() if standings else []
        times = stopping = None
        if problem.cap_limit and len(self.runs):
            times = RunTimes(settings.capping, self.runs, yardsticks, problem.cap_limit)
        if problem.fidelity and problem.fidelity.is_reported:
            stopping = EarlyStopping(settings.curves, problem.fidelity, problem.goal.lead, self.runs, yardsticks)
        return Allocation(settings.pool, self.runs, self.pairs, weights, times, stopping, saves_time=problem.saves_time)

    @cached_property
    def _anchors(self) -> list[Configuration]:
        """Random configurations that serve every round, since drawing them takes longer than judging them."""
        return list(self._random_proposals(self._settings.proposals.anchors, self._problem.random("anchors")))

    def _opening(self, *, is_full: bool) -> Iterator[Configuration]:
        """The best of each history and of the short runs, and then configurations that are spread out."""
        rankings = [models.best_first for models in self._earlier]
        rankings += [self._short_runs.best_first()] if self._short_runs and is_full else []
        favourites = in_turns(rankings)[: self._settings.proposals.favourites]
        yield from (one for one in favourites if not self.runs.pairs_of(one))
        known = [one for one in self.runs.configurations if not is_full or self.runs.pairs_of(one)]
        yield from spread_out(self._dataset, self._anchors, known)

    def _fallbacks(self, rng: Random, size: int) -> Iterator[Configuration]:
        """For when the proposals have had every run that is worth making."""
        if self._space.size_bound > 1:
            tries = self._settings.proposals.random_tries_per_run * size
            yield from self._random_proposals(tries, rng)
            yield from itertools.islice(self._space.everything(), MAX_SWEEP)

    def _fill_with_repeats(self, allocation: Allocation, standings: Standings | None, size: int, rng: Random) -> None:
        """When nothing new is left to try, any repeat is worth a run."""
        if len(allocation.requests) >= size or self._space.size_bound == 1:
            return
        allocation.may_repeat = lambda _: True
        if standings:
            self._race(standings, allocation, self.incumbency.incumbent, size - len(allocation.requests), rng)
        known = [one for one in dict.fromkeys(self.runs.configurations) if one not in self.runs.barred]
        for configuration in itertools.islice(itertools.cycle(known), size * len(known)):
            allocation.race(configuration, min(size - len(allocation.requests), 1))

    def _random_proposals(self, count: int, rng: Random) -> Iterator[Configuration]:
        for _ in range(count):
            yield proposals.random_proposal(self._settings.proposals, self._problem, rng)

    def _race(
        self, standings: Standings, allocation: Allocation, newcomer: Configuration, runs: int, rng: Random
    ) -> None:
        racing = Racing(self._settings.races, self._dataset, standings, newcomer)
        racing.plan(allocation, runs, np.random.default_rng(rng.getrandbits(64)))

    def _consult_models(
        self, standings: Standings, allocation: Allocation, size: int, full_runs: int, rng: Random
    ) -> Iterable[Configuration]:
        """Plan the races, and return the new configurations to try. These get whatever the races leave."""
        settings = self._settings
        incumbent = self.incumbency.incumbent
        shortlist = list(dict.fromkeys([incumbent, *standings.shortlist]))
        draws = min(size, settings.proposals.most)
        optima = Optima(
            self._problem, self._parts, self._dataset, standings.beliefs, shortlist, self._anchors, draws, rng
        )
        if self.pairs.limit > self.pairs.instance_count:
            allocation.may_repeat = Repeats(settings.races, self._dataset, standings, optima.untried()).is_worth
        if racing_runs := _randomly_rounded(full_runs * self._racing_share(standings), rng):
            self._race(standings, allocation, optima.of_mean, racing_runs, rng)

        raced = len(allocation.requests)
        promotions = max(full_runs - raced, 0) if self._screening.short else 0
        count = max(min(size - raced, draws), 0)
        found = optima.proposals(count, promotions)
        proposed = list(
            proposals.with_neighbours(
                settings.proposals, self._space, self.runs, found, incumbent, standings.enough, rng
            )
        )
        repeats = math.ceil(size / (len(proposed) or size))
        return itertools.chain(proposed * repeats, optima.runners_up())

    def _racing_share(self, standings: Standings) -> float:
        """The most that races may take. It grows with the part of merit that the model cannot predict."""
        settings = self._settings.races
        goal = self._problem.goal
        if self.pairs.limit == 1:
            return 0.0
        if not goal.lead.is_average:
            return settings.max_share
        roughness = standings.beliefs.objectives[0].roughness
        unexplained = roughness / (roughness + float(standings.responses[:, 0].var()) or 1.0)
        share = min(settings.min_share + unexplained, settings.max_share)
        return max(share, settings.share_under_limits) if goal.limits else share


def _randomly_rounded(number: float, rng: Random) -> int:
    """Up or down, so that its mean is `number`."""
    return int(number + rng.random())
