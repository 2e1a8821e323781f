"""This tuner, through ask and tell."""

import importlib.metadata
from typing import Any, NamedTuple

import tuner
from benchmarks.measurements.cases import Case


class Ours(NamedTuple):
    """It is told nothing about noise."""

    only_full_runs: bool = False

    def version(self) -> str:
        return f"ils-tuner {importlib.metadata.version('ils-tuner')}"

    def search(self, case: Case, seed: int) -> list[dict[str, Any]]:
        scenario: dict[str, Any] = case.scenario() | {"target": {}}
        if self.only_full_runs:
            fidelity = scenario.pop("fidelity")
            scenario["fixed"] = {fidelity["name"]: fidelity["to"]}
        search = tuner.Search(scenario, seed=seed, runs=case.runs)
        while not search.done:
            for run in search.ask():
                search.tell(run, dict(zip(case.data.names, case.run(run.configuration, run.instance), strict=True)))
        return [point["configuration"] for point in search.front] or [search.best]
