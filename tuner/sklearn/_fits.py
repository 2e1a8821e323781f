"""The fit of one candidate on one fold. scikit-learn's own grid search makes it, so its rules on metadata hold."""

import time
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sklearn.model_selection import GridSearchCV
from sklearn.utils.metadata_routing import get_routing_for_object


class Task(NamedTuple):
    """All that the fits of one search share."""

    estimator: Any
    X: Any
    y: Any
    params: dict[str, Any]  # as `fit` got them
    cv: Any
    options: dict[str, Any]  # `scoring`, `error_score` and `return_train_score`


class Fit(NamedTuple):
    """One that raised has only its time, and an account."""

    figures: Mapping[str, float]  # fit_time, score_time, test_score, ...
    scorer: Any = None
    has_several_scores: bool = False
    failure: str = ""


class _OneFold:
    """A splitter that takes the same metadata as the one that made its fold."""

    def __init__(self, fold: tuple[Any, Any], cv: Any) -> None:
        self._fold = fold
        self._cv = cv

    def split(self, *_: Any, **__: Any) -> Iterator[tuple[Any, Any]]:
        yield self._fold

    def get_n_splits(self, *_: Any, **__: Any) -> int:
        return 1

    def get_metadata_routing(self) -> Any:
        return get_routing_for_object(self._cv)


def fit_one(task: Task, values: dict[str, Any], fold: tuple[Any, Any]) -> Fit:
    grid = {name: [value] for name, value in values.items()}
    search = GridSearchCV(task.estimator, grid, cv=_OneFold(fold, task.cv), refit=False, n_jobs=1, **task.options)
    began = time.perf_counter()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "One or more of the .* scores are non-finite")  # said once, for all
            search.fit(task.X, task.y, **task.params)
    except ValueError as error:
        if "All the 1 fits failed" not in str(error):
            raise
        figures = {"fit_time": time.perf_counter() - began, "score_time": 0.0}
        return Fit(figures, failure=str(error).partition("with the following error:")[2].strip())
    means = {key: column for key, column in search.cv_results_.items() if key.startswith("mean_")}
    figures = {key.removeprefix("mean_"): float(column[0]) for key, column in means.items()}
    return Fit(figures, search.scorer_, search.multimetric_)
