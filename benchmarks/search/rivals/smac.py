"""SMAC3's algorithm-configuration facade or, on one instance, its hyperparameter facade.

As in its own example, an instance's feature is its position.
"""

import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from ConfigSpace import Categorical, ConfigurationSpace, Float, InCondition, Integer
from smac import AlgorithmConfigurationFacade, HyperparameterOptimizationFacade, Scenario
from smac.runhistory import TrialValue

from benchmarks.search.cases import Case, Dimension, Trajectory
from benchmarks.search.rivals.referee import Referee
from benchmarks.search.studies import CAPPED, CUTOFF, TARGET_SECONDS, TIMED_OUT, timed_run

# Its cap may be zero or less. No timer is finer than this.
MIN_CAP_SECONDS = 0.01
# The problem lists each of these with eight seeds. SMAC3 draws seeds itself, and its time grows with the instances.
SPEAR_INSTANCES = 37


def version() -> str:
    return f"SMAC3 {metadata.version('smac')}"


def configuration_space(dimensions: list[Dimension], seed: int) -> Any:
    space = ConfigurationSpace(seed=seed)
    for d in dimensions:
        if d.options:
            space.add(Categorical(d.name, d.options, default=d.default))
        else:
            space.add((Integer if d.whole else Float)(d.name, d.ends, default=d.default, log=d.log))
    space.add([InCondition(space[d.name], space[d.condition[0]], d.condition[1]) for d in dimensions if d.condition])
    return space


def _facade(case: Case, seed: int, folder: Path) -> Any:
    names = [str(i) for i in range(SPEAR_INSTANCES if case is CAPPED else len(case.instances))]
    has_instances = len(names) > 1
    scenario = Scenario(
        configuration_space(case.dimensions, seed),
        output_directory=folder,
        deterministic=case.deterministic,
        adaptive_capping=case is CAPPED,
        n_trials=case.runs,
        instances=names if has_instances else None,
        instance_features={name: [float(name)] for name in names} if has_instances else None,
        use_default_config=not has_instances,  # the other facade starts from the default anyway
        seed=seed,
    )
    facade = AlgorithmConfigurationFacade if has_instances else HyperparameterOptimizationFacade
    return facade(scenario, logging_level=False)


def search(case: Case, seed: int) -> Trajectory:
    if case is CAPPED:
        return _capped_search(case, seed)
    referee = Referee(case)
    trajectory = []
    with tempfile.TemporaryDirectory() as folder, suppress(StopIteration):  # it has no more to propose
        smac = _facade(case, seed, Path(folder))
        while referee.may_propose():
            trial = smac.ask()
            term = referee.term(case.decode(dict(trial.config)), int(trial.instance or 0), trial.seed)
            smac.tell(trial, TrialValue(term), save=False)
            if incumbent := smac.intensifier.get_incumbent():
                trajectory.append((referee.spent, case.decode(dict(incumbent))))
    return trajectory


def _capped_search(case: Case, seed: int) -> Trajectory:
    """A capped run is told as just over its cap, which loses the race."""
    spent = 0.0
    with tempfile.TemporaryDirectory() as folder:
        smac = _facade(case, seed, Path(folder))
        while spent < TARGET_SECONDS:
            trial = smac.ask()
            cap = max((trial.additional_info or {}).get("cutoff", CUTOFF), MIN_CAP_SECONDS)
            instance = (int(trial.instance) + SPEAR_INSTANCES * trial.seed) % len(case.instances)
            seconds, finished = timed_run(case.cost(case.decode(dict(trial.config)), instance, 0), cap)
            spent += seconds
            cost = seconds if finished else TIMED_OUT if cap >= CUTOFF else 1.001 * seconds
            smac.tell(trial, TrialValue(cost, time=seconds), save=False)
        return [(0, case.decode(dict(smac.intensifier.get_incumbent())))]
