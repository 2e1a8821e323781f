"""Advice that follows from the data."""

import bisect
import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from tuner.findings import trade_offs
from tuner.findings.explanation import Explanation
from tuner.findings.findings import Findings
from tuner.findings.trust import cautions, unsafe_times
from tuner.inputs.values import brief, text_of
from tuner.model.effects import Curve
from tuner.runs.run import Status
from tuner.space.domains import Range
from tuner.space.space import Configuration, Parameter
from tuner.statistics.arrays import Bools, Floats
from tuner.statistics.crowding import crowding
from tuner.statistics.dominance import dominant_instance

# As a share of the range: under noise, a search seldom lands exactly on an end.
NEAR_EDGE = 0.05
# More would bury the rest of the advice.
MAX_RISKY_REGIONS = 3
MAX_DEFAULTS_SHOWN = 8
# A parameter's values are cut at no more places, in looking for a region that fails.
MAX_CUTS = 20
# Times the 95% margin: the incumbent is the luckiest of many, so one margin is often passed by chance.
SELECTION_FACTOR = 2
# A search was still improving if its last quarter brought this share of its whole gain.
LATE_SHARE_OF_GAIN = 0.15


def advice(findings: Findings) -> Iterator[str]:
    """All of it, the doubts first."""
    yield from cautions(findings)
    yield from unsafe_times(findings)
    yield from next_steps(findings)


def next_steps(findings: Findings) -> Iterator[str]:
    yield from _defaults(findings)
    yield from _failures(findings)
    yield from _risky_values(findings)
    yield from _dominant_instance(findings)
    if findings.portfolio and findings.portfolio.rule:  # the model takes the same settings to suit all instances
        return
    if findings.explanation:
        yield from dict.fromkeys(_edges(findings, findings.explanation))
        yield from _budget(findings, findings.explanation)
        yield from trade_offs.binding_limits(findings)
    elif findings.found and _ended_by_budget(findings):
        yield "The budget was too small to tell configurations apart; raise it."


def _dominant_instance(findings: Findings) -> Iterator[str]:
    solved = [(run.key.instance, run.values[0]) for run in findings.training if run.status is Status.OK]
    if not findings.scenario.goal.lead.is_raw_mean or not solved:
        return
    if found := dominant_instance(*map(np.array, zip(*solved, strict=True))):
        position, share = found
        train = findings.scenario.train
        yield (
            f"One instance, {train.label(train[position])}, has {share:.0%} of the variance in training cost, so it "
            "dominates the mean. To let all weigh alike, set `objective: {scale: per-instance}`."
        )


def _ended_by_budget(findings: Findings) -> bool:
    return "budget" in (findings.searches[0].ending or "")


def _edges(findings: Findings, first: Explanation) -> Iterator[str]:
    """For a front, each objective is judged at the point that is best in it."""
    goal = findings.scenario.goal
    front = findings.confirmation.front if findings.confirmation and goal.is_front else []
    for criterion, objective in enumerate(goal.objectives):
        explanation = findings.explanation_of(criterion) if criterion else first
        ends = sorted(front, key=lambda point: objective.as_loss(point.values[criterion]))
        best = ends[0].configuration if ends else findings.best
        for curve in explanation.curves if explanation else ():
            yield from _edge(findings, curve, best, f" for {objective.title}" if goal.is_front else "")


def _edge(findings: Findings, curve: Curve, best: Configuration, purpose: str) -> Iterator[str]:
    parameter = findings.scenario.space.parameters[curve.parameter]
    code = best[curve.parameter]
    if not curve.detected or code is None or not curve.is_graded:
        return
    means = curve.means if curve.at_best is None else curve.at_best
    for mean_at_end, position, word in ((means[0], 0, "bottom"), (means[-1], 1, "top")):
        if abs(curve.values.position(code) - position) <= NEAR_EDGE and mean_at_end == means.min():
            yield f"`{parameter.name}` is best{purpose} at the {word} of its range {parameter.domain}. Try widening it."


def _budget(findings: Findings, explanation: Explanation) -> Iterator[str]:
    if not _ended_by_budget(findings) or len(findings.searches) > 1:
        return
    if findings.scenario.goal.is_front:
        yield from trade_offs.growing_front(findings)
        return
    spent, means, margins, _ = explanation.trajectory(findings.searches[0])
    at_three_quarters = means[bisect.bisect(spent, 0.75 * spent[-1]) - 1]
    if means[-1] + SELECTION_FACTOR * margins[-1] >= 0 and not any(curve.detected for curve in explanation.curves):
        yield (
            "The budget was too small to tell configurations apart: at this level of noise no parameter shows an "
            "effect. Raise the budget or widen the ranges."
        )
    elif at_three_quarters - means[-1] > max(margins[-1], LATE_SHARE_OF_GAIN * abs(means[-1])):
        yield "The search was still improving in its last quarter. A larger budget continues it."


def _risky_values(findings: Findings) -> Iterator[str]:
    """Where failures crowd most. Each finding's runs are then set aside, so that the next is no echo of it."""
    runs = findings.sampled_training
    failed = np.array([run.status not in (Status.OK, Status.CAPPED) for run in runs], bool)
    if not failed.any():
        return
    regions = {}
    for index, parameter in enumerate(findings.scenario.space.parameters):
        codes = np.array([run.key.configuration[index] for run in runs], float)
        regions.update({f"`{parameter.name}` {words}": is_inside for words, is_inside in _regions(parameter, codes)})
    is_left = np.ones(len(failed), bool)
    for _ in range(MAX_RISKY_REGIONS):
        found = {words: crowding(is_inside[is_left], failed[is_left]) for words, is_inside in regions.items()}
        crowded = [(words, rates) for words, rates in found.items() if rates]
        if not crowded:
            return
        words, rates = max(crowded, key=lambda region: region[1])
        is_left &= ~regions[words]
        yield (
            f"With {words}, {rates.inside:.0%} of runs failed, against {rates.outside:.0%} otherwise. "
            "Narrow its range, or forbid that."
        )


def _regions(parameter: Parameter, codes: Floats) -> Iterator[tuple[str, Bools]]:
    present = np.unique(codes[~np.isnan(codes)])
    domain = parameter.domain
    is_real = isinstance(domain, Range) and not domain.whole
    for code in present[:: math.ceil(len(present) / MAX_CUTS) or 1].tolist():
        text = brief(domain.spelled(code if is_real else int(code)))
        if len(present) <= MAX_CUTS:
            yield f"= {text}", codes == code
        if domain.ordered and len(present) > 2:
            yield f"from {text} up", codes >= code
            yield f"up to {text}", codes <= code


def _defaults(findings: Findings) -> Iterator[str]:
    space = findings.scenario.space
    used = space.spelled(space.default)
    missing = [f"{p.name}={text_of(used[p.name])}" for p in space.parameters if p.default is None and p.name in used]
    if missing:
        shown = ", ".join(missing[:MAX_DEFAULTS_SHOWN])
        if len(missing) > MAX_DEFAULTS_SHOWN:
            shown += f" and {len(missing) - MAX_DEFAULTS_SHOWN} more"
        yield f"Where no `default` is given, the middle or first value stands in: {shown}."


def _failures(findings: Findings) -> Iterator[str]:
    if retried := findings.state.retried:
        yield f"{len(retried):,} crashes were retried. The first: {retried[0].outcome.cause}."
    if not findings.failures:
        return
    kinds = Counter(run.outcome.status.value for run in findings.failures)
    listed = ", ".join(f"{count:,} {kind.replace('_', ' ')}" for kind, count in kinds.most_common())
    yield f"{len(findings.failures):,} of {len(findings.state.runs):,} runs failed ({listed})."
    own = [run.outcome for run in findings.training_runs if run.key.configuration == findings.scenario.space.default]
    if own and all(outcome.failed for outcome in own):
        yield f"The default configuration failed in every training run ({own[0].cause})."
