"""Matérn's correlation with smoothness 5/2 (Rasmussen and Williams, equation 4.17), between scaled coordinates."""

import numpy as np

from tuner.statistics.arrays import Floats


def correlation(first: Floats, second: Floats) -> Floats:
    distances = _distances(first, second)
    polynomial = _polynomial(distances)
    polynomial *= np.exp(np.negative(distances, out=distances), out=distances)
    return polynomial


def correlation_with_slope(coordinates: Floats) -> tuple[Floats, Floats]:
    """Among these points; and how fast it falls with half the squared distance."""
    distances = _distances(coordinates, coordinates)
    decay = np.exp(-distances)
    return _polynomial(distances) * decay, 5 / 3 * (1 + distances) * decay


def frequencies(dimensions: int, count: int, rng: np.random.Generator) -> Floats:
    """Draws from its spectral density, which is Student's with 5 degrees of freedom."""
    return rng.normal(size=(dimensions, count)) * np.sqrt(5 / rng.chisquare(5, count))


def _distances(first: Floats, second: Floats) -> Floats:
    """Times the root of 5, which the formulas have throughout."""
    squares = (-10 * first) @ second.T
    squares += 5 * (first**2).sum(axis=1)[:, None]
    squares += 5 * (second**2).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares, 0, out=squares), out=squares))


def _polynomial(distances: Floats) -> Floats:
    polynomial = distances / 3
    polynomial += 1
    polynomial *= distances
    polynomial += 1
    return polynomial
