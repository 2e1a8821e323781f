"""What the model needs beyond NumPy."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import lapack
from threadpoolctl import ThreadpoolController

from tuner.statistics.arrays import Floats

# Added to the diagonal in turn, as shares of its largest entry, until rounding no longer spoils the factorisation.
JITTERS = np.geomspace(1e-8, 1, 5)

_controller = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[Any]:
    """Sums split over threads round differently, and the workers need the cores."""
    return _controller().limit(limits=1, user_api="blas")  # type: ignore[no-any-return]


def inverse(matrix: Floats) -> tuple[Floats, float]:
    """Of a positive definite matrix, with half its log determinant."""
    for jitter in (0.0, *JITTERS * matrix.diagonal().max()):
        factor, failed = lapack.dpotrf(matrix + jitter * np.eye(len(matrix)) if jitter else matrix, lower=True)
        if not failed:
            break
    half_log_determinant = float(np.log(factor.diagonal()).sum())
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    whole = lower + lower.T
    np.fill_diagonal(whole, lower.diagonal())
    return whole, half_log_determinant
