"""The Gaussian process, against the formulas of Rasmussen and Williams (2006), written out entry by entry."""

from random import Random

import numpy as np
import pytest
from scipy import optimize, stats

from tuner.model import fitting, kernel
from tuner.model.censoring import uncensored
from tuner.model.dataset import TrainingData
from tuner.model.encoding import Encoding
from tuner.model.population import Population
from tuner.model.posterior import Posterior
from tuner.model.prior import Expectations, Prior
from tuner.model.response import Warp
from tuner.model.rows import Rows
from tuner.objective.objective import Objective
from tuner.runs.observations import Sample
from tuner.scenario.loading import load
from tuner.search.guided.improvement import log_expected_improvement
from tuner.space.sampling import Sampler

PARAMETERS = {"a": ["x", "y", "z"], "b": {"from": 0.0, "to": 1.0, "when": {"a": ["x", "y"]}}, "c": [2, 3, 4, 6, 8]}
SPACE = load({"parameters": PARAMETERS}).scenario.space
ENCODING = Encoding(SPACE)
SAMPLER = Sampler(SPACE)
TRIED = [SAMPLER.sample(Random(i)) for i in range(20)]
NEW = [SAMPLER.sample(Random(i)) for i in range(100, 105)]
PRIOR = Prior(Expectations(), ENCODING, is_noisy=True)
LOGS = PRIOR.medians
HYPERPARAMETERS = kernel.Hyperparameters.from_logs(LOGS)
VARIANCES = HYPERPARAMETERS.variances._replace(noise=1.0)
INSTANCES = range(3)
FEATURES = np.array([[0.0], [0.2], [1.5]])
POPULATION = Population(3, FEATURES, FEATURES)


def locate(ids):
    return ENCODING.of([TRIED[number] for number in ids])


@pytest.fixture(scope="module")
def posterior():
    rng = np.random.default_rng(1)
    pairs = rng.integers(9, size=40)
    costs = rng.uniform(size=40) * (1 + pairs % 3)
    sample = Sample(rng.integers(20, size=40), pairs % 3, pairs, costs, np.zeros(40, bool), np.arange(40))
    data = TrainingData(sample, Objective(), ENCODING, locate, POPULATION, is_noisy=True)
    return Posterior(data, fitting.Fit(Warp(False, None), HYPERPARAMETERS._replace(variances=VARIANCES)), 1000)


def matern(distance):
    root = np.sqrt(5) * distance
    return (1 + root + root**2 / 3) * np.exp(-root)  # equation 4.17


LIKENESS = matern(np.abs(FEATURES - FEATURES.T))


def smooth_covariance(first, second, on_same_instance, likeness):
    (features, coordinates), (other_features, other_coordinates) = ENCODING.of([first]), ENCODING.of([second])
    additive = (HYPERPARAMETERS.groups[ENCODING.feature_groups] * features * other_features).sum()
    distance = (HYPERPARAMETERS.relevances[ENCODING.coordinate_terms] * (coordinates - other_coordinates) ** 2).sum()
    joint = VARIANCES.joint + VARIANCES.joint_by_instance * on_same_instance + VARIANCES.joint_by_features * likeness
    return 1 + additive + joint * matern(np.sqrt(distance))


def covariance_of_runs(rows):
    def entry(i, j):
        same_instance = rows.instances[i] == rows.instances[j]
        likeness = LIKENESS[rows.instances[i], rows.instances[j]]
        return (
            smooth_covariance(TRIED[rows.configurations[i]], TRIED[rows.configurations[j]], same_instance, likeness)
            + VARIANCES.cell * (rows.configurations[i] == rows.configurations[j]) * same_instance
            + VARIANCES.configuration * (rows.configurations[i] == rows.configurations[j])
            + VARIANCES.instance * same_instance
            + VARIANCES.seed * (rows.pairs[i] == rows.pairs[j])
            + VARIANCES.noise * (i == j)
        )

    return np.array([[entry(i, j) for j in range(len(rows.values))] for i in range(len(rows.values))])


def textbook(posterior, configurations):
    """Equations 2.23 and 2.24 on every instance, and then the weighted mean over the instances."""
    rows = posterior.rows
    points = [(configuration, instance) for configuration in configurations for instance in INSTANCES]
    runs = list(zip(rows.configurations, rows.instances, strict=True))
    cross = np.array(
        [[smooth_covariance(c, TRIED[number], i == j, LIKENESS[:, j].mean()) for number, j in runs] for c, i in points]
    )
    prior = np.array([[smooth_covariance(c, d, i == j, LIKENESS.mean()) for d, j in points] for c, i in points])
    solved = np.linalg.solve(covariance_of_runs(rows), cross.T)
    averaging = np.kron(np.eye(len(configurations)), posterior.instance_weights)
    return averaging @ solved.T @ rows.values, averaging @ (prior - cross @ solved) @ averaging.T


def test_the_posterior_is_the_textbooks(posterior):
    means, covariance = posterior.predict(ENCODING.of(NEW))
    expected_means, expected_covariance = textbook(posterior, NEW)
    assert means == pytest.approx(expected_means)
    assert covariance == pytest.approx(expected_covariance)
    assert np.array(posterior.marginals(ENCODING.of(NEW))) == pytest.approx(np.array([means, covariance.diagonal()]))


def test_contrasts_are_linear_combinations(posterior):
    contrasts = np.random.default_rng(2).normal(size=(2, len(NEW)))
    means, covariance = posterior.predict(ENCODING.of(NEW), contrasts=contrasts)
    expected_means, expected_covariance = textbook(posterior, NEW)
    assert means == pytest.approx(contrasts @ expected_means)
    assert covariance == pytest.approx(contrasts @ expected_covariance @ contrasts.T)


def test_the_quick_means_are_the_posteriors(posterior):
    ids = posterior.rows.configurations
    assert posterior.means(locate(ids), ids) == pytest.approx(posterior.predict(locate(ids), ids)[0])
    mean_draw = posterior.draws(np.zeros(1), np.random.default_rng(1))(ENCODING.of(NEW))[:, 0]
    assert mean_draw == pytest.approx(posterior.means(ENCODING.of(NEW)))


def test_drawn_functions_differ_between_points_as_the_posterior_does(posterior):
    rng = np.random.default_rng(3)
    drawn = np.hstack([posterior.draws(np.ones(100), rng)(ENCODING.of(NEW)) for _ in range(100)])
    contrasts = np.eye(len(NEW))[1:] - np.eye(len(NEW))[0]
    means, covariance = posterior.predict(ENCODING.of(NEW), contrasts=contrasts)
    assert (contrasts @ drawn).mean(axis=1) == pytest.approx(means, abs=0.02)
    assert (contrasts @ drawn).var(axis=1) == pytest.approx(covariance.diagonal(), rel=0.15)


def likelihood(rows, hyperparameters):
    points = locate(rows.configurations)
    return fitting.negative_log_likelihood(
        hyperparameters, rows, points, kernel.Sharing.among(rows, POPULATION), ENCODING
    )


def test_the_likelihood_is_a_normal_density(posterior):
    rows = posterior.rows
    density = stats.multivariate_normal(cov=covariance_of_runs(rows)).logpdf(rows.values)
    constant = len(rows.values) / 2 * np.log(2 * np.pi)
    assert likelihood(rows, posterior.hyperparameters)[0] + constant == pytest.approx(-density)


def test_the_likelihoods_gradient_agrees_with_finite_differences():
    rng = np.random.default_rng(1)
    ids = rng.integers(20, size=40), rng.integers(3, size=40), rng.integers(9, size=40)
    none = np.zeros(40, bool)
    rows = Rows(*ids, rng.normal(size=40), rng.integers(1, 4, 40) * 1.0, none, *rng.uniform(size=(2, 40)))
    scores = rng.normal(0, 0.3, len(LOGS))

    def at(scores):
        return likelihood(rows, kernel.Hyperparameters.from_logs(PRIOR.logs(scores)))

    expected = optimize.approx_fprime(scores, lambda scores: at(scores)[0], 1e-6)
    assert PRIOR.deviations * at(scores)[1] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("bounds", [(1.0, 0.5), (-3.0, 2.0), (0.0, 0.0)])
def test_capped_runs_tell_what_their_bounds_do(bounds):
    """Against draws from the exact posterior, by rejection. Run 0 is known, 1 and 2 are capped, and 3 is predicted."""
    covariance = 0.6 + 0.4 * np.eye(4)
    given_first = covariance[1:, 1:] - np.outer(covariance[0, 1:], covariance[0, 1:])
    draws = np.random.default_rng(1).multivariate_normal(0.3 * covariance[0, 1:], given_first, 400_000)
    kept = draws[(draws[:, :2] > bounds).all(axis=1), 2]
    ids, zeros = np.arange(3), np.zeros(3)
    rows = uncensored(
        Rows(ids, ids, ids, np.array([0.3, *bounds]), zeros + 1, ids > 0, zeros, zeros), covariance[:3, :3]
    )
    weights = np.linalg.solve(covariance[:3, :3] + np.diag(rows.added_noise), covariance[3, :3])
    assert weights @ rows.values == pytest.approx(kept.mean(), abs=0.03)
    assert 1 - weights @ covariance[3, :3] == pytest.approx(kept.var(), abs=0.03)


@pytest.mark.parametrize(("mean", "deviation"), [(0.0, 1.0), (-2.0, 0.5), (3.0, 0.7)])
def test_expected_improvement_is_the_integral(mean, deviation):
    expected = stats.norm(mean, deviation).expect(lambda response: 0.5 - response, ub=0.5)
    assert np.exp(log_expected_improvement(np.array(mean), np.array(deviation**2), 0.5)) == pytest.approx(
        expected, 1e-4
    )
