"""Calls that work in SciPy work here."""

import errno
import math
import threading

import filelock
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, basinhopping, minimize

import lshade
from lshade.kernels import compilation

SMALL = {"maxfev": 3000, "seed": 1}


def bowl(x, centre=1.0):
    return float(((x - centre) ** 2).sum())


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"args": (4e4,)},
        {"bounds": Bounds(-5, 5)},
        {"bounds": [(0, None), (None, 2)]},
        {"callback": lambda x: True},
        {"options": {"maxiter": 200, "disp": False, "seed": 1}},
    ],
)
def test_it_is_a_method_wherever_nelder_mead_is(keywords):
    result = minimize(bowl, [9, 9], method=lshade.minimize, **{"options": SMALL} | keywords)
    assert result.fun < 1e-6 and result.status == 0 and result.nfev <= 6030


def test_a_method_stops_on_stop_iteration_and_names_options_that_it_ignores():
    def stop(intermediate_result):
        raise StopIteration

    with pytest.warns(RuntimeWarning, match="xatol"):
        result = minimize(bowl, [9, 9], method=lshade.minimize, callback=stop, options={"xatol": 1e-3})
    assert result.status == 99 and result.nfev < 100


def test_basinhopping_may_step_outside_the_bounds():
    keywords = {"method": lshade.minimize, "bounds": [(-5, 5)] * 2, "options": SMALL}
    assert basinhopping(bowl, [4.9, 4.9], niter=2, stepsize=8, rng=1, minimizer_kwargs=keywords).fun < 1e-6


@pytest.mark.parametrize("lowest", [-np.inf, 1])
def test_polishing_stays_where_the_constraints_hold(lowest):
    seen = []
    circle = NonlinearConstraint(lambda x: x @ x, lowest, 1)
    result = lshade.differential_evolution(
        lambda x: seen.append(x @ x) or x.sum(), [(-2, 2)] * 2, constraints=circle, rng=1
    )
    assert max(seen) <= 1 + 1e-8 * (lowest == 1) and min(seen) >= lowest - 1e-8
    assert result.fun == pytest.approx(-math.sqrt(2), abs=1e-7) and result.jac is not None


def test_an_error_while_polishing_loses_no_search():
    def broken(*_, **__):
        raise ArithmeticError

    with pytest.warns(RuntimeWarning, match="polishing ended early"):
        assert lshade.differential_evolution(bowl, [(-5, 5)] * 2, polish=broken, rng=1).fun < 1e-6


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize(("row", "total"), [([1, 1], 4), ([1, -3], 0)])
def test_equalities_hold_in_any_unit(unit, row, total):
    equality = LinearConstraint(row, total * unit, total * unit)
    result = lshade.differential_evolution(
        lambda x: 1 + bowl(x / unit), [(0, 5 * unit)] * 2, constraints=equality, rng=1
    )
    assert result.success and result.x @ row / unit == pytest.approx(total, abs=1e-7)


def test_workers_take_the_same_objectives_as_one():
    def with_work_array(x, scratch):
        scratch[:2] = x
        return bowl(scratch[:2])

    def solved(objective, *arguments, workers):
        return lshade.differential_evolution(objective, [(-1, 1)] * 2, arguments, maxiter=1, workers=workers, rng=1).fun

    assert solved(with_work_array, np.zeros(200_000), workers=2) == solved(bowl, workers=1)
    with pytest.warns(RuntimeWarning, match="cannot be sent"):
        assert solved(lambda x, lock: bowl(x), threading.Lock(), workers=2) == solved(bowl, workers=1)


def test_scipys_looser_forms_of_arguments():
    rules = np.array([{"type": "INEQ", "fun": lambda x: x[0] - 2}])
    result = lshade.differential_evolution(
        bowl, [(5, -5)] * 2, constraints=rules, atol=np.inf, tol=np.array(0.1), rng=1
    )
    assert result.x == pytest.approx([2, 1], abs=1e-5)


def test_a_minimum_of_zero_ends_the_run_once_the_members_are_one():
    assert lshade.differential_evolution(bowl, [(-5, 5)] * 2, (0.0,), rng=1).nfev < 10_000


def test_the_cache_needs_no_locks(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    assert compilation.compile_for_python(bowl_of_one, "float64(float64)", "")(3.0) == 4.0


def bowl_of_one(x):
    return (x - 1.0) ** 2
