"""`cv_results_`, and the warnings that go with it."""

import warnings
from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import rankdata
from sklearn.exceptions import FitFailedWarning

from tuner.sklearn._fits import Fit

# Warnings name the caller of `fit`.
_CALLER = 4


class Candidate(NamedTuple):
    """An estimator's values, and its fits by fold."""

    values: dict[str, Any]
    fits: dict[int, Fit]


def cv_results(candidates: Sequence[Candidate], fold_count: int, error_score: Any) -> dict[str, Any]:
    """A candidate that dropped out has no mean score, and ranks last."""
    fits = [fit for one in candidates for fit in one.fits.values()]
    _report_failures(fits, error_score)
    counts = np.array([len(one.fits) for one in candidates])
    results: dict[str, Any] = {"params": [one.values for one in candidates], "n_splits_run": counts}
    for name in dict.fromkeys(name for one in candidates for name in one.values):
        given = {row: one.values[name] for row, one in enumerate(candidates) if name in one.values}
        results[f"param_{name}"] = _parameter_column(given, len(candidates))
    for key in next(fit.figures for fit in fits if not fit.failure):
        table = np.full((len(candidates), fold_count), np.nan)
        for row, one in enumerate(candidates):
            for fold, fit in one.fits.items():
                table[row, fold] = fit.figures.get(key, error_score)
        results |= _time_columns(key, table) if key.endswith("_time") else _score_columns(key, table)
        if not np.isfinite(means := results[f"mean_{key}"][counts == fold_count]).all():
            message = f"One or more of the {key.partition('_')[0]} scores are non-finite: {means}"
            warnings.warn(message, stacklevel=_CALLER - 1)
    return results


def _report_failures(fits: Sequence[Fit], error_score: Any) -> None:
    """In scikit-learn's words, which programs match."""
    failures = [fit.failure for fit in fits if fit.failure]
    if not failures:
        return
    first = f"{failures.count(failures[0])} fits failed with the following error:\n{failures[0]}"
    if len(failures) == len(fits):
        raise ValueError(f"All the {len(fits)} fits failed. {first}")
    message = f"{len(failures)} fits failed out of a total of {len(fits)}, and score {error_score}. {first}"
    warnings.warn(message, FitFailedWarning, stacklevel=_CALLER)


def _parameter_column(given: Mapping[int, Any], length: int) -> Any:
    is_numeric = all(isinstance(value, Number | np.bool_) for value in given.values())
    column = np.ma.MaskedArray(np.zeros(length, np.array([*given.values()]).dtype if is_numeric else object), mask=True)
    for row, value in given.items():
        column[row] = value
    return column


def _time_columns(key: str, table: Any) -> dict[str, Any]:
    return {f"mean_{key}": np.nanmean(table, axis=1), f"std_{key}": np.nanstd(table, axis=1)}


def _score_columns(key: str, table: Any) -> dict[str, Any]:
    means = table.mean(axis=1)
    columns = {f"split{fold}_{key}": table[:, fold] for fold in range(table.shape[1])}
    with np.errstate(invalid="ignore"):
        columns |= {f"mean_{key}": means, f"std_{key}": table.std(axis=1)}
    if key.startswith("test_"):
        columns[f"rank_{key}"] = rankdata(-np.where(np.isnan(means), -np.inf, means), method="min").astype(np.int32)
    return columns
