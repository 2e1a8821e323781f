"""What the guided search knows, and how it plans a round from that."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np

from tuner.model.encoding import Encoding
from tuner.model.posterior import Posterior
from tuner.model.transfer import EarlierModel
from tuner.objective.front import Point
from tuner.objective.penalties import Penalties
from tuner.runs.observations import Observation
from tuner.search.guided import proposals, schedule
from tuner.search.guided.acquisition import Acquisition
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.archive import Archive
from tuner.search.guided.incumbency import Incumbency
from tuner.search.guided.intensification import Intensification, shortlist
from tuner.search.guided.models import Models
from tuner.search.guided.outlook import Outlook, PlainOutlook
from tuner.search.guided.screening import Screening
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.search.strategy import MAX_SWEEP, Batch
from tuner.space.space import Configuration

# The share of a round spent on races. It rises towards the maximum as the model explains less.
MIN_RACING_SHARE = 0.25
MAX_RACING_SHARE = 0.6
# The share of proposals drawn at random, so that a wrong model cannot hide a region for ever.
RANDOM_SHARE = 0.06
# This bounds the time of a round. A larger round gives each proposal several runs.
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
        hints = [model.predict for model in self._earlier]
        self.archive = Archive(Encoding(problem.space, hints, problem.fidelity.full if problem.fidelity else None))
        self.pairs = Pairs(problem)
        self.incumbency = Incumbency(problem.goal, self.archive, self.pairs.limit)
        self.schedule = schedule.Schedule(problem.width, self._is_noisy)
        self._problem = problem
        self._space = problem.space
        self._starts = [problem.space.default, *problem.starts, *(model.best_first()[0] for model in self._earlier)]
        self._models = Models(problem, self.archive)
        self._screening = Screening(problem.fidelity)

    def learn(self, run: Observation[Configuration]) -> None:
        self.archive.add(run)
        self.incumbency.observe(run)

    def front(self) -> Sequence[Point[Configuration]]:
        return ()

    def plan(self, planned: int) -> Batch:
        """The round that follows the first `planned` runs."""
        archive = self.archive
        rng = self._problem.random("round", planned)
        size = self.schedule.round_size(planned)
        outlook = self._outlook() if len(archive) >= schedule.FIRST_ROUND else None
        weights = outlook.instance_weights if outlook else None
        allocation = Allocation(self._problem, archive, self.pairs, weights)
        for start in self._starts:
            allocation.race(start, RUNS_OF_A_START - len(archive.pairs_of(start)), self._space.default)
        if self._problem.cap_limit and not len(archive) and allocation.requests:
            return allocation.requests  # their times give the first caps
        fidelities = self._screening.opening(size)
        proposed: Iterable[Configuration] = self._from_history()
        if outlook:
            fidelities = self._screening.fidelities(size, outlook.posterior, archive, rng)
            proposed = self._consult_model(outlook, allocation, size, fidelities.count(None), rng)
        for proposal in itertools.chain(proposed, self._fallbacks(rng, size)):
            if len(allocation.requests) >= size:
                break
            if proposal not in archive.barred:
                allocation.explore(proposal, fidelities[len(allocation.requests)])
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
        self, outlook: Outlook, allocation: Allocation, size: int, full_runs: int, rng: Random
    ) -> Iterable[Configuration]:
        """Settle who is the incumbent, plan the races, and return the new configurations to try."""
        archive = self.archive
        enough = self._enough()
        racing_runs = _randomly_rounded(full_runs * self._racing_share(outlook.posterior), rng)
        promotions = full_runs - racing_runs if self._screening.has_short_runs else 0
        proposal_count = min(size - racing_runs, MAX_PROPOSALS)
        random_count = _randomly_rounded(max(proposal_count - promotions, 0) * self._random_share(), rng)

        candidates = self._shortlist(outlook.posterior)
        acquisition = Acquisition(self._problem, archive, outlook, candidates, proposal_count - random_count, rng)
        self._race(acquisition, allocation, racing_runs, rng)

        at_random = list(self._random_proposals(random_count, rng))
        optima = acquisition.proposals(promotions)
        by_model = list(proposals.with_neighbours(optima, archive, self.incumbency.incumbent, enough, rng))
        proposed = [*by_model[:promotions], *at_random, *by_model[promotions:]]
        repeats = math.ceil(size / (len(proposed) or size))
        return itertools.chain(proposed * repeats, acquisition.runners_up())

    def _outlook(self) -> Outlook:
        return PlainOutlook(self._models.posterior())

    def _enough(self) -> int:
        """The runs that a configuration needs to become the incumbent."""
        limit = self.pairs.limit
        return int(limit if self.incumbency.is_exact else min(schedule.enough_runs(self.archive.full_runs), limit))

    def _shortlist(self, posterior: Posterior) -> list[Configuration]:
        return shortlist(self.archive, posterior, self.incumbency.incumbent, self._enough())

    def _race(self, acquisition: Acquisition, allocation: Allocation, runs: int, rng: Random) -> None:
        incumbency = self.incumbency
        candidates = list(dict.fromkeys([*acquisition.shortlist, acquisition.optimum_of_mean]))
        _, instances, _, costs = self.archive.sample()
        penalties = Penalties(self._problem.objective, instances, costs)
        posterior = acquisition.outlook.posterior
        intensification = Intensification(self.archive, posterior, penalties, candidates, self._enough())
        if not incumbency.is_exact:
            incumbency.incumbent = intensification.winner()
        intensification.race(allocation, incumbency.incumbent, runs, np.random.default_rng(rng.getrandbits(64)))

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


def _randomly_rounded(number: float, rng: Random) -> int:
    """Up or down, so that its mean is `number`."""
    return int(number + rng.random())
