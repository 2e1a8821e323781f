"""The shipped examples' gains, as the search finds them. The solver's are times, so keep the machine idle."""

from reproduce.jobs import tune
from reproduce.pages import Page
from tuner.report import tables
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import VERDICTS, gain_interval, percent
from tuner.report.search_text import search_state

NAMES = ("solver", "scipy-de", "problem-class", "command", "algorithm-choice")


def examples() -> Page:
    jobs = {name: tune(name, f"scenarios/{name}.yaml", "--set", "budget.simplify=0") for name in NAMES}
    rows = []
    details: list[Block] = []
    for name, job in jobs.items():
        standing = job.comparison.standings["tuned"]
        objective = job.comparison.objective
        gain = [standing.gain.size, gain_interval(standing.gain), percent(standing.gain.relative)]
        cost = f"{objective.aggregate}, gain in {objective.unit}" if objective.unit else objective.aggregate
        rows.append([name, cost, *standing.aggregates, VERDICTS[standing.verdict], *gain])
        details += [Heading(name), Paragraph(search_state(job.findings)), tables.settings(job.findings)]
    table = Table(["scenario", "test cost", "default", "tuned", "verdict", "gain", "95% interval", "relative"], rows)
    agreement = (
        f"{sum(row[4] == 'better' for row in rows)} of {len(rows)} are better than their defaults on new instances"
    )
    return Page("The shipped examples", agreement, list(jobs.values()), [table, *details], table)
