"""The guided search's model, fitted to the runs of any method."""

import math
from collections.abc import Sequence

import numpy as np

from tuner.model.effects import margins_of
from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import TrainingData, fit
from tuner.model.linear_algebra import one_thread
from tuner.model.posterior import Posterior
from tuner.objective.response import without_penalties
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints
from tuner.surrogate.training import MAX_ROWS, Training

# So many of the tried configurations, evenly chosen, stand for all.
TYPICAL_CONFIGURATIONS = 30
# Few parameters have few hyperparameters, and the time to fit them grows with the cube of the rows.
FIT_ROWS = 220
FIT_ROWS_PER_PARAMETER = 8


class Surrogate:
    """Predicts a configuration's response, in which lower is better, and turns responses into the user's units."""

    def __init__(self, scenario: Scenario, training: Training) -> None:
        self.encoding = Encoding(scenario.space)
        self.tried = list(training.tried.values())
        self._ids = {configuration: number for number, configuration in enumerate(self.tried)}
        places = np.array([self.encoding.places(configuration) for configuration in self.tried])

        def locate(ids: Ints) -> Points:
            return self.encoding.points(places[ids])

        sample = without_penalties(training.sample, scenario.objective)
        is_noisy = not scenario.is_deterministic
        # Without noise, runs crowd around the optimum. Their likelihood would blur all else, and importance with it.
        data = TrainingData(sample, scenario.objective, self.encoding, locate, MAX_ROWS, is_noisy, may_press=is_noisy)
        with one_thread():
            self.posterior = Posterior(
                data, fit(data, FIT_ROWS + FIT_ROWS_PER_PARAMETER * len(scenario.space.parameters))
            )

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
        return self._predict(configurations, self._ids_of(configurations) if with_own_runs else None, contrasts)

    def own_responses(self, configurations: Sequence[Configuration]) -> tuple[Floats, Floats]:
        """With what is particular to each, and their margins. These leave out the doubt that all tried ones share."""
        typical = self.tried[:: math.ceil(len(self.tried) / TYPICAL_CONFIGURATIONS)]
        listed = list(dict.fromkeys([*configurations, *typical]))
        own = np.eye(len(configurations), len(listed))
        is_typical = np.array([one in typical for one in listed])
        means, margins = self._predict(listed, self._ids_of(listed), np.vstack([own, own - is_typical / len(typical)]))
        return means[: len(own)], margins[len(own) :]

    def _ids_of(self, configurations: Sequence[Configuration]) -> Ints:
        return np.array([self._ids.get(one, -1) for one in configurations])

    def _predict(
        self, configurations: Sequence[Configuration], ids: Ints | None, contrasts: Floats
    ) -> tuple[Floats, Floats]:
        with one_thread():
            means, covariance = self.posterior.predict(self.encoding.of(configurations), ids, contrasts)
        return means, margins_of(covariance)

    def best_first(self) -> list[Configuration]:
        return [self.tried[number] for number in self.posterior.ranking()]
