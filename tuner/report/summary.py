"""What the terminal shows at the end, and summary.md."""

from collections.abc import Iterator

from tuner.findings.advice import advice
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.report import comparison_tables, portfolio, sentences, tables, trade_offs
from tuner.report.blocks import Block, Heading, Paragraph
from tuner.report.phrases import counted
from tuner.scenario.scenario import TUNED

# Fewer cannot reach p < 0.05 in a rank-sum test.
MIN_REPEATS_FOR_SIGNS = 4


def summary(findings: Findings) -> Iterator[Block]:
    """All but the recommendation, which comes last, where the eye is."""
    if findings.searches:
        yield Paragraph(sentences.search_state(findings))
    if (settings := tables.changed_settings(findings)).rows:
        yield Heading("Settings")
        yield settings
    yield from repeated_searches(findings)
    yield from ablation(findings)
    if findings.confirmation and findings.scenario.goal.is_front:
        yield from trade_offs.front(findings, findings.confirmation)
    yield from trade_offs.limits(findings)
    yield from portfolio.section(findings)
    yield Heading("Verdict")
    comparison = findings.comparison
    if comparison and (list(comparison.standings) != [TUNED] or _has_sets(comparison)):
        yield from comparisons(comparison)
    yield Paragraph(sentences.verdict(findings))
    if evidence := sentences.evidence(findings):
        yield Paragraph(evidence)
    if notes := list(advice(findings)):
        yield Heading("Advice")
        yield from map(Paragraph, notes)


def _has_sets(comparison: Comparison) -> bool:
    return bool(comparison.plan.by or comparison.plan.groups)


def comparisons(comparison: Comparison) -> Iterator[Block]:
    if not comparison.standings:
        return
    yield comparison_tables.overall(comparison)
    if _has_sets(comparison):
        yield comparison_tables.counts(comparison).without_idle_columns()
    objective = comparison.objective
    unit = f"{objective.unit} of each instance's costs" if objective.unit else objective.name
    gains = f"The gain is in {unit}; positive is better."
    if comparison.assessments[comparison.baseline].goal.is_front:
        gains = f"A positive gain is better. The columns after the gains are for {unit} alone."
    yield Paragraph(
        f"{gains} The effect is the chance that a run beats "
        f"one of the baseline's on the same instance, less the chance that it loses. {_counting(comparison)}"
    )
    if test := comparison.friedman:
        yield Paragraph(
            f"Friedman's test of the ranks gives χ² = {test.statistic:.1f} and p = {test.p_value:.2g}. Mean ranks "
            f"that differ by {test.critical_difference:.2f} or more do so significantly (Nemenyi's test, at 5%)."
        )


def _counting(comparison: Comparison) -> str:
    if comparison.deterministic:
        return "Better, worse and same count instances, by their exact costs."
    correction = "after Holm's correction" if comparison.plan.holm else "uncorrected"
    few = " With under four runs each, none can differ." if comparison.repeats < MIN_REPEATS_FOR_SIGNS else ""
    return f"Better, worse and same count instances, by Wilcoxon's rank-sum test (p < 0.05, {correction}).{few}"


def repeated_searches(findings: Findings) -> Iterator[Block]:
    if runs := findings.validation:
        yield Heading("Repeated searches")
        yield Paragraph(
            f"Each search's result had {counted(runs.costs[0].size, 'fresh training run')}, and the best "
            "was chosen. These costs flatter the chosen one; only the test measures its gain."
        )
        yield tables.repeats(findings, runs)
        yield tables.agreement(findings)


def ablation(findings: Findings) -> Iterator[Block]:
    if runs := findings.ablation:
        yield Heading("Ablation")
        yield Paragraph(
            "From the default to the tuned configuration, the most useful change first. Each row includes those above "
            f"it, and had {counted(runs.costs[0].size, 'fresh run')} on the training instances."
        )
        yield tables.ablation(findings, runs)
