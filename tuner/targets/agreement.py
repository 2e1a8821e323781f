"""The check `same`: whether two answers agree."""

import json
import math
from typing import Any, NamedTuple

from tuner.inputs.errors import RunError
from tuner.inputs.values import is_number
from tuner.runs.run import MAX_ANSWER_LENGTH, Measurement, as_measurement, is_cut


class Agreement(NamedTuple):
    """A check that a measurement is the same as the baseline's on that instance."""

    measurement: str
    tolerance: float  # relative, or absolute for numbers below 1

    def holds(self, value: Measurement, reference: Measurement) -> bool:
        """Arrays and mappings come as their JSON, and the tolerance applies to each number in them."""
        if reference in (value, as_measurement(value)):
            return True
        if self.tolerance and is_cut(value):
            raise RunError(
                f"`{self.measurement}` has over {MAX_ANSWER_LENGTH:,} characters, too many to compare within a "
                "tolerance; give a sample of it, or use `check.python`"
            )
        return self._agree(_parsed(value), _parsed(reference))

    def _agree(self, own: Any, other: Any) -> bool:
        if isinstance(own, list) and isinstance(other, list):
            return len(own) == len(other) and all(map(self._agree, own, other))
        if isinstance(own, dict) and isinstance(other, dict):
            return own.keys() == other.keys() and all(self._agree(own[key], other[key]) for key in own)
        if is_number(own) and is_number(other) and self.tolerance:
            return math.isclose(own, other, rel_tol=self.tolerance, abs_tol=self.tolerance)
        return bool(own == other)


def _parsed(value: Measurement) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) and value.startswith(("[", "{")) else value
    except (ValueError, RecursionError):
        return value
