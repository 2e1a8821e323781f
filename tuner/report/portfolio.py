"""A portfolio in words and tables."""

import os
import shlex
from collections.abc import Iterator

from tuner.findings.findings import Findings
from tuner.findings.portfolio import Portfolio
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table
from tuner.report.phrases import counted
from tuner.report.tables import member_name, texts

# So many of a member's instances are named on the page. choices.csv has all.
MAX_INSTANCES_NAMED = 200


def section(findings: Findings) -> Iterator[Block]:
    if (portfolio := findings.portfolio) is None:
        return
    yield Heading("Portfolio")
    if portfolio.is_barred:
        yield Paragraph("A member of the portfolio gave a wrong answer in the test, so only the single best is kept.")
    elif portfolio.rule is None:
        yield Paragraph("Cross-validation shows no gain from choosing by features, so the single best is kept.")
    else:
        yield Paragraph(f"The portfolio has {len(portfolio.members)} members:")
        yield _members(findings, portfolio)
        agreeing = sum(case.agreeing for case in portfolio.outline) / sum(case.instances for case in portfolio.outline)
        yield Paragraph(
            f"The rule is a forest. This tree makes its choice on {agreeing:.0%} of the training instances:"
        )
        yield Code("\n".join(_tree(portfolio)))


def _members(findings: Findings, portfolio: Portfolio) -> Table:
    space = findings.scenario.space
    columns = [texts(space, member) for member in portfolio.members]
    rows = [list(row) for row in zip(space.index, *columns, strict=True)]
    rows += [[f"({name} instances)", *(f"{len(own):,}" for own in served)] for name, served in portfolio.served.items()]
    return Table(["parameter", *map(member_name, range(len(columns)))], rows)


def _tree(portfolio: Portfolio) -> Iterator[str]:
    above: list[str] = []
    for case in portfolio.outline:
        *inner, last = case.conditions or ["always"]
        shared = sum(above[: depth + 1] == inner[: depth + 1] for depth in range(len(inner)))
        yield from (f"{'    ' * depth}{inner[depth]}:" for depth in range(shared, len(inner)))
        yield f"{'    ' * len(inner)}{last}: {member_name(case.member)} ({case.agreeing:,} of {case.instances:,})"
        above = inner


def instances_served(portfolio: Portfolio) -> Iterator[tuple[str, list[Block]]]:
    """A title and its content for each member."""
    for member, usage in enumerate(portfolio.usages if portfolio.rule else ()):
        blocks: list[Block] = [Code(usage or "")]
        for name, served in portfolio.served.items():
            labels = served[member]
            more = " choices.csv has the rest." if len(labels) > MAX_INSTANCES_NAMED else ""
            blocks += [Paragraph(f"It serves {counted(len(labels), f'{name} instance')}.{more}")]
            blocks += [Code("\n".join(labels[:MAX_INSTANCES_NAMED]))] if labels else []
        yield f"The instances of {member_name(member)}", blocks


def choices(portfolio: Portfolio) -> Table:
    rows = [
        [label, name, member]
        for name, served in portfolio.served.items()
        for member, labels in enumerate(served, start=1)
        for label in labels
    ]
    return Table(["instance", "set", "member"], rows)


def choosing_command(findings: Findings) -> str:
    """With the first training instance's features, or its row."""
    section = findings.scenario.features
    line = findings.state.features
    assert section and line
    train = findings.scenario.train
    if section.file:
        words = [
            "--features",
            os.path.relpath(findings.folder / findings.state.scenario.home / section.file),
            "--instance",
            train.label(train[0]),
        ]
    else:
        values = zip(line.names, line.rows[train[0].key], strict=True)
        words = [f"{name}={f'{value:g}' if isinstance(value, float) else value or ''}" for name, value in values]
    return shlex.join(["tune", "choose", str(findings.folder), *words])
