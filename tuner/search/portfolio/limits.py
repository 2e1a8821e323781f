"""A limit is on the aggregate over all instances. So a portfolio may spend it where that gains most."""

from collections.abc import Iterator, Sequence

import numpy as np

from tuner.objective.goal import Limit
from tuner.objective.ranking import aggregated, terms_of
from tuner.statistics.arrays import Floats, Ints

# The prices of a limit that are tried, in deviations of the losses for one of its measurement.
PRICES = (0.0, *np.geomspace(1 / 64, 1024, 33))


class LimitTable:
    """Each limit's measurement, as (rows, candidates). A choice gives each row a candidate."""

    def __init__(self, limits: Sequence[Limit], measured: Sequence[Floats]) -> None:
        self._limited = list(zip(limits, measured, strict=True))

    def excess(self, choices: Ints | int) -> float:
        return sum(
            limit.excess(float(aggregated(limit.objective, values[np.arange(len(values)), choices])))
            for limit, values in self._limited
        )

    def priced(self, losses: Floats) -> Iterator[Floats]:
        """The losses with a price on the limits' measurements (a Lagrange multiplier), from the lowest that may do.

        That is the first at which a perfect choice meets the limits. A rule is not perfect, and may need a higher one.
        """
        if not self._limited:
            yield losses
            return
        terms = [limit.objective.as_loss(terms_of(limit.objective, values)) for limit, values in self._limited]
        burden = sum(own / _spread(own) for own in terms) * _spread(losses)
        for price in PRICES:
            priced = losses + price * burden
            if price == PRICES[-1] or not self.excess(priced.argmin(axis=1)):
                yield priced


def _spread(values: Floats) -> float:
    """Among the candidates, on the same row."""
    return float((values - values.mean(axis=1, keepdims=True)).std()) or 1.0
