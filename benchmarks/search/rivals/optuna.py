"""Optuna's TPE with its Wilcoxon pruner, used as in the pruner's tutorial: a trial is a shuffled pass."""

import warnings
from random import Random
from typing import Any

import optuna

from benchmarks.search.cases import Case, Trajectory


def version() -> str:
    return f"Optuna {optuna.__version__}"


def _suggest(case: Case, trial: Any) -> dict[str, Any]:
    codes: dict[str, Any] = {}
    for d in case.dimensions:
        if d.condition and codes.get(d.condition[0]) not in d.condition[1]:
            continue
        if d.options:
            codes[d.name] = trial.suggest_categorical(d.name, d.options)
        else:
            codes[d.name] = (trial.suggest_int if d.whole else trial.suggest_float)(d.name, *d.ends, log=d.log)
    return case.decode(codes)


def search(case: Case, seed: int) -> Trajectory:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore")
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed), pruner=optuna.pruners.WilcoxonPruner())
    study.enqueue_trial({d.name: d.default for d in case.dimensions})
    rng = Random(seed)
    spent = 0
    count = len(case.instances)
    seeds = [rng.randrange(2**31) for _ in range(count)]
    trajectory: Trajectory = []
    while True:
        trial = study.ask()
        values = _suggest(case, trial)
        terms = []
        for instance in rng.sample(range(count), count):
            if spent == case.runs:
                return trajectory
            spent += 1
            terms.append(case.term(values, instance, seeds[instance]))
            trial.report(terms[-1], instance)
            if trial.should_prune():
                break
        study.tell(trial, sum(terms) / len(terms))
        trajectory.append((spent, case.decode(study.best_params)))
