"""What the guided search knows, and how it plans a round from that."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np

from tuner.model.dataset import Dataset
from tuner.model.encoding import Encoding
from tuner.model.transfer import EarlierModels
from tuner.objective.front import Point
from tuner.runs.observations import Observation, Observations
from tuner.search.guided import proposals, schedule
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.incumbency import Incumbency
from tuner.search.guided.optima import Optima
from tuner.search.guided.racing import Racing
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
        self._settings = parts.settings
        self._space = space = problem.space
        self._is_noisy = is_noisy = not problem.deterministic
        full = problem.fidelity.full if problem.fidelity else None
        self._earlier = [EarlierModels(runs, problem.goal, space, full, is_noisy=is_noisy) for runs in problem.history]
        encoding = Encoding(space, [hint for models in self._earlier for hint in models.hints()], full)
        self.runs = Observations[Configuration]()
        self.pairs = Pairs(problem)
        self.incumbency = Incumbency(problem, self.runs, self.pairs.limit)
        self.schedule = schedule.Schedule(parts.settings.rounds, problem.width, is_noisy)
        self._dataset = Dataset(self.runs, problem.goal, encoding, is_noisy=is_noisy)
        self._starts = [space.default, *problem.starts, *(one for m in self._earlier for one in m.best_first[:1])]
        self._screening = Screening(parts.settings.short_runs, problem.fidelity)

    def learn(self, run: Observation[Configuration]) -> None:
        self.runs.add(run)
        self.incumbency.observe(run)

    def finalists(self) -> Sequence[Point[Configuration]]:
        """The best that the runs support, with the point to use first. Empty where that is simply the incumbent."""
        is_settled = len(self.runs) > self._settings.races.max_runs_for_final_model or self.pairs.limit == 1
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
        standings = self._standings() if len(runs) >= self._settings.rounds.first else None
        allocation = self._allocation(standings)
        for start in self._starts:
            allocation.race(
                start, self._settings.races.runs_of_a_start - len(runs.pairs_of(start)), self._space.default
            )
        if self._problem.cap_limit and not len(runs) and allocation.requests:
            return allocation.requests  # their times give the first caps
        fidelities = self._screening.opening(size)
        proposed: Iterable[Configuration] = self._from_history()
        if standings:
            self.incumbency.incumbent = standings.front[0].configuration
            fidelities = self._screening.fidelities(size, standings, rng)
            proposed = self._consult_models(standings, allocation, size, fidelities.count(None), rng)
        for proposal in itertools.chain(proposed, self._fallbacks(rng, size)):
            if len(allocation.requests) >= size:
                break
            if proposal not in runs.barred:
                allocation.explore(proposal, fidelities[len(allocation.requests)])
        return allocation.requests

    def _allocation(self, standings: Standings | None) -> Allocation:
        """Caps come from configurations that meet the limits: a faster one that breaks them is no rival."""
        weights = standings.instance_weights() if standings else None
        allocation = Allocation(self._settings.pool, self.runs, self.pairs, weights)
        if cutoff := self._problem.cap_limit:
            if not self._problem.goal.limits:
                allocation.cap(cutoff, self.runs.configurations)
            elif standings:
                allocation.cap(cutoff, standings.within_limits())
        return allocation

    def _from_history(self) -> list[Configuration]:
        in_turns = itertools.chain.from_iterable(itertools.zip_longest(*(m.best_first for m in self._earlier)))
        untried = (one for one in in_turns if one is not None and not self.runs.pairs_of(one))
        return list(itertools.islice(untried, self._settings.proposals.runners_up_from_history))

    def _fallbacks(self, rng: Random, size: int) -> Iterator[Configuration]:
        """For when there is no model yet, or its proposals have had every run that there is."""
        if self._space.size_bound > 1:
            yield from self._random_proposals(self._settings.proposals.random_tries_per_run * size, rng)
            yield from itertools.islice(self._space.everything(), MAX_SWEEP)

    def _random_proposals(self, count: int, rng: Random) -> Iterator[Configuration]:
        for _ in range(count):
            yield proposals.random_proposal(self._settings.proposals, self._problem, self.incumbency.incumbent, rng)

    def _consult_models(
        self, standings: Standings, allocation: Allocation, size: int, full_runs: int, rng: Random
    ) -> Iterable[Configuration]:
        """Plan the races, and return the new configurations to try."""
        settings = self._settings
        incumbent = self.incumbency.incumbent
        racing_runs = _randomly_rounded(full_runs * self._racing_share(standings), rng)
        promotions = full_runs - racing_runs if self._screening.has_short_runs else 0
        proposal_count = min(size - racing_runs, settings.proposals.most)
        random_count = _randomly_rounded(max(proposal_count - promotions, 0) * self._random_share(), rng)

        shortlist = list(dict.fromkeys([incumbent, *standings.shortlist]))
        count = proposal_count - random_count
        optima = Optima(self._problem, self._parts, self._dataset, standings.beliefs, shortlist, count, rng)
        if racing_runs:
            racing = Racing(settings.races, self._dataset, standings, optima.of_mean)
            racing.plan(allocation, racing_runs, np.random.default_rng(rng.getrandbits(64)))

        at_random = list(self._random_proposals(random_count, rng))
        found = optima.proposals(promotions)
        by_model = list(
            proposals.with_neighbours(
                settings.proposals, self._space, self.runs, found, incumbent, standings.enough, rng
            )
        )
        proposed = [*by_model[:promotions], *at_random, *by_model[promotions:]]
        repeats = math.ceil(size / (len(proposed) or size))
        return itertools.chain(proposed * repeats, optima.runners_up())

    def _racing_share(self, standings: Standings) -> float:
        """It grows with the part of configurations' merit that the model cannot predict."""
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

    def _random_share(self) -> float:
        """Under noise, the first runs are too few for the model to be trusted with all."""
        least = self._settings.proposals.random_share
        opening_share = 1 - len(self.runs) / schedule.opening_runs(len(self._space.parameters))
        return max(least, opening_share) if self._is_noisy else least


def _randomly_rounded(number: float, rng: Random) -> int:
    """Up or down, so that its mean is `number`."""
    return int(number + rng.random())
