"""The first population."""

import warnings
from typing import Any

import numpy as np

from lshade import _checks
from lshade._box import Box, Floats
from lshade.parts.design import SMALLEST_POPULATION

PATTERNS = ("random", "latinhypercube", "sobol", "halton")


def checked_init(init: Any, box: Box) -> str | Floats:
    """The name of a pattern, or points as rows. Points outside the box are moved to its faces."""
    if isinstance(init, str):
        _checks.one_of("init", init, PATTERNS)
        return init
    points = _checks.numbers("init", init)
    dimension = len(box.lower)
    if points.ndim != 2 or points.shape[1] != dimension or len(points) < SMALLEST_POPULATION:
        raise ValueError(f"init has shape {points.shape}; it needs (S, {dimension}), with S >= {SMALLEST_POPULATION}")
    if np.isnan(points).any():
        raise ValueError("init contains NaN; give a number for each coordinate")
    return np.clip(points, box.lower, box.upper)


def first_points(init: str | Floats, count: int, box: Box, random: np.random.Generator) -> Floats:
    """Given points come first, and random ones fill the rest."""
    lower, upper = box.searched
    pattern = init if isinstance(init, str) else "random"
    points = np.minimum(lower + (upper - lower) * _in_unit_cube(pattern, count, len(lower), random), upper)
    if not isinstance(init, str):
        points[: len(init)] = init[:count]
    return points


def _in_unit_cube(pattern: str, count: int, dimension: int, random: np.random.Generator) -> Floats:
    if pattern == "random":
        return random.random((count, dimension))
    if pattern == "latinhypercube":  # importing SciPy's takes longer than many a run
        slices = random.random((count, dimension)).argsort(axis=0)
        return (slices + random.random((count, dimension))) / count
    from scipy.stats import qmc

    with warnings.catch_warnings(action="ignore"):  # Sobol's points are more even in powers of two
        return np.asarray((qmc.Sobol if pattern == "sobol" else qmc.Halton)(dimension, rng=random).random(count))
