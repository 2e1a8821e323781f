"""Advice on limits and fronts."""

from collections.abc import Iterator

from tuner.findings.findings import Findings
from tuner.inputs.numerals import number
from tuner.objective.ranking import value_on
from tuner.scenario.scenario import TUNED

# A limit binds if the tuned configuration lies within this share of its bound.
NEAR_BOUND = 0.1
# A front was still growing if this share of its points came in the search's last quarter. One that is only being
# filled in gets about a third there.
LATE_SHARE_OF_POINTS = 0.5


def binding_limits(findings: Findings) -> Iterator[str]:
    """Those near which the tuned configuration lies, while the model's best by the objective alone breaks them."""
    goal = findings.scenario.goal
    if goal.is_front or TUNED not in findings.assessments or findings.explanation is None or not goal.limits:
        return
    unlimited = findings.explanation.surrogate.best_first()[0]
    for criterion, (limit, estimate) in enumerate(findings.assessments[TUNED].compliances, start=1):
        value = value_on(limit.objective, findings.training.costs_of(unlimited, criterion))
        is_near = abs(estimate.value - limit.bound) <= NEAR_BOUND * abs(limit.bound)
        if is_near and value is not None and limit.excess(value):
            yield (
                f"The limit on {limit.objective.name} holds the {goal.lead.name} back: the best configuration without "
                f"it has {limit.objective.name} {number(value)}. To see the trade-off, list both under `objective`."
            )


def growing_front(findings: Findings) -> Iterator[str]:
    if findings.confirmation is None or not (front := findings.confirmation.front):
        return
    runs = findings.training_runs
    early = {run.key.configuration for run in runs[: 3 * len(runs) // 4]}
    if sum(point.configuration not in early for point in front) >= LATE_SHARE_OF_POINTS * len(front):
        yield "Most of the front was found in the search's last quarter. A larger budget continues it."
