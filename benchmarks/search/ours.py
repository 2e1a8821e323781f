"""This tuner's methods, through ask and tell."""

import importlib.metadata
from typing import NamedTuple

import tuner
from benchmarks.search.cases import SHARES, Case, Trajectory
from benchmarks.search.real import RealCase
from benchmarks.search.studies import CAPPED, CUTOFF, FIRST_TRIES, TARGET_SECONDS, as_newcomer_has_it, timed_run
from tuner.search.methods import SEARCH_VERSIONS


class Method(NamedTuple):
    """One of our search methods."""

    name: str

    def version(self) -> str:
        return f"ils-tuner {importlib.metadata.version('ils-tuner')}, search {SEARCH_VERSIONS[self.name]}"

    def search(self, case: Case, seed: int) -> Trajectory:
        """On the real problems, the guided search has slight noise and nothing declared."""
        has_curve = case in FIRST_TRIES or not isinstance(case, RealCase)
        kept = {int(share * case.runs) for share in SHARES if has_curve}  # asking for the best takes a fit
        if isinstance(case, RealCase) and self.name == "guided":
            case = as_newcomer_has_it(case)
        document = {**case.document, "search": {**case.document.get("search", {}), "method": self.name}}
        search = tuner.Search(document, seed=seed)
        return capped(search) if case is CAPPED else finished(search, case, kept)


def finished(search: tuner.Search, case: Case, kept: set[int]) -> Trajectory:
    """Its answers after each of the `kept` numbers of runs, and at the end."""
    trajectory = []
    spent = 0
    while not search.done:
        for run in search.ask():
            search.tell(run, case.cost(run.configuration, run.instance, run.seed))
            spent += 1
            if spent in kept or search.done:
                trajectory.append((spent, search.best))
    return trajectory


def capped(search: tuner.Search) -> Trajectory:
    spent = 0.0
    while spent < TARGET_SECONDS and not search.done:
        for run in search.ask():
            cost = CAPPED.cost(run.configuration, run.instance, run.seed)
            seconds, has_finished = timed_run(cost, run.cutoff or CUTOFF)
            search.tell(run, seconds, timed_out=not has_finished)
            spent += seconds
    return [(0, search.best)]
