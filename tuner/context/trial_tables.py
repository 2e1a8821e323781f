"""A CSV file of earlier trials, as people write it, or as Optuna, scikit-learn, Ray Tune and this tuner export it."""

import ast
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from tuner.inputs.errors import InputError, Invalid
from tuner.inputs.values import text_of
from tuner.runs.features import MISSING
from tuner.runs.run import COST, Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import Scenario
from tuner.scenario.tables import Row, Table
from tuner.space.domains import Choice, Domain, Range

INSTANCE = "instance"
FIDELITY = "fidelity"
# The headings of a parameter and of a measurement. Exports have bare names too, for columns of their own.
_PARAMETER = ("parameter {}", "params_{}", "param_{}", "config/{}", "config.{}", "config/train_loop_config/{}", "{}")
_MEASUREMENT = ("{}", "values_{}", "value_{}", "user_attrs_{}", "mean_test_{}")
_PROPERTY = ("{}", "user_attrs_{}", *_PARAMETER)
# The objective, where it has no name: ours, Optuna's and Ray's. scikit-learn's is always maximised.
_UNNAMED_COSTS = (COST, "value", "_metric")
_SCORE = "mean_test_score"
# How far Ray and scikit-learn's halving took a trial.
_LENGTHS = ("training_iteration", "n_resources")
_STATES = ("state", "status", "trial_status")
# Such a trial's value, if it has one, is not what a whole run would give.
_UNFINISHED = ("pruned", "running", "waiting", "pending", "paused", "abandoned", "early_stopped", Status.CAPPED.value)
_FAILED = ("fail", "failed", "error", Status.CRASHED.value, Status.TIMEOUT.value, Status.WRONG.value)
_LATER_STAGES = {"retried", *(stage.word for stage in StageName if stage is not StageName.SEARCH)}
# Round-off is taken away: that of sums of 64-bit floats, and then that of 32-bit ones.
_DIGITS = (17, 12, 7)


class Trial(NamedTuple):
    """A run as its source has it."""

    values: Mapping[str, Any]
    instance: str
    costs: tuple[float, ...]  # by each criterion; NaN where it has none
    length: float | None  # its fidelity, if the source has one


class TrialTable:
    """Finds the columns that a scenario needs."""

    def __init__(self, path: Path, scenario: Scenario) -> None:
        self._scenario = scenario
        measured = scenario.goal.lead.measurement
        costs = {*_cost_headings(measured, 0), _SCORE}
        self._table = table = Table(
            path,
            lambda names: len(names) > 1 and not costs.isdisjoint(map(str.lower, names)),
            f"`{measured}` and the parameters (to use another column, name it in `objective.of`)",
        )
        self._parameters: dict[str, int] = {}
        for name in scenario.space.index:
            if (column := self._first(form.format(name) for form in _PARAMETER)) is None:
                raise InputError(f"{path}:{table.header_line}: it has no column for the parameter `{name}`; add one")
            self._parameters[name] = column

    def _first(self, headings: Iterable[str]) -> int | None:
        """The first of these columns that the table has, and that is no parameter's."""
        columns = map(self._table.column, headings)
        return next((one for one in columns if one is not None and one not in self._parameters.values()), None)

    def _property(self, *names: str) -> int | None:
        return self._first(form.format(name) for name in names for form in _PROPERTY)

    def trials(self) -> Iterator[Trial]:
        scenario = self._scenario
        state = self._first(_STATES)
        stage = self._first(["stage"])
        length = self._property(FIDELITY, *([scenario.fidelity.name] if scenario.fidelity else []), *_LENGTHS)
        instance = self._property(INSTANCE, f"{INSTANCE}_name")
        firsts = (instances[0].value for instances in scenario.instance_sets)
        parts = (key for value in firsts if isinstance(value, Mapping) for key in value)
        keys = {key: one for key in parts if (one := self._property(key)) is not None}
        cost_columns = list(self._cost_columns())
        for row in self._table.rows:
            if _word(row, state) in _UNFINISHED or _word(row, stage) in _LATER_STAGES:
                continue
            sign = math.nan if _word(row, state) in _FAILED else 1.0
            costs = tuple(sign * own * self._number(row, column, "a run that failed") for column, own in cost_columns)
            values = {
                parameter.name: self._value(row, self._parameters[parameter.name], parameter.domain)
                for parameter in scenario.space.parameters
            }
            label = " ".join(f"{key}={row.cells[column]}" for key, column in keys.items())
            spent = self._number(row, length, "a full run")
            yield Trial(values, label if instance is None else row.cells[instance], costs, spent if spent > 0 else None)

    def _cost_columns(self) -> Iterator[tuple[int | None, float]]:
        """For each criterion, with the sign that turns it into the scenario's direction."""
        goal = self._scenario.goal
        for number, criterion in enumerate(goal.criteria):
            position = number if number < len(goal.objectives) else None
            column = self._first(_cost_headings(criterion.measurement, position))
            if column is None and not number:
                yield self._table.column(_SCORE), criterion.worsening(-1.0)
            else:
                yield column, 1.0

    def _number(self, row: Row, column: int | None, meaning_of_none: str) -> float:
        """NaN if there is none."""
        number = math.nan if column is None else self._table.number(row, column)
        if number is None:
            raise self._table.fault(row, column or 0, f"write a number, or nothing for {meaning_of_none}")
        return number if math.isfinite(number) else math.nan

    def _value(self, row: Row, column: int, domain: Domain) -> Any:
        """None for an empty cell. If its parameter is active and has no such value, the run is then left out."""
        cell = row.cells[column]
        if isinstance(domain, Choice):
            for option in (one for one in domain.options if text_of(one) == cell):
                return option
            if len(alike := _spelt_by(cell, domain.options)) == 1:
                return alike[0]
        if cell.lower() in MISSING:
            return None
        if (number := self._table.number(row, column)) is not None:
            return _without_round_off(number, domain)
        if not isinstance(domain, Choice):
            raise self._table.fault(row, column, "write a number, or nothing where the parameter was inactive")
        return cell


def _cost_headings(measurement: str, position: int | None) -> Iterator[str]:
    """`position` is that among the objectives."""
    yield from (form.format(measurement).lower() for form in _MEASUREMENT)
    if position is not None:
        yield f"values_{position}"
    if position == 0:
        yield from _UNNAMED_COSTS


def _word(row: Row, column: int | None) -> str:
    return "" if column is None else row.cells[column].casefold().removeprefix("trialstate.")


def _spelt_by(cell: str, options: Iterable[Any]) -> list[Any]:
    """Those that it names in another letter case, or as Python prints them, or as a number with other digits."""
    literal = literal_text(cell)
    return [
        one
        for one in options
        if cell.casefold() in (text_of(one).casefold(), str(one).casefold()) or literal == literal_text(text_of(one))
    ]


def literal_text(cell: str) -> str:
    """One text for `(32, 16)` and `[32, 16.0]`, and for a mapping with either kind of quotes."""
    with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return re.sub(r"(?<=\d)\.0\b", "", text_of(ast.literal_eval(re.sub(r"np\.\w+(?=\()", "", cell))))
    return cell


def _without_round_off(number: float, domain: Domain) -> float:
    values = domain.fixed if isinstance(domain, Range) else domain
    if values is None:
        return number
    for digits in _DIGITS:
        with suppress(Invalid):
            values.code_of(rounded := float(f"{number:.{digits}g}"))
            return rounded
    return number
