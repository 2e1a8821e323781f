"""A scenario's `objective`, `limits` and `fidelity`."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any

from tuner.inputs.errors import Invalid, inside, suggestion
from tuner.inputs.values import is_number, text_of
from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.runs.fidelity import Fidelity
from tuner.runs.instances import Instances
from tuner.runs.run import BUILD_TIME, CLOCKS, COST, CPU_TIME, MEMORY, RESOURCES, WALL_TIME
from tuner.scenario import schema, units

# No limit is meant so: 1e308 overflows in the statistics, and the rest is not a number.
MAX_BOUND = 1e300

_TIMES = {CPU_TIME: "CPU time", WALL_TIME: "wall time", "runtime": "run time"}


def build_goal(settings: schema.Document, instances: Instances, is_listed: Callable[[str], bool]) -> Goal:
    """`is_listed` says whether a key was written as a list."""

    def entry(key: str, position: int) -> AbstractContextManager[None]:
        return inside(key, position) if is_listed(key) else inside(key)

    objectives: list[Objective] = []
    for position, section in enumerate(settings.objective):
        with entry("objective", position):
            objectives.append(_named_by(instances, _objective(section, settings)))
            if objectives[-1] in objectives[:-1]:
                raise Invalid(f"`{objectives[-1].name}` is listed twice; name another measurement with `of`")
            if section.scale == "per-instance" and (len(settings.objective) > 1 or settings.limits):
                raise Invalid("a front or a limit needs values with units; use `aggregate: geomean` instead", "scale")
    limits: list[Limit] = []
    for position, bounds in enumerate(settings.limits):
        with entry("limits", position):
            limits += _limits(bounds, settings)
    return Goal(objectives, limits)


def _objective(section: schema.Objective, settings: schema.Document) -> Objective:
    penalty = None
    if not re.fullmatch(r"mean|median|geomean|q\d\d?|par[1-9]\d{0,8}", section.aggregate):
        choices = ("mean", "median", "geomean", "q90", "par10")
        raise Invalid(f"found `{section.aggregate}`; {suggestion(section.aggregate, choices)}", "aggregate")
    target = settings.target or next((entry.target for entry in settings.compare.values()), None)
    if section.aggregate.startswith("par"):
        limit = target and (target.cutoff_length if str(target.cost).lower() == "runlength" else target.cutoff)
        if not limit or section.maximize:
            advice = "set `target.cutoff`, and minimise"
            raise Invalid(f"`{section.aggregate}` prices a failure in cutoffs; {advice}", "aggregate")
        penalty = float(int(section.aggregate[3:]) * limit)
    measurement = _measurement(section.of, target)
    objective = Objective(section.aggregate, section.maximize, section.scale == "per-instance", penalty, measurement)
    if not (target and _is_time(measurement, target)):
        return objective
    cutoff = None if section.maximize else target.cutoff
    return replace(objective, cutoff=cutoff, called=_TIMES[_source(measurement, target)], is_time=True)


def _named_by(instances: Instances, objective: Objective) -> Objective:
    """A `score` that all instances share says what the cost is."""
    first = instances[0].value
    score = first.get("score") if isinstance(first, Mapping) else None
    is_named = objective.quantity == COST and isinstance(score, str) and "score" not in instances.varying_attributes
    return replace(objective, called=str(score)) if is_named else objective


def has_timed_limit(settings: schema.Document) -> bool:
    return any(settings.target and _is_time(limit.of, settings.target) for limit in settings.limits)


def _is_time(measurement: str, target: schema.Target) -> bool:
    return _source(measurement, target) in _TIMES


def _source(measurement: str, target: schema.Target) -> str:
    name = str(target.cost) if measurement.lower() == COST else measurement
    return name.lower().replace("_", "-")


def _measurement(name: str, target: schema.Target | None) -> str:
    """A command's measurements are known beforehand, and a function's are not."""
    if target is None or target.command is None or name in target.measure:
        return name
    own = [COST, *RESOURCES, *[BUILD_TIME] * bool(target.build)]
    if (word := name.lower().replace("_", "-")) in own:
        return word
    known = [*target.measure, *own]
    raise Invalid(f"`target.measure` has no `{name}`; {suggestion(name, known)}", "of")


def _limits(section: schema.Limit, settings: schema.Document) -> Iterator[Limit]:
    if section.at_most is None and section.at_least is None:
        raise Invalid(f"it sets no bound on `{section.of}`; add `at_most` or `at_least`")
    bounds = []
    for key, given in (("at_least", section.at_least), ("at_most", section.at_most)):
        if given is not None:
            limited = schema.Objective(of=section.of, aggregate=section.aggregate, maximize=key == "at_least")
            objective = replace(_objective(limited, settings), is_limited=True)
            with inside(key):
                bounds.append(parse_bound(given, objective.measurement))
            yield Limit(objective, bounds[-1])
    if bounds != sorted(bounds):
        raise Invalid(f"nothing is at least {text_of(bounds[0])} and at most {text_of(bounds[1])}; exchange them")


def parse_bound(given: Any, measurement: str) -> float:
    number = units.whole(given)
    if is_number(number) and abs(number) < MAX_BOUND:
        return float(number)
    with suppress(ValueError):
        if measurement in (*CLOCKS, BUILD_TIME, MEMORY):
            return units.size_in_bytes(given) if measurement == MEMORY else units.seconds(given)
    example = {MEMORY: ", or a size such as 2GB"} | dict.fromkeys(CLOCKS, ", or a time such as 50ms")
    raise Invalid(f"found `{text_of(given)[:80]}`; it must be a number{example.get(measurement, '')}")


def build_fidelity(settings: schema.Document) -> Fidelity | None:
    if (section := settings.fidelity) is None:
        return None
    if section.name in (*settings.parameters, *settings.fixed):
        raise Invalid(f"`{section.name}` is under `parameters` or `fixed` too; remove it there", "name")
    if section.low >= section.high:
        raise Invalid(f"found {section.low:g} to {section.high:g}; `from` must be less than `to`", "from")
    has_whole_ends = section.low.is_integer() and section.high.is_integer()
    if section.type == "int" and not has_whole_ends:
        raise Invalid(f"{section.low:g} and {section.high:g} are not both whole; change them, or say `real`", "type")
    return Fidelity(
        section.name, section.low, section.high, has_whole_ends and section.type != "real", section.reported
    )


def refuse_conflicts(settings: schema.Document, goal: Goal) -> None:
    """Keys that are each valid, and cannot be served together."""
    method = settings.search.method
    for key, is_given in (("objective", goal.is_front), ("limits", goal.limits), ("fidelity", settings.fidelity)):
        if is_given and method != "guided":
            what = "several objectives" if key == "objective" else f"`{key}`"
            raise Invalid(f"the method `{method}` cannot serve {what}; use `search.method: guided`", key)
    _refuse_unreported(settings, goal)
    if settings.budget.stop_at is not None and goal.lead.unit:
        raise Invalid("costs that are scaled per instance have no unit to state a goal in", "budget", "stop_at")
    if goal.is_front and settings.budget.stop_at is not None:
        raise Invalid("`stop_at` watches one objective, and a front has several; remove it", "budget", "stop_at")


def _refuse_unreported(settings: schema.Document, goal: Goal) -> None:
    if not (settings.fidelity and settings.fidelity.reported and (target := settings.target)):
        return
    if target.command is not None and target.progress is None:
        raise Invalid("nothing says where the command reports; add `target.progress`", "fidelity", "reported")
    if _is_time(goal.lead.measurement, target):
        raise Invalid("a run reports its objective, and that is a time here; remove it", "fidelity", "reported")
