"""Which new configurations the models want to see."""

import itertools
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from tuner.model.dataset import Dataset
from tuner.model.encoding import Points
from tuner.search.guided import proposals
from tuner.search.guided.beliefs import Beliefs
from tuner.search.guided.descent import Descents
from tuner.search.guided.thompson import drawn_functions
from tuner.search.parts import Parts
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats


class Optima:
    """Local search on functions drawn from the beliefs and, while the runs are few, on the acquisition."""

    def __init__(
        self,
        problem: SearchProblem,
        parts: Parts,
        dataset: Dataset,
        beliefs: Beliefs,
        shortlist: Sequence[Configuration],
        anchors: Sequence[Configuration],
        count: int,
        rng: Random,
    ) -> None:
        """The `shortlist` begins with the incumbent. `count` is the number of proposals."""
        self._settings = settings = parts.settings.proposals
        self._dataset = dataset
        self._runs = dataset.runs
        self._beliefs = beliefs
        self._shortlist = shortlist
        self._rng = rng
        self._count = count
        self._make_acquisition = (
            parts.acquisition if self._runs.full_runs <= settings.max_runs_for_acquisition else None
        )

        generator = np.random.default_rng(rng.getrandbits(64))
        scales = np.append(0.0, np.ones(count))  # the mean, and then true draws
        self._draws = drawn_functions(beliefs, scales, settings.lone_share, generator)
        perturbation = parts.settings.perturbation
        self._forced = proposals.forced_moves(perturbation, problem.space, shortlist[0], count, len(self._runs), rng)
        fresh = [proposals.random_proposal(settings, problem, rng) for _ in range(settings.random_starts)]
        descents = Descents(
            parts.settings.steps,
            problem.sampler,
            dataset.encoding,
            self._losses,
            self._forced,
            rng,
        )
        recurring = [*shortlist, *anchors] if self._make_acquisition else shortlist
        starts = {one: dataset.places(one) for one in recurring} | {one: dataset.encoding.places(one) for one in fresh}
        self.of_mean, *self._optima = descents.optima(starts)
        # Keeping the descents, which refer back here, would keep each round's model until Python next collects cycles.
        self._seen = descents.seen

    def _losses(self, points: Points) -> Floats:
        """A column for each descent: the mean, the draws, and the acquisition at the two ends of its exploration."""
        draws = self._draws(points)
        if self._make_acquisition is None:
            return draws
        return np.column_stack([draws, -self._make_acquisition(self._beliefs, self._settings.exploration)(points)])

    def runners_up(self) -> Iterator[Configuration]:
        """For a wide round: each descent in turn gives its best candidate that has no run yet."""
        seen = list(self._seen)
        ranked = np.argsort(np.array(list(self._seen.values())), axis=0, kind="stable")
        yield from (seen[row] for row in ranked.ravel().tolist() if not self._runs.pairs_of(seen[row]))

    def untried(self) -> list[Configuration]:
        """Each descent's best candidate that has no run yet."""
        return list(
            dict.fromkeys(itertools.islice(self.runners_up(), self._count + 1 + len(self._settings.exploration)))
        )

    def proposals(self, count: int, promotions: int) -> list[Configuration]:
        """The first `promotions` are for full runs of a search that also has short ones.

        The acquisition picks them in turn, but a draw with a forced move keeps its own.
        """
        if self._make_acquisition is None or not (pool := self._pool(promotions)):
            return self._optima[:count]
        encoding = self._dataset.encoding
        points = encoding.of(pool)
        latest = self._runs.configurations[-self._settings.max_pending :]
        under_way = [one for one in latest if self._runs.pairs_of(one) and not self._runs.count(one)]
        taken: list[int] = []
        for draw, optimum in enumerate(self._optima[: min(count, len(pool))], start=1):
            if draw > promotions and draw in self._forced and optimum in pool:
                taken.append(pool.index(optimum))
                continue
            acquisition = self._make_acquisition(self._beliefs, [self._rng.uniform(*self._settings.exploration)])
            if pending := [*under_way, *(pool[row] for row in taken)]:
                acquisition = acquisition.given(self._dataset.points(pending))
            promises = acquisition(points)[:, 0]
            promises[taken] = -np.inf
            taken.append(int(promises.argmax()))
        return [pool[row] for row in taken]

    def _pool(self, promotions: int) -> list[Configuration]:
        """The most promising of the candidates that have had no full run."""
        untried = {one: values for one, values in self._seen.items() if not self._runs.pairs_of(one)}
        if not untried:
            return []
        by_acquisition = np.array(list(untried.values()))[:, -len(self._settings.exploration) :]
        ranked = np.argsort(by_acquisition, axis=0, kind="stable").ravel()[: self._settings.pool_size]
        listed = list(untried)
        leaders = filter(untried.__contains__, [*self._optima, *(self._shortlist if promotions else ())])
        return list(dict.fromkeys(itertools.chain((listed[row] for row in ranked.tolist()), leaders)))
