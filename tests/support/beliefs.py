"""A model whose beliefs are given, so that the parts that use one can be checked by hand."""

import numpy as np

from tuner.model.belief import Belief
from tuner.model.encoding import Points
from tuner.model.response import Warp, respond


def at(*places):
    """Points on a line."""
    column = np.array(places, float)[:, None]
    return Points(column, column)


class Given(Belief):
    """Its mean is a function of the first coordinate. Points are independent, and responses are costs."""

    def __init__(self, mean, variance, data=None):
        if data:
            super().__init__(data, respond(data.sample, data.objective, Warp(logs=False, log_offset=None)))
        self._mean, self._variance = mean, variance

    def predict(self, points, ids=None):
        places = points.coordinates[:, 0]
        return self._mean(places), self._variance * (places[:, None] == places)

    def draws(self, scales, rng):
        return lambda points: np.repeat(self.means(points)[:, None], len(scales), axis=1)

    def losses_at(self, responses):
        return responses
