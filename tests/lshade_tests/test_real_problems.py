"""The training problems and the U-score, against their packages' own values and published figures."""

import numpy as np
import pytest

import lshade
from benchmarks.real_problems import cutest
from benchmarks.real_problems.catalogue import FAMILIES, FORMULAS
from benchmarks.real_problems.compiled import library_of, objective_of
from benchmarks.real_problems.training import best_known, instances
from benchmarks.u_score import points
from lshade._algorithms import designs

# The first of each family, and one with constraints from each package.
SAMPLE = [*(next(iter(family)) for family in FAMILIES.values() if "AIRPORT" not in family), "HS114", "welded-beam"]


@pytest.mark.parametrize("name", SAMPLE)
def test_a_compiled_formula_has_the_values_of_the_original(name):
    formula = FORMULAS[name]()
    dimension = len(formula.bounds)
    some = np.random.default_rng(1).uniform(*np.transpose(formula.bounds), (3, dimension))
    compiled = objective_of(library_of(formula), dimension, unit=2.0)
    assert compiled(some.T) == pytest.approx([float(formula.value(x)) / 2 for x in some], rel=1e-9)


def test_a_feasible_point_has_cutests_own_cost():
    problem = cutest.original("HS118")
    assert cutest.formula("HS118").value(problem.x0.ravel()) == pytest.approx(problem.fx(problem.x0))


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("MGH09LS", 3.0750560385e-4),  # NIST's certified sums of squares
        ("MGH10LS", 87.945855171),
        ("THURBERLS", 5642.7082397),
        ("HS112", -47.76109026),  # Hock and Schittkowski
        ("HS118", 664.82045),
        ("morse-7", -15.883113),  # the Cambridge Cluster Database
        ("thomson-16", 92.911655302),
        ("circles-7", -(4 - 2 * 3**0.5)),
    ],
)
def test_best_known_values_are_the_published_ones(name, published):
    assert float(best_known()[name]["value"]) == pytest.approx(published, rel=1e-7)


def test_every_problem_has_a_best_value_and_trains_a_design():
    trained = {instance.get("name") for niche in designs() for instance in instances(niche)}
    assert best_known().keys() == FORMULAS.keys() == trained - {None}


def test_a_training_instance_costs_the_log_of_its_relative_error():
    instance = next(one for one in instances("10000D-few") if one.get("name") == "MISRA1ALS")
    assert lshade.run({}, instance, 1) == -8 < lshade.run({"max_evaluations": 100}, instance, 1)


def test_the_u_score_by_hand():
    slow_and_exact, quick_and_rough = np.array([[9, 5, 2, 0]]), np.array([[3, 2, 2, 2]])
    assert points(slow_and_exact, quick_and_rough) == (1, 0)
    assert points(np.vstack([slow_and_exact, quick_and_rough]), quick_and_rough) == (0.75, 0.25)
