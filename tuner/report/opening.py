"""The page's first screen: how much was gained, what to use, and how far to trust it."""

from collections.abc import Iterator

from tuner.findings.advice import next_steps
from tuner.findings.findings import Findings
from tuner.report import evidence, sentences, tables
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.markup import Answer, Banner, Folded, PageBlock
from tuner.report.recommending import recommendation

_UNTESTED = "No test has confirmed it. Costs on training runs flatter what the search chose by them."


def first_screen(findings: Findings) -> Iterator[PageBlock]:
    yield Banner(sentences.headline(findings), findings.standing.verdict if findings.standing else "untested")
    if gain := [*sentences.figures(findings), *evidence.on_the_gain(findings)]:
        yield Answer("How much was gained", [Paragraph(" ".join(gain))], sentences.key_figure(findings))
    if use := list(recommendation(findings)) or list(_best_so_far(findings)):
        yield Answer("What to use", use)
    doubts = [*([] if findings.comparison else [_UNTESTED]), *evidence.on_trust(findings)]
    yield Answer("How far to trust it", [Paragraph(" ".join(doubts))])


def _best_so_far(findings: Findings) -> Iterator[Block]:
    if findings.searches:
        space = findings.scenario.space
        changes = tables.changes_in_words(space, findings.best, space.default)
        yield Paragraph(
            f"The job has not finished. The best so far {f'has {changes}' if changes else 'is the default'}."
        )


def advice(findings: Findings) -> Iterator[PageBlock]:
    if notes := list(next_steps(findings)):
        yield Heading("Advice")
        yield from map(Paragraph, notes)


def settings(findings: Findings) -> Iterator[PageBlock]:
    changed = tables.changed_settings(findings)
    whole = tables.settings(findings)
    is_single = not (findings.portfolio and findings.portfolio.is_recommended)
    if changed.rows and is_single:
        yield Heading("Settings")
        yield _range_last(changed)
    if whole.rows and (whole != changed or not is_single):
        yield Folded("All settings", [_range_last(whole)])


def _range_last(table: Table) -> Table:
    """So that a phone shows the values beside the names."""
    columns, *rows = ([name, *values, own_range] for name, own_range, *values in (table.columns, *table.rows))
    return Table(columns, rows)
