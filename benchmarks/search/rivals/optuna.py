"""Optuna's samplers with its Wilcoxon pruner, used as in the pruner's tutorial: a trial is a shuffled pass."""

import warnings
from importlib import import_module
from random import Random
from typing import Any, NamedTuple
from unittest import mock

import optuna

from benchmarks.search.cases import Case, Dimension, Trajectory
from benchmarks.search.real import RealCase
from benchmarks.search.rivals.referee import Referee
from benchmarks.search.rivals.signed_ranks import quick_wilcoxon

# A pass over hundreds of instances would use up the budget in a few trials, so a trial runs on a sample.
RUNS_PER_SAMPLED_INSTANCE = 25
MIN_SAMPLED_INSTANCES = 6


def suggest(dimensions: list[Dimension], trial: Any) -> dict[str, Any]:
    codes: dict[str, Any] = {}
    for d in dimensions:
        if d.condition and codes.get(d.condition[0]) not in d.condition[1]:
            continue
        if d.options:
            codes[d.name] = trial.suggest_categorical(d.name, d.options)
        else:
            codes[d.name] = (trial.suggest_int if d.whole else trial.suggest_float)(d.name, *d.ends, log=d.log)
    return codes


def _instances(case: Case, rng: Random) -> list[int]:
    count = len(case.instances)
    if not isinstance(case, RealCase):
        return list(range(count))
    wanted = max(case.runs // RUNS_PER_SAMPLED_INSTANCE, MIN_SAMPLED_INSTANCES)
    return rng.sample(range(count), min(wanted, count))


class Optuna(NamedTuple):
    """Optuna with one of its samplers, or with `ours`."""

    sampler: str

    def version(self) -> str:
        return f"Optuna {optuna.__version__}"

    @mock.patch("scipy.stats.wilcoxon", quick_wilcoxon)
    def search(self, case: Case, seed: int) -> Trajectory:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        warnings.simplefilter("ignore")
        is_ours = self.sampler == "ours"
        sampler = (import_module("tuner.optuna").Sampler if is_ours else getattr(optuna.samplers, self.sampler))(
            seed=seed
        )
        study = optuna.create_study(sampler=sampler, pruner=optuna.pruners.WilcoxonPruner())
        study.enqueue_trial({d.name: d.default for d in case.dimensions})
        rng = Random(seed)
        seeds = [rng.randrange(2**31) for _ in case.instances]
        instances = _instances(case, rng)
        has_own_luck = isinstance(case, RealCase)  # so that a trial which is repeated meets other noise
        referee = Referee(case)
        trajectory: Trajectory = []
        while referee.may_propose():
            trial = study.ask()
            values = case.decode(suggest(case.dimensions, trial))
            terms = []
            for instance in rng.sample(instances, len(instances)):
                if referee.spent == case.runs:
                    return trajectory
                terms.append(referee.term(values, instance, seeds[instance] + has_own_luck * trial.number))
                trial.report(terms[-1], instance)
                if trial.should_prune():
                    break
            study.tell(trial, sum(terms) / len(terms))
            trajectory.append((referee.spent, case.decode(study.best_params)))
        return trajectory
