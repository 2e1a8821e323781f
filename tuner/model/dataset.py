"""The table of runs, with each configuration as numbers."""

from collections.abc import Sequence

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.runs.observations import Observations
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints


class Dataset:
    """What a model is fitted to. It follows the table as that grows."""

    def __init__(self, runs: Observations[Configuration], encoding: Encoding) -> None:
        self.runs = runs
        self.encoding = encoding
        self._places: dict[Configuration, Floats] = {}

    def locate(self, ids: Ints) -> Points:
        """The points behind a sample's ids, each at its own fidelity."""
        numbers = ids.tolist()
        configurations = [self.runs.configurations[number] for number in numbers]
        return self.points(configurations, [self.runs.fidelities[number] for number in numbers])

    def points(self, configurations: Sequence[Configuration], fidelities: Sequence[float | None] = ()) -> Points:
        """Of full runs, unless `fidelities` says otherwise."""
        for configuration in configurations:
            if configuration not in self._places:
                self._places[configuration] = self.encoding.places(configuration)
        return self.encoding.points(np.array([self._places[one] for one in configurations]), fidelities)

    def ids(self, configurations: Sequence[Configuration]) -> Ints:
        return np.array([self.runs.id(one) for one in configurations])
