"""Spends a budget of fits on candidates. The folds are the search's instances."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tuner.api import Search
from tuner.inputs.values import canonical
from tuner.sklearn._distributions import Distributions
from tuner.sklearn._fits import Fit
from tuner.sklearn._results import Candidate

# After the race, so many candidates can get the folds that they lack: the search's choice, and a rival of it.
FINALISTS = 2

FitAll = Callable[[Sequence[tuple[dict[str, Any], int]]], list[Fit]]  # takes pairs of values and a fold


class Race:
    """`score` gives a fit's, or NaN."""

    def __init__(
        self, distributions: Distributions, fold_count: int, fit_all: FitAll, score: Callable[[Fit], float]
    ) -> None:
        self._distributions = distributions
        self._folds = range(fold_count)
        self._fit_all = fit_all
        self._score = score
        self._candidates: dict[str, Candidate] = {}

    def on_single_folds(self, n_iter: int, seed: int) -> list[Candidate]:
        """Only promising candidates get every fold."""
        most_fits = n_iter * len(self._folds)
        search = self._search(list(self._folds), most_fits - FINALISTS * (len(self._folds) - 1), seed)
        while not search.done:
            runs = search.ask(most_fits)
            fits = self._fit((self._candidate(run.configuration), run.instance) for run in runs)
            for run, fit in zip(runs, fits, strict=True):
                search.tell(run, self._score(fit))
        finalist: Candidate | None = self._candidate(search.best)
        while finalist and self._fit_count() + len(self._folds) - len(finalist.fits) <= most_fits:
            self._fit((finalist, fold) for fold in self._folds if fold not in finalist.fits)
            finalist = self._rival()
        return list(self._candidates.values())

    def on_all_folds(self, n_iter: int, seed: int) -> list[Candidate]:
        """Every candidate gets every fold."""
        search = self._search([0], n_iter, seed)
        while not search.done:
            runs = search.ask(n_iter)
            self._fit((self._candidate(run.configuration), fold) for run in runs for fold in self._folds)
            for run in runs:
                search.tell(run, self._mean(self._candidate(run.configuration), self._folds))
        return list(self._candidates.values())

    def of_listed(self, listed: Iterable[dict[str, Any]]) -> list[Candidate]:
        """These, in their order, each on every fold."""
        candidates = [Candidate(values, {}) for values in listed]
        self._fit((one, fold) for one in candidates for fold in self._folds)
        return candidates

    def _search(self, instances: list[int], runs: int, seed: int) -> Search:
        scenario = {
            "target": {"deterministic": True},
            "parameters": self._distributions.parameters,
            "train": {"instances": instances},
            "objective": {"maximize": True},
        }
        return Search(scenario, seed=seed, runs=runs)

    def _candidate(self, configuration: dict[str, Any]) -> Candidate:
        if (key := canonical(configuration)) not in self._candidates:
            self._candidates[key] = Candidate(self._distributions.values(configuration), {})
        return self._candidates[key]

    def _fit(self, wanted: Iterable[tuple[Candidate, int]]) -> list[Fit]:
        listed = list(wanted)
        fits = self._fit_all([(candidate.values, fold) for candidate, fold in listed]) if listed else []
        for (candidate, fold), fit in zip(listed, fits, strict=True):
            candidate.fits[fold] = fit
        return fits

    def _fit_count(self) -> int:
        return sum(len(one.fits) for one in self._candidates.values())

    def _mean(self, candidate: Candidate, folds: Iterable[int]) -> float:
        """A failure is the worst score."""
        scores = [self._score(candidate.fits[fold]) for fold in folds]
        return statistics.fmean(scores) if all(map(math.isfinite, scores)) else -math.inf

    def _rival(self) -> Candidate | None:
        """The one that leads the best complete candidate by most, on the folds that it has had."""
        candidates = self._candidates.values()
        complete = (one for one in candidates if len(one.fits) == len(self._folds))
        best = max(complete, key=lambda one: self._mean(one, self._folds))

        def lead(one: Candidate) -> tuple[float, float]:
            own = self._mean(one, one.fits)
            return (own - self._mean(best, one.fits), own) if math.isfinite(own) else (-math.inf, own)

        return max((one for one in candidates if 0 < len(one.fits) < len(self._folds)), key=lead, default=None)
