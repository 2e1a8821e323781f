"""Configurations as numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from tuner.space.domains import Code, Range, Values
from tuner.space.space import Configuration, Space
from tuner.statistics.arrays import Floats, Ints

# A longer choice shares its indicators between values, which bounds the size of a point.
MAX_INDICATORS = 40
# An ordered parameter's own effect is a sum of Legendre polynomials of these degrees.
DEGREES = np.arange(1, 8)
# The root gives each polynomial unit variance. The factors expect less of finer detail.
AMPLITUDES = np.sqrt(2 * DEGREES + 1) * np.array([1.0, 0.8, 1.0, 0.8, 0.6, 0.5, 0.4])
# Up to this degree the polynomials are the trend, which gets a prior variance apart from the detail's.
TREND_DEGREE = 2
# A choice's own effect is then expected to be about as large as a trend.
CHOICE_AMPLITUDE = 1.5
# Two values of a choice then lie about 0.6 of a range apart.
CHOICE_DISTANCE = 0.45


class Points(NamedTuple):
    """Configurations as the rows of two matrices."""

    features: Floats  # of the additive part: one parameter each
    coordinates: Floats  # of the part in which parameters interact


class Encoding:
    """Turns configurations into points, by way of places.

    A *place* is an ordered value's position in [0, 1], a choice's code, or NaN if the parameter is inactive.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        domains = [parameter.domain for parameter in space.parameters]
        self._is_ordered = [isinstance(domain, Range) or (domain.ordered and domain.size > 2) for domain in domains]
        self._ordered = np.flatnonzero(self._is_ordered)
        self._conditional = np.flatnonzero([bool(parameter.parents) for parameter in space.parameters])

        indicators = []  # each one's parameter, the code that it stands for, and the parameter's number of them
        for index, domain in enumerate(domains):
            if not isinstance(domain, Range) and not self._is_ordered[index]:
                count = min(domain.size, MAX_INDICATORS)
                indicators += [(index, code, count) for code in range(count)]
        self._choice, self._code, self._count = np.array(indicators, np.int64).reshape(-1, 3).T

        self.coordinate_owners: Ints = np.concatenate([self._ordered, self._choice])
        feature_owners = np.concatenate([np.repeat(self._ordered, len(DEGREES)), self._choice, self._conditional])
        is_detail = np.zeros(len(feature_owners), np.int64)
        is_detail[: len(self._ordered) * len(DEGREES)] = np.tile(DEGREES > TREND_DEGREE, len(self._ordered))
        self.feature_groups: Ints = feature_owners + is_detail * len(domains)  # each has its own prior variance

    def place(self, index: int, values: Values, code: Code) -> float:
        return float(values.position(code) if self._is_ordered[index] else code)

    def places(self, configuration: Configuration) -> Floats:
        places = np.full(len(configuration), np.nan)
        for index, values in self.space.values_in(configuration).items():
            places[index] = self.place(index, values, configuration[index])
        return places

    def of(self, configurations: Sequence[Configuration]) -> Points:
        return self.points(np.array([self.places(configuration) for configuration in configurations]))

    def points(self, places: Floats) -> Points:
        active = ~np.isnan(places)
        known = np.nan_to_num(places, nan=0.5)
        centred = known[:, self._ordered] - 0.5
        curves = legvander(2 * centred, len(DEGREES))[..., 1:] * AMPLITUDES * active[:, self._ordered, None]
        chosen = known[:, self._choice].astype(np.int64) % self._count == self._code
        indicators = (chosen - 1 / self._count) * active[:, self._choice]
        activity = active[:, self._conditional] - 0.5
        features = np.hstack([curves.reshape(len(places), -1), CHOICE_AMPLITUDE * indicators, activity])
        return Points(features, np.hstack([centred, CHOICE_DISTANCE * indicators]))
