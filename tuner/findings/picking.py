"""Another point of a finished front, by its number or by limits that are stated afterwards."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from tuner.findings.findings import Findings
from tuner.inputs import numerals
from tuner.inputs.errors import InputError, Invalid, suggestion
from tuner.journal.confirmation import Confirmation
from tuner.objective.assessment import Assessment
from tuner.objective.front import Point, front_of
from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.scenario.goal_section import parse_bound
from tuner.space.space import Configuration


def pick(
    findings: Findings, number: int | None, at_most: Mapping[str, Any], at_least: Mapping[str, Any]
) -> tuple[Configuration, dict[str, float]]:
    """The point with this number, counted from 1; and its values.

    With no number: of the points that are surely within these bounds, the best by the first objective that has none.
    """
    confirmation = findings.confirmation
    own_goal = findings.scenario.goal
    if confirmation is None or not own_goal.is_front:
        raise InputError(f"{findings.folder} holds no finished front; list several objectives, and run `tune`")
    if not (front := confirmation.front):
        raise InputError(f"nothing in {findings.folder} meets the scenario's own limits; loosen them, and run `tune`")
    if number is not None:
        if at_most or at_least:
            raise InputError("give a point's number or limits, not both")
        if type(number) is not int or not 1 <= number <= len(front):
            raise InputError(f"there is no point {number!r}; the front's are numbered 1 to {len(front)}")
        return front[number - 1].configuration, own_goal.named(front[number - 1].values)
    limits = list(_limits(own_goal, confirmation, at_most, at_least))
    free = [one for one in own_goal.objectives if one.measurement not in {*at_most, *at_least}]
    goal = Goal((free or own_goal.objectives)[:1], limits)
    place = own_goal.objectives.index(goal.lead)
    assessments = confirmation.assessments
    points = [
        Point(one, [values[place]], sum(_excess(limit, assessments[one]) for limit in limits))
        for one, values, _ in front
    ]
    best = front_of(goal, points)[0]
    shown = Goal(own_goal.objectives, [*own_goal.limits, *limits])
    values = shown.named(list(map(assessments[best.configuration].value, shown.criteria)))
    if not best.is_allowed:
        nearest = ", ".join(f"{name} {numerals.number(value)}" for name, value in values.items())
        raise InputError(
            f"no point of the front meets these limits beyond doubt; the nearest has {nearest}. "
            "Loosen them, or give a point's number"
        )
    return best.configuration, values


def _excess(limit: Limit, assessment: Assessment) -> float:
    """Of the worse end of its 95% interval. A bound that is the point's printed value names that point."""
    estimate = assessment.estimate(limit.objective)
    if math.isfinite(estimate.value) and limit.bound in (
        estimate.value,
        float(numerals.number(estimate.value).replace(",", "")),
    ):
        return 0.0
    return limit.excess(estimate.value if math.isnan(estimate.low) else estimate.worst(limit.objective))


def _limits(
    goal: Goal, confirmation: Confirmation, at_most: Mapping[str, Any], at_least: Mapping[str, Any]
) -> Iterator[Limit]:
    """On the aggregate that the scenario takes of each measurement, or else on its mean."""
    known = confirmation.assessments[confirmation.front[0].configuration].measurements
    for bounds, is_lower in ((at_most, False), (at_least, True)):
        for name, given in bounds.items():
            if name not in known:
                raise InputError(f"there is no measurement `{name}`; {suggestion(name, known)}")
            objective = next((one for one in goal.criteria if one.measurement == name), Objective(measurement=name))
            try:
                yield Limit(replace(objective, maximize=is_lower), parse_bound(given, name))
            except Invalid as fault:
                raise InputError(f"the limit on `{name}`: {fault}") from None
