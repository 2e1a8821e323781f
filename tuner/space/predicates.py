"""A condition or a forbidden rule, as a test on a configuration's codes."""

from collections.abc import Mapping, Sequence
from typing import Any

from tuner.space.domains import Code
from tuner.space.expressions import Expression, evaluate, names

# A rule on real numbers never sees the same values twice, so what it remembers must be bounded: all of a space's
# together take about 20 MB.
MAX_REMEMBERED = 200_000


class Predicate:
    """It remembers its answers, since a search asks about the same few values very often."""

    def __init__(self, expression: Expression, index: Mapping[str, int], predicate_count: int) -> None:
        self._capacity = MAX_REMEMBERED // predicate_count
        self._expression = expression
        self._indices = [index[name] for name in dict.fromkeys(names(expression))]
        self._answers: dict[tuple[Code, ...], bool] = {}

    def holds(self, codes: Sequence[Code], values: Mapping[str, Any]) -> bool:
        """`values` are what the `codes` stand for."""
        key = tuple([codes[i] for i in self._indices])
        answer = self._answers.get(key)
        if answer is None:
            answer = bool(evaluate(self._expression, values))
            if len(self._answers) < self._capacity:
                self._answers[key] = answer
        return answer
