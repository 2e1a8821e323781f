"""Which new configurations the model wants to see."""

import itertools
import math
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from tuner.model.encoding import Points
from tuner.model.posterior import Posterior
from tuner.search.guided import proposals
from tuner.search.guided.archive import Archive
from tuner.search.guided.descent import Descents
from tuner.search.guided.improvement import Believer, log_expected_improvement
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Descents begin at the best of the known configurations and of so many random ones.
RANDOM_STARTS = 40
# Expected improvement has many narrow peaks, and needs more.
RANDOM_STARTS_FOR_IMPROVEMENT = 200
# Draws are scaled by a number in this range: true ones explore too much for small budgets.
DRAW_SCALES = (0.3, 1.0)
# Expected improvement takes time with the square of the rows, and never returns to a configuration. Past this
# many rows, draws take over.
MAX_ROWS_FOR_IMPROVEMENT = 200
# It multiplies the deviations by a number in this range. Real costs have peaks that a Gaussian model deems too rare.
EXPLORATION = (1.5, 4.0)
# It chooses among so many of the candidates that the descents have seen, and allows for so many runs under way.
POOL_SIZE = 150
MAX_UNDER_WAY = 64


class Acquisition:
    """Local search on functions drawn from the model and, for a deterministic target, on expected improvement."""

    def __init__(
        self,
        problem: SearchProblem,
        archive: Archive,
        posterior: Posterior,
        shortlist: Sequence[Configuration],
        count: int,
        rng: Random,
    ) -> None:
        """The `shortlist` begins with the incumbent."""
        self._archive = archive
        self._posterior = posterior
        self._rng = rng
        self._count = count
        self._seeks_improvement = problem.deterministic and len(posterior.rows.values) <= MAX_ROWS_FOR_IMPROVEMENT
        self._best = posterior.lowest_mean() if self._seeks_improvement else math.nan
        generator = np.random.default_rng(rng.getrandbits(64))
        self._draws = posterior.draws(np.array([0.0, *generator.uniform(*DRAW_SCALES, count)]), generator)
        self._forced = proposals.forced_moves(problem.space, shortlist[0], count, len(archive), rng)
        start_count = RANDOM_STARTS_FOR_IMPROVEMENT if self._seeks_improvement else RANDOM_STARTS
        random_starts = (proposals.random_proposal(problem, shortlist[0], rng) for _ in range(start_count))
        descents = Descents(problem.sampler, archive.encoding, self._criteria, posterior.influence(), self._forced, rng)
        self.optimum_of_mean, *self._optima = descents.optima([*shortlist, *random_starts])
        # Keeping the descents, which refer back here, would keep each round's model until Python next collects cycles.
        self._seen = descents.seen

    def _criteria(self, points: Points) -> Floats:
        """A column for each descent, to be minimised: the mean, the draws, and the two ends of `EXPLORATION`."""
        draws = self._draws(points)
        if not self._seeks_improvement:
            return draws
        means, variances = self._posterior.marginals(points)
        improvements = [log_expected_improvement(means, factor**2 * variances, self._best) for factor in EXPLORATION]
        return np.column_stack([draws, -np.transpose(improvements)])

    def proposals(self) -> list[Configuration]:
        return self._most_improving() if self._seeks_improvement else self._optima[: self._count]

    def runners_up(self) -> Iterator[Configuration]:
        """For a wide round: each descent in turn gives its best candidate that has no run yet."""
        seen = list(self._seen)
        ranked = np.argsort(np.array(list(self._seen.values())), axis=0, kind="stable")
        yield from (seen[row] for row in ranked.ravel().tolist() if not self._archive.pairs_of(seen[row]))

    def _most_improving(self) -> list[Configuration]:
        """A draw with a forced move keeps its turn."""
        archive = self._archive
        untried = {c: values for c, values in self._seen.items() if not archive.pairs_of(c)}
        if not untried:
            return self._optima[: self._count]
        ranked = np.argsort(np.array(list(untried.values()))[:, -len(EXPLORATION) :], axis=0, kind="stable")
        listed = list(untried)
        pool = [listed[row] for row in ranked.ravel()[:POOL_SIZE].tolist()]
        pool = list(dict.fromkeys(itertools.chain(pool, filter(untried.__contains__, self._optima))))
        under_way = [
            c for c in archive.configurations[-MAX_UNDER_WAY:] if archive.pairs_of(c) and not archive.costs_of(c)
        ]
        candidates = [*pool, *under_way]
        means, covariance = self._posterior.predict(archive.encoding.of(candidates))
        noise = self._posterior.hyperparameters.variances.noise
        believer = Believer(means, covariance, self._best, noise, range(len(pool), len(candidates)))
        chosen = []
        for draw, optimum in enumerate(self._optima[: min(self._count, len(pool))], start=1):
            if draw in self._forced and optimum in untried:
                index = pool.index(optimum)
            else:
                index = believer.most_improving(self._rng.uniform(*EXPLORATION))
            believer.take(index)
            chosen.append(candidates[index])
        return chosen
