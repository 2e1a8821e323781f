"""Conditions and bounds as small trees. They are parsed from Python's syntax and never run as code.

The logic has three values, as in SQL: a test on an inactive parameter is UNKNOWN.
"""

import ast
import keyword
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from tuner.inputs.errors import Invalid
from tuner.inputs.values import is_number

# Python's parser can crash on much longer or deeper input.
MAX_LENGTH = 100_000
MAX_DEPTH = 100
UNKNOWN: Any = type("Unknown", (), {"__bool__": lambda _: False})()

_COMPARISONS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "in": lambda value, *options: value in options,
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
    "%": operator.mod,
    "//": operator.floordiv,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "round": lambda x, digits=0: round(x, int(digits)),
    **{name: getattr(math, name) for name in ("floor", "ceil", "trunc", "sqrt", "exp", "log", "log2", "log10")},
}
_SYMBOLS: dict[type, str] = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Mod: "%",
    ast.FloorDiv: "//",
}
_LITERALS = {"true": True, "false": False, "null": None}
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`([^`]+)`""")


class Name(NamedTuple):
    """A parameter's value."""

    name: str


class Constant(NamedTuple):
    """A literal value."""

    value: Any


class Operation(NamedTuple):
    """An operator or a function, applied to its operands."""

    symbol: str
    operands: tuple["Expression", ...]


Expression = Name | Constant | Operation


def evaluate(tree: Expression, values: Mapping[str, Any]) -> Any:
    """`values` holds the active parameters. UNKNOWN counts as false."""
    if isinstance(tree, Name):
        return values.get(tree.name, UNKNOWN)
    if isinstance(tree, Constant):
        return tree.value
    operands = [evaluate(operand, values) for operand in tree.operands]
    if tree.symbol == "active":
        return operands[0] is not UNKNOWN
    known = [operand for operand in operands if operand is not UNKNOWN]
    if tree.symbol == "and" and not all(known):
        return False
    if tree.symbol == "or" and any(known):
        return True
    return _apply(tree.symbol, known) if len(known) == len(operands) else UNKNOWN


def _apply(symbol: str, operands: list[Any]) -> Any:
    if symbol in ("and", "or"):
        return symbol == "and"
    if symbol == "not":
        return not operands[0]
    try:
        if symbol in _COMPARISONS:
            return _COMPARISONS[symbol](*operands)
        function = _ARITHMETIC.get(symbol) or _FUNCTIONS[symbol]
        result = float(f"{function(*(operand + 0.0 for operand in operands)):.15g}")  # so that 0.1 + 0.2 is 0.3
    except (ArithmeticError, TypeError, ValueError):
        return UNKNOWN
    return result if math.isfinite(result) else UNKNOWN


def names(tree: Expression) -> Iterator[str]:
    if isinstance(tree, Name):
        yield tree.name
    elif isinstance(tree, Operation):
        for operand in tree.operands:
            yield from names(operand)


def quote_name(name: str) -> str:
    """A parameter's name as an expression must spell it."""
    return name if name.isascii() and name.isidentifier() and not keyword.iskeyword(name) else f"`{name}`"


def parse(text: str) -> Expression:
    """A name that is no identifier stands between backticks."""
    if len(text) > MAX_LENGTH:
        raise Invalid(f"an expression has more than {MAX_LENGTH:,} characters; split it into several rules")
    aliases: dict[str, str] = {}

    def alias(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        aliases[name := f"_quoted_{len(aliases)}_"] = match[1]
        return f" {name} "

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(_QUOTED.sub(alias, text).replace("\n", " ").strip(), mode="eval")
        return _Reader(aliases).read(tree.body, 0)
    except (SyntaxError, ValueError) as error:
        reason = error.msg if isinstance(error, SyntaxError) else str(error)
    except (RecursionError, MemoryError):
        reason = f"it is nested more than {MAX_DEPTH} deep"
    raise Invalid(f"cannot read the expression {text[:200]!r}: {reason}; write it like \"depth > 2 or mode != 'fast'\"")


class _Reader(NamedTuple):
    """Turns Python's syntax tree into ours, and refuses all else."""

    aliases: dict[str, str]

    def read(self, node: ast.expr, depth: int) -> Expression:
        if depth > MAX_DEPTH:
            raise RecursionError

        def operation(symbol: str, *operands: ast.expr) -> Operation:
            return Operation(symbol, tuple(self.read(operand, depth + 1) for operand in operands))

        match node:
            case ast.Name(name):
                return Constant(_LITERALS[name]) if name in _LITERALS else Name(self.aliases.get(name, name))
            case ast.Constant(str() | int() | float() | None as value):
                return Constant(value)
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)) if is_number(value):
                return Constant(-value)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return operation("-" if isinstance(sign, ast.USub) else "+", ast.Constant(0), operand)
            case ast.UnaryOp(ast.Not(), operand):
                return operation("not", operand)
            case ast.BoolOp(kind, operands):
                return operation("and" if isinstance(kind, ast.And) else "or", *operands)
            case ast.BinOp(left, kind, right) if type(kind) in _SYMBOLS:
                return operation(_SYMBOLS[type(kind)], left, right)
            case ast.Call(ast.Name("active"), [ast.Name() as parameter], []):
                return operation("active", parameter)
            case ast.Call(ast.Name(name), operands, []) if name in _FUNCTIONS and operands:
                return operation(name, *operands)
            case ast.Compare(left, [ast.In() | ast.NotIn() as kind], [options]):
                listed = options.elts if isinstance(options, ast.List | ast.Tuple | ast.Set) else [options]
                test = operation("in", left, *listed)
                return test if isinstance(kind, ast.In) else Operation("not", (test,))
            case ast.Compare(left, kinds, rights) if all(type(kind) in _SYMBOLS for kind in kinds):
                links = zip(kinds, [left, *rights], rights, strict=False)
                tests = tuple(operation(_SYMBOLS[type(kind)], a, b) for kind, a, b in links)
                return tests[0] if len(tests) == 1 else Operation("and", tests)
        raise SyntaxError(
            "only comparisons, `in`, `and`, `or`, `not`, arithmetic and " + ", ".join(_FUNCTIONS) + " work"
        )
