import importlib
import itertools
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from lshade._job import Job
from lshade.baselines import icmaes_ils, nbipop
from lshade.baselines._best import new_books
from lshade.baselines._cma import run_cma
from lshade.baselines._cma_state import Rules

pytestmark = pytest.mark.xdist_group("baselines")
NAMES = ("jade", "code", "epsde", "sade", "dynnp_jde", "nbipop", "icmaes_ils")


def module(name):
    return importlib.import_module(f"lshade.baselines.{name}")


def sphere(x):
    return (((x - 20) / 20) ** 2).sum(axis=0)


def rastrigin(x):
    z = (x - 20) / 20
    return (z * z - 10 * np.cos(2 * np.pi * z) + 10).sum(axis=0)


def log_errors(name, function, runs, evaluations, **settings):
    minimize, bounds = module(name).minimize, [(-100, 100)] * 30
    return np.log10(
        [
            minimize(function, bounds, vectorized=True, max_evaluations=evaluations, seed=seed, **settings).fun
            for seed in range(runs)
        ]
    )


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("budget", [1, 7, 1234])
def test_the_budget_is_exact_and_every_point_is_in_the_box(name, budget):
    seen, bounds = [], np.array([(2, 2), (-5, 1), (0, 3)])

    def function(x, shift):
        seen.append(x)
        return math.nan if x[2] > 2.5 else sphere(x) + shift

    result = module(name).minimize(function, bounds, (1,), max_evaluations=budget, seed=1, x0=[2, 0, 1])
    assert result.nfev == len(seen) == budget and seen[0].tolist() == [2, 0, 1]
    assert ((bounds[:, 0] <= seen) & (seen <= bounds[:, 1])).all()
    assert result.fun == min(sphere(x) + 1 for x in seen if x[2] <= 2.5) == sphere(result.x) + 1


@pytest.mark.parametrize("name", NAMES)
def test_it_is_a_repeatable_target_that_solves_an_easy_problem(name):
    run, easy, hard = (
        module(name).run,
        *({"problem": "cec2013_train:problem", "function": f, "dimension": 10} for f in (1, 15)),
    )
    assert run({}, easy, 1) == 0
    short = {"evaluations_per_dimension": 300}
    assert run(short, hard, 1) == run(short, hard, 1) != run(short, hard, 2)
    stopped = module(name).minimize(sphere, [(0, 50)], callback=lambda x: True, rng=1)
    assert not stopped.success and stopped.nfev <= 400


# The mean and deviation of log10(error) in ten runs of the Matlab programs that the L-SHADE paper used (Wang, Cai and
# Zhang's release), under Octave, with these two functions at D = 30 and 15,000 evaluations.
@pytest.mark.parametrize(
    ("name", "function", "mean", "deviation"),
    [
        ("jade", sphere, -3.988, 0.213),
        ("jade", rastrigin, 2.050, 0.033),
        ("code", sphere, -1.550, 0.182),
        ("code", rastrigin, 2.099, 0.045),
        ("epsde", sphere, -6.579, 0.441),
        ("epsde", rastrigin, 1.830, 0.055),
        ("sade", rastrigin, 1.868, 0.045),
        ("sade", sphere, -5.029, 0.363),
    ],
)
def test_it_converges_like_its_authors_code(name, function, mean, deviation):
    ours = log_errors(name, function, 20, 15_000)
    # Their SaDE never updates its best point, which holds it back on the sphere. Ours leads there, by under a decade.
    lowest, highest = (
        (-1.0, -deviation) if (name, function) == ("sade", sphere) else (-1.25 * deviation, 1.25 * deviation)
    )
    assert lowest < ours.mean() - mean < highest
    assert deviation / 2 < ours.std(ddof=1) < 2 * deviation
    # The negative control: the same check notices a run that has half the evaluations.
    assert not lowest < log_errors(name, function, 5, 7_500).mean() - mean < highest


@pytest.mark.parametrize("function", [sphere, rastrigin])
def test_jde_converges_like_pygmos(function):
    pygmo = pytest.importorskip("pygmo")

    class Problem:
        def fitness(self, x):
            return [function(x)]

        def get_bounds(self):
            return [-100] * 30, [100] * 30

    def theirs(seed):
        jde = pygmo.sade(gen=299, variant=7, variant_adptv=1, ftol=0, xtol=0, seed=seed)  # rand/1/bin
        return pygmo.algorithm(jde).evolve(pygmo.population(Problem(), 100, seed=seed)).champion_f[0]

    reference = np.log10([theirs(seed) for seed in range(10)])

    def agrees(population_size):
        ours = log_errors("dynnp_jde", function, 20, 30_000, population_size=population_size, reduction_count=1)
        return stats.ttest_ind(ours, reference).pvalue > 0.01 / 2

    assert agrees(100)
    assert not agrees(150)  # the negative control


def test_dynnp_jde_halves_in_four_equal_phases():
    sizes = []
    module("dynnp_jde").minimize(
        lambda x: sizes.append(x.shape[1]) or sphere(x), [(0, 1)] * 5, vectorized=True, max_evaluations=8000
    )
    assert sizes == [200] * 10 + [100] * 20 + [50] * 40 + [25] * 80


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("active", [True, False])
def test_the_compiled_cma_es_needs_as_many_evaluations_as_the_cma_package(active):
    cma = pytest.importorskip("cma")
    rotation = stats.ortho_group.rvs(10, random_state=1) * np.geomspace(1, 1e3, 10)

    def ellipsoid(x):
        return float((((x - 1) @ rotation) ** 2).sum())

    ours, theirs = [], []
    for seed in range(1, 8):
        job = Job(ellipsoid, [(-100, 100)] * 10, seed=seed, stop_at=1e-8)
        books = new_books(job)
        run_cma(job, books, np.zeros(10), 0.01, 10, 5, math.inf, Rules(active, False, False, 0.0, 0.0, 0.0))
        ours.append(books.tally[0]["used"])
        options = {"seed": seed, "ftarget": 1e-8, "verbose": -9, "CMA_active": active}
        theirs.append(cma.CMAEvolutionStrategy(np.zeros(10), 2, options).optimize(ellipsoid).countevals)
    assert np.mean(ours) == pytest.approx(np.mean(theirs), rel=0.15)


def test_nbipop_restarts_with_both_doubled_and_usual_populations():
    sizes = []
    nbipop.minimize(lambda x: sizes.append(x.shape[1]) or rastrigin(x), [(-100, 100)] * 10, vectorized=True, seed=1)
    runs = [after for before, after in itertools.pairwise(sizes[:-1]) if before == 1]
    assert runs[:2] == [10, 20] and [size for size in runs if size > 10][:3] == [20, 40, 80] and runs.count(10) > 2


# Fifteen runs of Liao and Stützle's C++ release on CEC2013 at D = 10, with the settings in its README.
@pytest.mark.parametrize(
    ("function", "theirs"),
    [
        (11, [0] * 8 + [0.995] * 7),
        (12, [0] * 12 + [0.995] * 3),
        (14, [15.2, 304, 404, 6.95, 26.9, 7.02, 18.6, 241, 28.5, 50.1, 12.0, 15.2, 0.437, 150, 10.3]),
        (17, [10.73, 10.85, 11.24, 10.95, 11.74, 12.01, 11.57, 11.04, 12.96, 10.94, 11.08, 11.45, 11.40, 11.10, 10.75]),
    ],
)
def test_icmaes_ils_ends_like_its_authors_code(function, theirs):
    instance = {"problem": "cec2013_train:problem", "function": function, "dimension": 10}

    def agrees(settings):
        ours = np.round([icmaes_ils.run(settings, instance, seed) for seed in range(15)], 3)
        return stats.mannwhitneyu(ours, theirs).pvalue > 0.01 / 4

    assert agrees({})
    assert not agrees({"evaluations_per_dimension": 300})  # the negative control


def test_importing_lshade_or_asking_for_help_loads_nothing_heavy():
    heavy = {"numba", "scipy", "matplotlib", "pydantic", "lshade.baselines"}
    program = f"import sys, lshade, tuner.cli; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""
