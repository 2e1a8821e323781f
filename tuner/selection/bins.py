"""Features as small whole numbers. Only their order counts, so no scale and no outlier can mislead a tree."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, FiniteFloat

from tuner.inputs.values import text_of
from tuner.runs.features import FeatureRow, Features, FeatureValue
from tuner.runs.instances import Instances
from tuner.statistics.arrays import Floats, Ints

# As in histogram-based boosting, where finer bins gain nothing.
MAX_BINS = 256
# Rarer categories count as one. A feature that is really a name then has none.
MAX_CATEGORIES = 32
# The bin of a missing value, if training has seen one. That it is missing often tells much.
MISSING_BIN = -1


class Data(BaseModel):
    """A part of a saved rule."""

    model_config = ConfigDict(strict=True, frozen=True, defer_build=True)


class Column(Data):
    """A numeric feature with the cuts between its bins, or whether a feature has one category."""

    feature: str
    cuts: list[FiniteFloat] = []
    category: str | None = None
    missing: int = MISSING_BIN

    def bins(self, values: Sequence[FeatureValue]) -> Ints:
        if self.category is not None:
            return np.array([_as_category(value) == self.category for value in values], np.int64)
        numbers = np.array([value if isinstance(value, float) else np.nan for value in values])
        return np.where(np.isnan(numbers), self.missing, np.searchsorted(self.cuts, numbers))

    def sides(self, last_bin: int) -> tuple[str, str]:
        """In words: the bins up to this one, and the rest."""
        if self.category is not None:
            return f"{self.feature} is not {self.category}", f"{self.feature} is {self.category}"
        if last_bin == MISSING_BIN:
            return f"{self.feature} is missing", f"{self.feature} is known"
        cut = f"{self.cuts[last_bin]:.6g}"
        gap = " or missing" if self.missing == MISSING_BIN else ""
        return f"{self.feature} <= {cut}{gap}", f"{self.feature} > {cut}"


class TrainingFeatures(NamedTuple):
    """By each training instance's position. The test's instances have no say in the columns."""

    columns: list[Column]
    bins: Ints
    seconds: Floats

    @classmethod
    def of(cls, features: Features, train: Instances) -> "TrainingFeatures":
        rows = [features.rows[key] for key in train.positions]
        columns = _columns_for(features.names, rows)
        seconds = np.array([features.seconds.get(key, 0.0) for key in train.positions])
        return cls(columns, binned(columns, features.names, rows), seconds)


def _columns_for(names: Sequence[str], rows: Sequence[FeatureRow]) -> list[Column]:
    """A feature that never varies has none."""
    columns: list[Column] = []
    for name, values in zip(names, zip(*rows, strict=True), strict=True):
        is_categorical = any(isinstance(value, str) for value in values)
        columns += _of_categories(name, values) if is_categorical else _of_numbers(name, values)
    return columns


def binned(columns: Sequence[Column], names: Sequence[str], rows: Sequence[FeatureRow]) -> Ints:
    """(rows, columns). A feature that `names` lacks is missing."""
    by_name = dict(zip(names, zip(*rows, strict=True), strict=True))
    table = np.zeros((len(rows), len(columns)), np.int64)
    for place, column in enumerate(columns):
        table[:, place] = column.bins(by_name.get(column.feature, [None]))
    return table


def _as_category(value: FeatureValue) -> str | None:
    return None if value is None else text_of(value).casefold()


def _of_categories(name: str, values: Sequence[FeatureValue]) -> Iterator[Column]:
    counts = Counter(filter(None, map(_as_category, values)))
    for category, count in counts.most_common(MAX_CATEGORIES):
        if count < len(values) and (count > 1 or len(counts) <= MAX_CATEGORIES):
            yield Column(feature=name, category=category)


def _of_numbers(name: str, values: Sequence[FeatureValue]) -> Iterator[Column]:
    known = np.array([value for value in values if value is not None])
    distinct = np.unique(known)
    cuts = (distinct[:-1] + distinct[1:]) / 2
    if len(cuts) >= MAX_BINS:
        cuts = cuts[np.linspace(0, len(cuts) - 1, MAX_BINS - 1).astype(int)]
    if 0 < len(known) < len(values):
        yield Column(feature=name, cuts=cuts.tolist())
    elif len(cuts):
        yield Column(feature=name, cuts=cuts.tolist(), missing=int(np.searchsorted(cuts, np.median(known))))
