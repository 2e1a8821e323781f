"""Reads `search.history`: result folders, and tables of trials."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import plain, restore, text_of
from tuner.journal.file import JOURNAL
from tuner.journal.reading import read_state
from tuner.runs.instances import Instances
from tuner.runs.observations import Observation, Observations
from tuner.runs.run import COST, RunKey, Status
from tuner.runs.seeds import StageName
from tuner.scenario import units
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.scenario.tables import Row, Table
from tuner.space.domains import Choice, Domain
from tuner.space.space import Configuration

INSTANCE = "instance"
FIDELITY = "fidelity"


class _Trial(NamedTuple):
    """A run as its source has it."""

    values: Mapping[str, Any]
    instance: str
    costs: tuple[float, ...]  # by each criterion; NaN where it has none
    length: float | None  # its fidelity, if the source has one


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
        trials = list(_from_folder(path, scenario) if _is_job(path) else _from_table(path, scenario))
        found.append(_usable(path, trials, scenario, warn))
    return found


def _is_job(path: Path) -> bool:
    return path.is_dir() or path.name == JOURNAL


def _from_folder(path: Path, scenario: Scenario) -> Iterator[_Trial]:
    state = read_state(path)
    fidelity = restore(state.scenario.scenario.get(FIDELITY)) or {}
    full_length = units.whole(plain(fidelity.get("to")))
    for _, key, outcome, stage in state.runs:
        if stage is StageName.SEARCH and outcome.status is not Status.CAPPED:
            values = restore(state.configurations[key.configuration])
            costs = scenario.goal.observe(key, outcome).values
            yield _Trial(values, text_of(state.instances[key.instance]), costs, key.fidelity or full_length)


def _from_table(path: Path, scenario: Scenario) -> Iterator[_Trial]:
    measured = scenario.goal.lead.measurement
    accepted = {measured.lower(), COST}
    table = Table(
        path,
        lambda names: len(names) > 1 and not accepted.isdisjoint(map(str.lower, names)),
        f"`{measured}` and the parameters",
    )
    columns = {parameter.name: table.column(parameter.name) for parameter in scenario.space.parameters}
    if missing := [name for name, column in columns.items() if column is None]:
        raise InputError(f"{path}:{table.header_line}: it has no column for the parameter `{missing[0]}`; add one")
    cost_columns = [table.column(criterion.measurement) for criterion in scenario.goal.criteria]
    if cost_columns[0] is None:
        cost_columns[0] = table.column(COST)
    instance_column = table.column(INSTANCE)
    length_names = [FIDELITY, *([scenario.fidelity.name] if scenario.fidelity else [])]
    length_columns = (table.column(name) for name in length_names if name not in columns)
    length_column = next((column for column in length_columns if column is not None), None)
    for row in table.rows:
        costs = tuple(_number(table, row, column, "a run that failed") for column in cost_columns)
        length = _number(table, row, length_column, "a full run")
        values = {
            parameter.name: _value(table, row, column, parameter.domain)
            for parameter, column in zip(scenario.space.parameters, columns.values(), strict=True)
            if column is not None
        }
        instance = "" if instance_column is None else row.cells[instance_column]
        yield _Trial(values, instance, costs, length if length > 0 else None)


def _number(table: Table, row: Row, column: int | None, meaning_of_none: str) -> float:
    """NaN if there is none."""
    number = math.nan if column is None else table.number(row, column)
    if number is None:
        raise table.fault(row, column or 0, f"write a number, or nothing for {meaning_of_none}")
    return number if math.isfinite(number) else math.nan


def _value(table: Table, row: Row, column: int, domain: Domain) -> Any:
    """None for an empty cell. If its parameter is active, the run is then left out, and no default stands in."""
    if not (cell := row.cells[column]):
        return None
    if isinstance(domain, Choice):
        alike = [option for option in domain.options if text_of(option).casefold() == cell.casefold()]
        if alike:
            return alike[0] if len(alike) == 1 else cell
    number = table.number(row, column)
    if number is None and not isinstance(domain, Choice):
        raise table.fault(row, column, "write a number, or nothing where the parameter was inactive")
    return cell if number is None else number


def _usable(
    path: Path, trials: list[_Trial], scenario: Scenario, warn: Callable[[str], None]
) -> Observations[Configuration]:
    """Runs on instances that only the test has are left out, or those would no longer be new to the search."""
    test_names = _names(scenario.test.instances) - _names(scenario.train) if scenario.test else set()
    allowed = [trial for trial in trials if test_names.isdisjoint([trial.instance, os.path.basename(trial.instance)])]
    if len(allowed) < len(trials):
        warn(f"{path}: {len(trials) - len(allowed):,} of its runs are on test instances, and are left out")
    runs = Observations[Configuration]()
    instances: dict[str, int] = {}
    reasons = []
    for (values, instance, costs, _), fidelity in _with_fidelities(allowed, scenario):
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


def _with_fidelities(trials: list[_Trial], scenario: Scenario) -> Iterator[tuple[_Trial, float | None]]:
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


def _names(instances: Instances) -> set[str]:
    """Each instance as runs.csv names it, and as the report does. Another job may have had a file in another folder."""
    names = {name for one in instances for name in (text_of(one.described), instances.label(one))}
    return names | set(map(os.path.basename, names)) if instances.are_files else names
