"""A space as a `ConfigurationSpace`. A rule that ConfigSpace cannot state is refused, never dropped."""

import itertools
from collections.abc import Iterator
from typing import Any

from tuner.inputs.errors import InputError
from tuner.space.domains import Choice, Grid, Range
from tuner.space.expressions import Constant, Expression, Name, Operation, evaluate, names
from tuner.space.space import Parameter, Space

# ConfigSpace lists a grid value by value, and is slow beyond this.
_LONGEST_SEQUENCE = 10_000


def to_configuration_space(space: Space) -> Any:
    try:
        import ConfigSpace
    except ImportError:
        raise InputError("exporting a space needs ConfigSpace; run `pip install ConfigSpace`") from None
    try:
        return _Exporter(ConfigSpace, space).export()
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise InputError(f"ConfigSpace refuses this space: {error}; change it, or keep it in YAML") from None


class _Exporter:
    """Builds ConfigSpace's objects. The library is passed in, since it is an extra."""

    def __init__(self, library: Any, space: Space) -> None:
        self._library = library
        self._space = space
        self._made = {p.name: self._parameter(p, code) for p, code in zip(space.parameters, space.default, strict=True)}

    def export(self) -> Any:
        exported = self._library.ConfigurationSpace()
        conditions = [self._condition(p.name, p.condition) for p in self._space.parameters if p.condition is not None]
        forbidden = [clause for rule in self._space.forbidden for clause in self._forbidden(rule)]
        exported.add([*self._made.values(), *conditions, *forbidden])
        return exported

    def _parameter(self, parameter: Parameter, code: Any) -> Any:
        name = parameter.name
        domain = parameter.domain
        library = self._library
        values = domain.fixed if isinstance(domain, Range) else domain
        if values is None or (isinstance(domain, Grid) and domain.size > _LONGEST_SEQUENCE):
            raise InputError(f"ConfigSpace has nothing like `{name}`, {domain}; give it a plain range")
        default = domain.value(parameter.usual(values) if code is None else code)
        if isinstance(values, Choice | Grid):
            kind = library.OrdinalHyperparameter if values.ordered else library.CategoricalHyperparameter
            return kind(name, [values.value(code) for code in values.codes()], default_value=default)
        kind = library.Integer if values.whole else library.Float
        return kind(name, (values.low, values.high), default=default, log=values.log)

    def _holds_for(self, tree: Expression) -> tuple[Any, list[Any]] | None:
        """If a test is on one parameter that can be listed: that parameter, and the values that pass."""
        if len(named := set(names(tree))) != 1:
            return None
        domain = self._space.parameters[self._space.index[name := named.pop()]].domain
        values = domain.fixed if isinstance(domain, Range) else domain
        if values is None or values.size > _LONGEST_SEQUENCE:
            return None
        return self._made[name], [v for v in map(domain.value, values.codes()) if evaluate(tree, {name: v})]

    def _condition(self, child: str, tree: Expression) -> Any:
        library = self._library
        if listed := self._holds_for(tree):
            return library.InCondition(self._made[child], *listed)
        match tree:
            case Operation("and" | "or" as symbol, operands):
                parts = [self._condition(child, operand) for operand in operands]
                joint = library.AndConjunction if symbol == "and" else library.OrConjunction
                return joint(*parts) if parts[1:] else parts[0]
            case Operation("==" | "in" | "!=" | "<" | ">" as symbol, (Name(parent), Constant(value))):
                kind = {"!=": "NotEquals", "<": "LessThan", ">": "GreaterThan"}.get(symbol, "Equals")
                return getattr(library, f"{kind}Condition")(self._made[child], self._made[parent], value)
        raise InputError(f"ConfigSpace cannot state the condition of `{child}`; use only and, or, ==, !=, <, > and in")

    def _forbidden(self, tree: Expression) -> Iterator[Any]:
        for clauses in self._alternatives(tree):
            yield self._library.ForbiddenAndConjunction(*clauses) if clauses[1:] else clauses[0]

    def _alternatives(self, tree: Expression) -> list[list[Any]]:
        """The rule holds if all clauses of any one list do."""
        library = self._library
        if listed := self._holds_for(tree):
            return [[library.ForbiddenInClause(*listed)]] if listed[1] else []
        kinds = {"==": "Equals", "in": "Equals", "<": "LessThan", ">": "GreaterThan"}
        match tree:
            case Operation("or", operands):
                return [clauses for operand in operands for clauses in self._alternatives(operand)]
            case Operation("and", operands):
                return [
                    list(itertools.chain(*lists)) for lists in itertools.product(*map(self._alternatives, operands))
                ]
            case Operation("<=" | ">=" as symbol, operands):
                return self._alternatives(Operation("or", (Operation(symbol[0], operands), Operation("==", operands))))
            case Operation(symbol, (Name(left), Name(right))) if symbol in kinds:
                return [[getattr(library, f"Forbidden{kinds[symbol]}Relation")(self._made[left], self._made[right])]]
            case Operation(symbol, (Name(name), Constant(value))) if symbol in kinds:
                return [[getattr(library, f"Forbidden{kinds[symbol]}Clause")(self._made[name], value)]]
        raise InputError(f"ConfigSpace cannot state the forbidden rule on {', '.join(names(tree))}; avoid arithmetic")
