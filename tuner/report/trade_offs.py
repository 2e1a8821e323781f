"""What is said of limits, of a front, and of the measurements beside the objective."""

import math
from collections.abc import Iterator, Mapping

from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.inputs.numerals import number
from tuner.journal.confirmation import Confirmation
from tuner.objective.assessment import Assessment, Compliance
from tuner.objective.objective import Objective
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import TRADE_OFFS, VERDICTS, counted, gain_interval, percent, signed
from tuner.report.tables import changes_in_words
from tuner.scenario.scenario import DEFAULT, TUNED


def values_in_words(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number(value)}" for name, value in values.items())


def _bound(compliance: Compliance) -> str:
    return f"{compliance.limit.key.replace('_', ' ')} {number(compliance.limit.bound)}"


def _interval(compliance: Compliance) -> str:
    _, low, high = compliance.estimate
    if math.isnan(low):
        return "n/a"
    return "exact" if low == high else f"{number(low)} to {number(high)}"


def _state(compliance: Compliance) -> str:
    word = "met" if compliance.is_met else "not met"
    return word if compliance.is_sure else f"{word}, within chance"


def _in_words(compliance: Compliance) -> str:
    objective = compliance.limit.objective
    interval = _interval(compliance)
    detail = "" if interval in ("n/a", "exact") else f" (95% interval {interval})"
    return f"{objective.title} is {objective.amount(number(compliance.estimate.value))}{detail}"


def breaches(assessment: Assessment) -> str:
    broken = [one for one in assessment.compliances if not one.is_met]
    return " and ".join(f"its {_in_words(one)}, and must be {_bound(one)}" for one in broken)


def limits_in_words(assessment: Assessment) -> str:
    """Of a configuration that meets them."""
    figures = "; ".join(f"{_in_words(one)}, against {_bound(one)}" for one in assessment.compliances)
    doubt = "" if all(one.is_sure for one in assessment.compliances) else ", though not beyond doubt"
    return f"It meets the limits{doubt}: {figures}."


def claim(comparison: Comparison, name: str, subject: str, baseline_name: str) -> str | None:
    """The verdict's first words, where "better", "worse" or "no difference" would not say what happened."""
    own = comparison.assessments[name]
    baseline = comparison.assessments[comparison.baseline]
    if comparison.standings[name].by_failures:
        return None
    if not own.meets_limits:
        both = "" if baseline.meets_limits else f", nor does {baseline_name}"
        doubt = "" if own.surely_breaks_limits else ", within chance"
        return f"{subject} does not meet the limits{doubt}{both}"
    if baseline.surely_breaks_limits:
        return f"{subject} is better: it meets the limits that {baseline_name} breaks"
    return f"{subject} and {baseline_name} are {TRADE_OFFS}" if comparison.trades_off(name) else None


def by_objectives(comparison: Comparison, name: str) -> str:
    own = comparison.assessments[name]
    judgements = own.by_objectives(comparison.assessments[comparison.baseline])
    return "; ".join(
        f"in {objective.title} ({objective.better_direction} is better), {VERDICTS[verdict]}: the gain is "
        f"{objective.amount(signed(gain.size))} ({percent(gain.relative)}), interval {gain_interval(gain)}"
        for objective, (verdict, gain, _) in zip(own.goal.objectives, judgements, strict=True)
    )


def untested_limits(findings: Findings) -> str:
    """Empty if the scenario has none, or if the test has the last word."""
    assessment = findings.assessments.get(TUNED)
    if not findings.scenario.goal.limits or findings.standing or assessment is None:
        return ""
    if assessment.meets_limits:
        return f"Fresh training runs judged the search's choice. {limits_in_words(assessment)}"
    return f"Nothing that was found meets the limits. On fresh training runs the nearest fails: {breaches(assessment)}."


def limits(findings: Findings) -> Iterator[Block]:
    rows = [
        [f"{one.limit.objective.title} {_bound(one)}", name, one.estimate.value, _interval(one), _state(one)]
        for alike in zip(*(own.compliances for own in findings.assessments.values()), strict=True)
        for name, one in zip(findings.assessments, alike, strict=True)
    ]
    if rows:
        yield Heading(f"Limits, on {_runs_behind(findings)}")
        yield Table(["limit", "configuration", "value", "95% interval", "outcome"], rows)


def measurements(findings: Findings) -> Iterator[Block]:
    assessments = findings.assessments
    names = list(dict.fromkeys(name for one in assessments.values() for name in one.measurements))
    rows = [[name, *(one.value(Objective(measurement=name)) for one in assessments.values())] for name in names]
    if rows:
        yield Heading("Measurements")
        yield Paragraph(f"Means over {_runs_behind(findings)}. The tuner's own are in seconds and bytes.")
        yield Table(["measurement", *assessments], rows)


def _runs_behind(findings: Findings) -> str:
    if findings.comparison:
        return "the test's runs"
    return "fresh training runs" if findings.confirmation else "the search's runs, which differ in their instances"


def front(findings: Findings, confirmation: Confirmation) -> Iterator[Block]:
    space = findings.scenario.space
    goal = findings.scenario.goal
    points = {point.configuration: point for point in (*confirmation.front, confirmation.default)}
    labels = {space.default: DEFAULT, findings.best: TUNED}
    if findings.best == space.default:
        labels[space.default] = f"{TUNED}, {DEFAULT}"
    numbers = {point.configuration: number for number, point in enumerate(confirmation.front, start=1)}
    rows = [
        [
            numbers.get(one),
            labels.get(one),
            *goal.named(point.values).values(),
            changes_in_words(space, one, space.default),
        ]
        for one, point in points.items()
    ]
    yield Heading("The front")
    yield Table(["point", "", *goal.named(confirmation.default.values), "differs from the default in"], rows)
    yield Paragraph(
        f"The default and the search's {counted(len(confirmation.candidates) - 1, 'candidate')} each had "
        f"{counted(len(confirmation.pairs), 'fresh training run')}, and {len(confirmation.front):,} of them held up. "
        "The tuned one is the most balanced, of those that beat the default in everything if there are any. "
        "For another, give its number, as in `tune pick FOLDER 1`, or "
        f"state your limits: `tune pick FOLDER --at-{'least' if goal.objectives[-1].maximize else 'most'} "
        f"{goal.objectives[-1].measurement}=VALUE`."
    )


def front_for_programs(findings: Findings, confirmation: Confirmation) -> Table:
    space = findings.scenario.space
    goal = findings.scenario.goal
    rows = [
        [*goal.named(point.values).values(), *map(space.values(point.configuration).get, space.index)]
        for point in confirmation.front
    ]
    return Table([*goal.named(confirmation.default.values), *space.index], rows)
