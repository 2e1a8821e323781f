"""Reads `search.history`: result folders, and tables of trials."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import restore, text_of
from tuner.journal.file import JOURNAL
from tuner.journal.history import History
from tuner.runs.earlier import EarlierRun, EarlierRuns
from tuner.runs.instances import Instances
from tuner.runs.run import COST, Status
from tuner.runs.seeds import Stage
from tuner.scenario.loading import Loaded
from tuner.scenario.scenario import Scenario
from tuner.scenario.tables import Row, Table
from tuner.space.domains import Choice, Domain
from tuner.space.space import Configuration

INSTANCE = "instance"


class _Trial(NamedTuple):
    """A run as its source has it."""

    values: Mapping[str, Any]
    instance: str
    cost: float


def read_history(loaded: Loaded, own_folder: Path | None, warn: Callable[[str], None]) -> list[EarlierRuns]:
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
    history = History.read(path)
    for run in history.runs:
        if run.stage is Stage.SEARCH and run.outcome.status is not Status.CAPPED and run.key.fidelity is None:
            values = restore(history.configurations[run.key.configuration])
            yield _Trial(values, text_of(history.instances[run.key.instance]), scenario.objective.cost(run.outcome))


def _from_table(path: Path, scenario: Scenario) -> Iterator[_Trial]:
    measured = scenario.objective.measurement
    accepted = {measured.lower(), COST}
    table = Table(
        path,
        lambda names: len(names) > 1 and not accepted.isdisjoint(map(str.lower, names)),
        f"`{measured}` and the parameters",
    )
    columns = {parameter.name: table.column(parameter.name) for parameter in scenario.space.parameters}
    if missing := [name for name, column in columns.items() if column is None]:
        raise InputError(f"{path}:{table.header_line}: it has no column for the parameter `{missing[0]}`; add one")
    cost_column = next(column for column in map(table.column, (measured, COST)) if column is not None)
    instance_column = table.column(INSTANCE)
    for row in table.rows:
        if (cost := table.number(row, cost_column)) is None:
            raise table.fault(row, cost_column, "write a number, or nothing for a run that failed")
        values = {
            parameter.name: _value(table, row, column, parameter.domain)
            for parameter, column in zip(scenario.space.parameters, columns.values(), strict=True)
            if column is not None
        }
        instance = "" if instance_column is None else row.cells[instance_column]
        yield _Trial(values, instance, cost if math.isfinite(cost) else math.nan)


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


def _usable(path: Path, trials: list[_Trial], scenario: Scenario, warn: Callable[[str], None]) -> EarlierRuns:
    """Runs on instances that only the test has are left out, or those would no longer be new to the search."""
    test_names = _names(scenario.test.instances) - _names(scenario.train) if scenario.test else set()
    allowed = [trial for trial in trials if test_names.isdisjoint([trial.instance, os.path.basename(trial.instance)])]
    if len(allowed) < len(trials):
        warn(f"{path}: {len(trials) - len(allowed):,} of its runs are on test instances, and are left out")
    runs = []
    reasons = []
    for values, instance, cost in allowed:
        try:
            runs.append(EarlierRun(_configuration(values, scenario), instance, cost))
        except Invalid as fault:
            reasons.append(": ".join([*map(str, fault.path), str(fault).split(";")[0]]))
    why = f" ({reasons[0]})" if reasons else ""
    if all(math.isnan(run.cost) for run in runs):
        raise InputError(f"{path}: it has no successful run that can be used{why}; remove it from `search.history`")
    if reasons:
        warn(f"{path}: {len(reasons):,} of its runs lie outside the parameters' values, and are left out{why}")
    return runs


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
