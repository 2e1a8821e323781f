"""DEHB: Hyperband with differential evolution."""

import tempfile
from importlib import metadata
from typing import Any

from dehb import DEHB

from benchmarks.measurements.cases import Case
from benchmarks.measurements.rivals.trials import Trials
from benchmarks.search.rivals.smac import configuration_space


def version() -> str:
    return f"DEHB {metadata.version('dehb')}"


def search(case: Case, seed: int) -> list[dict[str, Any]]:
    fidelity = case.data.fidelity
    assert fidelity
    trials = Trials(case, seed)
    with tempfile.TemporaryDirectory() as folder:
        dehb = DEHB(
            cs=configuration_space(case.data.dimensions, seed),
            min_fidelity=fidelity["from"],
            max_fidelity=fidelity["to"],
            seed=seed,
            n_workers=1,
            output_path=folder,
            save_freq="end",
        )
        while True:
            job = dehb.ask()
            if (means := trials.run(dict(job["config"]), job["fidelity"])) is None:
                return trials.answer()
            dehb.tell(job, {"fitness": float(means[0]), "cost": job["fidelity"]})
