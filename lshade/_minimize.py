"""The public function of the SHADE family."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from lshade import _checks
from lshade._algorithms import VARIANTS, settings_of
from lshade._as_method import also_a_scipy_method
from lshade._job import Job
from lshade.parts.design import SETTINGS

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


@also_a_scipy_method
def minimize(
    func: Callable[..., Any],
    bounds: Any,
    args: Sequence[Any] = (),
    *,
    max_evaluations: int | None = None,
    seed: Any = None,
    rng: Any = None,
    x0: ArrayLike | None = None,
    vectorized: bool = False,
    callback: Callable[..., Any] | None = None,
    stop_at: float | None = None,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    init: Any = "random",
    polish: bool | Callable[..., Any] = False,
    workers: int | Callable[..., Any] = 1,
    algorithm: str = "lshade",
    init_rate: float | None = None,
    archive_rate: float | None = None,
    p_best: float | None = None,
    memory_size: int | Literal["dimension"] | None = None,
    population_size: int | None = None,
    schedule: Literal["linear", "constant", "halving"] | None = None,
    reduction_count: int | None = None,
    variant: Literal["paper", "release-1.0.0"] | None = None,
    **parts: Any,
) -> "OptimizeResult":
    """Minimise `func(x, *args)` inside a box with L-SHADE (Tanabe and Fukunaga, 2014) or one of its kin.

    A setting that is None has the algorithm's value. L-SHADE's are in brackets.

    Args:
        func: Takes x of shape (D,) and returns a number. NaN ranks below every other value.
        bounds: A (lower, upper) pair per coordinate, or a `scipy.optimize.Bounds`. Equal ends fix a coordinate.
        max_evaluations: The exact number of points to try, infeasible ones too; 10,000 D by default.
        seed: Anything that `numpy.random.default_rng` takes. `rng` is another name for it.
        x0: A point to include in the first population.
        vectorized: `func` takes points as the columns of a (D, N) array, and returns shape (N,).
        callback: Called after each generation, as `callback(intermediate_result)` if its parameter has that
            name, or as `callback(x, convergence)` or `callback(x)`. True or `StopIteration` ends the run.
        stop_at: End the run after the generation that finds a value this low.
        constraints: SciPy's `LinearConstraint`, `NonlinearConstraint` or `Bounds`, or a list of them. The search
            calls `func` only where they hold.
        integrality: True for each coordinate that must be a whole number.
        init: The first population: "random", "latinhypercube", "sobol", "halton", or its points as rows.
        polish: End with a local search, on top of the budget. It may be a function like SciPy's `minimize`.
        workers: A number of joblib's workers (-1 for all cores), or a function like `map`. It changes no result.
        algorithm: "lshade", "jso", "lsrtde", "rdex", "arrde", "shade", "dshade", "jade", or the tuner's "designed".
        init_rate: The first population has round(init_rate * D) members, and at least 4. [18]
        archive_rate: The archive's size as a multiple of the population's. [2.6]
        p_best: The share of the population that mutation moves towards. [0.11]
        memory_size: How many successful (F, CR) pairs are remembered; "dimension" means D. [6]
        population_size: The first population's size, in place of `init_rate`.
        schedule: "linear" is L-SHADE's, "constant" SHADE 1.1's, and "halving" D-SHADE's.
        reduction_count: The number of equal phases of "halving". [7]
        variant: "paper" follows the paper's text, "release-1.0.0" the code that made its tables. ["paper"]
        parts: Any other setting of the loop; docs/parts.md lists them.

    Returns:
        An `OptimizeResult` with `x`, `fun`, `nfev` (points evaluated), `nit`, `success`, `message`,
        `population` (rows, best first), `population_energies`, and `trace`: some dozens of (nfev, fun) so far.
        With constraints, `maxcv` is the largest violation. It also serves as `method=` of SciPy's `minimize`.
    """
    arguments = locals()
    job = Job.from_arguments(arguments)
    settings = {name: value for name, value in arguments.items() if name in SETTINGS} | parts
    from lshade.parts import loop  # importing numba takes a while, so `import lshade` does not

    return job.result(loop.start(job, design_settings(job, algorithm, variant, settings)).run())


def design_settings(job: Job, algorithm: str, variant: str | None, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The algorithm's, changed by those keywords that are not None. Given first points set the population's size."""
    _refuse_unknown(keywords)
    given = {name: value for name, value in keywords.items() if value is not None}
    settings = dict(settings_of(algorithm, job.dimension, job.budget))
    if "init_rate" in given:
        settings.pop("population_size", None)
    elif not isinstance(job.pattern, str):
        settings["population_size"] = len(job.pattern)
    if variant is not None:
        _checks.one_of("variant", variant, tuple(VARIANTS))
        settings |= VARIANTS[variant]
    return settings | given


def _refuse_unknown(parts: Mapping[str, Any]) -> None:
    for name in parts.keys() - SETTINGS.keys():
        nearest = difflib.get_close_matches(name, SETTINGS, n=1)
        hint = f"did you mean {nearest[0]}?" if nearest else "docs/parts.md lists the settings"
        raise TypeError(f"minimize() got an unexpected keyword argument {name!r}; {hint}")
