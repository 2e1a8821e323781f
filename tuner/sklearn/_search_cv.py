"""A search over an estimator's parameters, in which the folds are the instances."""

import math
import time
from collections import defaultdict
from numbers import Integral
from typing import Any, Self

from sklearn.base import clone, is_classifier
from sklearn.metrics import check_scoring
from sklearn.model_selection import RandomizedSearchCV, check_cv
from sklearn.utils import check_random_state, indexable
from sklearn.utils.parallel import Parallel, delayed

from tuner.api import Search
from tuner.inputs.values import canonical
from tuner.sklearn._distributions import Distributions
from tuner.sklearn._fits import Failure, Fit, Task, cv_results, fit_one, report_failures


class TuneSearchCV(RandomizedSearchCV):  # type: ignore[misc]
    """Like `RandomizedSearchCV`, but a model chooses the candidates, and only promising ones get every fold.

    It makes at most `n_iter` times as many fits as there are folds, and so tries far more than `n_iter` candidates.
    The other arguments, and the attributes after `fit`, are `RandomizedSearchCV`'s. In `cv_results_`, `n_splits_run`
    counts a candidate's folds; without all, its mean score is NaN. The result does not depend on `n_jobs`.
    """

    def fit(self, X: Any, y: Any = None, **params: Any) -> Self:
        """`groups` goes to the splitter, and other `params` to the estimator's `fit`."""
        if not isinstance(self.n_iter, Integral) or self.n_iter < 1:
            raise ValueError(f"n_iter is {self.n_iter!r}; it must be a whole number, at least 1")
        self.multimetric_ = isinstance(self.scoring, list | tuple | set | dict)
        if self.multimetric_ and (not isinstance(self.refit, str) or self.refit not in self.scoring):
            raise ValueError(f"refit is {self.refit!r}; with several scores, it must name the one to search for")
        self.scorer_ = self._checked_scoring()
        metric = f"test_{self.refit if self.multimetric_ else 'score'}"

        X, y, groups = indexable(X, y, params.pop("groups", None))
        folds = list(check_cv(self.cv, y, classifier=is_classifier(self.estimator)).split(X, y, groups))
        if not folds:
            raise ValueError("cv gave no folds; if it is a generator, it may have been used up")
        self.n_splits_ = len(folds)
        task = Task(self.estimator, X, y, params, self.scoring, self.return_train_score, self.error_score == "raise")
        candidates, fits = self._race(task, folds, metric)
        report_failures([fit for own in fits for fit in own.values()])
        self.cv_results_ = cv_results(candidates, fits, len(folds), self.error_score)

        chooses_itself = callable(self.refit)
        ranks = self.cv_results_[f"rank_{metric}"]
        self.best_index_ = self.refit(self.cv_results_) if chooses_itself else ranks.argmin()
        self.best_params_ = candidates[self.best_index_]
        if not chooses_itself:
            self.best_score_ = self.cv_results_[f"mean_{metric}"][self.best_index_]
        if self.refit:
            self._refit(task)
        return self

    def _checked_scoring(self) -> Any:
        if not self.multimetric_:
            return check_scoring(self.estimator, self.scoring)
        named = self.scoring if isinstance(self.scoring, dict) else {name: name for name in self.scoring}
        return {name: check_scoring(self.estimator, scoring) for name, scoring in named.items()}

    def _race(self, task: Task, folds: list[Any], metric: str) -> tuple[list[dict[str, Any]], list[Any]]:
        """The candidates in the order in which they came up, and each one's fits by fold."""
        distributions = Distributions(self.param_distributions, self.estimator.get_params())
        search = Search(self._scenario(distributions, len(folds)))
        candidates: dict[str, dict[str, Any]] = {}
        fits: defaultdict[str, dict[int, Fit | Failure]] = defaultdict(dict)

        with Parallel(self.n_jobs, pre_dispatch=self.pre_dispatch) as parallel:

            def fit_all(wanted: list[tuple[dict[str, Any], int]]) -> list[Fit | Failure]:
                values = [candidates.setdefault(canonical(one), distributions.values(one)) for one, _ in wanted]
                jobs = (delayed(fit_one)(task, own, folds[fold]) for own, (_, fold) in zip(values, wanted, strict=True))
                done: list[Fit | Failure] = parallel(jobs)
                for (configuration, fold), fit in zip(wanted, done, strict=True):
                    fits[canonical(configuration)][fold] = fit
                if self.verbose:
                    print(f"{sum(map(len, fits.values()))} fits of {len(candidates)} candidates")
                return done

            while not search.done:
                runs = search.ask(self.n_iter * len(folds))
                for run, fit in zip(runs, fit_all([(run.configuration, run.instance) for run in runs]), strict=True):
                    search.tell(run, math.nan if isinstance(fit, Failure) else fit[metric])
            fit_all([(search.best, fold) for fold in range(len(folds)) if fold not in fits[canonical(search.best)]])
        return list(candidates.values()), [fits[key] for key in candidates]

    def _scenario(self, distributions: Distributions, fold_count: int) -> dict[str, Any]:
        """The budget leaves room for the folds that the winner may still lack. It has had one at least."""
        return {
            "target": {"deterministic": True},
            "parameters": distributions.parameters,
            "train": {"instances": list(range(fold_count))},
            "objective": {"maximize": True},
            "budget": {"runs": (self.n_iter - 1) * fold_count + 1},
            "seed": int(check_random_state(self.random_state).randint(2**31 - 1)),
        }

    def _refit(self, task: Task) -> None:
        self.best_estimator_ = clone(self.estimator).set_params(**clone(self.best_params_, safe=False))
        began = time.perf_counter()
        self.best_estimator_.fit(task.X, *([] if task.y is None else [task.y]), **task.fit_params)
        self.refit_time_ = time.perf_counter() - began
        if hasattr(self.best_estimator_, "feature_names_in_"):
            self.feature_names_in_ = self.best_estimator_.feature_names_in_
