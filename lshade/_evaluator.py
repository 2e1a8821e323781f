"""Calls the objective on a batch of points: one by one, vectorised, or on several workers."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from lshade._box import Floats

# Sending each point alone would cost too much for a quick objective, and one share each would idle on an uneven one.
SHARES_PER_WORKER = 4


class ShapeError(ValueError):
    """The objective did not return one number for each point."""


class Evaluator:
    """It counts what it does. The objective gets copies, which it may keep or change."""

    def __init__(self, func: Callable[..., Any], args: tuple[Any, ...], vectorized: bool, workers: Any) -> None:
        if not callable(workers) and (isinstance(workers, bool) or not isinstance(workers, Integral) or not workers):
            raise ValueError(f"workers is {workers!r}; it must be a whole number, -1 for all cores, or a map")
        self.points = 0
        self.batches = 0
        self._call = partial(_values, func, args, vectorized)
        self._workers: Any = workers
        self._pool: Any = None

    @contextmanager
    def working(self) -> Iterator[None]:
        """Keeps joblib's workers for the whole run."""
        if callable(self._workers) or self._workers == 1 or not self._can_be_sent():
            yield
            return
        from joblib import Parallel  # slow to import

        # With a limit on their bytes, large arrays would arrive read-only.
        with Parallel(self._workers, batch_size=1, pre_dispatch="all", max_nbytes=None) as self._pool:
            yield
        self._pool = None  # polishing goes a point at a time

    def _can_be_sent(self) -> bool:
        import cloudpickle

        try:
            cloudpickle.dumps(self._call)
        except Exception as error:
            message = f"the objective cannot be sent to workers ({error}), so this process evaluates it alone"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
            return False
        return True

    def __call__(self, points: Floats) -> Floats:
        if not len(points):
            return np.empty(0)
        self.points += len(points)
        self.batches += 1
        if callable(self._workers):
            values = list(self._workers(partial(_value, self._call), list(points.copy())))
            if len(values) != len(points):
                raise ValueError(f"workers gave {len(values)} results for {len(points)} points; it must act like map")
            return np.array(values)
        if self._pool is None:
            return self._call(points)
        from joblib import delayed, effective_n_jobs

        shares = np.array_split(points, min(SHARES_PER_WORKER * effective_n_jobs(self._workers), len(points)))
        return np.concatenate(self._pool(map(delayed(self._call), shares)))


def _value(call: Callable[[Floats], Floats], x: Floats) -> float:
    return float(call(x[None])[0])


def _values(func: Callable[..., Any], args: tuple[Any, ...], vectorized: bool, points: Floats) -> Floats:
    answer = func(points.T.copy(), *args) if vectorized else [func(x, *args) for x in points.copy()]
    try:
        values = np.asarray(answer)
    except ValueError:
        values = np.concatenate([np.ravel(value) for value in answer])
    if values.size != len(points) or values.dtype.kind not in "fiubO" or (values.dtype == object and None in values):
        wanted = f"shape ({len(points)},) for x of shape {points.T.shape}" if vectorized else "one number"
        raise ShapeError(f"the objective must return {wanted}; it returned {_sample(answer, vectorized)}")
    return values.reshape(-1).astype(np.float64)


def _sample(answer: Any, vectorized: bool) -> str:
    found = answer if vectorized else next((v for v in answer if v is None or np.size(v) != 1), answer[0])
    return f"shape {found.shape} of {found.dtype}" if isinstance(found, np.ndarray) else f"{found!r:.80}"
