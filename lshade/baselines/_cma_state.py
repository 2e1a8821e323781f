"""The settings and state of one run of CMA-ES. Equation numbers are those of Hansen's tutorial (2016)."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.lanes import Floats, aligned_zeros, padded

_WHOLE = ("size", "parents", "generation", "last_generation", "clamps", "watches_stagnation", "flat")
_REAL = ("sigma", "mass", "c_sigma", "damping", "c_path", "c_one", "c_mu", "weight_sum", "best", "penalty")
_TOLERANCES = ("tol_fun", "tol_history", "tol_x")
_NUMBERS = np.dtype([*((name, np.int64) for name in _WHOLE), *((name, np.float64) for name in _REAL + _TOLERANCES)])


class Rules(NamedTuple):
    """Where the two restart methods differ."""

    active: bool  # the worst samples shrink the covariance
    clamps: bool  # a sample outside the box is moved to its edge; otherwise it is evaluated there, with a penalty
    watches_stagnation: bool
    tol_fun: float
    tol_history: float
    tol_x: float


class Cma(NamedTuple):
    """Coordinates run from 0 to 1 across the box. Vectors are padded rows."""

    numbers: NDArray[Any]  # one record
    weights: Floats
    mean: Floats
    shift: Floats  # the weighted mean of the best steps
    whitened: Floats
    sigma_path: Floats
    penalty_growth: Floats
    covariance: Floats  # its upper triangle
    factor: Floats  # upper triangular, with covariance = factor' factor
    steps: Floats  # one per sample, and last the evolution path
    step_weights: Floats
    normals: Floats
    costs: Floats  # with penalties
    order: NDArray[np.int64]
    history: Floats  # each generation's best and median cost
    scratch: Floats
    words: NDArray[np.uint64]
    draws: NDArray[np.uint32]


def _weights(size: int, parents: int, n: int, active: bool) -> tuple[Floats, float, float, float]:
    """Eq. 49 to 53, 57 and 58: the weights, their effective number, and the two learning rates."""
    raw = math.log((size + 1) / 2 if active else parents + 1) - np.log(np.arange(1, size + 1))
    best = raw[:parents]
    worst = np.minimum(raw[parents:], 0)
    mass = best.sum() ** 2 / (best**2).sum()
    c_one = 2 / ((n + 1.3) ** 2 + mass)
    c_mu = min(1 - c_one, 2 * (0.25 + mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))
    limits = (
        1 + c_one / c_mu,
        1 + 2 * worst.sum() ** 2 / ((worst**2).sum() or 1) / (mass + 2),
        (1 - c_one - c_mu) / n / c_mu,
    )
    return np.concatenate([best / best.sum(), worst * (min(limits) / -worst.sum() if active else 0)]), mass, c_one, c_mu


def new_cma(mean: Floats, sigma: float, size: int, parents: int, generations: int, rules: Rules) -> Cma:
    n = len(mean)
    stride = padded(len(mean))
    numbers = np.zeros(1, _NUMBERS)
    weights, mass, c_one, c_mu = _weights(size, parents, n, rules.active)
    c_sigma = (mass + 2) / (n + mass + 3)
    values = {
        "size": size,
        "parents": parents,
        "generation": -1,
        "last_generation": generations,
        "best": math.inf,
        "sigma": sigma,
        "mass": mass,
        "c_one": c_one,
        "c_mu": c_mu,
        "weight_sum": weights.sum(),
        "c_sigma": c_sigma,
        "damping": 1 + 2 * max(0, math.sqrt((mass - 1) / (n + 1)) - 1) + c_sigma,
        "c_path": (4 + mass / n) / (n + 4 + 2 * mass / n),
        **{name: value for name, value in rules._asdict().items() if name != "active"},
    }
    for name, value in values.items():
        numbers[name] = value
    centre, shift, whitened, sigma_path, growth = aligned_zeros(5, stride)
    centre[:n] = mean
    growth[:] = 1.0
    covariance, factor = aligned_zeros(2, stride, stride)  # with spare rows, to fill the last band
    covariance[:n, :n] = factor[:n, :n] = np.eye(n)
    normals = aligned_zeros(padded(size * n))
    words = np.zeros(len(normals), np.uint64)
    vectors = weights, centre, shift, whitened, sigma_path, growth, covariance, factor, aligned_zeros(size + 1, stride)
    books = np.zeros(size), np.arange(size), np.zeros((2, generations + 1)), np.zeros(33)
    return Cma(numbers, *vectors, np.zeros(size + 1), normals, *books, words, words.view(np.uint32))
