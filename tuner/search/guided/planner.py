"""What the guided search knows, and how it plans a round from that."""

import itertools
import math
from collections.abc import Iterable, Iterator
from random import Random

import numpy as np

from tuner.model.encoding import Encoding
from tuner.model.fitting import Fit, TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.model.transfer import EarlierModel
from tuner.objective.objective import Cost
from tuner.objective.penalties import Penalties
from tuner.objective.response import without_penalties
from tuner.runs.run import Request
from tuner.search.guided import proposals, schedule
from tuner.search.guided.acquisition import Acquisition
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.archive import Archive
from tuner.search.guided.incumbency import Incumbency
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
# These bound the time of a round. A larger round gives each proposal several runs.
MAX_ROWS = 1000
MAX_PROPOSALS = 32
# The default, the user's starts and each history's best get this many runs at once, lest one unlucky run bury them.
RUNS_OF_A_START = 3
# The first round tries so many of the histories' runners-up. More would teach the model too little else.
RUNNERS_UP_FROM_HISTORY = 2
# Random tries for each run of a round, before the space is listed to find what is left.
RANDOM_TRIES_PER_RUN = 10


class Planner:
    """Each round depends only on the runs before it and on the incumbent."""

    def __init__(self, problem: SearchProblem) -> None:
        plain_encoding = Encoding(problem.space)
        self._is_noisy = not problem.deterministic
        self._earlier = [
            EarlierModel(runs, problem.objective, plain_encoding, is_noisy=self._is_noisy) for runs in problem.history
        ]
        self.archive = Archive(Encoding(problem.space, [model.predict for model in self._earlier]))
        self.pairs = Pairs(problem)
        self.incumbency = Incumbency(problem.objective, self.archive, self.pairs.limit)
        self.schedule = schedule.Schedule(problem.width, self._is_noisy)
        self._problem = problem
        self._space = problem.space
        self._starts = [problem.space.default, *problem.starts, *(model.best_first()[0] for model in self._earlier)]
        self._fit: tuple[int, Fit] | None = None  # with the number of runs behind it

    def learn(self, request: Request[Configuration], cost: Cost) -> None:
        self.archive.record(request, cost)
        self.incumbency.observe(request.key, cost)

    def plan(self, planned: int) -> Batch:
        """The round that follows the first `planned` runs."""
        archive = self.archive
        rng = self._problem.random("round", planned)
        size = self.schedule.round_size(planned)
        posterior = self._posterior() if len(archive) >= schedule.FIRST_ROUND else None
        allocation = Allocation(self._problem, archive, self.pairs, posterior.instance_weights if posterior else None)
        for start in self._starts:
            allocation.race(start, RUNS_OF_A_START - len(archive.pairs_of(start)), self._space.default)
        if self._problem.cap_limit and not len(archive) and allocation.requests:
            return allocation.requests  # their times give the first caps
        proposed = self._consult_model(posterior, allocation, size, rng) if posterior else self._from_history()
        for proposal in itertools.chain(proposed, self._fallbacks(rng, size)):
            if len(allocation.requests) >= size:
                break
            if proposal not in archive.barred:
                allocation.explore(proposal)
        return allocation.requests

    def _from_history(self) -> list[Configuration]:
        in_turns = itertools.chain.from_iterable(itertools.zip_longest(*(m.best_first() for m in self._earlier)))
        untried = (one for one in in_turns if one is not None and not self.archive.pairs_of(one))
        return list(itertools.islice(untried, RUNNERS_UP_FROM_HISTORY))

    def _fallbacks(self, rng: Random, size: int) -> Iterator[Configuration]:
        """For when there is no model yet, or its proposals have had every run that there is."""
        if self._space.size_bound > 1:
            yield from self._random_proposals(RANDOM_TRIES_PER_RUN * size, rng)
            yield from itertools.islice(self._space.everything(), MAX_SWEEP)

    def _random_proposals(self, count: int, rng: Random) -> Iterator[Configuration]:
        return (proposals.random_proposal(self._problem, self.incumbency.incumbent, rng) for _ in range(count))

    def _consult_model(
        self, posterior: Posterior, allocation: Allocation, size: int, rng: Random
    ) -> Iterable[Configuration]:
        """Settle who is the incumbent, plan the races, and return the new configurations to try."""
        archive = self.archive
        incumbency = self.incumbency
        enough = int(
            self.pairs.limit if incumbency.is_exact else min(schedule.enough_runs(len(archive)), self.pairs.limit)
        )
        racing_runs = _randomly_rounded(size * self._racing_share(posterior), rng)
        proposal_count = min(size - racing_runs, MAX_PROPOSALS)
        random_count = _randomly_rounded(proposal_count * self._random_share(), rng)

        candidates = shortlist(archive, posterior, incumbency.incumbent, enough)
        acquisition = Acquisition(self._problem, archive, posterior, candidates, proposal_count - random_count, rng)
        candidates = list(dict.fromkeys([*candidates, acquisition.optimum_of_mean]))
        _, instances, _, costs = archive.sample()
        penalties = Penalties(self._problem.objective, instances, costs)
        intensification = Intensification(archive, posterior, penalties, candidates, enough)
        if not incumbency.is_exact:
            incumbency.incumbent = intensification.winner()
        intensification.race(allocation, incumbency.incumbent, racing_runs, np.random.default_rng(rng.getrandbits(64)))

        proposed = [
            *self._random_proposals(random_count, rng),
            *proposals.with_neighbours(acquisition.proposals(), archive, incumbency.incumbent, enough, rng),
        ]
        repeats = math.ceil(size / (len(proposed) or size))
        return itertools.chain(proposed * repeats, acquisition.runners_up())

    def _racing_share(self, posterior: Posterior) -> float:
        """It grows with the part of configurations' merit that the model cannot predict."""
        if self.pairs.limit == 1:
            return 0.0
        if not self._problem.objective.is_average:
            return MAX_RACING_SHARE
        unexplained = posterior.hyperparameters.variances.configuration
        return min(MIN_RACING_SHARE + unexplained / (unexplained + float(posterior.row_means.var())), MAX_RACING_SHARE)

    def _random_share(self) -> float:
        """Under noise, the first runs are too few for the model to be trusted with all."""
        opening_share = 1 - len(self.archive) / schedule.opening_runs(len(self._space.parameters))
        return max(RANDOM_SHARE, opening_share) if self._is_noisy else RANDOM_SHARE

    def _posterior(self) -> Posterior:
        count = schedule.runs_for_fit(len(self.archive))
        if self._fit is None or self._fit[0] != count:
            self._fit = count, fit(self._training_data(count))
        return Posterior(self._training_data(len(self.archive)), self._fit[1])

    def _training_data(self, runs: int) -> TrainingData:
        archive = self.archive
        objective = self._problem.objective
        sample = without_penalties(archive.sample(runs), objective)
        return TrainingData(sample, objective, archive.encoding, archive.locate, MAX_ROWS, self._is_noisy)


def _randomly_rounded(number: float, rng: Random) -> int:
    """Up or down, so that its mean is `number`."""
    return int(number + rng.random())
