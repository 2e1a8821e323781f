"""What a Python target returns becomes an outcome."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from tuner.runs.run import COST, MAX_TEXT_LENGTH, Measurement, Outcome, Status, as_measurement
from tuner.runs.trace import TRACE, as_trace


class Wanted(NamedTuple):
    """The measurements that a target must give."""

    numbers: tuple[str, ...] = ()  # the goal's
    answer: str | None = None  # the one that is compared with the baseline's. It may be text


def outcome_of(result: Any, wanted: Wanted, reported: float | None = None) -> Outcome:
    """`result` is the cost, or a mapping of measurements. A trace is an entry of that, or the cost's attribute.

    With no result, the cost that the run `reported` last stands in.
    """
    result = reported if result is None else result
    given = dict(result) if isinstance(result, Mapping) else {COST: result}
    required = [*wanted.numbers, *filter(None, [wanted.answer])]
    for name in required:
        if failure := _failure(name, given, must_be_number=name in wanted.numbers):
            return failure
    measurements: dict[str, Measurement] = {}
    for name, value in given.items():
        if (name in wanted.numbers or name == COST) and (value := _number(value)) is None:
            continue
        value = native(value)
        if not isinstance(value, float) or math.isfinite(value):
            measurements[str(name)] = as_measurement(value, whole=name == wanted.answer)
    return Outcome(Status.OK, measurements, trace=as_trace(given.get(TRACE, getattr(result, TRACE, None))))


def _failure(name: str, given: Mapping[Any, Any], *, must_be_number: bool) -> Outcome | None:
    if name not in given:
        found = ", ".join(f"`{other}`" for other in given)[:MAX_TEXT_LENGTH] or "nothing"
        return Outcome(
            Status.UNREADABLE,
            cause=f"the measurement `{name}` is missing (found {found}); return a mapping that has it",
        )
    called = "the cost" if name == COST else f"the measurement `{name}`"
    value = _number(given[name]) if must_be_number else native(given[name])
    if value is None and must_be_number:
        return Outcome(
            Status.UNREADABLE, cause=f"it returned {type(given[name]).__name__}, and {called} must be one number"
        )
    if isinstance(value, float) and not math.isfinite(value):
        return Outcome(Status.NOT_FINITE, cause=f"{called} is {value}")
    return None


def native(value: Any) -> Any:
    """NumPy's and PyTorch's values as Python's, also inside lists and mappings."""
    if isinstance(value, Mapping):
        return {key: native(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(native, value))
    return value.tolist() if hasattr(value, "tolist") else value


def _number(value: Any) -> float | None:
    with suppress(Exception):
        number = value.item() if hasattr(value, "item") else value
        if not isinstance(number, str | bytes | bool):
            return float(number)
    return None
