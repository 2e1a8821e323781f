"""The three matrix products of CMA-ES, which take most of its time."""

import math

from lshade.baselines._cma_state import Cma
from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, Lanes, filled, load, store, where

# Rows made at once: they share every load, and keep the multipliers busy. It divides WIDTH, so they start alike.
_BAND = 4


@kernel
def correlate(cma: Cma, n: int) -> None:
    """steps = normals · factor. A last band that is short repeats its last row."""
    stride = cma.mean.size
    last = cma.order.size - 1
    for first in range(0, last + 1, _BAND):
        second = min(first + 1, last)
        third = min(first + 2, last)
        fourth = min(first + 3, last)
        for j in range(0, stride, WIDTH):
            a = b = c = d = filled(0.0)
            for k in range(min(j + WIDTH, n)):
                row = load(cma.factor, k * stride + j)
                a = a + cma.normals[first * n + k] * row
                b = b + cma.normals[second * n + k] * row
                c = c + cma.normals[third * n + k] * row
                d = d + cma.normals[fourth * n + k] * row
            store(cma.steps, first * stride + j, a)
            store(cma.steps, second * stride + j, b)
            store(cma.steps, third * stride + j, c)
            store(cma.steps, fourth * stride + j, d)


@kernel
def add_steps(cma: Cma, n: int, kept: float) -> None:
    """covariance = kept · covariance + the weighted outer products of the steps."""
    stride = cma.mean.size
    size = cma.order.size
    for k in range(0, n, _BAND):
        for j in range(k - k % WIDTH, stride, WIDTH):
            at = k * stride + j
            a, b, c, d = _load_band(cma.covariance, at, kept)
            for i in range(size + 1):
                row = load(cma.steps, i * stride + j)
                weight = cma.step_weights[i]
                a = a + (weight * cma.steps[i, k]) * row
                b = b + (weight * cma.steps[i, k + 1]) * row
                c = c + (weight * cma.steps[i, k + 2]) * row
                d = d + (weight * cma.steps[i, k + 3]) * row
            _store_band(cma.covariance, at, a, b, c, d)


@kernel
def factorise(cma: Cma, coordinates: Floats, n: int) -> None:
    """A matrix that is no longer positive definite gives NaN, which stops the run."""
    stride = cma.mean.size
    for k in range(0, n, _BAND):
        for j in range(k - k % WIDTH, stride, WIDTH):
            at = k * stride + j
            a, b, c, d = _load_band(cma.covariance, at, 1.0)
            for i in range(k):
                row = load(cma.factor, i * stride + j)
                a = a - cma.factor[i, k] * row
                b = b - cma.factor[i, k + 1] * row
                c = c - cma.factor[i, k + 2] * row
                d = d - cma.factor[i, k + 3] * row
            _store_band(cma.factor, at, a, b, c, d)
        for member in range(k, min(k + _BAND, n)):
            _finish_row(cma, coordinates, k, member)


@inlined
def _finish_row(cma: Cma, coordinates: Floats, band: int, k: int) -> None:
    """Take the earlier rows of its own band from row k of the factor, and scale it."""
    stride = cma.mean.size
    first = k - k % WIDTH
    for j in range(first, stride, WIDTH):
        row = load(cma.factor, k * stride + j)
        for i in range(band, k):
            row = row - cma.factor[i, k] * load(cma.factor, i * stride + j)
        store(cma.factor, k * stride + j, row)
    scale = 1.0 / math.sqrt(cma.factor[k, k])
    for j in range(first, stride, WIDTH):
        row = scale * load(cma.factor, k * stride + j)
        store(cma.factor, k * stride + j, where(load(coordinates, j) < k, 0.0, row))


@inlined
def _load_band(matrix: Floats, at: int, scale: float) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    stride = matrix.shape[1]
    return (
        scale * load(matrix, at),
        scale * load(matrix, at + stride),
        scale * load(matrix, at + 2 * stride),
        scale * load(matrix, at + 3 * stride),
    )


@inlined
def _store_band(matrix: Floats, at: int, a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> None:
    stride = matrix.shape[1]
    store(matrix, at, a)
    store(matrix, at + stride, b)
    store(matrix, at + 2 * stride, c)
    store(matrix, at + 3 * stride, d)
