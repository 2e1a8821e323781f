"""Configurations as numbers."""

import copy
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from tuner.space.domains import Code, Domain, Range, Values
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
# Sizes that are powers of two often suit the hardware. Being one is expected to matter as much as a trend does...
POWER_AMPLITUDE = 2.0
# ...and to set a value apart by this share of a range.
POWER_DISTANCE = 0.5
# Among more values, a search would hardly ever meet a power of two.
MAX_VALUES_WITH_POWERS = 1024
# Below this, the powers of two are just the smallest values.
MIN_LARGEST_VALUE = 4


class Points(NamedTuple):
    """Configurations as the rows of two matrices."""

    features: Floats  # of the additive part: one parameter each
    coordinates: Floats  # of the part in which parameters interact


Hint = Callable[[Points], Floats]  # another model's prediction


class Encoding:
    """Turns configurations into points, by way of places.

    A *place* is an ordered value's position in [0, 1], a choice's code, or NaN if the parameter is inactive.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self._hints: Sequence[Hint] = ()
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

        # Whole numbers among which some are powers of two: for each such parameter, which of its values are.
        self._powers = {
            index: np.array(flags) for index in self._ordered.tolist() if (flags := _powers_of_two(domains[index]))
        }
        with_powers = np.array(list(self._powers), np.int64)

        own_features = np.concatenate([np.repeat(self._ordered, len(DEGREES)), self._choice, self._conditional])
        is_detail = np.zeros(len(own_features), np.int64)
        is_detail[: len(self._ordered) * len(DEGREES)] = np.tile(DEGREES > TREND_DEGREE, len(self._ordered))
        count = len(domains)
        # A parameter has one or two *terms*: its value, and whether that is a power of two.
        self.term_owners: Ints = np.concatenate([np.arange(count), with_powers])
        power_terms = count + np.arange(len(with_powers))
        self.coordinate_terms: Ints = np.concatenate([self._ordered, self._choice, power_terms])
        own_terms = np.concatenate([own_features, power_terms])
        is_detail = np.append(is_detail, np.zeros(len(power_terms), np.int64))
        # Each group has its own prior variance: every term's trend, and then every term's finer detail; then the hints.
        self.feature_groups: Ints = own_terms + is_detail * len(self.term_owners)

    def with_hints(self, hints: Sequence[Hint]) -> "Encoding":
        """Each gives one more feature. It is handed the points of an encoding that has no hints."""
        hinted = copy.copy(self)
        hinted._hints = [*self._hints, *hints]
        hinted.feature_groups = np.append(self.feature_groups, np.full(len(hints), 2 * len(self.term_owners), int))
        return hinted

    def place(self, index: int, values: Values, code: Code) -> float:
        return float(values.position(code) if self._is_ordered[index] else code)

    def places(self, configuration: Configuration) -> Floats:
        places = np.full(len(configuration), np.nan)
        for index, values in self.space.values_in(configuration).items():
            places[index] = self.place(index, values, configuration[index])
        return places

    def of_neighbours(self, configurations: Sequence[Configuration], bases: Sequence[int], index: int) -> Points:
        """As `of`, where each was made from the one at its position in `bases` by changing this parameter."""
        if self.space.is_watched(index) or self.space.parameters[index].parents:
            return self.of(configurations)
        values = self.space.values_in(configurations[0])[index]
        known = {base: self.places(configurations[base]) for base in set(bases)}
        places = np.array([known[base] for base in bases])
        places[:, index] = [self.place(index, values, configuration[index]) for configuration in configurations]
        return self.points(places)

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
        powers = np.zeros((len(places), len(self._powers)))
        for column, (index, flags) in enumerate(self._powers.items()):
            codes = np.rint(known[:, index] * (len(flags) - 1)).astype(np.int64)
            powers[:, column] = (flags[codes] - 0.5) * active[:, index]
        features = [curves.reshape(len(places), -1), CHOICE_AMPLITUDE * indicators, activity, POWER_AMPLITUDE * powers]
        plain = Points(np.hstack(features), np.hstack([centred, CHOICE_DISTANCE * indicators, POWER_DISTANCE * powers]))
        if not self._hints:
            return plain
        return plain._replace(features=np.column_stack([plain.features, *(hint(plain) for hint in self._hints)]))


def _powers_of_two(domain: Domain) -> list[bool] | None:
    """Which of its evenly placed values are powers of two. None unless they are whole, and of both kinds."""
    values = domain.fixed if isinstance(domain, Range) else domain
    if values is None or values.size > MAX_VALUES_WITH_POWERS or getattr(values, "log", False):
        return None
    numbers = [domain.value(code) for code in values.codes()]
    if not all(type(number) is int for number in numbers) or max(numbers) < MIN_LARGEST_VALUE:
        return None
    flags = [number > 0 and number.bit_count() == 1 for number in numbers]
    return flags if 2 <= sum(flags) < len(flags) else None
