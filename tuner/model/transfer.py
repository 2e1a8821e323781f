"""What earlier results say about a configuration."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from tuner.model.dataset import Dataset, TrainingData
from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import fit
from tuner.model.posterior import Posterior
from tuner.objective.goal import Goal
from tuner.objective.ranking import by_promise, value_on
from tuner.runs.observations import Observations
from tuner.space.space import Configuration, Space
from tuner.statistics.arrays import Floats

# Each prediction of the search's model includes one of these models', so they are kept smaller.
MAX_ROWS = 400
# Of a history with more configurations, so many of the best are kept. The other rows are spread over the rest.
BEST_KEPT = 100


class EarlierModels:
    """A model of each criterion of one history. The search's models take their predictions as more features."""

    def __init__(
        self,
        runs: Observations[Configuration],
        goal: Goal,
        space: Space,
        full_fidelity: float | None,
        *,
        is_noisy: bool,
    ) -> None:
        has_short_runs = any(fidelity is not None for fidelity in runs.fidelities)
        encoding = Encoding(space, full_fidelity=full_fidelity if has_short_runs else None)
        self._dataset = Dataset(runs, goal, encoding, is_noisy=is_noisy)
        self._posteriors: dict[int, Posterior] = {}  # of the criteria that the history has
        for criterion in range(len(goal.criteria)):
            if not np.isnan(runs.sample(criterion).costs).all():
                data = _thinned(self._dataset.training_data(criterion))
                self._posteriors[criterion] = Posterior(data, fit(data, MAX_ROWS), MAX_ROWS)
        self.best_first = self._best_first()

    def hints(self) -> list[Callable[[Points], Floats]]:
        """Each predicts a criterion's response in full runs."""
        encoding = self._dataset.encoding

        def hint(posterior: Posterior) -> Callable[[Points], Floats]:
            return lambda points: posterior.means(encoding.with_shortness(points))

        return list(map(hint, self._posteriors.values()))

    def _best_first(self) -> list[Configuration]:
        """The best by each objective in turn. Those that broke a limit come last."""
        dataset = self._dataset
        rankings = []
        for criterion in self._posteriors.keys() & range(len(dataset.goal.objectives)):
            posterior = self._posteriors[criterion]
            ids = np.unique(posterior.rows.configurations)
            known = [dataset.runs.configurations[number] for number in ids]
            rankings.append([known[row] for row in np.argsort(posterior.means(dataset.points(known), ids))])
        in_turns = filter(None, itertools.chain.from_iterable(itertools.zip_longest(*rankings)))
        return sorted(dict.fromkeys(in_turns), key=self._broke_a_limit)

    def _broke_a_limit(self, configuration: Configuration) -> bool:
        goal = self._dataset.goal
        for criterion, limit in enumerate(goal.limits, start=len(goal.objectives)):
            value = value_on(limit.objective, self._dataset.runs.costs_of(configuration, criterion))
            if value is not None and limit.excess(value):
                return True
        return False


def _thinned(data: TrainingData) -> TrainingData:
    ranked = by_promise(data.objective, data.sample)
    stride = math.ceil((len(ranked) - BEST_KEPT) / (MAX_ROWS - BEST_KEPT))
    kept = np.concatenate([ranked[:BEST_KEPT], ranked[BEST_KEPT :: max(stride, 1)]])
    return data._replace(sample=data.sample.take(np.flatnonzero(np.isin(data.sample.configurations, kept))))
