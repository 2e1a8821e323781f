"""Reads `search.history`: result folders, and tables of trials."""

import math
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tuner.context.leaks import only_in_test
from tuner.context.trial_tables import FIDELITY, Trial, TrialTable
from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import plain, restore, text_of
from tuner.journal.file import JOURNAL
from tuner.journal.reading import read_state
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import RunKey, Status
from tuner.runs.seeds import StageName
from tuner.scenario import units
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.space.space import Configuration


def read_earlier_runs(
    loaded: Loaded, own_folder: Path | None, warn: Callable[[str], None]
) -> list[Observations[Configuration]]:
    """A table for each folder or file. Its runs guide a search, and are never evidence."""
    scenario = loaded.scenario
    found = []
    for position, name in enumerate(scenario.settings.search.history):
        path = loaded.source.folder / name
        with loaded.source.located():
            if not path.exists():
                raise Invalid(
                    f"{path} does not exist; name a result folder or a CSV file", "search", "history", position
                )
            if own_folder and own_folder.resolve() in (path.resolve(), path.resolve().parent) and _is_job(path):
                raise Invalid("it is this job's own folder; choose another with --out", "search", "history", position)
        trials = list(_from_folder(path, scenario) if _is_job(path) else TrialTable(path, scenario).trials())
        found.append(_usable(path, trials, scenario, warn))
    return found


def _is_job(path: Path) -> bool:
    return path.is_dir() or path.name == JOURNAL


def _from_folder(path: Path, scenario: Scenario) -> Iterator[Trial]:
    state = read_state(path)
    fidelity = restore(state.scenario.scenario.get(FIDELITY)) or {}
    full_length = units.whole(plain(fidelity.get("to")))
    for _, key, outcome, stage in state.runs:
        if stage is StageName.SEARCH and outcome.status is not Status.CAPPED:
            values = restore(state.configurations[key.configuration])
            costs = scenario.goal.observe(key, outcome).values
            yield Trial(values, text_of(state.instances[key.instance]), costs, key.fidelity or full_length)


def _usable(
    path: Path, trials: list[Trial], scenario: Scenario, warn: Callable[[str], None]
) -> Observations[Configuration]:
    """Runs on instances that only the test has are left out, or those would no longer be new to the search."""
    unseen = only_in_test({trial.instance for trial in trials}, scenario)
    allowed = [trial for trial in trials if trial.instance not in unseen]
    if len(allowed) < len(trials):
        warn(f"{path}: {len(trials) - len(allowed):,} of its runs are on test instances, and are left out")
    runs = Observations[Configuration]()
    instances: dict[str, int] = {}
    reasons = []
    usable = list(_with_fidelities(allowed, scenario))
    if len(usable) < len(allowed):
        warn(f"{path}: {len(allowed) - len(usable):,} of its runs are shorter than the others, and are left out")
    for (values, instance, costs, _), fidelity in usable:
        try:
            key = RunKey(_configuration(values, scenario), instances.setdefault(instance, len(instances)), 0, fidelity)
            runs.add(Observation(key, Status.CRASHED if math.isnan(costs[0]) else Status.OK, costs))
        except Invalid as fault:
            reasons.append(": ".join([*map(str, fault.path), str(fault).split(";")[0]]))
    why = f" ({reasons[0]})" if reasons else ""
    if all(run.status is not Status.OK for run in runs):
        raise InputError(f"{path}: it has no successful run that can be used{why}; remove it from `search.history`")
    if reasons:
        warn(f"{path}: {len(reasons):,} of its runs lie outside the parameters' values, and are left out{why}")
    for number, criterion in enumerate(scenario.goal.criteria):
        if all(math.isnan(run.values[number]) for run in runs):
            warn(f"{path}: it has no `{criterion.measurement}`, so it tells the search nothing of that")
    return runs


def _with_fidelities(trials: list[Trial], scenario: Scenario) -> Iterator[tuple[Trial, float | None]]:
    """As a run's key has them. A scenario with no `fidelity` takes only the longest runs."""
    full = scenario.fidelity.full if scenario.fidelity else max((trial.length or 0 for trial in trials), default=0)
    for trial in trials:
        if trial.length is None or trial.length >= full:
            yield trial, None
        elif scenario.fidelity:
            yield trial, trial.length


def _configuration(values: Mapping[str, Any], scenario: Scenario) -> Configuration:
    """A parameter that is new has its default, and one that is gone does not count."""
    known = {name: value for name, value in values.items() if name in scenario.space.index}
    if values and not known:
        raise Invalid("it has none of the parameters")
    return scenario.space.configuration(known)
