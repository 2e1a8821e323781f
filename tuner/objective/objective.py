"""How many costs become one number. Costs keep the user's sign and units; a failed run is NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from tuner.runs.run import COST, Outcome, Status
from tuner.statistics.arrays import Floats

# Stands in for 0 in a geometric mean, so that more zeros is still better.
TINY = 1e-300

_Values = TypeVar("_Values", float, Floats)


@dataclass(frozen=True)
class Objective:
    """What the user wants. Code outside this package asks the questions below, and reads no flag."""

    aggregate: str = "mean"  # or median, geomean, qNN, parNN
    maximize: bool = False
    per_instance: bool = False
    penalty: float | None = None  # what a failure costs, if the aggregate prices failures
    measurement: str = COST
    cutoff: float | None = None  # if the measurement is a time, and runs are stopped at this one
    is_limited: bool = False  # by a limit, which counts a time-out at its cutoff
    called: str = field(default="", compare=False)  # what the measurement is, if its own name does not say
    is_time: bool = field(default=False, compare=False)

    @cached_property
    def sign(self) -> int:
        """Multiplied by this, lower is better."""
        return -1 if self.maximize else 1

    @cached_property
    def quantile(self) -> float | None:
        if self.aggregate == "median":
            return 0.5
        return int(self.aggregate[1:]) / 100 if self.aggregate.startswith("q") else None

    @cached_property
    def is_geometric(self) -> bool:
        return self.aggregate == "geomean"

    @property
    def is_average(self) -> bool:
        """Whether it is a mean of some kind, which a model of the mean can predict."""
        return self.quantile is None

    @property
    def is_raw_mean(self) -> bool:
        """Whether costs count as they are, so that the largest can decide alone."""
        return self.is_average and not self.is_geometric and not self.per_instance

    @property
    def allows_capping(self) -> bool:
        """Whether a run that takes long enough has lost, whatever the other runs do."""
        return self.is_raw_mean and not self.maximize

    @property
    def prices_failures(self) -> bool:
        return self.penalty is not None

    @property
    def name(self) -> str:
        """Such as `mean cost`."""
        return f"{self.aggregate} {self.measurement}"

    @property
    def quantity(self) -> str:
        """What a single run gives, for people."""
        return self.called or self.measurement

    @property
    def quantity_heading(self) -> str:
        return f"{self.quantity}, seconds" if self.is_time else self.quantity

    @property
    def title(self) -> str:
        """Its name in plain words, such as `geometric mean CPU time`."""
        if self.aggregate.startswith("q"):
            return f"{self.aggregate[1:]}% quantile of the {self.quantity}"
        average = "geometric mean" if self.is_geometric else self.aggregate
        return f"{'penalised mean' if self.prices_failures else average} {self.quantity}"

    @property
    def heading(self) -> str:
        """For a column or an axis."""
        return f"{self.title}, seconds" if self.is_time else self.title

    def amount(self, figure: str) -> str:
        """A value, with its unit if that is known."""
        return f"{figure} seconds" if self.is_time else figure

    def gain_amount(self, figure: str) -> str:
        """A gain, whose unit may differ from a value's."""
        return f"{figure} {self.unit}" if self.unit else self.amount(figure)

    @property
    def unit(self) -> str:
        """Of a gain, unless that is the cost's own."""
        return "standard deviations" if self.per_instance else ""

    @property
    def better_direction(self) -> str:
        return "higher" if self.maximize else "lower"

    @property
    def counts_delays(self) -> bool:
        """Whether time that is added to a cost makes it worse."""
        return not self.maximize

    def as_plain_mean(self) -> "Objective":
        """In the same direction, for values that have been aggregated already."""
        return Objective(maximize=self.maximize)

    def as_unscaled(self) -> "Objective":
        """For costs that have been divided by their instances' sizes already."""
        return replace(self, per_instance=False, cutoff=None, penalty=None)

    def on_terms(self) -> "Objective":
        """The same mean or quantile, for costs that have become terms or scores already."""
        return Objective("mean" if self.is_average else self.aggregate, self.maximize)

    def as_loss(self, values: _Values) -> _Values:
        """Turned so that lower is better."""
        return self.sign * values

    def worsening(self, amount: _Values) -> _Values:
        """The change in cost that is worse by `amount`."""
        return self.sign * amount

    def objection(self, outcome: Outcome) -> str | None:
        """Why this run's cost cannot be aggregated, if it cannot."""
        if self.is_geometric and (cost := self.cost(outcome)) < 0:
            return f"the {self.measurement} is {cost}, and a geometric mean needs none below 0"
        return None

    def cost(self, outcome: Outcome) -> float:
        if outcome.status is Status.OK and outcome.has_number(self.measurement):
            return float(outcome.measurements[self.measurement])
        if outcome.status is Status.TIMEOUT and self.is_limited and self.cutoff and self.penalty is None:
            return self.cutoff
        return math.nan if self.penalty is None or outcome.status is Status.WRONG or outcome.curve else self.penalty

    def delayed(self, outcome: Outcome, seconds: float, cutoff: float | None) -> Outcome:
        """The run, had these seconds been spent before it. They count in its cost, and towards its cutoff."""
        if not seconds or outcome.status is not Status.OK:
            return outcome
        cost = self.cost(outcome) + seconds
        if cutoff is not None and cost > cutoff:
            return Outcome(Status.TIMEOUT, seconds=cutoff, cause="it passed the cutoff with the features' time")
        names = {self.measurement, *([COST] if outcome.cost == self.cost(outcome) else [])}
        return outcome._replace(measurements={**outcome.measurements, **dict.fromkeys(names, cost)})

    def term(self, cost: float) -> float:
        """What `combine` takes in place of this cost."""
        return math.log(max(cost, TINY)) if self.is_geometric else cost

    def combine(self, terms: Sequence[float]) -> float:
        """The mean or quantile of some terms."""
        if self.quantile is None:
            return math.fsum(term / len(terms) for term in terms)
        ranked = sorted(terms)
        place = self.quantile * (len(terms) - 1)
        below = ranked[math.floor(place)]
        above = ranked[math.ceil(place)]
        return below + (above - below) * (place % 1)

    def aggregate_of(self, terms: Sequence[float]) -> float:
        """The same, in the user's units."""
        return math.exp(self.combine(terms)) if self.is_geometric else self.combine(terms)
