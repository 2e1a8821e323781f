"""The verdict, and the state of the search, in words."""

import math
from collections.abc import Iterator

import numpy as np

from tuner.findings import speed_ups
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.inputs.numerals import number
from tuner.objective.failures import FAILURE_FACTOR
from tuner.objective.gain import Gain
from tuner.objective.objective import Objective
from tuner.objective.verdict import Verdict
from tuner.report import trade_offs
from tuner.report.phrases import VERDICTS, counted, duration, effect_interval, gain_interval, percent, signed
from tuner.runs.run import Status
from tuner.runs.seeds import StageName
from tuner.scenario.scenario import DEFAULT, TUNED
from tuner.space.simpler import changes


def verdict(findings: Findings) -> str:
    """One sentence, and a second for a portfolio."""
    comparison = findings.comparison
    standing = findings.standing
    if comparison is None or standing is None:
        return _without_tuned(findings)
    subject = "the tuned configuration" if findings.subject == TUNED else "the portfolio"
    claim = f"{subject} is {standing.verdict} than {_baseline(comparison)}"
    if standing.verdict is Verdict.NO_DIFFERENCE:
        claim = f"no detectable difference between {subject} and {_baseline(comparison)}"
    scope = comparison.scope.replace("_", " ")
    if special := trade_offs.claim(comparison, findings.subject, subject, _baseline(comparison)):
        return (
            f"Verdict: on {scope}, {special}; {_grounds(comparison, findings.subject)}.{_against_single_best(findings)}"
        )
    claim += f" on {scope}"
    before, after = standing.aggregates
    if (
        not math.isnan(before)
        and before != after
        and not standing.gain.by_failures
        and not findings.scenario.goal.is_front
    ):
        claim += f", with {number(after)} against {number(before)}"
    return f"Verdict: {claim}; {_grounds(comparison, findings.subject)}.{_against_single_best(findings)}"


def _against_single_best(findings: Findings) -> str:
    if findings.portfolio is None or (judgement := findings.portfolio.against_single_best) is None:
        return ""
    claim = "there is no detectable difference"
    if judgement.verdict is not Verdict.NO_DIFFERENCE:
        claim = f"it is {judgement.verdict}"
    return f" Against the single best configuration {claim}; {_gain(findings.scenario.goal.lead, judgement.gain)}."


def _baseline(comparison: Comparison) -> str:
    return "the default" if comparison.baseline == DEFAULT else comparison.baseline


def _gain(objective: Objective, gain: Gain) -> str:
    if math.isnan(gain.size):
        return "no run was solved by both"
    size = f"{signed(gain.size)} {objective.unit}".strip()
    if math.isfinite(gain.relative):
        size += f" ({percent(gain.relative)}{' on the median instance' if objective.unit else ''})"
    words = f"the gain in {objective.name} is {size}"
    words += "" if math.isnan(gain.low) else f", 95% interval {gain_interval(gain)}"
    return f"{words}, of which {signed(gain.by_failures)} is for failed runs" if gain.by_failures else words


def _grounds(comparison: Comparison, name: str) -> str:
    standing = comparison.standings[name]
    gain = standing.gain
    words = _gain(comparison.objective, gain)
    if name in comparison.barred or comparison.baseline in comparison.barred:
        return f"{'it' if name in comparison.barred else _baseline(comparison)} gave a wrong answer"
    assessment = comparison.assessments[name]
    if not standing.by_failures and not assessment.meets_limits:
        return trade_offs.breaches(assessment)
    if not standing.by_failures and not gain.by_failures:
        return trade_offs.by_objectives(comparison, name) if assessment.goal.is_front else words
    failures = f"it failed {counted(comparison.failure_count(name), 'time')}"
    failures += f" against {comparison.failure_count(comparison.baseline):,}"
    return failures if math.isnan(gain.size) else f"{failures}, and {words}"


def _without_tuned(findings: Findings) -> str:
    comparison = findings.comparison
    if comparison and comparison.repeats_training:
        reason = "the target is deterministic and the test repeats training instances; give it others"
    elif comparison and TUNED not in comparison.standings:
        parts = [
            f"{name}: {VERDICTS[standing.verdict]}; {_grounds(comparison, name)}"
            for name, standing in comparison.standings.items()
        ]
        return f"Against {comparison.baseline}: {'. '.join(parts) or 'there is nothing else to compare'}."
    elif findings.state.gave_up is not None:
        reason = f"the job stopped when its first {findings.state.gave_up.word} runs all failed"
    elif findings.scenario.test is None:
        reason = "the scenario has no test"
    elif findings.searches and findings.tuned is None:
        reason = f"the {'simplification' if findings.found else 'search'} has not finished"
    else:
        reason = "the test has not finished" if findings.run_counts["test"] else "the test has not been run"
    return f"Verdict: the gain is untested, as {reason}."


def evidence(findings: Findings) -> str:
    """What stands behind the verdict."""
    sentences = list(filter(None, [_training_costs(findings), trade_offs.untested_limits(findings)]))
    if (comparison := findings.comparison) is None:
        return " ".join(sentences)
    if findings.standing and (tuned := comparison.assessments[TUNED]).compliances and tuned.meets_limits:
        sentences.append(trade_offs.limits_in_words(tuned))
    if findings.standing and findings.tuned == findings.scenario.space.default and findings.subject == TUNED:
        sentences.append("The tuned configuration is the default.")
    elif findings.standing and not findings.scenario.goal.is_front:
        sentences += _costs(comparison, findings.subject)
    sentences.append(_extent(comparison))
    if findings.subject != TUNED and findings.state.features and findings.state.features.seconds:
        sentences.append("The portfolio's costs include the time of the features.")
    others = findings.scenario.compared
    own = warnings(comparison, findings.subject) if findings.subject in comparison.standings else []
    sentences += own
    for name in comparison.standings:
        sentences += (f"{name}: {text}" for text in warnings(comparison, name) if text not in own or name in others)
    return " ".join(sentences)


def _training_costs(findings: Findings) -> str:
    """Empty where the test has costs to show."""
    if findings.standing or findings.scenario.goal.is_front or not (costs := findings.training_costs):
        return ""
    objective = findings.scenario.goal.lead
    shown = [f"{number(cost)} for the {name} ({counted(runs, 'run')})" for name, (cost, runs) in costs.items()]
    flattery = " The search chose by such runs, so they may flatter it." if len(shown) > 1 else ""
    return f"On training runs, the {objective.name} is {', and '.join(shown)}.{flattery}"


def _costs(comparison: Comparison, name: str) -> Iterator[str]:
    standing = comparison.standings[name]
    before = standing.aggregates[0]
    better, worse, _ = standing.counts()
    if (better or worse) and len(comparison.instances) > 1:
        yield f"It is better on {counted(better, 'instance')}, and worse on {worse:,}."
    if comparison.is_timed:
        yield from _speed_up(comparison, name)
    if standing.verdict is Verdict.NO_DIFFERENCE and standing.gain.high > 0 and not standing.gain.low > 0:
        size = f"{number(standing.gain.high)} {comparison.objective.unit}".strip()
        share = (
            "" if comparison.objective.unit or not standing.has_shares else f" ({standing.gain.high / abs(before):.1%})"
        )
        yield f"A gain of up to {size}{share} could have been missed."
    own = comparison.failure_count(name)
    baselines = comparison.failure_count(comparison.baseline)
    if own or baselines:
        treatment = f"Each one beyond the other side's costs at least {FAILURE_FACTOR} times the baseline's cost"
        treatment = "They are priced by the objective" if comparison.objective.prices_failures else treatment
        yield f"Failed test runs: {own:,} {name}, {baselines:,} {comparison.baseline}. {treatment}."


def _speed_up(comparison: Comparison, name: str) -> Iterator[str]:
    factor, low, high = map(float, speed_ups.of_group(comparison, name, np.ones(len(comparison.instances), bool)))
    if not math.isnan(low):
        yield f"The typical speed-up is {factor:.3g} times, 95% interval {low:.3g} to {high:.3g}."


def _extent(comparison: Comparison) -> str:
    size = f"{counted(len(comparison.instances), 'instance')} with {counted(comparison.repeats, 'run')} each"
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
            f"The typical run disagrees with the {comparison.objective.name}: it is {standing.typical_run} "
            f"(effect {effect.size:+.2f}, 95% interval {effect_interval(effect)})."
        )
    if standing.shortfall and not standing.by_failures:
        found.append(f"The runs are too few {standing.shortfall}.")
    return found


def search_state(findings: Findings) -> str:
    searches = findings.searches
    steps = [step for search in searches for step in search.steps]
    tried = len({step.run.key.configuration for step in steps})
    method = findings.scenario.settings.search.method
    subject = f"The {len(searches)} {method} searches" if len(searches) > 1 else f"The {method} search"
    time = duration(sum(search.elapsed for search in searches))
    ending = f"ended because {searches[-1].ending}" if searches[-1].ending else "did not finish"
    text = f"{subject} made {counted(len(steps), 'run')} on {counted(tried, 'configuration')} in {time}, and {ending}."
    if short_runs := sum(step.run.key.fidelity is not None for step in steps):
        text += f" {short_runs:,} were short, so all cost as much as {findings.job.spent:,.0f} full ones."
    if stopped := sum(step.run.outcome.status is Status.CAPPED and bool(step.run.outcome.curve) for step in steps):
        text += f" {stopped:,} were stopped early, so all cost as much as {findings.job.spent:,.0f} full ones."
    extra_runs = sum(search.extra_runs for search in searches)
    if extra_runs:
        text += f" Idle workers made {counted(extra_runs, 'extra run')}."
    return f"{text} {_simplification(findings)}".strip()


def _simplification(findings: Findings) -> str:
    runs = findings.run_counts.get(StageName.SIMPLIFICATION.word)
    if not runs or findings.found is None or findings.tuned is None:
        return ""
    space = findings.scenario.space
    before = len(changes(space, findings.found))
    after = len(changes(space, findings.tuned))
    share = f"{findings.scenario.settings.budget.simplify:.0%}"
    return (
        f"Simplifying its result took {counted(runs, 'more run')} (at most {share} as many), "
        f"and kept {after:,} of {counted(before, 'change')}."
    )


def machines(findings: Findings) -> str:
    """Empty for a journal from before they were recorded."""
    found = dict.fromkeys(
        f"{one.description}, with {counted(one.workers, 'worker')}" for one in findings.state.machines
    )
    return f"The runs were made on: {'; then '.join(found)}." if found else ""
