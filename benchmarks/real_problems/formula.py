"""A problem as plain arithmetic. With no branches in it, it can be run on symbols as well as on numbers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

# A violation of 1 costs this many times the usual size of the objective. With 10, breaking some limits would pay.
PENALTY = 1000


class Formula(NamedTuple):
    """`value` takes a point as an array."""

    value: Callable[[Any], Any]
    bounds: Sequence[tuple[float, float]]


def excess(amount: Any) -> Any:
    """The amount if it is positive, and else 0."""
    return (amount + abs(amount)) / 2


def smallest(amounts: Iterable[Any]) -> Any:
    least, *others = amounts
    for other in others:
        least = least - excess(least - other)
    return least


def penalised(cost: Any, usual_cost: float, violations: Iterable[Any]) -> Any:
    """Constraints as people fold them into one number. A violation counts if it is positive."""
    return cost + PENALTY * max(abs(usual_cost), 1) * sum(excess(one) for one in violations)
