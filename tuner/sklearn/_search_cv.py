"""A search over an estimator's parameters, with `RandomizedSearchCV`'s contract."""

import math
import time
import warnings
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

from sklearn import get_config
from sklearn.base import clone, is_classifier
from sklearn.model_selection import ParameterGrid, RandomizedSearchCV, check_cv
from sklearn.utils import check_random_state, indexable
from sklearn.utils.metadata_routing import process_routing
from sklearn.utils.parallel import Parallel, delayed

from tuner.sklearn._distributions import Distributions
from tuner.sklearn._fits import Fit, Task, fit_one
from tuner.sklearn._racing import FINALISTS, Race
from tuner.sklearn._results import Candidate, cv_results


class TuneSearchCV(RandomizedSearchCV):  # type: ignore[misc]
    """Like `RandomizedSearchCV`, but a model chooses the candidates, and only promising ones get every fold.

    It makes at most `n_iter` times as many fits as there are folds, and so tries far more than `n_iter` candidates.
    The other arguments, and the attributes after `fit`, are `RandomizedSearchCV`'s. In `cv_results_`, `n_splits_run`
    counts a candidate's folds; without all, its mean score is NaN. The result does not depend on `n_jobs`.

    With a function as `refit`, or several scores and no `refit`, every candidate gets every fold.
    """

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        """`params` go to the estimator, the scorer and the splitter as in `RandomizedSearchCV`."""
        if not isinstance(self.n_iter, Integral) or self.n_iter < 1:
            raise ValueError(f"n_iter is {self.n_iter!r}; it must be a whole number, at least 1")
        X, y = indexable(X, y)
        for_estimator, for_splitter = self._routed(params)
        folds = self._folds(X, y, for_splitter)
        options = {name: getattr(self, name) for name in ("scoring", "error_score", "return_train_score")}
        candidates = self._search(Task(self.estimator, X, y, params, self.cv, options), folds)

        self.n_splits_ = len(folds)
        self.cv_results_ = cv_results(candidates, len(folds), self.error_score)
        worked = next(fit for one in candidates for fit in one.fits.values() if not fit.failure)
        self.scorer_ = worked.scorer
        self.multimetric_ = worked.has_several_scores
        if self.refit or not self.multimetric_:
            self._choose(self._metric(worked))
        if self.refit:
            self._refit(X, y, for_estimator)
        return self

    def set_callbacks(self, *callbacks: Any) -> Self:
        """scikit-learn's describe a search whose candidates are known in advance, so none is called."""
        warnings.warn("TuneSearchCV calls no callbacks; for progress, set `verbose`", stacklevel=2)
        return self

    def _routed(self, params: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those for the estimator's `fit`, and those for the splitter."""
        if get_config()["enable_metadata_routing"]:
            routed = process_routing(self, "fit", **params)
            return routed.estimator.fit, routed.splitter.split
        return {name: value for name, value in params.items() if name != "groups"}, {"groups": params.get("groups")}

    def _folds(self, X: Any, y: Any, params: dict[str, Any]) -> list[Any]:
        splitter = check_cv(self.cv, y, classifier=is_classifier(self.estimator))
        folds = list(splitter.split(X, y, **params))
        if len(folds) != (expected := splitter.get_n_splits(X, y, **params)):
            counts = f"Expected {expected} splits, got {len(folds)}"
            raise ValueError(f"cv.split and cv.get_n_splits return inconsistent results. {counts}")
        if not folds:
            raise ValueError("No fits were performed. Was the CV iterator empty? Were there no candidates?")
        return folds

    def _search(self, task: Task, folds: list[Any]) -> list[Candidate]:
        rng = check_random_state(self.random_state)
        seed = int(rng.randint(2**31 - 1))
        distributions = Distributions(self.param_distributions, self.estimator.get_params(), rng)
        has_several = not (self.scoring is None or isinstance(self.scoring, str))
        is_judged_by_caller = callable(self.refit) or (has_several and not self.refit)
        with Parallel(self.n_jobs, pre_dispatch=self.pre_dispatch) as parallel:

            def fit_all(wanted: Sequence[tuple[dict[str, Any], int]]) -> list[Fit]:
                if self.verbose:
                    print(f"Making {len(wanted)} more fits")
                return list(parallel(delayed(fit_one)(task, values, folds[fold]) for values, fold in wanted))

            race = Race(distributions, len(folds), fit_all, self._score)
            if distributions.are_lists and distributions.size <= self.n_iter:
                return race.of_listed(ParameterGrid(self.param_distributions))
            if is_judged_by_caller or self.n_iter <= FINALISTS + 1 or distributions.size <= self.n_iter:
                return race.on_all_folds(self.n_iter, seed)
            return race.on_single_folds(self.n_iter, seed)

    def _score(self, fit: Fit) -> float:
        return math.nan if fit.failure else fit.figures[self._metric(fit)]

    def _metric(self, fit: Fit) -> str:
        """The figure to search for. Of several scores, it is the first unless `refit` names another."""
        tested = [name for name in fit.figures if name.startswith("test_")]
        if not fit.has_several_scores or callable(self.refit) or self.refit is False:
            return tested[0]
        if f"test_{self.refit}" not in tested:
            raise ValueError(
                "For multi-metric scoring, the parameter refit must be set to a scorer key, a function or False; "
                f"{self.refit!r} was passed"
            )
        return f"test_{self.refit}"

    def _choose(self, metric: str) -> None:
        results = self.cv_results_
        if callable(self.refit):
            self.best_index_ = self.refit(results)
            if not isinstance(self.best_index_, Integral):
                raise TypeError("best_index_ returned is not an integer")
            if not 0 <= int(self.best_index_) < len(results["params"]):
                raise IndexError("best_index_ index out of range")
        else:
            self.best_index_ = results[f"rank_{metric}"].argmin()
            self.best_score_ = results[f"mean_{metric}"][self.best_index_]
        self.best_params_ = results["params"][self.best_index_]

    def _refit(self, X: Any, y: Any, params: dict[str, Any]) -> None:
        self.best_estimator_ = clone(self.estimator).set_params(**clone(self.best_params_, safe=False))
        began = time.perf_counter()
        self.best_estimator_.fit(X, *([] if y is None else [y]), **params)
        self.refit_time_ = time.perf_counter() - began
        if hasattr(self.best_estimator_, "feature_names_in_"):
            self.feature_names_in_ = self.best_estimator_.feature_names_in_
