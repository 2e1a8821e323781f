import numpy as np
import pytest
from scipy import stats

pytest.importorskip("sklearn")

from joblib import parallel_config
from sklearn import config_context
from sklearn.datasets import load_diabetes, load_wine
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import Lasso, Ridge, RidgeClassifier
from sklearn.metrics import get_scorer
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


def weighted_scores(kind, *, routed):
    """With routing, the weights are for the scorer alone, and the groups for the splitter."""
    X, y = WINE
    model, keys, params = RidgeClassifier(), {}, {"sample_weight": np.where(y, 10.0, 1.0)}
    with config_context(enable_metadata_routing=routed):
        if routed:
            model.set_fit_request(sample_weight=False)
            keys = {"scoring": get_scorer("accuracy").set_score_request(sample_weight="w"), "cv": GroupKFold(3)}
            params = {"w": params["sample_weight"], "groups": np.arange(len(y)) % 5}
        search = kind(model, {"alpha": [1, 1e3, 1e5]}, n_iter=3, **keys).fit(X, y, **params)
    return search.cv_results_["mean_test_score"].tolist(), search.best_estimator_.coef_.tolist()


@pytest.mark.parametrize("routed", [False, True])
def test_metadata_goes_where_it_does_in_randomized_search(routed):
    assert weighted_scores(TuneSearchCV, routed=routed) == weighted_scores(RandomizedSearchCV, routed=routed)


def test_a_function_as_refit_sees_whole_scores_and_numeric_columns():
    def scores(model, X, y):
        return {"r2": model.score(X, y), "size": np.abs(model.coef_).sum()}

    def choose(results):
        return np.argmax(results["mean_test_r2"])

    search = TuneSearchCV(Ridge(), {"alpha": stats.loguniform(1e-3, 1e3)}, scoring=scores, refit=choose, random_state=0)
    results = search.fit(*DIABETES).cv_results_
    assert results["param_alpha"].dtype == float and len(results["params"]) == 10
    assert results["mean_test_r2"][search.best_index_] == results["mean_test_r2"].max() > 0.45


@pytest.mark.parametrize("values", [[0.01, 0.1, 0.5], [2, 8, 32]])
def test_a_discrete_distribution_gives_only_its_own_values(values):
    space = {"alpha": stats.rv_discrete(values=(values, [0.25, 0.5, 0.25]))}
    assert set(TuneSearchCV(Ridge(), space, random_state=0).fit(*DIABETES).cv_results_["param_alpha"]) == set(values)


@pytest.mark.parametrize("n_iter", [2, 4, 10])
@pytest.mark.parametrize("seed", range(3))
def test_a_useless_default_is_not_returned_after_better_fits(n_iter, seed):
    search = TuneSearchCV(Ridge(alpha=5000), {"alpha": stats.loguniform(1e-4, 1e4)}, n_iter=n_iter, random_state=seed)
    results = search.fit(*DIABETES).cv_results_
    assert search.best_score_ > np.nanmax([results[f"split{fold}_test_score"] for fold in range(5)]) - 0.2
    assert results["n_splits_run"].sum() <= 5 * n_iter
