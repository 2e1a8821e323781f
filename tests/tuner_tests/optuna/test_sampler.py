"""The sampler, under Optuna's own shared tests and on studies whose optimum is known."""

import pickle

import pytest

optuna = pytest.importorskip("optuna")
from optuna.testing import pytest_samplers  # noqa: E402

from tuner.optuna import Sampler  # noqa: E402
from tuner.optuna._space import StudySpace, distributions_in  # noqa: E402

optuna.logging.set_verbosity(optuna.logging.ERROR)


class TestWithOptunasOwnCases(
    pytest_samplers.BasicSamplerTestCase,
    pytest_samplers.RelativeSamplerTestCase,
    pytest_samplers.MultiObjectiveSamplerTestCase,
):
    @pytest.fixture
    def sampler(self):
        return lambda: Sampler(seed=1)


def optimised(objective, trials, **options):
    study = optuna.create_study(sampler=Sampler(seed=1), **options)
    study.optimize(objective, trials)
    return study


def branching(trial):
    if trial.suggest_categorical("model", ["linear", "network"]) == "linear":
        return 1 + trial.suggest_float("penalty", 1e-4, 1, log=True)
    layers = trial.suggest_int("layers", 1, 3)
    return abs(layers - 2) + sum((trial.suggest_float(f"width{i}", 0, 1) - 0.7) ** 2 for i in range(layers))


def test_a_space_that_is_defined_by_run_gets_its_conditions_and_its_optimum():
    study = optimised(branching, 40)
    space = StudySpace(distributions_in(study.trials), study.trials)
    assert all(space.params(space.configuration(one.params)) == one.params for one in study.trials)
    assert study.best_value < 0.02


def test_the_same_seed_gives_the_same_trials_also_after_pickling():
    study = pickle.loads(pickle.dumps(optimised(branching, 7)))
    study.optimize(branching, 5)
    assert [one.params for one in study.trials] == [one.params for one in optimised(branching, 12).trials]


def test_pruned_and_failed_trials_steer_it_away():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        if x > 0.9:
            return float("nan")
        for step in range(1, 6):
            trial.report(score := -abs(x - 0.3) - 1 / step, step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return score

    study = optimised(objective, 20, direction="maximize", pruner=optuna.pruners.MedianPruner(2))
    assert study.best_params["x"] == pytest.approx(0.3, abs=0.02)
    assert any(one.state is optuna.trial.TrialState.PRUNED for one in study.trials)


def test_two_objectives_get_a_front():
    def objective(trial):
        x, y = (trial.suggest_float(name, 0, 1) for name in "xy")
        return x + y, x - y

    front = optimised(objective, 20, directions=["minimize", "maximize"]).best_trials
    assert sum(one.params["y"] < 0.02 for one in front) >= 8


def test_a_constraint_is_a_limit():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        trial.set_constraint("floor", 0.37 - x)
        return x

    assert 0.37 <= optimised(objective, 20).best_value < 0.4


def test_trials_that_are_open_at_once_differ():
    study = optimised(lambda trial: trial.suggest_float("x", 0, 1) ** 2 + trial.suggest_float("y", 0, 1), 8)
    opened = [study.ask(study.trials[0].distributions) for _ in range(8)]
    assert len({tuple(one.params.values()) for one in opened}) == 8
