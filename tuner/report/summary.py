"""What the terminal shows at the end, and the longer summary.md."""

from collections.abc import Iterator

from tuner.findings.advice import next_steps
from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.report import comparison_tables, evidence, portfolio, sentences, tables, trade_offs
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import counted
from tuner.report.recommending import MAX_CHANGES_IN_WORDS, recommendation
from tuner.report.search_text import search_state

# These keep the terminal's summary within a screen. The report has the rest.
MAX_NOTES_ON_SCREEN = 3
MAX_ROWS_ON_SCREEN = 12


def screen(findings: Findings) -> Iterator[Block]:
    """The verdict comes first. The line to paste comes last, where a script can take it."""
    yield from _answer(findings)
    comparison = findings.comparison
    if comparison and (findings.scenario.compared or not findings.searches):
        yield from _comparison_tables(comparison)
    has_many_changes = len(findings.recommendation.changes) > MAX_CHANGES_IN_WORDS and not findings.portfolio
    if has_many_changes or (findings.searches and findings.scenario.compared):
        yield _cut(tables.changed_settings(findings))
    for block in _particulars(findings):
        yield _cut(block) if isinstance(block, Table) else block
    yield from map(Paragraph, list(next_steps(findings))[:MAX_NOTES_ON_SCREEN])
    state = search_state(findings) if findings.searches else ""
    yield Paragraph(f"{state} The full report is {findings.folder / 'report.html'}".strip())
    yield from recommendation(findings)


def _cut(table: Table) -> Table:
    return table.shortened(MAX_ROWS_ON_SCREEN, "the report")


def summary(findings: Findings) -> Iterator[Block]:
    yield from _answer(findings)
    yield from recommendation(findings)
    if notes := list(next_steps(findings)):
        yield Heading("Advice")
        yield from map(Paragraph, notes)
    if (settings := tables.changed_settings(findings)).rows:
        yield Heading("Settings")
        yield settings
    yield from trade_offs.limits(findings)
    yield from _particulars(findings)
    if findings.comparison and findings.comparison.standings:
        yield Heading("Test statistics")
        yield from statistics(findings.comparison)
    if findings.searches:
        yield Heading("The search")
        yield Paragraph(search_state(findings))


def _answer(findings: Findings) -> Iterator[Block]:
    yield Paragraph(" ".join([sentences.verdict(findings), *evidence.on_the_gain(findings)]))
    if doubts := evidence.on_trust(findings):
        yield Paragraph(" ".join(doubts))


def _particulars(findings: Findings) -> Iterator[Block]:
    """What only some kinds of job have."""
    yield from repeated_searches(findings)
    yield from ablation(findings)
    if findings.confirmation and findings.scenario.goal.is_front:
        yield from trade_offs.front(findings, findings.confirmation)
    yield from portfolio.section(findings)


def _comparison_tables(comparison: Comparison) -> Iterator[Block]:
    if comparison.standings:
        yield comparison_tables.overall(comparison)
    if comparison.standings and (comparison.plan.by or comparison.plan.groups):
        yield comparison_tables.tallies(comparison).without_idle_columns()


def statistics(comparison: Comparison) -> Iterator[Block]:
    yield from _comparison_tables(comparison)
    objective = comparison.objective
    unit = f"{objective.unit} of each instance's {objective.quantity}" if objective.unit else objective.heading
    gains = f"The gain is in {unit}; positive is better."
    if comparison.assessments[comparison.baseline].goal.is_front:
        gains = f"A positive gain is better. The columns after the gains are for {unit} alone."
    yield Paragraph(
        f"{gains} The effect is the chance that a run beats one of the baseline's on the same instance, "
        f"less the chance that it loses. {comparison_tables.how_instances_count(comparison)}"
    )
    if test := comparison.friedman:
        yield Paragraph(
            f"Friedman's test of the ranks gives χ² = {test.statistic:.1f} and p = {test.p_value:.2g}. Mean ranks "
            f"that differ by {test.critical_difference:.2f} or more do so significantly (Nemenyi's test, at 5%)."
        )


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
