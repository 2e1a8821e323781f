"""`python -m benchmarks.curves`: stopping runs by their learning curves, beside Optuna's pruners, at equal epochs.

Every run reports each epoch. A trial of Optuna's is the mean over a sample of the instances, as in `measurements`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import optuna
from scipy import stats

import tuner
from benchmarks.measurements.cases import CASES, Case
from benchmarks.measurements.scoring import missed
from benchmarks.measuring import heading, row
from benchmarks.search.rivals.optuna import suggest

# By problem. A search on many instances takes ten times as long.
SEEDS = {"network-one": range(1, 21), "network-many": range(1, 7)}
PRUNERS = ("MedianPruner", "SuccessiveHalvingPruner", "HyperbandPruner")
EPOCHS = 52


def _error(case: Case, values: dict[str, Any], instance: int, epoch: int) -> float:
    return float(case.run(values | {"epoch": epoch}, instance)[0])


def _ours(case: Case, seed: int, *, stops: bool) -> dict[str, Any]:
    scenario: dict[str, Any] = case.scenario() | {"target": {}}
    scenario["fidelity"] = scenario["fidelity"] | {"reported": True} if stops else None
    search = tuner.Search(scenario, seed=seed)
    while not search.done:
        for run in search.ask():
            for epoch in range(1 if stops else EPOCHS, EPOCHS + 1):
                if search.report(run, epoch, error := _error(case, run.configuration, run.instance, epoch)):
                    break
            search.tell(run, {"error": error})
    return search.best


def _optuna(pruner: str, case: Case, seed: int) -> dict[str, Any]:
    options = {"max_resource": EPOCHS} if pruner == "HyperbandPruner" else {}
    sampler = optuna.samplers.TPESampler(seed=seed)
    study = optuna.create_study(
        study_name=str(seed), sampler=sampler, pruner=getattr(optuna.pruners, pruner)(**options)
    )
    study.enqueue_trial({d.name: d.default for d in case.data.dimensions})
    instances = case.sampled_instances(seed)
    epochs_left = math.floor(case.runs * EPOCHS / len(instances))
    while True:
        trial = study.ask()
        values = case.decode(suggest(case.data.dimensions, trial))
        for epoch in range(1, EPOCHS + 1):
            if (epochs_left := epochs_left - 1) < 0:
                return case.decode(study.best_params)
            trial.report(error := np.mean([_error(case, values, instance, epoch) for instance in instances]), epoch)
            if is_pruned := epoch < EPOCHS and trial.should_prune():
                break
        study.tell(trial, state=optuna.trial.TrialState.PRUNED) if is_pruned else study.tell(trial, error)


METHODS: dict[str, Callable[[Case, int], dict[str, Any]]] = {
    "ours": partial(_ours, stops=True),
    "ours, with no stopping": partial(_ours, stops=False),
    **{f"TPE with {pruner}": partial(_optuna, pruner) for pruner in PRUNERS},
}

if __name__ == "__main__":
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    cases = [case for case in CASES if case.job == "fidelity" and case.subject in SEEDS]
    heading("Gain missed, %", *(f"`{case.subject}`, {case.runs} full runs" for case in cases))
    for name, method in METHODS.items():
        columns = [[100 * missed(case, [method(case, seed)]) for seed in SEEDS[case.subject]] for case in cases]
        row(name, *(f"{np.mean(column):.1f} ± {stats.sem(column):.1f}" for column in columns))
