"""The verdict in words: what the test found, and by how much."""

import math

from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.inputs.numerals import number
from tuner.objective.gain import Gain
from tuner.objective.objective import Objective
from tuner.objective.verdict import Verdict
from tuner.report import trade_offs
from tuner.report.phrases import VERDICTS, as_sentence, counted, gain_interval, percent, signed
from tuner.scenario.scenario import DEFAULT, TUNED


def verdict(findings: Findings) -> str:
    return " ".join([headline(findings), *figures(findings)])


def headline(findings: Findings) -> str:
    """One sentence, with no figure."""
    comparison = findings.comparison
    standing = findings.standing
    if comparison is None or standing is None:
        return _without_tuned(findings)
    subject = "the tuned configuration" if findings.subject == TUNED else "the portfolio"
    baseline = _baseline(comparison)
    scope = comparison.scope.replace("_", " ")
    if special := trade_offs.claim(comparison, findings.subject, subject, baseline):
        return f"Verdict: on {scope}, {special}."
    if standing.verdict is Verdict.NO_DIFFERENCE:
        return f"Verdict: no detectable difference between {subject} and {baseline} on {scope}."
    return f"Verdict: {subject} is {standing.verdict} than {baseline} on {scope}."


def figures(findings: Findings) -> list[str]:
    """The sentences that give the size of the gain. Empty if nothing was tested."""
    comparison = findings.comparison
    if comparison is None:
        return []
    if findings.standing:
        grounds = as_sentence(_grounds(comparison, findings.subject))
        return list(filter(None, [_both_costs(findings), grounds, _against_single_best(findings)]))
    if comparison.repeats_training:
        return []
    return [_direction(comparison.objective)] + [f"{one}: {_grounds(comparison, one)}." for one in comparison.standings]


def key_figure(findings: Findings) -> str:
    """The gain at a glance. Empty unless the verdict rests on it alone."""
    standing = findings.standing
    objective = findings.scenario.goal.lead
    if not standing or not findings.comparison or findings.scenario.goal.is_front or standing.gain.by_failures:
        return ""
    gain = standing.gain
    if not {Verdict.BETTER: gain.low > 0, Verdict.WORSE: gain.high < 0}.get(standing.verdict):
        return ""
    direction = "lower" if objective.worsening(gain.size) > 0 else "higher"
    if objective.unit or not standing.has_shares:
        return f"{objective.gain_amount(signed(abs(gain.size))[1:])} {direction}"
    return f"{percent(abs(gain.relative))[1:]} {direction}"


def _direction(objective: Objective) -> str:
    return f"A {objective.better_direction} {objective.quantity} is better."


def _both_costs(findings: Findings) -> str:
    """Where instances are scaled, the raw costs would suggest a gain of another size."""
    assert findings.standing and findings.comparison
    objective = findings.scenario.goal.lead
    before, after = findings.standing.aggregates
    if findings.scenario.goal.is_front:
        return ""
    if objective.unit or math.isnan(before) or findings.standing.gain.by_failures:
        return _direction(objective)
    return (
        f"Its {objective.title} is {objective.amount(number(after))}, against {number(before)} for "
        f"{_baseline(findings.comparison)}, and {objective.better_direction} is better."
    )


def _against_single_best(findings: Findings) -> str:
    if findings.portfolio is None or (judgement := findings.portfolio.against_single_best) is None:
        return ""
    claim = "there is no detectable difference"
    if judgement.verdict is not Verdict.NO_DIFFERENCE:
        claim = f"it is {judgement.verdict}"
    return f"Against the single best configuration {claim}: {_gain(findings.scenario.goal.lead, judgement.gain)}."


def _baseline(comparison: Comparison) -> str:
    return "the default" if comparison.baseline == DEFAULT else comparison.baseline


def _gain(objective: Objective, gain: Gain) -> str:
    if math.isnan(gain.size):
        return "no run was solved by both"
    words = f"the gain is {objective.gain_amount(signed(gain.size))}"
    if objective.unit:
        words += " on the average instance"
    elif math.isfinite(gain.relative):
        words += f" ({percent(gain.relative)})"
    words += "" if math.isnan(gain.low) else f", with a 95% interval of {gain_interval(gain)}"
    return f"{words}; {signed(gain.by_failures)} of it is for failed runs" if gain.by_failures else words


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
        parts = [f"{name}: {VERDICTS[standing.verdict]}" for name, standing in comparison.standings.items()]
        return f"Against {comparison.baseline}: {'; '.join(parts) or 'there is nothing else to compare'}."
    elif findings.state.gave_up is not None:
        reason = f"the job stopped when its first {findings.state.gave_up.word} runs all failed"
    elif findings.searches and findings.tuned is None:
        reason = f"the {'simplification' if findings.found else 'search'} has not finished"
    elif findings.scenario.test is None:
        reason = "the scenario has no test"
    else:
        reason = "the test has not finished" if findings.run_counts["test"] else "the test has not been run"
    return f"Verdict: the gain is untested, as {reason}."
