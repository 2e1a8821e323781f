"""The loop's parts: each does what it says, in any combination, and the named points are their algorithms."""

import csv
import itertools
import math

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import rosen

import lshade
from cec_suites import cec2013, cec2017
from docs.generate_reference import parts
from lshade._algorithms import HAND_MADE, designs
from lshade.parts import loop
from lshade.parts.design import SETTINGS
from support.shared import ROOT

BOX = [(-5, 5)] * 5
QUICK_RESTARTS = {
    "population_size": 10,
    "max_evaluations": 8000,
    "f_cap_until": 1,
    **dict.fromkeys(("restarts", "refinements"), True),
    **dict.fromkeys(("first_tolerance", "restart_tolerance", "refinement_tolerance"), 0.01),
}
DESIGN_SCENARIO = yaml.safe_load((ROOT / "scenarios/design.yaml").read_text())


def sphere(x):
    return np.sum(x * x, axis=0)


def batches(objective=rosen, bounds=BOX, **settings):
    seen = []
    settings = {"max_evaluations": 1500, "seed": 1, **settings}
    result = lshade.minimize(lambda x: seen.append(x) or objective(x), bounds, vectorized=True, **settings)
    return seen, result


def values_of(parameter):
    if "values" in parameter:
        return st.sampled_from(parameter["values"])
    return (st.integers if parameter.get("type") == "int" else st.floats)(parameter["from"], parameter["to"])


@given(
    design=st.fixed_dictionaries({name: values_of(one) for name, one in DESIGN_SCENARIO["parameters"].items()}),
    dimension=st.integers(1, 19),
    budget=st.integers(1, 1200),
    step=st.sampled_from([1e-9, 1.0, 1e9]),  # the larger ones make plateaus, and so ties and restarts
)
def test_any_design_keeps_to_the_budget_and_the_box_and_returns_its_best(design, dimension, budget, step):
    def terraces(x):
        return np.where(x[0] > -2.6, np.nan, np.floor(sphere(x) / step))

    lower = np.arange(dimension) - 3.0
    upper = lower + np.where(np.arange(dimension) == 2, 0, 0.5)
    seen, result = batches(terraces, np.column_stack([lower, upper]), max_evaluations=budget, **design)
    points = np.hstack(seen)
    assert points.shape == (dimension, budget) and result.nfev == budget
    assert np.all((lower[:, None] <= points) & (points <= upper[:, None]))
    assert result.fun == pytest.approx(np.fmin.reduce(terraces(points)), nan_ok=True)
    assert result.fun == pytest.approx(float(terraces(result.x)), nan_ok=True)


@pytest.mark.parametrize(
    ("settings", "value"),
    [
        ({}, 0.05858365404498224),
        ({"variant": "release-1.0.0"}, 0.14542992730682386),
        ({"algorithm": "dshade"}, 0.27593524900213307),
        ({"algorithm": "shade"}, 5.894609861954677),
        ({"algorithm": "jade"}, 1.804145968376442),
    ],
)
def test_a_seed_gives_the_run_that_it_gave_before_the_loop_had_parts(settings, value):
    assert batches(max_evaluations=3000, **settings)[1].fun == pytest.approx(value, rel=1e-6)


# What must be on for a setting to matter.
ENABLING = {
    **{name: {"f_rule": "success-rate"} for name in ("f_base", "f_rise", "f_slope", "f_deviation")},
    **dict.fromkeys(("restarts", "refinements", "lasting_caps"), QUICK_RESTARTS),
    **dict.fromkeys(("first_tolerance", "restart_tolerance", "refinement_tolerance"), QUICK_RESTARTS),
    "reduction_count": {"schedule": "halving"},
    "init_least": {"init_rate": 2},
    "finale_size": {"finale": 0.3},
    "second_share": {"second_from": 0},
    "eigen_learning": {"eigen_share": 0.5},
    "cauchy_scale": {"cauchy_share": 0.5},
}


@pytest.mark.parametrize("name", sorted(DESIGN_SCENARIO["parameters"].keys() - {"ties", "lasting_terminal"}))
def test_each_setting_changes_the_run(name):
    parameter = DESIGN_SCENARIO["parameters"][name]
    values = parameter.get("values") or {parameter["default"], parameter["from"], parameter["to"]}
    runs = [batches(lambda x: 100 + rosen(x), **ENABLING.get(name, {}) | {name: value})[0] for value in values]
    assert len({np.hstack(run).tobytes() for run in runs}) == len(values)


def test_the_design_scenario_opens_every_part_and_starts_from_the_named_points():
    parameters = DESIGN_SCENARIO["parameters"]
    assert SETTINGS.keys() - parameters.keys() == {"population_size"}
    assert all(
        SETTINGS[name].checked(name, one["default"]) == SETTINGS[name].default for name, one in parameters.items()
    )
    assert DESIGN_SCENARIO["start"] == [HAND_MADE[name] for name in ("jso", "lsrtde", "arrde", "rdex")]


def test_on_a_plateau_only_the_rule_for_ties_lets_members_move():
    def first_is_kept(ties):
        seen, result = batches(lambda x: 0 * x[0], schedule="constant", ties=ties)
        return np.array_equal(seen[0].T, result.population)

    assert first_is_kept("lose") and not first_is_kept("survive")


def test_jsos_first_population_and_lsrtdes_instalments():
    assert batches(bounds=[(0, 1)] * 30, algorithm="jso")[0][0].shape[1] == 466  # the paper's 25 ln(D) sqrt(D)
    seen, result = batches(algorithm="lsrtde", max_evaluations=200)
    assert [x.shape[1] for x in seen] == [100, 25, 25, 25, 25] and result.nit == 1


def test_a_callback_sees_generations_and_never_a_worse_best():
    seen = []
    settings = {"algorithm": "lsrtde", "archive": "parents", "restarts": True}
    result = batches(callback=lambda intermediate_result: seen.append(intermediate_result), **settings)[1]
    assert [one.nit for one in seen] == list(range(1, result.nit + 1))
    assert [one.fun for one in seen] == sorted((one.fun for one in seen), reverse=True)


def test_exponential_crossover_takes_a_run_of_coordinates():
    parents, trials = batches(bounds=[(-5, 5)] * 12, crossover="exponential", cr_start=0.7, p_best=1)[0][:2]
    taken = ~(trials[:, :, None] == parents[:, None, :]).any(axis=2)
    assert np.all((taken & ~np.roll(taken, 1, axis=0)).sum(axis=0) <= 1)
    assert taken.sum(axis=0).mean() == pytest.approx((1 - 0.7**12) / (1 - 0.7), rel=0.3)


def test_restarts_find_a_narrow_basin_that_one_small_population_misses():
    def two_basins(x):
        return np.minimum(1 + sphere(x + 2), 8 * sphere(x - 3.5))

    def solved(restarts):
        settings = {"population_size": 8, "schedule": "constant", "max_evaluations": 12_000, "restarts": restarts}
        return sum(batches(two_basins, BOX[:2], seed=seed, **settings)[1].fun < 0.5 for seed in range(10))

    assert solved(restarts=False) <= 4 and solved(restarts=True) >= 7


def test_a_refinement_begins_with_points_of_earlier_populations():
    def repeated_batches(refinements):
        settings = QUICK_RESTARTS | {"refinements": refinements, "schedule": "constant"}
        batches_of_points = [set(map(tuple, x.T)) for x in batches(lambda x: 100 + rosen(x), **settings)[0]]
        earlier = itertools.accumulate(batches_of_points, set.union)
        return sum(map(set.issubset, batches_of_points[1:], earlier))

    assert repeated_batches(refinements=False) == 0 < repeated_batches(refinements=True)


def test_the_finale_grows_the_population_and_has_the_best_point():
    seen, _ = batches(population_size=100, finale=0.2, finale_size=0.5, max_evaluations=5000)
    sizes = [batch.shape[1] for batch in seen]
    start = int(np.argmax(np.diff(sizes))) + 1
    before = np.hstack(seen[:start])
    assert sizes[start - 1 : start + 1] == [4, 50] and 4000 < before.shape[1] <= 4004
    assert np.array_equal(seen[start][:, 0], before[:, np.argmin(rosen(before))])


def test_arrdes_first_population_grows_with_the_budget():
    first = [
        batches(algorithm="arrde", max_evaluations=n, stop_at=math.inf)[0][0].shape[1] for n in (500, 5000, 50_000)
    ]
    assert first == [10, 39, 98]  # D (2 + 5.756 (log10(evaluations / D) - 2)^1.609)


def test_the_perturbation_is_cauchys_at_its_scale():
    still = {"cr_start": 0, "cr_deviation": 0, "cauchy_share": 1, "cauchy_scale": 1e-4, "population_size": 40}
    parents, trials = batches(bounds=[(0, 100)] * 50, **still)[0][:2]
    distances = np.median(np.abs(trials[:, :, None] - parents[:, None, :]), axis=0)
    assert stats.kstest((trials - parents[:, distances.argmin(axis=1)]).ravel(), "cauchy", (0, 0.01)).statistic < 0.04


@pytest.mark.parametrize(("function", "has_grown"), [(2, True), (11, False)])
def test_the_share_along_the_axes_grows_in_a_rotated_valley_and_falls_on_a_separable_function(
    function, has_grown, monkeypatch
):
    states, shares = [], []
    monkeypatch.setattr(loop, "new_state", lambda *given, new=loop.new_state: states.append(new(*given)) or states[0])
    problem = cec2013.problem(function, 10)
    settings = {"eigen_share": 0.5, "eigen_learning": 0.3, "cr_start": 0.2, "learning_rate": 0, "seed": 1}

    def note(_):
        shares.append(states[0].status["eigen_share"][0])

    lshade.minimize(
        problem.objective, problem.bounds, max_evaluations=20_000, vectorized=True, callback=note, **settings
    )
    assert np.median(shares) > 0.75 if has_grown else np.median(shares) < 0.25


@pytest.mark.parametrize("algorithm", ["arrde", "rdex"])
def test_errors_are_minionpys(algorithm):
    """At the larger budget ARRDE has time for restarts. L-SHADE shows that the test can tell algorithms apart."""
    minionpy = pytest.importorskip("minionpy")
    kind = getattr(minionpy, f"cpp{algorithm.upper()}")
    ours, theirs, lshades = [], [], []
    for function, budget in ((1, 5000), (12, 20_000), (14, 20_000), (21, 20_000)):
        problem = cec2013.problem(function, 5)

        def values(rows, _, objective=problem.objective):
            return objective(np.transpose(rows)).tolist()

        for seed in range(1, 21):
            job = {"func": problem.objective, "bounds": problem.bounds, "max_evaluations": budget, "seed": seed}
            ours.append(lshade.minimize(**job, algorithm=algorithm).fun)
            lshades.append(lshade.minimize(**job).fun)
            theirs.append(kind(values, list(problem.bounds), maxevals=budget, seed=seed).optimize().fun)

    def least_p_value(sample):
        return stats.mannwhitneyu(*np.round([sample, theirs], 5).reshape(2, 4, -1), axis=1).pvalue.min()

    assert least_p_value(ours) > 0.01 / 4 > least_p_value(lshades)


def test_the_axes_are_the_covariances_eigenvectors(monkeypatch):
    states = []
    monkeypatch.setattr(loop, "new_state", lambda *given, new=loop.new_state: states.append(new(*given)) or states[0])
    problem = cec2013.problem(2, 10)
    lshade.minimize(problem.objective, problem.bounds, max_evaluations=20_000, eigen_share=1.0, seed=1)
    geometry = states[0].geometry
    axes = geometry.axes[:, :10]
    np.testing.assert_allclose(axes @ axes.T, np.eye(10), atol=1e-6)
    variances = np.diag(axes @ geometry.covariance[:, :10] @ axes.T)
    np.testing.assert_allclose(np.sort(variances), np.linalg.eigvalsh(geometry.covariance[:, :10]), rtol=0.3)


def test_crossing_along_the_axes_solves_a_rotated_valley_at_a_low_crossover_rate():
    instance = {"problem": cec2013.problem, "function": 2, "dimension": 10}
    low_rate = {"cr_start": 0.3, "learning_rate": 0, "evaluations_per_dimension": 5000}
    assert lshade.run({**low_rate, "eigen_share": 1.0}, instance, 1) < 1e-3 * lshade.run(low_rate, instance, 1)


@pytest.mark.parametrize(("algorithm", "name"), [("jso", "jSO"), ("lsrtde", "L-SRTDE")])
@pytest.mark.parametrize("function", [4, 5, 7])
def test_errors_are_the_published_ones(algorithm, name, function):
    lines = (ROOT / "reproduce/successors.csv").read_text().splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    theirs = next(r for r in rows if (r["algorithm"], r["function"], r["dimension"]) == (name, str(function), "10"))
    instance = {"problem": cec2017.problem, "function": function, "dimension": 10}
    ours = np.array([lshade.run({"algorithm": algorithm}, instance, seed) for seed in range(20)])
    standard_error = math.hypot(stats.sem(ours), float(theirs["std"]) / math.sqrt(int(theirs["runs"])))
    assert abs(ours.mean() - float(theirs["mean"])) <= 3.5 * standard_error


@pytest.mark.parametrize(
    ("dimension", "per_dimension", "niche"),
    [(5, 5, "100D"), (5, 300, "100D"), (5, 330, "1000D"), (16, 3300, "10000D-few"), (17, 3300, "10000D-many")],
)
def test_designed_takes_the_nearest_budget_by_ratio(dimension, per_dimension, niche):
    job = {"bounds": [(-5, 5)] * dimension, "max_evaluations": per_dimension * dimension}
    assert batches(algorithm="designed", **job)[1].fun == batches(**designs()[niche], **job)[1].fun


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"algorithm": "jSO2"}, ValueError, "choose from lshade, .*jso, lsrtde, arrde, rdex, designed"),
        ({"presure": 3}, TypeError, "'presure'; did you mean pressure"),
        ({"restarts": "no"}, ValueError, "restarts is 'no'; it must be True or False"),
        ({"f_rule": "rate"}, ValueError, "choose from history, success-rate"),
    ],
)
def test_bad_parts_are_named(settings, error, message):
    with pytest.raises(error, match=message):
        lshade.minimize(sphere, BOX, **settings)


def test_an_instance_may_ask_for_the_log_of_the_error():
    instance = {"problem": cec2013.problem, "function": 1, "dimension": 10}
    short = {"evaluations_per_dimension": 100}
    assert lshade.run(short, {**instance, "score": "log-error"}, 1) == math.log10(lshade.run(short, instance, 1))
    assert lshade.run({}, {**instance, "score": "log-error"}, 1) == -8
    with pytest.raises(ValueError, match="score is 'log'; choose from error, log-error"):
        lshade.run(short, {**instance, "score": "log"}, 1)


def test_a_log_error_needs_an_optimum():
    instance = {"problem": lambda: lshade.Problem(lambda x: 7, BOX, max_evaluations=5), "score": "log-error"}
    with pytest.raises(ValueError, match="no optimum"):
        lshade.run({}, instance, 1)


def test_the_page_of_parts_is_up_to_date():
    assert (ROOT / "docs/parts.md").read_text() == parts()
