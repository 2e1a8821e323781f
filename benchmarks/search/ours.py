"""This tuner's methods, through ask and tell."""

import importlib.metadata
from typing import NamedTuple

import tuner
from benchmarks.search.cases import SHARES, Case, Trajectory
from tuner.search.methods import SEARCH_VERSIONS


class Method(NamedTuple):
    """One of our search methods."""

    name: str

    def version(self) -> str:
        return f"ils-tuner {importlib.metadata.version('ils-tuner')}, search {SEARCH_VERSIONS[self.name]}"

    def search(self, case: Case, seed: int) -> Trajectory:
        document = {**case.document, "search": {**case.document.get("search", {}), "method": self.name}}
        search = tuner.Search(document, seed=seed)
        kept = {int(share * case.runs) for share in SHARES}  # asking for the best takes a fit
        trajectory = []
        spent = 0
        while not search.done:
            for run in search.ask():
                search.tell(run, case.cost(run.configuration, run.instance, run.seed))
                spent += 1
                if spent in kept or search.done:
                    trajectory.append((spent, search.best))
        return trajectory
