"""Another point of a finished front, by limits that are stated afterwards."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from tuner.findings.findings import Findings
from tuner.inputs.errors import InputError, Invalid, suggestion
from tuner.journal.confirmation import Confirmation
from tuner.objective.front import Point, front_of
from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.scenario.goal_section import parse_bound
from tuner.space.space import Configuration


def pick(
    findings: Findings, at_most: Mapping[str, Any], at_least: Mapping[str, Any]
) -> tuple[Configuration, dict[str, float]]:
    """Of the points within these bounds, the best by the first objective that has none; and its values."""
    confirmation = findings.confirmation
    own_goal = findings.scenario.goal
    if confirmation is None or not own_goal.is_front:
        raise InputError(f"{findings.folder} holds no finished front; list several objectives, and run `tune`")
    if not confirmation.front:
        raise InputError(f"nothing in {findings.folder} meets the scenario's own limits; loosen them, and run `tune`")
    limits = list(_limits(own_goal, confirmation, at_most, at_least))
    free = [one for one in own_goal.objectives if one.measurement not in {*at_most, *at_least}]
    goal = Goal((free or own_goal.objectives)[:1], limits)
    assessments = {point.configuration: confirmation.assessments[point.configuration] for point in confirmation.front}
    points: list[Point[Configuration]] = [replace(own, goal=goal).point(one) for one, own in assessments.items()]
    best = front_of(goal, points)[0]
    shown = Goal(own_goal.objectives, [*own_goal.limits, *limits])
    values = shown.named(list(map(assessments[best.configuration].value, shown.criteria)))
    if not best.is_allowed:
        nearest = ", ".join(f"{name} {value:.4g}" for name, value in values.items())
        raise InputError(f"no point of the front meets these limits; the nearest has {nearest}")
    return best.configuration, values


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
