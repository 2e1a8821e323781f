"""Which new configurations the model wants to see."""

import itertools
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from tuner.model.encoding import Points
from tuner.search.guided import proposals
from tuner.search.guided.archive import Archive
from tuner.search.guided.descent import Descents
from tuner.search.guided.outlook import Outlook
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
        outlook: Outlook,
        shortlist: Sequence[Configuration],
        count: int,
        rng: Random,
    ) -> None:
        """The `shortlist` begins with the incumbent."""
        self._archive = archive
        self.outlook = outlook
        self.shortlist = shortlist
        self._rng = rng
        self._count = count
        self._seeks_improvement = (
            problem.deterministic and len(outlook.posterior.rows.values) <= MAX_ROWS_FOR_IMPROVEMENT
        )
        generator = np.random.default_rng(rng.getrandbits(64))
        self._draws = outlook.draws(np.array([0.0, *generator.uniform(*DRAW_SCALES, count)]), generator)
        self._forced = proposals.forced_moves(problem.space, shortlist[0], count, len(archive), rng)
        start_count = RANDOM_STARTS_FOR_IMPROVEMENT if self._seeks_improvement else RANDOM_STARTS
        random_starts = (proposals.random_proposal(problem, shortlist[0], rng) for _ in range(start_count))
        descents = Descents(problem.sampler, archive.encoding, self._criteria, outlook.influence(), self._forced, rng)
        self.optimum_of_mean, *self._optima = descents.optima([*shortlist, *random_starts])
        # Keeping the descents, which refer back here, would keep each round's model until Python next collects cycles.
        self._seen = descents.seen

    def _criteria(self, points: Points) -> Floats:
        """A column for each descent, to be minimised: the mean, the draws, and the two ends of `EXPLORATION`."""
        draws = self._draws(points)
        if not self._seeks_improvement:
            return draws
        return np.column_stack([draws, -np.transpose(self.outlook.log_improvements(points, EXPLORATION))])

    def proposals(self, promotions: int) -> list[Configuration]:
        """The first `promotions` are for full runs of a search that also has short ones."""
        return self._most_improving(promotions) if self._seeks_improvement else self._optima[: self._count]

    def runners_up(self) -> Iterator[Configuration]:
        """For a wide round: each descent in turn gives its best candidate that has no run yet."""
        seen = list(self._seen)
        ranked = np.argsort(np.array(list(self._seen.values())), axis=0, kind="stable")
        yield from (seen[row] for row in ranked.ravel().tolist() if not self._archive.pairs_of(seen[row]))

    def _most_improving(self, promotions: int) -> list[Configuration]:
        """A draw with a forced move keeps its turn."""
        archive = self._archive
        untried = {c: values for c, values in self._seen.items() if not archive.pairs_of(c)}
        if not untried:
            return self._optima[: self._count]
        ranked = np.argsort(np.array(list(untried.values()))[:, -len(EXPLORATION) :], axis=0, kind="stable")
        listed = list(untried)
        pool = [listed[row] for row in ranked.ravel()[:POOL_SIZE].tolist()]
        leaders = [*self._optima, *(self.shortlist if promotions else ())]
        pool = list(dict.fromkeys(itertools.chain(pool, filter(untried.__contains__, leaders))))
        under_way = [
            c for c in archive.configurations[-MAX_UNDER_WAY:] if archive.pairs_of(c) and not archive.costs_of(c)
        ]
        candidates = [*pool, *under_way]
        believer = self.outlook.picker(archive.encoding.of(candidates), range(len(pool), len(candidates)))
        chosen = []
        for draw, optimum in enumerate(self._optima[: min(self._count, len(pool))], start=1):
            if draw > promotions and draw in self._forced and optimum in untried:
                index = pool.index(optimum)
            else:
                index = believer.most_improving(self._rng.uniform(*EXPLORATION))
            believer.take(index)
            chosen.append(candidates[index])
        return chosen
