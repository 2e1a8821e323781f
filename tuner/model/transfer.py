"""What other runs say about a configuration: those of an earlier result, or short ones.

Each kind has a model of its own, whose prediction is one more input of the search's model: recursive co-kriging
(Le Gratiet and Garnier, 2014). The search's own full runs decide its weight, so a misleading one does little harm.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from tuner.model.dataset import Dataset, TrainingData
from tuner.model.encoding import Encoding, Hint
from tuner.model.fitting import fit
from tuner.model.gaussian_process import GaussianProcess
from tuner.model.posterior import Posterior
from tuner.model.prior import Expectations
from tuner.objective.goal import Goal
from tuner.objective.ranking import by_promise, value_on
from tuner.runs.observations import Observations
from tuner.space.space import Configuration

# Each prediction of the search's model includes one of these models', so they are kept smaller.
MAX_ROWS = 400
# Of a history with more configurations, so many of the best are kept. The other rows are spread over the rest.
BEST_KEPT = 100


class EarlierModels:
    """A model of each criterion of one history: of its full runs, and of its most usual short ones."""

    def __init__(
        self, runs: Observations[Configuration], goal: Goal, encoding: Encoding, expected: Expectations
    ) -> None:
        self._runs = runs
        self._goal = goal
        self.hints: list[Hint] = []
        rankings = []
        short = Counter(fidelity for fidelity in runs.fidelities if fidelity is not None)
        for fidelity in (None, *(usual for usual, _ in short.most_common(1))):
            dataset = Dataset(runs, goal, encoding, is_noisy=True, fidelity=fidelity)
            for criterion in _measured(dataset):
                data = _thinned(dataset.training_data(criterion))
                posterior = Posterior(data, fit(data, expected, MAX_ROWS), MAX_ROWS)
                self.hints.append(posterior.means)
                rankings += [_best_first(posterior, runs)] * (criterion < len(goal.objectives))
        # The best by each objective in turn. Those that broke a limit come last.
        self.best_first = sorted(in_turns(rankings), key=self._broke_a_limit)

    def _broke_a_limit(self, configuration: Configuration) -> bool:
        for criterion, limit in enumerate(self._goal.limits, start=len(self._goal.objectives)):
            value = value_on(limit.objective, self._runs.costs_of(configuration, criterion))
            if value is not None and limit.excess(value):
                return True
        return False


class ShortRunModels:
    """A model of each criterion of a search's own short runs."""

    def __init__(self, dataset: Dataset, expected: Expectations) -> None:
        self._dataset = dataset
        self._model = GaussianProcess(expected, MAX_ROWS)

    def hints(self, first: int) -> list[Hint]:
        """From the `first` so many runs of the table."""
        return [self._model.fit(self._dataset, one, first).means for one in _measured(self._dataset, first)]

    def best_first(self) -> list[Configuration]:
        """By each objective in turn."""
        dataset = self._dataset
        objectives = (one for one in _measured(dataset) if one < len(dataset.goal.objectives))
        return in_turns(_best_first(self._model.fit(dataset, one), dataset.runs) for one in objectives)


def in_turns(rankings: Iterable[Sequence[Configuration]]) -> list[Configuration]:
    return list(dict.fromkeys(filter(None, itertools.chain.from_iterable(itertools.zip_longest(*rankings)))))


def _measured(dataset: Dataset, first: int | None = None) -> list[int]:
    """The criteria of which some run has a value."""
    return [one for one in range(len(dataset.goal.criteria)) if not np.isnan(dataset.sample(one, first).costs).all()]


def _best_first(posterior: Posterior, runs: Observations[Configuration]) -> list[Configuration]:
    ids = np.unique(posterior.rows.configurations)
    return [runs.configurations[one] for one in ids[np.argsort(posterior.means(posterior.data.locate(ids), ids))]]


def _thinned(data: TrainingData) -> TrainingData:
    ranked = by_promise(data.objective, data.sample)
    stride = math.ceil((len(ranked) - BEST_KEPT) / (MAX_ROWS - BEST_KEPT))
    kept = np.concatenate([ranked[:BEST_KEPT], ranked[BEST_KEPT :: max(stride, 1)]])
    return data._replace(sample=data.sample.take(np.flatnonzero(np.isin(data.sample.configurations, kept))))
