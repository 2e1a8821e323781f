"""Arrays in which NaN is a missing value."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Exponents are clipped to this, well inside what a float holds.
MAX_EXPONENT = 300
# About 12 digits: a difference below that is rounding.
_KEPT_BITS = 40


class Interval(NamedTuple):
    """The ends of a confidence interval."""

    low: float
    high: float


@contextmanager
def empty_is_nan() -> Iterator[None]:
    """NumPy warns of a mean over nothing but missing values."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        yield


def without_rounding_noise(values: Floats) -> Floats:
    mantissas, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.round(np.ldexp(mantissas, _KEPT_BITS)), exponents - _KEPT_BITS))


def quantiles(values: Floats, share: float) -> Floats:
    """Along the last axis. NumPy's `nanquantile` gives the same, but loops over the rows in Python."""
    ranked = np.sort(values, axis=-1)
    counts = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    place = share * np.maximum(counts - 1, 0)
    below = np.take_along_axis(ranked, np.floor(place).astype(int), axis=-1)
    above = np.take_along_axis(ranked, np.ceil(place).astype(int), axis=-1)
    return np.asarray(below + (above - below) * (place % 1))[..., 0]
