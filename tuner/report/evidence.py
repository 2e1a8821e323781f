"""What stands behind the verdict, in sentences: more on the gain, and how far to trust it."""

import math
from collections.abc import Iterator

import numpy as np

from tuner.findings import speed_ups
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.findings.trust import cautions, unsafe_times
from tuner.inputs.numerals import number
from tuner.objective.failures import FAILURE_FACTOR
from tuner.objective.verdict import Verdict
from tuner.report import trade_offs
from tuner.report.phrases import counted, effect_interval
from tuner.scenario.scenario import TUNED


def evidence(findings: Findings) -> str:
    """For result.json, which has the cautions under `advice`."""
    return " ".join([*_on_the_gain(findings), *_on_the_test(findings)])


def on_the_gain(findings: Findings) -> list[str]:
    """A doubt about the clock stands right beside the speed-up."""
    return [*_on_the_gain(findings), *unsafe_times(findings)]


def on_trust(findings: Findings) -> list[str]:
    return [*_on_the_test(findings), *cautions(findings)]


def _on_the_gain(findings: Findings) -> Iterator[str]:
    yield from _training_costs(findings)
    if not (comparison := findings.comparison) or not findings.standing:
        return
    if findings.tuned == findings.scenario.space.default and findings.subject == TUNED:
        yield "The tuned configuration is the default."
    elif not findings.scenario.goal.is_front:
        yield from _costs(comparison, findings.subject)


def _on_the_test(findings: Findings) -> Iterator[str]:
    yield from filter(None, [trade_offs.untested_limits(findings)])
    if (comparison := findings.comparison) is None:
        return
    yield _extent(comparison)
    if findings.standing and (tuned := comparison.assessments[TUNED]).compliances and tuned.meets_limits:
        yield trade_offs.limits_in_words(tuned)
    if findings.standing:
        yield from _failures(comparison, findings.subject)
    if findings.subject != TUNED and findings.state.features and findings.state.features.seconds:
        yield "The portfolio's costs include the time of the features."
    yield from warnings(comparison, findings.subject) if findings.subject in comparison.standings else ()
    for name in (name for name in comparison.standings if name not in (TUNED, findings.subject)):
        yield from (f"{name}: {text}" for text in warnings(comparison, name))


def _training_costs(findings: Findings) -> Iterator[str]:
    """Only where the test has no costs to show."""
    if findings.standing or findings.scenario.goal.is_front or not (costs := findings.training_costs):
        return
    objective = findings.scenario.goal.lead
    shown = [
        f"{objective.amount(number(cost))} for the {name} ({counted(runs, 'run')})"
        for name, (cost, runs) in costs.items()
    ]
    yield f"On training runs, the {objective.title} is {', and '.join(shown)}."
    yield f"{objective.better_direction.capitalize()} is better."
    if len(shown) > 1:
        yield "The search chose by such runs, so they may flatter it."


def _costs(comparison: Comparison, name: str) -> Iterator[str]:
    standing = comparison.standings[name]
    objective = comparison.objective
    better, worse, _ = standing.counts()
    count = len(comparison.instances)
    if (better or worse) and count > 1:
        opening = "It" if name == TUNED else f"Against {comparison.baseline}, it"
        yield f"{opening} is clearly better on {better:,} of {count:,} instances, and clearly worse on {worse:,}."
    if standing.verdict is Verdict.NO_DIFFERENCE and standing.gain.high > 0 and not standing.gain.low > 0:
        size = objective.gain_amount(number(standing.gain.high))
        if standing.has_shares and not objective.unit:
            size += f" ({standing.gain.high / abs(standing.aggregates[0]):.1%})"
        yield f"A gain of up to {size} could have been missed."
    if comparison.is_timed:
        factor, low, high = map(float, speed_ups.of_group(comparison, name, np.ones(count, bool)))
        if not math.isnan(low):
            yield f"The typical run is {factor:.3g} times as fast (95% interval {low:.3g} to {high:.3g})."


def _failures(comparison: Comparison, name: str) -> Iterator[str]:
    objective = comparison.objective
    own = comparison.failure_count(name)
    baselines = comparison.failure_count(comparison.baseline)
    if objective.prices_failures:
        cutoffs = objective.aggregate.removeprefix("par")
        yield f"The penalised mean (PAR{cutoffs}) counts a failed run as {cutoffs} times the cutoff."
    if own or baselines:
        yield f"Failed test runs: {own:,} {name}, {baselines:,} {comparison.baseline}."
    if (own or baselines) and not objective.prices_failures:
        yield f"Each one beyond the other side's costs at least {FAILURE_FACTOR} times the baseline's cost."


def _extent(comparison: Comparison) -> str:
    size = f"{counted(len(comparison.instances), 'instance')} with {counted(comparison.repeats, 'run')} each"
    if len(comparison.instances) == 1 and comparison.plan.trained_on:
        return f"The test had {counted(comparison.repeats, 'new run')} of each configuration, on the training instance."
    if comparison.plan.trained_on:
        return f"The test had {size}. It shares instances with training, so it covers only those."
    if not comparison.plan.samples_instances:
        return f"The test had {size}; with so few, the interval covers these instances only."
    return f"The test had {size}."


def warnings(comparison: Comparison, name: str) -> list[str]:
    """What a reader must know before trusting a configuration's verdict."""
    standing = comparison.standings[name]
    found = []
    is_plain = comparison.assessments[name].goal.is_plain
    if is_plain and standing.typical_run not in (standing.verdict, Verdict.NO_DIFFERENCE):
        effect = standing.effect
        found.append(
            f"The typical run disagrees with the {comparison.objective.title}: it is {standing.typical_run} "
            f"(effect {effect.size:+.2f}, 95% interval {effect_interval(effect)})."
        )
    if standing.shortfall and not standing.by_failures:
        found.append(f"The runs are too few {standing.shortfall}.")
    return found
