"""Who is the incumbent, and who is raced against it. Only real runs can earn a configuration that place."""

import numpy as np

from tuner.model.posterior import Posterior
from tuner.objective.comparator import CostsByPair, excess_failures
from tuner.objective.penalties import Penalties
from tuner.search.guided.allocation import Allocation
from tuner.search.guided.archive import Archive
from tuner.space.space import Configuration

# So many of the best-rated configurations are candidates, and so many of the best that have enough runs.
SHORTLIST_SIZE = 25
# A challenger with no runs must promise twice the gain of one that has nearly enough, so that races get finished.
DISCOUNT_WITHOUT_RUNS = 0.5
# A candidate with this many fewer failures than the incumbent replaces it, whatever the model says. One may be chance.
DECISIVE_FAILURES = 2
# The incumbent's own runs take at most a third of a round's races, so that challengers get some.
INCUMBENT_SHARE_DIVISOR = 3
# Past this many times enough runs, more teach little while there are other candidates.
MAX_RUNS_FACTOR = 4


def shortlist(archive: Archive, posterior: Posterior, incumbent: Configuration, enough: int) -> list[Configuration]:
    """The incumbent first; then the configurations that the model rates best."""
    ranked = list(dict.fromkeys(archive.configurations[number] for number in posterior.ranking()))
    ranked = [configuration for configuration in ranked if configuration not in archive.barred]
    trusted = [configuration for configuration in ranked if len(archive.costs_of(configuration)) >= enough]
    return list(dict.fromkeys([incumbent, *ranked[:SHORTLIST_SIZE], *trusted[:SHORTLIST_SIZE]]))


class Intensification:
    """The model's joint belief about some candidates, of which the first is the incumbent."""

    def __init__(
        self, archive: Archive, posterior: Posterior, penalties: Penalties, candidates: list[Configuration], enough: int
    ) -> None:
        self._penalties = penalties
        self._archive = archive
        self._candidates = candidates
        self._enough = enough
        ids = np.array([archive.id(candidate) for candidate in candidates])
        self._means, self._covariance = posterior.predict(archive.encoding.of(candidates), ids)

    def winner(self) -> Configuration:
        """Of those with enough runs, the one that the model rates best, unless failures speak against it."""
        incumbent = self._candidates[0]
        excess = {
            candidate: excess_failures(self._costs_of(candidate), self._costs_of(incumbent))
            for candidate in self._ranked()
            if candidate == incumbent or self._is_eligible(candidate)
        }
        safer = [candidate for candidate, more in excess.items() if more <= -DECISIVE_FAILURES]
        as_safe = [candidate for candidate, more in excess.items() if more <= 0]
        return (safer or as_safe)[0]

    def _ranked(self) -> list[Configuration]:
        return [self._candidates[index] for index in np.argsort(self._means, kind="stable").tolist()]

    def _costs_of(self, candidate: Configuration) -> CostsByPair:
        return self._penalties.decisive_failures(self._archive.costs_of(candidate), self._archive.instance_ids)

    def _penalty_count(self, candidate: Configuration) -> int:
        return excess_failures(self._costs_of(candidate), self._archive.costs_of(candidate))

    def _is_eligible(self, candidate: Configuration) -> bool:
        return len(self._archive.costs_of(candidate)) >= self._enough and candidate not in self._archive.barred

    def race(self, allocation: Allocation, incumbent: Configuration, runs: int, rng: np.random.Generator) -> None:
        """Bring the incumbent and its most promising challenger up to enough runs; then run whoever may be best."""
        stop = len(allocation.requests) + runs
        lacking = np.array([max(self._enough - self._run_count(candidate), 0) for candidate in self._candidates])
        own = self._candidates.index(incumbent)
        allocation.race(incumbent, min(int(lacking[own]), max(runs // INCUMBENT_SHARE_DIVISOR, 1)))

        self._race_safer(allocation, incumbent, stop - len(allocation.requests))

        discounts = 1 - DISCOUNT_WITHOUT_RUNS * lacking / self._enough
        gains = (self._means[own] - self._means) * discounts * (lacking > 0)
        if gains.max() > 0:
            best = int(gains.argmax())
            allocation.race(self._candidates[best], min(int(lacking[best]), stop - len(allocation.requests)), incumbent)

        for candidate in self._thompson_samples(max(stop - len(allocation.requests), 0), rng):
            if self._run_count(candidate) < MAX_RUNS_FACTOR * self._enough or len(self._candidates) < SHORTLIST_SIZE:
                allocation.race(candidate, 1, incumbent)

    def _race_safer(self, allocation: Allocation, incumbent: Configuration, runs: int) -> None:
        """The model underrates a rare penalty. So an incumbent that has had some must meet the best that has not."""
        if self._penalty_count(incumbent) < DECISIVE_FAILURES:
            return
        for candidate in self._ranked():
            unmet = self._archive.pairs_of(incumbent).keys() - self._archive.pairs_of(candidate).keys()
            if unmet and not self._penalty_count(candidate) and candidate not in self._archive.barred:
                allocation.race(candidate, min(runs, len(unmet)), incumbent)
                return

    def _run_count(self, configuration: Configuration) -> int:
        return len(self._archive.pairs_of(configuration))

    def _thompson_samples(self, count: int, rng: np.random.Generator) -> list[Configuration]:
        """The best candidate in each of `count` draws from the belief."""
        eigenvalues, eigenvectors = np.linalg.eigh(self._covariance)
        components = rng.normal(size=(count, len(eigenvalues))) * np.sqrt(np.maximum(eigenvalues, 0))
        draws = self._means + components @ eigenvectors.T
        return [self._candidates[index] for index in draws.argmin(axis=1).tolist()]
