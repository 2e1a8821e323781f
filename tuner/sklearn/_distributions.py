"""scikit-learn's `param_distributions` as the tuner's parameters, and a configuration as an estimator's values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

# An endless tail is cut off here: a random search of usual length would hardly draw beyond it.
TAIL = 0.001
# A distribution that can only be drawn from is stood in for by so many draws.
DRAWS = 200
# The parameter that says which mapping of a list is in use. The others' names begin with a digit.
BRANCH = "branch"


class _Dimension(NamedTuple):
    """One of the estimator's parameters."""

    name: str
    entry: dict[str, Any]  # as in a scenario
    value_of: Callable[[Any], Any]
    size: float = math.inf


class Distributions:
    """Lists become positions, and continuous distributions quantiles, so that any value or shape can be searched."""

    def __init__(self, given: Any, current: Mapping[str, Any], rng: np.random.RandomState) -> None:
        """The estimator's `current` values are the defaults, where they are allowed."""
        branches = [given] if isinstance(given, Mapping) else list(given)
        if not branches or not all(isinstance(branch, Mapping) for branch in branches):
            raise TypeError(f"param_distributions is {given!r:.80}; give a dict, or a list of them")
        self.are_lists = all(isinstance(one, Sequence | np.ndarray) for branch in branches for one in branch.values())
        self._dimensions = {}
        self.size: float = 0  # how many candidates there are
        self.parameters = (
            {BRANCH: {"values": list(range(len(branches))), "ordered": False}} if len(branches) > 1 else {}
        )
        for number, branch in enumerate(branches):
            size = 1.0
            for name, values in branch.items():
                dimension = _dimension(name, values, current.get(name), rng)
                size *= dimension.size
                condition = {"when": {BRANCH: [number]}} if len(branches) > 1 else {}
                self._dimensions[f"{number} {name}"] = dimension
                self.parameters[f"{number} {name}"] = dimension.entry | condition
            self.size += size
        self.parameters = self.parameters or {BRANCH: {"values": [0]}}

    def values(self, configuration: Mapping[str, Any]) -> dict[str, Any]:
        active = ((one, configuration[key]) for key, one in self._dimensions.items() if key in configuration)
        return {dimension.name: dimension.value_of(code) for dimension, code in active}


def _dimension(name: str, values: Any, current: Any, rng: np.random.RandomState) -> _Dimension:
    if hasattr(values, "pmf") and hasattr(values, "ppf"):
        return _discrete(name, values, current)
    if hasattr(values, "ppf"):
        return _continuous(name, values, current)
    if hasattr(values, "rvs"):
        draws = (values.rvs(random_state=rng) for _ in range(DRAWS))
        return _listed(name, list({repr(draw): draw for draw in draws}.values()), current)
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable) or not (options := list(values)):
        raise TypeError(
            f"param_distributions[{name!r}] is {values!r:.80}; give a list of values, or a distribution of scipy.stats"
        )
    return _listed(name, options, current)


def _listed(name: str, options: Sequence[Any], current: Any) -> _Dimension:
    is_ordered = all(map(_is_number, options))
    options = sorted(options) if is_ordered else options
    entry: dict[str, Any] = {
        "values": [f"option {position}" for position in range(len(options))],
        "ordered": is_ordered,
    }
    by_label = dict(zip(entry["values"], options, strict=True))
    for label, option in by_label.items():
        if option is current or (np.isscalar(option) and np.isscalar(current) and option == current):
            entry["default"] = label
    return _Dimension(name, entry, by_label.__getitem__, len(options))


def _discrete(name: str, distribution: Any, current: Any) -> _Dimension:
    """A run of whole numbers is a range. Values with gaps or fractions are a list."""
    values = np.unique(distribution.ppf(np.linspace(TAIL, 1 - TAIL, round(1 / TAIL))))
    is_whole = not (values % 1).any()
    if not is_whole or not (distribution.pmf(values[:-1] + 1) > 0).all():
        return _listed(name, (values.astype(int) if is_whole else values).tolist(), current)
    low, high = distribution.support()
    lowest = int(low if np.isfinite(low) else values[0])
    highest = int(high if np.isfinite(high) else values[-1])
    entry: dict[str, Any] = {"from": lowest, "to": highest, "type": "int"}
    if _is_number(current) and lowest <= current <= highest and current % 1 == 0:
        entry["default"] = int(current)
    return _Dimension(name, entry, int, highest - lowest + 1)


def _continuous(name: str, distribution: Any, current: Any) -> _Dimension:
    low, high = distribution.support()
    first = 0.0 if np.isfinite(low) else TAIL
    last = 1.0 if np.isfinite(high) else 1 - TAIL
    entry = {"from": first, "to": last, "type": "real"}
    if _is_number(current) and low <= current <= high and first <= distribution.cdf(current) <= last:
        entry["default"] = float(distribution.cdf(current))
    # A random draw never lands on an end, which the estimator may well forbid.
    inside = np.nextafter(low, high), np.nextafter(high, low)
    return _Dimension(name, entry, lambda share: float(np.clip(distribution.ppf(share), *inside)))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
