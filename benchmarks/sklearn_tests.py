"""`python -m benchmarks.sklearn_tests`: scikit-learn's estimator checks and tests of `RandomizedSearchCV`, on ours.

They are read from the installed scikit-learn. Of its two files of tests, those count that make such a search.
"""

import inspect
import tempfile
import warnings
from collections import Counter
from typing import Any

import pytest
import sklearn
from sklearn import model_selection
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.utils.estimator_checks import check_estimator

from tuner.sklearn import TuneSearchCV

MODULES = ("sklearn.model_selection.tests.test_search", "sklearn.tests.test_metaestimators_metadata_routing")
THEIRS = model_selection.RandomizedSearchCV


class Selection:
    """A plugin for pytest."""

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        items[:] = filter(_uses_ours, items)


def _uses_ours(item: Any) -> bool:
    arguments = repr(getattr(getattr(item, "callspec", None), "params", ""))
    body = inspect.getsource(item.function).partition("def ")[2]
    return TuneSearchCV.__name__ in arguments or THEIRS.__name__ in body


def estimator_checks(search: Any) -> None:
    options = {"cv": 2, "n_iter": 2, "error_score": "raise", "random_state": 0}
    searches = (search(one, {"alpha": [0.1, 1.0]}, **options) for one in (Ridge(), RidgeClassifier()))
    with warnings.catch_warnings(action="ignore"):
        checks = [check for one in searches for check in check_estimator(one, on_fail=None)]
    failed = sorted({check["check_name"] for check in checks if check["status"] == "failed"})
    print(search.__name__, dict(Counter(check["status"] for check in checks)), *failed)


if __name__ == "__main__":
    print(f"scikit-learn {sklearn.__version__}")
    estimator_checks(THEIRS)
    estimator_checks(TuneSearchCV)
    model_selection.RandomizedSearchCV = TuneSearchCV
    with tempfile.TemporaryDirectory() as empty:
        options = ["-q", "-rfs", "--tb=short", "--disable-warnings", "-p", "no:cacheprovider", "-c", "/dev/null"]
        pytest.main([*options, "--rootdir", empty, "--pyargs", *MODULES], plugins=[Selection()])
