"""The values that one parameter can take.

A configuration stores a *code* per parameter: a position for a choice or a grid, the number itself for a range.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import cached_property
from random import Random
from typing import Any

from tuner.inputs.errors import Invalid, suggestion
from tuner.inputs.values import Typed, canonical, describe, is_number, plain, text_of
from tuner.space.expressions import UNKNOWN, Constant, Expression, evaluate

Code = Any
# Enough digits that sums and products of typed decimals are never rounded.
EXACT = Context(prec=120)


class _Listed:
    """What choices and grids share: their codes are 0, 1, 2, ..."""

    size: int

    def within(self, values: Mapping[str, Any]) -> Any:
        return self

    def codes(self) -> Sequence[Code]:
        return range(self.size)

    def sample(self, rng: Random) -> Code:
        return rng.randrange(self.size)

    def position(self, code: Code) -> float:
        """Where a value lies between the ends, from 0 to 1."""
        return float(code / (self.size - 1)) if self.size > 1 else 0.5

    def at(self, position: float) -> Code:
        return round(min(max(position, 0.0), 1.0) * (self.size - 1))

    def clip(self, code: Code) -> Code:
        return min(max(code, 0), self.size - 1)


class Choice(_Listed):
    """A list of values, which may have an order."""

    def __init__(self, options: Sequence[Any], ordered: bool) -> None:
        self.options = options
        self.ordered = ordered
        self.size = len(options)
        self._values = [plain(option) for option in options]
        self._by_value = {_identity(value): code for code, value in reversed(list(enumerate(self._values)))}
        self._by_text = {text_of(option): code for code, option in enumerate(options)}
        for code, value in enumerate(self._values):
            if self._by_value[_identity(value)] != code:
                raise Invalid(f"the value {text_of(options[code])} is listed twice; remove one", "values", code)

    def spelled(self, code: Code) -> Any:
        """The value, with the text that was typed."""
        return self.options[code]

    def value(self, code: Code) -> Any:
        return self._values[code]

    def middle(self) -> Code:
        return (self.size - 1) // 2 if self.ordered else 0

    def code_of(self, given: Any) -> Code:
        code = self._by_value.get(_identity(plain(given)), self._by_text.get(text_of(given)))
        if code is None:
            raise Invalid(f"{text_of(given)} is not one of its values; {suggestion(text_of(given), self._by_text)}")
        return code

    def __str__(self) -> str:
        texts = [text_of(option) for option in self.options]
        return "{" + ", ".join(texts if len(texts) <= 8 else [*texts[:3], "...", *texts[-2:]]) + "}"


def _identity(value: Any) -> Any:
    """1 and 1.0 are one value, and true is another."""
    return value if is_number(value) else canonical(describe(value))


class Grid(_Listed):
    """Exact decimals: 2.6, never 2.6000000000000005."""

    ordered = True

    def __init__(self, first: Decimal, step: Decimal, size: int, whole: bool) -> None:
        self.first = first
        self.step = step
        self.size = size
        self.whole = whole
        self._codes: dict[float, Code] = {}  # decimal arithmetic is slow, and a journal repeats each value often

    def _decimal(self, code: Code) -> Decimal:
        return EXACT.fma(code, self.step, self.first)

    def spelled(self, code: Code) -> Any:
        return self.value(code)

    def value(self, code: Code) -> Any:
        return int(self._decimal(code)) if self.whole else float(self._decimal(code))

    def middle(self) -> Code:
        return (self.size - 1) // 2

    def code_of(self, given: Any) -> Code:
        number = _number(given)
        if number not in self._codes:
            self._codes[number] = self._code_of(number, given)
        return self._codes[number]

    def _code_of(self, number: float, given: Any) -> Code:
        code = self.clip(round(EXACT.divide(EXACT.subtract(Decimal(repr(number)), self.first), self.step)))
        if self.value(code) != number:
            raise Invalid(f"{text_of(given)} is not on its grid {self}; the nearest value is {self.value(code)}")
        return code

    def __str__(self) -> str:
        codes = range(self.size) if self.size <= 4 else (0, 1, None, self.size - 1)
        return "{" + ", ".join("..." if code is None else str(self.value(code)) for code in codes) + "}"


@dataclass(frozen=True)
class Interval:
    """A range whose ends are known."""

    low: float
    high: float
    whole: bool
    log: bool
    digits: int | None

    ordered = True

    @property
    def size(self) -> float:
        if self.whole:
            return self.high - self.low + 1
        return 1 if self.low == self.high else math.inf

    def codes(self) -> Sequence[Code]:
        """All the values, or for a real range its landmarks."""
        if self.whole:
            return range(int(self.low), int(self.high) + 1)
        return sorted({self.low, self.middle(), self.high})

    def sample(self, rng: Random) -> Code:
        if self.whole and not self.log:
            return rng.randint(int(self.low), int(self.high))
        if self.whole:  # each whole number gets the stretch that rounds to it
            return self.clip(math.exp(rng.uniform(math.log(self.low - 0.5), math.log(self.high + 0.5))))
        return self.at(rng.random())

    def middle(self) -> Code:
        return self.at(0.5)

    def position(self, code: Code) -> float:
        low, high, x = map(math.log, (self.low, self.high, code)) if self.log else (self.low, self.high, code)
        return float((x - low) / (high - low)) if high > low else 0.5

    def at(self, position: float) -> Code:
        if not 0 < position < 1:
            return self.low if position <= 0 else self.high
        low, high = map(math.log, (self.low, self.high)) if self.log else (self.low, self.high)
        x = low * (1 - position) + high * position
        return self.clip(math.exp(x) if self.log else x)

    def clip(self, number: float) -> Code:
        if self.whole:
            number = round(number)
        else:
            number = float(f"{number:.15g}") if self.digits is None else round(number, self.digits)
        return min(max(number, self.low), self.high)

    def code_of(self, given: Any) -> Code:
        number = _number(given)
        if not self.low <= number <= self.high:
            raise Invalid(f"{text_of(given)} is outside [{self.low}, {self.high}]; change it or widen the range")
        if self.whole and number % 1:
            raise Invalid(f"{text_of(given)} is not a whole number; change it or say `type: real`")
        return int(number) if self.whole else float(number)


@dataclass(frozen=True)
class Range:
    """A range whose ends may depend on other parameters."""

    low: Expression
    high: Expression
    whole: bool
    log: bool
    digits: int | None
    text: str

    ordered = True

    @cached_property
    def fixed(self) -> Interval | None:
        """The interval, if no other parameter moves it."""
        constant = isinstance(self.low, Constant) and isinstance(self.high, Constant)
        return self._interval({}) if constant else None

    def within(self, values: Mapping[str, Any]) -> Interval | None:
        """None if an end is unknown. The interval is empty if its `low` is above its `high`."""
        return self.fixed or self._interval(values)

    def _interval(self, values: Mapping[str, Any]) -> Interval | None:
        ends = evaluate(self.low, values), evaluate(self.high, values)
        if any(end is UNKNOWN or not is_number(end) for end in ends):
            return None
        low, high = (math.trunc(end) if self.whole else float(end) for end in ends)  # irace truncates too
        interval = Interval(low, high, self.whole, self.log, self.digits)
        return replace(interval, low=math.inf) if self.log and low <= 0 else interval

    def value(self, code: Code) -> Any:
        return code

    def spelled(self, code: Code) -> Any:
        if self.digits is None or self.whole:
            return code
        return Typed(code, f"{Decimal(repr(code)).normalize(EXACT):f}")  # as irace writes it: no exponent

    def __str__(self) -> str:
        return self.text


def _number(given: Any) -> float:
    number: float = plain(given)
    if not is_number(number) or not abs(number) < math.inf:
        raise Invalid(f"{text_of(given)!r} is not a number; write one without quotes, with a point for decimals")
    return number


Domain = Choice | Grid | Range
Values = Choice | Grid | Interval  # a domain, given the other parameters
