"""Writes a formula as C, by running it once on symbols. CUTEst's Python takes a millisecond for each point."""

from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

from benchmarks.real_problems.formula import Formula

# Of `lshade.kernels.native.SIGNATURE`. `data` holds the length of a point's row, and what to divide values by.
_PROGRAM = """#include <math.h>
static double value(const double *x) {{
{statements}
return {result};
}}
void values(const double *data, double *workspace, const double *points, long count, double *costs) {{
    for (long i = 0; i < count; i++) costs[i] = value(points + i * (long) data[0]) / data[1];
}}
"""


def _operation(template: str) -> Callable[..., Any]:
    """A method of `Symbol`. NumPy deals with an array as the other operand, entry by entry."""

    def method(self: "Symbol", *others: Any) -> Any:
        if others and isinstance(others[0], np.ndarray):
            return NotImplemented
        return self.derived(template.format(self, *map(_in_c, others)))

    return method


def _in_c(operand: Any) -> str:
    return str(operand) if isinstance(operand, Symbol) else f"({float(operand)!r})"


class Symbol:
    """A variable in C. Arithmetic on it adds to `definitions`. NumPy's functions call its methods of their name."""

    def __init__(self, name: str, definitions: dict[str, str]) -> None:
        self._name = name
        self._definitions = definitions

    def __str__(self) -> str:
        return self._name

    def __bool__(self) -> bool:
        raise TypeError("a formula with a branch cannot be translated")

    def derived(self, expression: str) -> "Symbol":
        name = self._definitions.setdefault(expression, f"t{len(self._definitions)}")
        return Symbol(name, self._definitions)

    # CUTEst multiplies by dense rows that are mostly zeros, and C may not leave those terms out.
    def __mul__(self, other: Any) -> Any:
        return 0.0 if _is_zero(other) else _operation("{} * {}")(self, other)

    def __add__(self, other: Any) -> Any:
        return self if _is_zero(other) else _operation("{} + {}")(self, other)

    __rmul__ = __mul__
    __radd__ = __add__
    __sub__ = _operation("{} - {}")
    __rsub__ = _operation("{1} - {0}")
    __truediv__ = _operation("{} / {}")
    __rtruediv__ = _operation("{1} / {0}")
    __pow__ = _operation("pow({}, {})")
    __rpow__ = _operation("pow({1}, {0})")
    __neg__ = _operation("-{}")
    __abs__ = _operation("fabs({})")
    sqrt = _operation("sqrt({})")
    exp = _operation("exp({})")
    log = _operation("log({})")
    sin = _operation("sin({})")
    cos = _operation("cos({})")
    arctan = _operation("atan({})")


def _is_zero(operand: Any) -> bool:
    return isinstance(operand, int | float) and operand == 0


def as_c(formula: Formula) -> str:
    definitions: dict[str, str] = {}
    point = np.array([Symbol(f"x[{j}]", definitions) for j in range(len(formula.bounds))])
    # The packages collect results in arrays of zeros, which must now be able to hold symbols.
    with mock.patch("numpy.zeros", partial(_zeros, np.zeros)):
        result = formula.value(point)
    statements = "\n".join(f"double {name} = {expression};" for expression, name in definitions.items())
    return _PROGRAM.format(statements=statements, result=result)


def _zeros(zeros: Callable[..., Any], shape: Any, dtype: Any = object, **keywords: Any) -> Any:
    return zeros(shape, dtype, **keywords)
