"""Conditions and forbidden rules, tied to the parameters that they name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tuner.inputs.errors import Invalid, Key, inside, suggestion
from tuner.inputs.values import is_number, plain, text_of
from tuner.space.domains import Choice, Domain, Grid, Range
from tuner.space.expressions import Constant, Expression, Name, Operation, evaluate, names, parse

_ORDERINGS = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}  # each with its mirror image


@dataclass
class Rules:
    """Reads rules, and checks their names and values against the parameters."""

    domains: Mapping[str, Domain]
    suspect: list[Invalid] = field(default_factory=list)  # rules on a value that their parameter never takes

    def read(self, given: Any, *path: Key) -> Expression:
        with inside(*path):
            if isinstance(given, Mapping) and given:
                return Operation("and", tuple(self._one_of(text_of(name), values) for name, values in given.items()))
            if not isinstance(given, str):
                raise Invalid(f"found `{text_of(given)}`; write `{{name: [a, b]}}` or an expression")
            tree = parse(given)
            self.check_names(tree)
            return self._bind(tree, path)

    def check_names(self, tree: Expression) -> None:
        for name in names(tree):
            if name not in self.domains:
                raise Invalid(f"there is no parameter `{name}` (text needs quotes); {suggestion(name, self.domains)}")

    def _one_of(self, name: str, given: Any) -> Expression:
        if name not in self.domains:
            raise Invalid(f"there is no parameter `{name}`; {suggestion(name, self.domains)}", name)
        with inside(name):
            values = [self._value(name, value) for value in (given if isinstance(given, list | tuple) else [given])]
        return Operation("in", (Name(name), *map(Constant, values)))

    def _value(self, name: str, given: Any) -> Any:
        domain = self.domains[name]
        values = domain.fixed if isinstance(domain, Range) else domain
        return plain(given) if values is None else domain.value(values.code_of(given))

    def _bind(self, tree: Expression, path: tuple[Key, ...]) -> Expression:
        match tree:
            case Operation(symbol, (Constant() as constant, Name() as name)) if symbol in ("==", "!=", *_ORDERINGS):
                return self._bind(Operation(_ORDERINGS.get(symbol, symbol), (name, constant)), path)
            case Operation("==" | "!=" | "in" as symbol, (Name(name), *options)):
                return Operation(symbol, (Name(name), *(self._option(name, option, path) for option in options)))
            case Operation(symbol, (Name(name), Constant(value))) if symbol in _ORDERINGS:
                return self._ordering(symbol, name, value)
            case Operation(symbol, operands):
                return Operation(symbol, tuple(self._bind(operand, path) for operand in operands))
        return tree

    def _option(self, name: str, option: Expression, path: tuple[Key, ...]) -> Expression:
        if not isinstance(option, Constant):
            return self._bind(option, path)
        try:
            return Constant(self._value(name, option.value))
        except Invalid as fault:
            self.suspect.append(Invalid(f"{name}: {fault}", *path))
            return option

    def _ordering(self, symbol: str, name: str, value: Any) -> Expression:
        """Ordered text compares by position, not by the alphabet."""
        domain = self.domains[name]
        numeric = isinstance(domain, Grid | Range) or all(is_number(domain.value(code)) for code in domain.codes())
        if numeric and is_number(value):
            return Operation(symbol, (Name(name), Constant(value)))
        if not isinstance(domain, Choice):
            raise Invalid(f"`{name}` is a number, and {value!r} is not; remove the quotes")
        if not domain.ordered and not numeric:
            raise Invalid(f"`{name}` has no order, so `{symbol}` means nothing; use `in`, or say `ordered: true`")
        test = Operation(symbol, (Name(name), Constant(domain.code_of(value))))
        kept = (Constant(domain.value(code)) for code in domain.codes() if evaluate(test, {name: code}))
        return Operation("in", (Name(name), *kept))
