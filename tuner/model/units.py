"""The way back from a model's responses to the user's units."""

from typing import NamedTuple

import numpy as np

from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated
from tuner.statistics.arrays import MAX_EXPONENT, Floats

# So many instances, evenly chosen, stand for all. More would change no drawing.
MAX_INSTANCES = 500


class Units(NamedTuple):
    """The steps of `response.respond`, last first."""

    objective: Objective
    spread: float
    centre: float
    log_origin: float | None
    deviations: Floats  # of each instance that has a cost
    means: Floats
    logs: bool
    factor: float

    def costs_at(self, responses: Floats) -> Floats:
        """On each instance, along a new last axis."""
        used = slice(None, None, -(-len(self.means) // MAX_INSTANCES))
        scores = responses * self.spread + self.centre
        if self.log_origin is not None:
            scores = _exp(scores) + self.log_origin
        terms = self.objective.sign * (self.means[used] + scores[..., None] * self.deviations[used])
        return _exp(terms) * self.factor if self.logs or self.objective.is_geometric else terms * self.factor

    def objective_at(self, responses: Floats, residuals: Floats) -> Floats:
        """Duan's (1983) smearing: single runs lie about a mean response as the `residuals` do."""
        return aggregated(self.objective, self.costs_at(responses[:, None] + residuals).reshape(len(responses), -1))


def _exp(values: Floats) -> Floats:
    return np.asarray(np.exp(np.clip(values, -MAX_EXPONENT, MAX_EXPONENT)))
