import numpy as np
import pytest
from scipy import stats

pytest.importorskip("sklearn")

from joblib import parallel_config
from sklearn.datasets import load_diabetes, load_wine
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import Lasso, Ridge, RidgeClassifier
from sklearn.model_selection import GroupKFold, RandomizedSearchCV, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.estimator_checks import check_estimator, estimator_checks_generator

from tuner.sklearn import TuneSearchCV

WINE = load_wine(return_X_y=True)
DIABETES = load_diabetes(return_X_y=True)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [Ridge(), RidgeClassifier()])
def test_it_passes_every_estimator_check_that_randomized_search_does(estimator):
    options = {"cv": 2, "n_iter": 2, "error_score": "raise", "random_state": 0}
    checks = check_estimator(TuneSearchCV(estimator, {"alpha": [0.1, 1.0]}, **options), on_fail=None)
    failed = {one["check_name"] for one in checks if one["status"] == "failed"}
    assert len(checks) > 40
    for peer, check in estimator_checks_generator(RandomizedSearchCV(estimator, {"alpha": [0.1, 1.0]}, **options)):
        if check.func.__name__ in failed:
            with pytest.raises(AssertionError):
                check(peer)


def test_it_races_within_its_budget_and_its_scores_are_cross_validations():
    model = Pipeline([("scale", StandardScaler()), ("svc", SVC())])
    space = {"svc__C": stats.loguniform(1e-3, 1e3), "svc__gamma": stats.loguniform(1e-4, 10)}
    search = TuneSearchCV(model, space, n_iter=10, random_state=0).fit(*WINE)
    results = search.cv_results_
    assert results["n_splits_run"].sum() <= 50 and len(results["params"]) > 10
    assert np.array_equal(np.isnan(results["mean_test_score"]), results["n_splits_run"] < 5)
    assert search.best_score_ == pytest.approx(cross_val_score(search.best_estimator_, *WINE).mean())
    assert search.best_score_ == np.nanmax(results["mean_test_score"]) > 0.95
    assert search.score(*WINE) > 0.95
    with parallel_config("threading"):
        assert TuneSearchCV(model, space, random_state=0, n_jobs=2).fit(*WINE).best_params_ == search.best_params_


def test_several_spaces_scores_and_groups():
    space = [
        {"model": [Ridge()], "model__alpha": stats.expon(scale=2)},
        {"model": [Lasso()], "model__max_iter": stats.randint(500, 900), "model__alpha": [0.01, 50]},
    ]
    options = {"scoring": ["r2", "neg_mean_absolute_error"], "refit": "r2", "cv": GroupKFold(3), "random_state": 1}
    search = TuneSearchCV(Pipeline([("model", Ridge())]), space, return_train_score=True, **options)
    search.fit(*DIABETES, groups=np.arange(442) % 7, model__sample_weight=np.ones(442))
    assert {type(values["model"]) for values in search.cv_results_["params"]} == {Ridge, Lasso}
    assert search.best_score_ == search.cv_results_["mean_test_r2"][search.best_index_] > 0.4
    assert "mean_train_neg_mean_absolute_error" in search.cv_results_


def test_failed_fits_rank_last_and_bad_spaces_are_named():
    with pytest.warns(FitFailedWarning, match="alpha"):
        assert TuneSearchCV(Ridge(), {"alpha": [-1, 0.1]}).fit(*DIABETES).best_params_ == {"alpha": 0.1}
    with pytest.raises(ValueError, match="fits failed"):
        TuneSearchCV(Ridge(), {"alpha": [-1, -2]}).fit(*DIABETES)
    with pytest.raises(TypeError, match=r"param_distributions\['alpha'\] is 3"):
        TuneSearchCV(Ridge(), {"alpha": 3}).fit(*DIABETES)
    with pytest.raises(ValueError, match="Invalid parameter 'alfa'"):
        TuneSearchCV(Ridge(), {"alfa": [1]}).fit(*DIABETES)
