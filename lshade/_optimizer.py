"""Ask and tell."""

import pickle
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import cloudpickle
import numpy as np
from numpy.typing import ArrayLike

from lshade import _checks
from lshade._box import Floats
from lshade._constraints import as_costs
from lshade._job import Job
from lshade._minimize import design_settings

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


class Optimizer:
    """`minimize`, for callers who evaluate the points themselves. It can be pickled at any moment.

    The keywords are those of `minimize`, and so is the result for the same seed.

    >>> optimizer = Optimizer([(-5, 5)] * 2, max_evaluations=2000, seed=1)
    >>> while not optimizer.done:
    ...     points = optimizer.ask()
    ...     optimizer.tell(points, [x @ x for x in points])
    >>> optimizer.result.fun < 1e-9
    True
    """

    def __init__(
        self,
        bounds: Any,
        *,
        max_evaluations: int | None = None,
        seed: Any = None,
        rng: Any = None,
        x0: ArrayLike | None = None,
        stop_at: float | None = None,
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        init: Any = "random",
        algorithm: str = "lshade",
        variant: str | None = None,
        **settings: Any,
    ) -> None:
        from lshade.parts import loop  # importing numba takes a while, so `import lshade` does not

        self._job = Job(
            _never_called,
            bounds,
            max_evaluations=max_evaluations,
            seed=seed,
            rng=rng,
            x0=x0,
            stop_at=stop_at,
            constraints=constraints,
            integrality=integrality,
            init=init,
        )
        self._evolution = loop.start(self._job, design_settings(self._job, algorithm, variant, settings))
        self._open_batch()

    @property
    def done(self) -> bool:
        return self._evolution.is_over

    @property
    def result(self) -> "OptimizeResult":
        """As of the last batch that was told in full."""
        if not self._evolution.used:
            raise ValueError("there is no result yet; first tell a value for each point of `ask`")
        progress = self._evolution.progress()
        return self._job.result(progress) if self.done else self._job.finished(progress, False, "It is not done.")

    def ask(self) -> Floats:
        """The points whose values are owed, as rows. All meet the constraints. New ones follow when all are told."""
        return self._points[self._is_owed]

    def tell(self, points: ArrayLike, values: ArrayLike) -> None:
        """One point and its value, or several as rows, in any order. NaN stands for a failure."""
        told = np.atleast_2d(_checks.numbers("points", points))
        results = _checks.numbers("values", values).ravel()
        if told.shape != (len(results), self._job.dimension):
            wanted = (len(results), self._job.dimension)
            raise ValueError(f"points has shape {told.shape}; for {len(results)} values it needs {wanted}")
        owed: dict[bytes, list[int]] = {}
        for row in np.flatnonzero(self._is_owed)[::-1]:
            owed.setdefault(self._points[row].tobytes(), []).append(int(row))
        rows = []
        for position, point in enumerate(told):
            if not owed.get(point.tobytes()):
                raise ValueError(f"points[{position}] is not owed; pass what `ask` returned, unchanged and once")
            rows.append(owed[point.tobytes()].pop())
        self._values[rows] = results
        self._is_owed[rows] = False
        self._job.evaluator.points += len(rows)
        if rows and not self._is_owed.any():
            self._close_batch()
            self._open_batch()

    def _open_batch(self) -> None:
        """A batch with no feasible point needs nothing from the caller."""
        while not self.done:
            points, self._violations = self._job.screened(self._evolution.trials)
            self._points = points.copy()
            self._values = np.empty(len(points))
            self._is_owed = np.ones(len(points), bool)
            if len(points):
                return
            self._close_batch()

    def _close_batch(self) -> None:
        self._evolution.take(self._values if self._violations is None else as_costs(self._values, self._violations))

    def __reduce__(self) -> tuple[Callable[[bytes], "Optimizer"], tuple[bytes]]:
        return _restored, (cloudpickle.dumps(self.__dict__),)  # a constraint may be a lambda


def _restored(state: bytes) -> Optimizer:
    optimizer = object.__new__(Optimizer)
    optimizer.__dict__ = pickle.loads(state)
    return optimizer


def _never_called(x: Floats) -> float:
    raise AssertionError("the caller evaluates the points")
