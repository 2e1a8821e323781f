"""What the guided search knows, and how it plans a round from that."""

import itertools
import math
from collections.abc import Iterator
from random import Random

import numpy as np

from tuner.model.encoding import Encoding
from tuner.model.fitting import Fit, TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.objective.comparator import Comparator
from tuner.objective.objective import Cost
from tuner.objective.ranking import most_promising
from tuner.runs.run import Request, RunKey
from tuner.search.guided import proposals, schedule
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.archive import Archive
from tuner.search.guided.descent import Descents
from tuner.search.guided.intensification import Intensification, shortlist
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MAX_SWEEP, Batch
from tuner.space.space import Configuration

# The share of a round spent on races. It rises towards the maximum as the model explains less.
MIN_RACING_SHARE = 0.25
MAX_RACING_SHARE = 0.6
# The share of proposals drawn at random, so that a wrong model cannot hide a region for ever.
RANDOM_SHARE = 0.06
# Draws are scaled by a number in this range: true ones explore too much for small budgets.
DRAW_SCALES = (0.3, 1.0)
# These bound the time of a round. A larger round gives each proposal several runs.
MAX_ROWS = 1000
MAX_PROPOSALS = 32
RANDOM_STARTS = 40
# The default and the user's starts get this many runs at once, so that one unlucky run does not bury them.
RUNS_OF_A_START = 3
# Random tries for each run of a round, before the space is listed to find what is left.
RANDOM_TRIES_PER_RUN = 10


class Planner:
    """Each round depends only on the runs before it and on the incumbent."""

    def __init__(self, problem: SearchProblem) -> None:
        self.archive = Archive(Encoding(problem.space))
        self.pairs = Pairs(problem)
        self.incumbent = problem.space.default
        self._problem = problem
        self._space = problem.space
        self._comparator = Comparator(problem.objective)
        self._fit: tuple[int, Fit] | None = None  # with the number of runs behind it

    def learn(self, request: Request[Configuration], cost: Cost) -> None:
        self.archive.record(request, cost)
        if cost is not None:
            self._comparator.observe(request.key.instance, cost)

    def challenge(self, key: RunKey[Configuration]) -> None:
        """After a success: where no model is needed to see that it is better, its configuration takes over."""
        if key.configuration in self.archive.barred:
            return
        own = self.archive.costs_of(key.configuration)
        incumbents = self.archive.costs_of(self.incumbent)
        incumbent_only_fails = key.pair in incumbents and all(map(math.isnan, incumbents.values()))
        if incumbent_only_fails or (
            self._is_complete(key.configuration) and self._comparator.is_better(own, incumbents)
        ):
            self.incumbent = key.configuration

    def replace_barred_incumbent(self) -> None:
        """By the most promising configuration that gave no wrong answer, as soon as there is one."""
        archive = self.archive
        if self.incumbent not in archive.barred:
            return
        sample = archive.sample()
        allowed = sample.take(np.flatnonzero(~np.isin(sample.configurations, list(map(archive.id, archive.barred)))))
        if len(allowed.costs):
            best = most_promising(self._problem.objective, allowed.configurations, allowed.instances, allowed.costs)
            self.incumbent = archive.configurations[best]

    def _is_complete(self, configuration: Configuration) -> bool:
        """It has had every run that there is, so its objective is known exactly."""
        return len(self.archive.costs_of(configuration)) >= self.pairs.limit

    def plan(self, planned: int) -> Batch:
        """The round that follows the first `planned` runs."""
        archive = self.archive
        rng = self._problem.random("round", planned)
        size = schedule.round_size(planned)
        posterior = self._posterior() if len(archive) >= schedule.FIRST_ROUND else None
        allocation = Allocation(self._problem, archive, self.pairs, posterior.instance_weights if posterior else None)
        for start in (self._space.default, *self._problem.starts):
            allocation.race(start, RUNS_OF_A_START - len(archive.pairs_of(start)), self._space.default)
        if self._problem.cap_limit and not len(archive) and allocation.requests:
            return allocation.requests  # their times give the first caps
        proposed = self._consult_model(posterior, allocation, size, rng) if posterior else []
        repeats = math.ceil(size / (len(proposed) or size))
        for proposal in itertools.chain(proposed * repeats, self._fallbacks(rng, size)):
            if len(allocation.requests) >= size:
                break
            if proposal not in archive.barred:
                allocation.explore(proposal)
        return allocation.requests

    def _fallbacks(self, rng: Random, size: int) -> Iterator[Configuration]:
        """For when there is no model yet, or its proposals have had every run that there is."""
        if self._space.size_bound > 1:
            yield from self._random_proposals(RANDOM_TRIES_PER_RUN * size, rng)
            yield from itertools.islice(self._space.everything(), MAX_SWEEP)

    def _random_proposals(self, count: int, rng: Random) -> Iterator[Configuration]:
        return (proposals.random_proposal(self._space, self.incumbent, rng) for _ in range(count))

    def _consult_model(
        self, posterior: Posterior, allocation: Allocation, size: int, rng: Random
    ) -> list[Configuration]:
        """Settle who is the incumbent, plan the races, and return the new configurations to try."""
        archive = self.archive
        generator = np.random.default_rng(rng.getrandbits(64))
        enough = int(min(schedule.enough_runs(len(archive)), self.pairs.limit))
        racing_runs = _randomly_rounded(size * self._racing_share(posterior), rng)
        proposal_count = min(size - racing_runs, MAX_PROPOSALS)
        random_share = max(RANDOM_SHARE, 1 - len(archive) / schedule.opening_runs(len(self._space.parameters)))
        random_count = _randomly_rounded(proposal_count * random_share, rng)
        draw_count = proposal_count - random_count

        candidates = shortlist(archive, posterior, self.incumbent, enough)
        draws = posterior.draws(np.array([0.0, *generator.uniform(*DRAW_SCALES, draw_count)]), generator)
        starts = [*candidates, *self._random_proposals(RANDOM_STARTS, rng)]
        forced = proposals.forced_moves(self._space, self.incumbent, draw_count, len(archive), rng)
        optimum_of_mean, *optima = Descents(archive.encoding, draws, posterior.influence(), forced, rng).optima(starts)

        candidates = list(dict.fromkeys([*candidates, optimum_of_mean]))
        intensification = Intensification(archive, posterior, candidates, enough)
        winner = intensification.winner()
        if not (self._is_complete(winner) and self._is_complete(self.incumbent)):
            self.incumbent = winner
        intensification.race(allocation, self.incumbent, racing_runs, generator)
        return [
            *self._random_proposals(random_count, rng),
            *proposals.with_neighbours(optima, archive, self.incumbent, enough, rng),
        ]

    def _racing_share(self, posterior: Posterior) -> float:
        """It grows with the part of configurations' merit that the model cannot predict."""
        if not self._problem.objective.is_average:
            return MAX_RACING_SHARE
        unexplained = posterior.hyperparameters.variances.configuration
        return min(MIN_RACING_SHARE + unexplained / (unexplained + float(posterior.row_means.var())), MAX_RACING_SHARE)

    def _posterior(self) -> Posterior:
        count = schedule.runs_for_fit(len(self.archive))
        if self._fit is None or self._fit[0] != count:
            self._fit = count, fit(self._training_data(count))
        return Posterior(self._training_data(len(self.archive)), self._fit[1])

    def _training_data(self, runs: int) -> TrainingData:
        archive = self.archive
        return TrainingData(archive.sample(runs), self._problem.objective, archive.encoding, archive.locate, MAX_ROWS)


def _randomly_rounded(number: float, rng: Random) -> int:
    """Up or down, so that its mean is `number`."""
    return int(number + rng.random())
