"""The space of configurations: which parameters are active, and what is forbidden."""

import graphlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.space.domains import Code, Domain, Interval, Range, Values
from tuner.space.expressions import Expression, names
from tuner.space.predicates import Predicate

# A code per parameter, None where it is inactive. So configurations that differ only there are equal.
Configuration = tuple[Code, ...]

# Well under a second's work, which finds an allowed configuration if one in a few thousand is.
_SAMPLING_TRIES = 20_000


@dataclass(frozen=True)
class Parameter:
    """One setting of the target: its values, its default, and when it is active."""

    name: str
    domain: Domain
    default: Code | None = None  # None: the domain's middle stands in
    condition: Expression | None = None

    @cached_property
    def parents(self) -> list[str]:
        ends = (self.domain.low, self.domain.high) if isinstance(self.domain, Range) else ()
        return [name for tree in (self.condition, *ends) if tree is not None for name in names(tree)]

    def usual(self, values: Values) -> Code:
        return values.middle() if self.default is None else values.clip(self.default)


class Space:
    """All allowed configurations."""

    def __init__(self, parameters: Sequence[Parameter], forbidden: Sequence[Expression] = ()) -> None:
        self.parameters = parameters
        self.forbidden = forbidden
        self.index = {parameter.name: i for i, parameter in enumerate(parameters)}
        self._order = _parents_first(parameters, self.index)
        count = len(forbidden) + len(parameters)
        self._rules = [Predicate(rule, self.index, count) for rule in forbidden]
        self._conditions = [p.condition and Predicate(p.condition, self.index, count) for p in parameters]
        self._watched = {name for parameter in parameters for name in parameter.parents}
        self._watched.update(name for rule in forbidden for name in names(rule))
        self._domains = [p.domain.within({}) if not p.parents else None for p in parameters]

    def is_watched(self, index: int) -> bool:
        """Whether a condition, a range's end or a forbidden rule depends on this parameter."""
        return self.parameters[index].name in self._watched

    def assemble(self, choose: Callable[[int, Values], Code]) -> Configuration | None:
        """Ask `choose` for each active parameter's code, parents first. None if the result is not allowed."""
        codes: list[Code] = [None] * len(self.parameters)
        known: dict[str, Any] = {}
        for i in self._order:
            parameter = self.parameters[i]
            values = self._domains[i] or self._active_values(i, codes, known)
            if values is None:
                continue
            if isinstance(values, Interval) and values.low > values.high:
                return None
            codes[i] = choose(i, values)
            if parameter.name in self._watched:
                known[parameter.name] = parameter.domain.value(codes[i])
        return None if any(rule.holds(codes, known) for rule in self._rules) else tuple(codes)

    def _active_values(self, index: int, codes: Sequence[Code], known: Mapping[str, Any]) -> Values | None:
        condition = self._conditions[index]
        if condition and not condition.holds(codes, known):
            return None
        return self.parameters[index].domain.within(known)

    def values_in(self, configuration: Configuration) -> dict[int, Values]:
        """What each active parameter could be, given the others."""
        known = self.values(configuration) if self._watched else {}
        return {
            i: values
            for i, parameter in enumerate(self.parameters)
            if configuration[i] is not None and (values := self._domains[i] or parameter.domain.within(known))
        }

    @cached_property
    def default(self) -> Configuration:
        """The defaults. If they are not allowed, parameters that have none take other values."""
        found = self.assemble(lambda i, values: self.parameters[i].usual(values))
        rng = Random(0)

        def vary(i: int, values: Values) -> Code:
            parameter = self.parameters[i]
            return values.sample(rng) if parameter.default is None and rng.random() < 0.5 else parameter.usual(values)

        if any(parameter.default is None for parameter in self.parameters):
            found = found if found is not None else self._first_allowed(vary)
        if found is None:
            raise Invalid("the default configuration is forbidden; change a default or the rule", "forbidden")
        return found

    def _first_allowed(self, choose: Callable[[int, Values], Code]) -> Configuration | None:
        tries = max(200, _SAMPLING_TRIES // max(1, len(self.parameters) // 5))
        return next((found for _ in range(tries) if (found := self.assemble(choose)) is not None), None)

    def changed(
        self, base: Configuration, changes: Mapping[int, Code], rng: Random | None = None
    ) -> Configuration | None:
        """`base` with other codes. A parameter that this activates gets its default; with `rng`, perhaps any value."""
        if not any(self.is_watched(i) or base[i] is None for i in changes):
            codes = list(base)
            for i, code in changes.items():
                codes[i] = code
            if all(self._domains[i] for i in changes):
                return tuple(codes)

        def choose(i: int, values: Values) -> Code:
            code = changes.get(i, base[i])
            if code is None:
                return values.sample(rng) if rng and rng.random() < 0.5 else self.parameters[i].usual(values)
            return min(max(code, values.low), values.high) if isinstance(values, Interval) else code

        return self.assemble(choose)

    def everything(self) -> Iterator[Configuration]:
        """Each allowed configuration, lazily. A real range contributes only its ends and middle."""
        places: list[int] = []  # an odometer over the active parameters
        while True:
            sizes: list[int] = []

            def choose(_: int, values: Values, sizes: list[int] = sizes) -> Code:
                codes = values.codes()
                depth = len(sizes)
                sizes.append(len(codes))
                if depth == len(places):
                    places.append(0)
                return codes[places[depth]]

            if (found := self.assemble(choose)) is not None:
                yield found
            while places and places[-1] + 1 == sizes[len(places) - 1]:
                places.pop()
            if not places:
                return
            places[-1] += 1

    @property
    def size_bound(self) -> float:
        """The number of configurations if there were no conditions and rules."""
        domains = (p.domain.fixed if isinstance(p.domain, Range) else p.domain for p in self.parameters)
        return math.prod(math.inf if domain is None else float(domain.size) for domain in domains)

    def values(self, configuration: Configuration) -> dict[str, Any]:
        """The active parameters' values."""
        pairs = zip(self.parameters, configuration, strict=True)
        return {p.name: p.domain.value(code) for p, code in pairs if code is not None}

    def spelled(self, configuration: Configuration) -> dict[str, Any]:
        """The same, keeping the text that was typed."""
        pairs = zip(self.parameters, configuration, strict=True)
        return {p.name: p.domain.spelled(code) for p, code in pairs if code is not None}

    def configuration(self, given: Mapping[str, Any]) -> Configuration:
        """From values by name. Missing ones take their defaults; those of inactive parameters are dropped."""
        for name in given:
            if name not in self.index:
                raise Invalid(f"there is no parameter `{name}`; {suggestion(name, self.index)}", name)

        def choose(i: int, values: Values) -> Code:
            parameter = self.parameters[i]
            if parameter.name not in given:
                return parameter.usual(values) if self.default[i] is None else values.clip(self.default[i])
            with inside(parameter.name):
                return values.code_of(given[parameter.name])

        found = self.assemble(choose)
        if found is None:
            raise Invalid("this configuration is forbidden; change it or the rule")
        return found

    def recognise(self, values: Mapping[str, Any]) -> Configuration | None:
        """The configuration with exactly these values, if the space has it."""
        try:
            found = self.configuration(values)
        except Invalid:
            return None
        active = {p.name for p, code in zip(self.parameters, found, strict=True) if code is not None}
        return found if active == values.keys() else None


def _parents_first(parameters: Sequence[Parameter], index: Mapping[str, int]) -> list[int]:
    try:
        order = graphlib.TopologicalSorter({p.name: p.parents for p in parameters}).static_order()
        return [index[name] for name in order]
    except graphlib.CycleError as error:
        cycle = error.args[1]
        message = f"the conditions form a cycle, {' -> '.join(cycle)}; remove one of them"
        raise Invalid(message, "parameters", cycle[0], "when") from None
