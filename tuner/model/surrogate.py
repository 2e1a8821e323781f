"""The guided search's model, fitted to the runs of any method."""

import math
from collections.abc import Sequence

import numpy as np

from tuner.model.dataset import Dataset
from tuner.model.effects import margins_of
from tuner.model.encoding import Encoding
from tuner.model.fitting import fit
from tuner.model.linear_algebra import one_thread
from tuner.model.posterior import Posterior
from tuner.model.prior import Expectations
from tuner.objective.goal import Goal
from tuner.runs.observations import Observations
from tuner.runs.run import Status
from tuner.space.space import Configuration, Space
from tuner.statistics.arrays import Floats, Ints

# A model of fewer costs would show little but its prior.
MIN_COSTS = 12
# A row is a run or, if there are more, a configuration. A model of more rows would take over a second.
MAX_ROWS = 1000
# So many of the tried configurations, evenly chosen, stand for all.
TYPICAL_CONFIGURATIONS = 30
# Few parameters have few hyperparameters, and the time to fit them grows with the cube of the rows.
FIT_ROWS = 220
FIT_ROWS_PER_PARAMETER = 8


def can_be_modelled(runs: Observations[Configuration]) -> bool:
    return len(runs.configurations) > 1 and sum(run.status is Status.OK for run in runs) >= MIN_COSTS


def thinned(runs: Observations[Configuration], needed: Sequence[Configuration]) -> Observations[Configuration]:
    """Of very many configurations, the `needed` ones and a random share: the most run ones are the lucky ones."""
    if len(runs.configurations) <= MAX_ROWS:
        return runs
    drawn = np.random.default_rng(0).permutation(len(runs.configurations))[: max(MAX_ROWS - len(needed), 0)]
    return runs.view(configurations={*needed, *(runs.configurations[number] for number in drawn)})


class Surrogate:
    """Predicts a configuration's response, in which lower is better, and turns responses into the user's units."""

    def __init__(
        self, space: Space, goal: Goal, runs: Observations[Configuration], criterion: int = 0, *, is_noisy: bool
    ) -> None:
        self.encoding = Encoding(space)
        self.tried = runs.configurations
        self._dataset = Dataset(runs, goal, self.encoding, is_noisy=is_noisy)
        # Without noise, runs crowd around the optimum. Their likelihood would blur all else, and importance with it.
        data = self._dataset.training_data(criterion)._replace(may_press=is_noisy)
        with one_thread():
            found = fit(data, Expectations(), MAX_ROWS, FIT_ROWS + FIT_ROWS_PER_PARAMETER * len(space.parameters))
            self.posterior = Posterior(data, found, MAX_ROWS)

    def responses(self, configurations: Sequence[Configuration]) -> Floats:
        """As their values alone predict them."""
        with one_thread():
            return self.posterior.means(self.encoding.of(configurations))

    def differences(self, configurations: Sequence[Configuration], *, with_own_runs: bool) -> tuple[Floats, Floats]:
        """Of each response from the first's, and the margins of their 95% intervals. None may be listed twice.

        `with_own_runs` adds what is particular to a configuration, which says nothing of its neighbours.
        """
        contrasts = np.eye(len(configurations))
        contrasts[:, 0] -= 1
        return self._predict(configurations, self._dataset.ids(configurations) if with_own_runs else None, contrasts)

    def own_responses(self, configurations: Sequence[Configuration]) -> tuple[Floats, Floats]:
        """With what is particular to each, and their margins. These leave out the doubt that all tried ones share."""
        typical = self.tried[:: math.ceil(len(self.tried) / TYPICAL_CONFIGURATIONS)]
        listed = list(dict.fromkeys([*configurations, *typical]))
        own = np.eye(len(configurations), len(listed))
        is_typical = np.array([one in typical for one in listed])
        means, margins = self._predict(
            listed, self._dataset.ids(listed), np.vstack([own, own - is_typical / len(typical)])
        )
        return means[: len(own)], margins[len(own) :]

    def _predict(
        self, configurations: Sequence[Configuration], ids: Ints | None, contrasts: Floats
    ) -> tuple[Floats, Floats]:
        with one_thread():
            means, covariance = self.posterior.predict(self.encoding.of(configurations), ids, contrasts)
        return means, margins_of(covariance)

    def best_first(self) -> list[Configuration]:
        with one_thread():
            means = self.posterior.means(self._dataset.points(self.tried), self._dataset.ids(self.tried))
        return [self.tried[row] for row in np.argsort(means, kind="stable")]
