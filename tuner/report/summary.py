"""What the terminal shows at the end, and summary.md."""

from collections.abc import Iterator

from tuner.findings.advice import advice
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.report import comparison_tables, sentences, tables
from tuner.report.blocks import Block, Code, Heading, Paragraph
from tuner.report.phrases import counted

# Fewer cannot reach p < 0.05 in a rank-sum test.
MIN_REPEATS_FOR_SIGNS = 4


def summary(findings: Findings) -> Iterator[Block]:
    if findings.scenario.space.parameters:
        yield Heading("Settings")
        yield tables.settings(findings)
    if findings.searches:
        yield Paragraph(sentences.search_state(findings))
    yield from repeated_searches(findings)
    yield from ablation(findings)
    yield Heading("Verdict")
    if findings.comparison:
        yield from comparisons(findings.comparison)
    yield Paragraph(sentences.verdict(findings))
    if evidence := sentences.evidence(findings):
        yield Paragraph(evidence)
    if notes := list(advice(findings)):
        yield Heading("Advice")
        yield from map(Paragraph, notes)


def usage(findings: Findings) -> Iterator[Block]:
    if findings.usage:
        yield Paragraph("The tuned configuration, ready to paste:")
        yield Code(findings.usage)


def comparisons(comparison: Comparison) -> Iterator[Block]:
    if not comparison.standings:
        return
    yield comparison_tables.overall(comparison)
    if comparison.plan.by or comparison.plan.groups:
        yield comparison_tables.counts(comparison)
    yield Paragraph(
        f"The gain is in {comparison.objective.name}; positive is better. The effect is the chance that a run beats "
        f"one of the baseline's on the same instance, less the chance that it loses. {_counting(comparison)}"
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
