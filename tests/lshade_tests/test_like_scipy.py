"""Constraints, whole numbers, workers, callbacks, ask and tell, and SciPy's own doors."""

import pickle

import numpy as np
import pytest
import scipy.optimize
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen

import lshade
from benchmarks.beside_scipy.designs import CONSTRAINED, MIXED_INTEGER

BOX = [(-5, 5)] * 3
ABOVE_PLANE = LinearConstraint([1, 1, 1], 3, np.inf)  # the sphere's least value there is 3, at (1, 1, 1)
DESIGNS = {design.name: design for design in CONSTRAINED + MIXED_INTEGER}


def sphere(x):
    return np.sum(x * x, axis=0)


@pytest.mark.parametrize(
    "constraints",
    [
        ABOVE_PLANE,
        [NonlinearConstraint(np.sum, 3, np.inf)],
        Bounds([1, 1, 1], np.inf),
        {"type": "ineq", "fun": lambda x, least: x.sum() - least, "args": [3]},
        LinearConstraint([1, 1, 1], 3, 3),
        NonlinearConstraint(lambda x: [x.prod(), x[0]], [1, 0], [1, np.inf]),
    ],
)
def test_every_kind_of_constraint_holds_at_the_optimum(constraints):
    result = lshade.minimize(sphere, BOX, constraints=constraints, max_evaluations=6000, seed=1)
    assert result.success
    assert result.maxcv == 0
    assert result.fun == pytest.approx(3, abs=1e-4)


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 2**32), st.lists(st.booleans(), min_size=3, max_size=3))
def test_the_objective_sees_only_points_that_are_allowed(seed, whole):
    seen = []
    keywords = {"constraints": ABOVE_PLANE, "integrality": whole, "max_evaluations": 300, "seed": seed}
    result = lshade.minimize(lambda x: seen.append(x) or sphere(x), [(-4.5, 4.5)] * 3, **keywords)
    points = np.array(seen)
    assert len(points) == result.nfev
    assert (points.sum(axis=1) >= 3).all()
    assert (np.abs(points) <= 4.5).all()
    assert (points[:, whole] % 1 == 0).all()


@pytest.mark.parametrize("name", ["Welded beam", "Pressure vessel of stock plates", "Kocis and Grossmann's process"])
def test_published_designs_are_found(name):
    design = DESIGNS[name]
    result = lshade.differential_evolution(design.cost, design.bounds, rng=1, **design.keywords())
    assert result.success
    assert result.fun == pytest.approx(design.best, rel=1e-6)


def test_polishing_moves_a_whole_number_and_the_rest_with_it():
    def valley(x):
        return (x[0] - 7) ** 2 + 1e6 * (x[1] - x[0] / 10) ** 2

    start = np.tile([5, 0.5], (200, 1))
    result = lshade.minimize(
        valley, [(0, 10), (0, 1)], integrality=[1, 0], init=start, max_evaluations=400, polish=True
    )
    assert result.x == pytest.approx([7, 0.7], abs=1e-5)


@pytest.mark.parametrize("solve", [lshade.minimize, lshade.differential_evolution])
def test_an_infeasible_answer_is_no_success(solve):
    budget = {"max_evaluations": 3000} if solve is lshade.minimize else {"maxiter": 60}
    result = solve(sphere, BOX, constraints=LinearConstraint([1, 1, 1], 16, np.inf), seed=1, **budget)
    assert not result.success
    assert result.maxcv == pytest.approx(1, abs=0.01)
    assert "constraints" in result.message


def test_a_budget_without_a_generation_is_no_success():
    result = lshade.minimize(sphere, BOX, max_evaluations=20)
    assert (result.nit, result.success) == (0, False)
    assert "max_evaluations" in result.message


@pytest.mark.parametrize("workers", [2, map])
def test_workers_change_no_result(workers):
    alone, shared = (
        lshade.minimize(lambda x: x @ x, BOX, max_evaluations=150, seed=1, workers=count) for count in (1, workers)
    )
    np.testing.assert_array_equal(alone.population, shared.population)


def test_a_list_of_arguments_is_unpacked():
    result = lshade.minimize(lambda x, at, least: sphere(x - at) + least, BOX, [2, 10], max_evaluations=4000, seed=1)
    assert result.fun == pytest.approx(10)


@pytest.mark.parametrize("solve", [lshade.minimize, lshade.differential_evolution])
def test_both_callback_forms_stop_a_run(solve):
    seen = []

    def modern(intermediate_result):
        seen.append(intermediate_result.x)
        raise StopIteration

    for callback in (modern, lambda xk, convergence: seen.append(xk) or convergence >= 0):
        result = solve(sphere, BOX, callback=callback, polish=False, seed=1)
        assert (result.nit, result.success) == (1, False)
        np.testing.assert_array_equal(seen.pop(), result.x)


def test_the_first_population_is_the_given_one():
    start = np.random.default_rng(1).uniform(-5, 5, (7, 3))
    seen = []
    lshade.minimize(lambda x: seen.append(x) or sphere(x), BOX, init=start, max_evaluations=20)
    np.testing.assert_array_equal(seen[:7], start)


def test_maxiter_and_popsize_give_scipys_budget():
    keywords = {"maxiter": 30, "popsize": 4, "tol": 0, "polish": False, "rng": 1}
    ours, theirs = (module.differential_evolution(rosen, BOX, **keywords) for module in (lshade, scipy.optimize))
    for field in ("nfev", "nit", "success", "message"):
        assert ours[field] == theirs[field]


def test_tol_and_atol_end_the_run():
    loose, tight = (lshade.differential_evolution(sphere, BOX, atol=atol, polish=False, rng=1) for atol in (1, 1e-6))
    assert loose.success
    assert loose.nfev < tight.nfev
    assert tight.population_energies.std() <= 1e-6 + 0.01 * tight.population_energies.mean()


@pytest.mark.parametrize(("name", "value"), [("strategy", "rand1bin"), ("mutation", 0.6), ("recombination", 0.9)])
def test_what_has_no_meaning_is_named(name, value):
    with pytest.warns(UserWarning, match=name):
        lshade.differential_evolution(sphere, BOX, maxiter=1, polish=False, **{name: value})


def test_it_is_a_method_of_scipys_minimize():
    options = {"max_evaluations": 6000, "seed": 1}
    result = scipy.optimize.minimize(
        sphere, [4, 4, 4], method=lshade.minimize, bounds=BOX, constraints=ABOVE_PLANE, options=options
    )
    assert result.x == pytest.approx([1, 1, 1], abs=0.01)


@pytest.mark.parametrize("algorithm", ["lshade", "lsrtde"])
def test_a_run_pickled_after_every_value_equals_minimize(algorithm):
    above = NonlinearConstraint(lambda x: x.sum(), 3, np.inf)
    keywords = {"max_evaluations": 400, "seed": 1, "constraints": above, "algorithm": algorithm}
    optimizer = lshade.Optimizer(BOX, **keywords)
    while not optimizer.done:
        point = optimizer.ask()[-1]
        optimizer.tell(point, sphere(point))
        optimizer = pickle.loads(pickle.dumps(optimizer))
    unbroken = lshade.minimize(sphere, BOX, **keywords)
    np.testing.assert_array_equal(optimizer.result.population, unbroken.population)
    assert optimizer.result.nfev == unbroken.nfev


def test_a_point_that_was_not_asked_for_is_refused_and_nothing_is_lost():
    optimizer = lshade.Optimizer(BOX, seed=1)
    asked = optimizer.ask()
    with pytest.raises(ValueError, match=r"points\[1\]"):
        optimizer.tell([asked[0], [0, 0, 0]], [1, 2])
    np.testing.assert_array_equal(optimizer.ask(), asked)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("constraints", LinearConstraint([1, 1], 0, 1)),
        ("constraints", NonlinearConstraint(np.sum, 2, 1)),
        ("constraints", NonlinearConstraint(np.abs, [0, 0], 1)),
        ("constraints", NonlinearConstraint(lambda x: None, 0, 1)),
        ("constraints", [np.sum]),
        ("integrality", [True, False]),
        ("init", np.zeros((9, 2))),
        ("init", "grid"),
        ("workers", 0),
        ("bounds", [(1, 0)]),
        ("callback", 3),
    ],
)
def test_an_error_names_its_argument(name, value):
    with pytest.raises(ValueError, match=name):
        lshade.minimize(sphere, **{"bounds": BOX, name: value})


def test_a_problem_carries_constraints_and_whole_numbers():
    def problem(least):
        plane = LinearConstraint([1, 1, 1], least, np.inf)
        return lshade.Problem(sphere, BOX, max_evaluations=2000, constraints=plane, integrality=True)

    assert lshade.run({}, {"problem": problem, "least": 3.5}, 1) == 6  # at (2, 1, 1)
    assert lshade.run({}, {"problem": problem, "least": 16}, 1) == np.inf


@pytest.mark.parametrize("seed", range(5))
def test_polish_backs_away_from_infinite_values(seed):
    def surprise(x):
        """Of 300 heads and 700 tails. It is infinite at both bounds, and lowest at 0.3."""
        return -300 * np.log(x[0]) - 700 * np.log(1 - x[0]) if 0 < x[0] < 1 else np.inf

    result = lshade.minimize(surprise, [(0, 1)], max_evaluations=30, polish=True, seed=seed)
    assert result.x[0] == pytest.approx(0.3, abs=1e-5)
