"""A study's parameters as a `Space`. Optuna's are defined as trials run, so conditions must be read off the trials."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optuna.distributions import BaseDistribution, CategoricalDistribution, IntDistribution
from optuna.trial import FrozenTrial, TrialState

from tuner.inputs.values import is_number
from tuner.scenario.parameters import build_space
from tuner.scenario.validation import validate
from tuner.space.domains import Code, Values
from tuner.space.space import Configuration

# A range that moves from trial to trial is taken to span what it did in so many of the latest.
RECENT_RANGES = 10
# A parameter with more values hardly decides which others there are.
MAX_PARENT_VALUES = 50


def distributions_in(trials: Sequence[FrozenTrial]) -> dict[str, BaseDistribution]:
    """Every parameter that some trial has had, and that has more than one value."""
    seen = defaultdict(list)
    for trial in trials:
        for name, distribution in trial.distributions.items():
            seen[name].append(distribution)
    spanning = {name: _spanning(distributions[-RECENT_RANGES:]) for name, distributions in seen.items()}
    return {name: distribution for name, distribution in spanning.items() if not distribution.single()}


def _spanning(distributions: Sequence[BaseDistribution]) -> BaseDistribution:
    last = distributions[-1]
    if isinstance(last, CategoricalDistribution) or last.step not in (None, 1):
        return last
    alike = [one for one in distributions if type(one) is type(last) and (one.log, one.step) == (last.log, last.step)]
    return type(last)(min(one.low for one in alike), max(one.high for one in alike), log=last.log, step=last.step)


@dataclass(frozen=True)
class _Axis:
    """One parameter. Our space has its numbers as they are, and the positions of other values."""

    distribution: BaseDistribution

    @property
    def _is_numeric_choice(self) -> bool:
        choices = self.distribution.choices
        return all(is_number(one) and abs(one) < 1e300 for one in choices) and len(set(choices)) == len(choices)

    def entry(self) -> dict[str, Any]:
        """As in a scenario."""
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            values = list(map(self.ours, own.choices))
            return {"values": values} if self._is_numeric_choice else {"values": sorted(set(values)), "ordered": False}
        if isinstance(own, IntDistribution):
            kind = {"type": "int", "log": own.log} if own.step == 1 else {"step": own.step}
            return {"from": own.low, "to": own.high, **kind}
        if own.step:
            return {"from": 0.0, "to": self.ours(own.high), "step": 1.0}
        return {"from": own.low, "to": own.high, "type": "real", "log": own.log}

    def ours(self, value: Any) -> Any:
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            position = int(own.to_internal_repr(value))
            return own.choices[position] if self._is_numeric_choice else position
        if isinstance(own, IntDistribution):
            return own.low + round((value - own.low) / own.step) * own.step
        return float(round((value - own.low) / own.step)) if own.step else float(value)

    def theirs(self, value: Any) -> Any:
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            return value if self._is_numeric_choice else own.choices[value]
        if isinstance(own, IntDistribution) or not own.step:
            return value
        return min(own.low + value * own.step, own.high)

    def has(self, value: Any) -> bool:
        own = self.distribution
        return isinstance(own, CategoricalDistribution) or own.low <= value <= own.high

    def listed(self) -> list[Any]:
        """All its values, if they are few enough for a condition."""
        own = self.distribution
        if isinstance(own, CategoricalDistribution):
            return list(self.entry()["values"])
        is_short = isinstance(own, IntDistribution) and own.high - own.low < MAX_PARENT_VALUES * own.step
        return list(range(own.low, own.high + 1, own.step)) if is_short else []


class StudySpace:
    """The first trial's values are its defaults."""

    def __init__(self, distributions: Mapping[str, BaseDistribution], trials: Sequence[FrozenTrial]) -> None:
        self._axes = {name: _Axis(distribution) for name, distribution in distributions.items()}
        self._names = list(distributions)
        complete = [trial.params for trial in trials if trial.state is TrialState.COMPLETE]
        entries = {}
        for position, (name, axis) in enumerate(self._axes.items()):
            first = next((trial.params[name] for trial in trials if name in trial.params), None)
            is_usable = any(name in trial.params for trial in trials) and axis.has(first)
            default = {"default": axis.ours(first)} if is_usable else {}
            entries[f"p{position}"] = axis.entry() | default | self._condition(position, complete)
        self.space = build_space(validate({"parameters": entries}))[0]

    def _condition(self, position: int, complete: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
        """The nearest earlier parameter whose value has always told whether this one was there."""
        name = self._names[position]
        present = [params for params in complete if name in params]
        absent = [params for params in complete if name not in params]
        for place in reversed(range(position)) if present and absent else ():
            parent = self._names[place]
            axis = self._axes[parent]
            if not axis.listed() or not all(parent in params for params in present):
                continue
            without = {axis.ours(params[parent]) for params in absent if parent in params}
            if without and without.isdisjoint(axis.ours(params[parent]) for params in present):
                allowed = [value for value in axis.listed() if value not in without]
                return {"when": {f"p{place}": allowed}} if allowed else {}
        return {}

    def configuration(self, params: Mapping[str, Any]) -> Configuration | None:
        """None if a value lies outside today's range. One that is missing takes its default."""
        if not all(axis.has(params[name]) for name, axis in self._axes.items() if name in params):
            return None

        def choose(position: int, values: Values) -> Code:
            name = self._names[position]
            if name not in params:
                return self.space.parameters[position].usual(values)
            return values.code_of(self._axes[name].ours(params[name]))

        return self.space.assemble(choose)

    def params(self, configuration: Configuration) -> dict[str, Any]:
        """Of the active parameters."""
        return {
            name: axis.theirs(parameter.domain.value(code))
            for (name, axis), parameter, code in zip(
                self._axes.items(), self.space.parameters, configuration, strict=True
            )
            if code is not None
        }
