"""SMAC3: its hyperparameter facade with ParEGO, or its multi-fidelity facade."""

import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from smac import HyperparameterOptimizationFacade, MultiFidelityFacade, Scenario
from smac.multi_objective.parego import ParEGO
from smac.runhistory import TrialValue

from benchmarks.measurements.cases import Case
from benchmarks.measurements.rivals.trials import Trials
from benchmarks.search.rivals.smac import configuration_space

# It sizes its first design by the number of trials, and Hyperband makes about this many for each full one.
TRIALS_PER_FULL_TRIAL = 4


def version() -> str:
    return f"SMAC3 {metadata.version('smac')}"


def _facade(case: Case, seed: int, full_trials: int, folder: Path) -> Any:
    space = configuration_space(case.data.dimensions, seed)
    common = {"output_directory": folder, "deterministic": True, "use_default_config": True, "seed": seed}
    if fidelity := case.data.fidelity:
        count = TRIALS_PER_FULL_TRIAL * full_trials
        scenario = Scenario(space, n_trials=count, min_budget=fidelity["from"], max_budget=fidelity["to"], **common)
        return MultiFidelityFacade(scenario, logging_level=False)
    scenario = Scenario(space, n_trials=full_trials, objectives=list(case.data.names), **common)
    return HyperparameterOptimizationFacade(scenario, multi_objective_algorithm=ParEGO(scenario), logging_level=False)


def search(case: Case, seed: int) -> list[dict[str, Any]]:
    trials = Trials(case, seed)
    with tempfile.TemporaryDirectory() as folder, suppress(StopIteration):  # it has no more to propose
        smac = _facade(case, seed, trials.full_trials, Path(folder))
        while True:
            trial = smac.ask()
            if (means := trials.run(dict(trial.config), trial.budget)) is None:
                break
            smac.tell(trial, TrialValue(means.tolist() if case.job == "front" else float(means[0])), save=False)
    return trials.answer()
