"""Sine, exponential and logarithm of `Lanes`: branch-free, and good to a few units in the last place."""

import math

from lshade.kernels.compilation import inlined
from lshade.kernels.lanes import Lanes, at_least, at_most, binary_exponent, copysign, power_of_two, rint

# Taylor coefficients, highest power first, in even numbers.
_SINE = tuple((-1) ** k * math.tau ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(9, -1, -1))
_EXP = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_ATANH = tuple(2 / (2 * k + 1) for k in range(9, -1, -1))
_LN2 = math.log(2)
_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10  # the first has exact small multiples

TURNS_PER_RADIAN = 1 / math.tau


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    """Horner's rule in x^2 on pairs of terms, which halves the chain of steps that wait for each other."""
    square = x * x
    total = coefficients[0] * x + coefficients[1]
    for k in range(2, len(coefficients), 2):
        total = total * square + (coefficients[k] * x + coefficients[k + 1])
    return total


@inlined
def sin_turns(t: Lanes) -> Lanes:
    """sin(2 pi t)."""
    offset = t - rint(t)
    folded = copysign(at_most(abs(offset), 0.5 - abs(offset)), offset)
    return folded * _polynomial(_SINE, folded * folded)


@inlined
def cos_turns(t: Lanes) -> Lanes:
    """cos(2 pi t), exactly 1 at whole t."""
    half = sin_turns(0.5 * t)
    return 1.0 - 2.0 * half * half


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x, with x held inside [-708, 709]."""
    held = at_most(at_least(x, -708.0), 709.0)
    k = rint(held * (1 / _LN2))
    return _polynomial(_EXP, held - k * _LN2_HIGH - k * _LN2_LOW) * power_of_two(k)


@inlined
def log(x: Lanes) -> Lanes:
    """ln x, with x held inside [1e-300, 1e300]."""
    held = at_most(at_least(x, 1e-300), 1e300)
    k = binary_exponent(held * 2**0.5)
    mantissa = held * power_of_two(-k)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    return k * _LN2 + s * _polynomial(_ATANH, s * s)
