"""Lets `minimize` be the `method` of `scipy.optimize.minimize`, wherever Nelder-Mead could be."""

import functools
import inspect
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ParamSpec

import numpy as np

from lshade import _checks
from lshade._box import Floats
from lshade._callback import Callback
from lshade._job import EVALUATIONS_PER_DIMENSION
from lshade.parts.design import SETTINGS

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

Arguments = ParamSpec("Arguments")
Minimize = Callable[..., "OptimizeResult"]

# For each coordinate, an iteration is so many evaluations, as in `differential_evolution`.
EVALUATIONS_PER_ITERATION = 15
# L-SHADE's own first population, for each coordinate. A small budget gets a smaller one, which leaves it generations.
MEMBERS_PER_DIMENSION = 18
FEWEST_MEMBERS = 4
EVALUATIONS_PER_MEMBER = 20
# An open side first lies this many times the start's size away, and moves out by the same factor.
REACH = 10
# It moves while a search with this share of the budget ends within the second share of the way to it.
SCOUTING_SHARE = 0.1
NEAR_SIDE = 0.25
# So a minimum is found up to a million million times further away.
MAX_WIDENINGS = 12
# SciPy's `status` of a run that its callback ended.
STOPPED = 99


def also_a_scipy_method(minimize: Callable[Arguments, "OptimizeResult"]) -> Callable[Arguments, "OptimizeResult"]:
    """SciPy passes `x0` where `minimize` takes `bounds`, and always passes `hessp`."""

    @functools.wraps(minimize)
    def either(*positional: Any, **keywords: Any) -> "OptimizeResult":
        if "hessp" in keywords:
            return _as_method(minimize, *positional, **keywords)
        return minimize(*positional, **keywords)

    return either


def _as_method(
    minimize: Minimize,
    func: Callable[..., Any],
    x0: Floats,
    bounds: Any = None,
    callback: Any = None,
    disp: bool = False,
    **options: Any,
) -> "OptimizeResult":
    budget = _budget(options, len(x0))
    known = {*inspect.signature(minimize).parameters, *SETTINGS}
    for name in [name for name in options if name not in known]:
        if options.pop(name) is not None:
            warnings.warn(f"lshade.minimize does not use `{name}`", RuntimeWarning, stacklevel=4)
    watcher = _Watcher(callback or (lambda x: None))

    def search(lower: Floats, upper: Floats, start: Floats, evaluations: int) -> "OptimizeResult":
        box = np.column_stack([lower, upper])
        sized = _population(options, len(start), evaluations) | options
        return minimize(func, box, x0=start, max_evaluations=evaluations, callback=callback and watcher, **sized)

    lower, upper = _ends(bounds, len(x0))
    result = _widening(search, lower, upper, np.clip(x0, lower, upper), budget, lambda: watcher.has_stopped)
    result.status = STOPPED if watcher.has_stopped else int(not result.success)
    if disp:
        print(f"{result.message} The value is {result.fun:g}, after {result.nfev} evaluations.")
    return result


def _budget(options: dict[str, Any], dimension: int) -> int:
    """Takes its options out. `maxiter` only ever lowers the usual budget."""
    given = [options.pop(name, None) for name in ("max_evaluations", "maxfev")]
    limits = [limit for limit in given if limit is not None and limit != np.inf] or [
        EVALUATIONS_PER_DIMENSION * dimension
    ]
    if (iterations := options.pop("maxiter", None)) is not None:
        limits.append((iterations + 1) * EVALUATIONS_PER_ITERATION * dimension)
    return _checks.whole("max_evaluations", min(limits), 1)


def _population(options: dict[str, Any], dimension: int, evaluations: int) -> dict[str, int]:
    size = max(evaluations // EVALUATIONS_PER_MEMBER, FEWEST_MEMBERS)
    is_chosen = options.keys() & {"algorithm", "init", *SETTINGS}
    return {} if is_chosen or size >= MEMBERS_PER_DIMENSION * dimension else {"population_size": size}


def _ends(bounds: Any, dimension: int) -> tuple[Floats, Floats]:
    """An open side is infinite. One pair serves for all coordinates."""
    bounds = [(None, None)] if bounds is None else bounds
    given = [bounds.lb, bounds.ub] if hasattr(bounds, "lb") else np.transpose(bounds)
    try:
        lower, upper = (np.broadcast_to(np.array(side, dtype=np.float64), dimension) for side in given)
    except (TypeError, ValueError):
        raise ValueError(f"bounds must be one (lower, upper) pair for each of x0's {dimension} coordinates") from None
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _widening(
    search: Minimize, lower: Floats, upper: Floats, start: Floats, budget: int, has_stopped: Callable[[], bool]
) -> "OptimizeResult":
    """Closes the open sides of the box, far enough from where the minimum seems to be."""
    reach = REACH * np.maximum(np.abs(start), 1)
    used = 0

    def box() -> tuple[Floats, Floats]:
        return np.where(np.isinf(lower), start - reach, lower), np.where(np.isinf(upper), start + reach, upper)

    for _ in range(MAX_WIDENINGS if np.isinf([lower, upper]).any() and budget > 1 / SCOUTING_SHARE else 0):
        scouted = search(*box(), start, max(int(SCOUTING_SHARE * (budget - used)), 1))
        used += scouted.nfev
        if has_stopped() or used >= budget:
            return _with_evaluations(scouted, used)
        is_open = np.isinf(np.where(scouted.x > start, upper, lower))
        is_near = is_open & (np.abs(scouted.x - start) > (1 - NEAR_SIDE) * reach)
        start, reach = scouted.x, np.where(is_near, REACH * reach, reach)
        if not is_near.any():
            break
    result = search(*box(), start, budget - used)
    return _with_evaluations(result, used + result.nfev)


def _with_evaluations(result: "OptimizeResult", count: int) -> "OptimizeResult":
    result.nfev = count
    return result


class _Watcher(Callback):
    """Under `minimize`, what a callback returns means nothing. Only `StopIteration` ends the run."""

    has_stopped = False

    def __call__(self, intermediate_result: "OptimizeResult") -> bool:
        try:
            self.tell(intermediate_result)
        except StopIteration:
            self.has_stopped = True
        return self.has_stopped
