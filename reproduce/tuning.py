"""Tables II and VI: ten searches each, since one is a single noisy draw."""

import itertools
from typing import Any

import numpy as np

from benchmarks.search import recorded
from reproduce.jobs import Job, tune
from reproduce.pages import Page
from tuner.report import phrases, summary, tables
from tuner.report.blocks import Block, Heading, Paragraph, Table


def _page(title: str, scenario: str, more: list[Block]) -> Page:
    job = tune(scenario, f"scenarios/{scenario}.yaml", "--repeat", "10", "--set", "search.validation_runs=500")
    findings = job.findings
    assert findings.validation and findings.explanation
    paper = findings.scenario.compared["paper"].configuration
    blocks = [
        Paragraph("Search k has seed k, so search 1 is what the scenario gives as shipped."),
        tables.settings(findings),
        *summary.repeated_searches(findings),
        Heading("Which parameters matter"),
        Paragraph("By the report's model of the ten searches' runs."),
        tables.importance(findings, findings.explanation),
        *more,
        Heading("On CEC2014, at D = 10 and 30"),
        *summary.statistics(job.comparison),
    ]
    agreement = f"{sum(w == paper for w in findings.winners)} of 10 searches find the paper's settings; {_on_test(job)}"
    errors = {name: (job, name) for name in job.comparison.costs}
    return Page(title, agreement, [job], blocks, tables.repeats(findings, findings.validation), errors)


def _on_test(job: Job) -> str:
    verdicts = {name: phrases.VERDICTS[judged.verdict] for name, judged in job.comparison.standings.items()}
    return f"against the default on CEC2014, the paper's: {verdicts['paper']}; ours: {verdicts['tuned']}"


def _quadratic(codes: Any) -> Any:
    x = 2 * np.atleast_2d(codes) / (recorded.SIZE - 1) - 1
    products = [x[:, i] * x[:, j] for i, j in itertools.combinations_with_replacement(range(x.shape[1]), 2)]
    return np.column_stack([np.ones(len(x)), x, *products])


def _cross_check() -> list[Block]:
    """A quadratic for each training problem, fitted to runs of random configurations."""
    weights = 0.0
    covariance = 0.0
    runs = 0
    with np.load(recorded.TABLE) as table:
        for function, dimension in recorded.INSTANCES:
            terms = _quadratic(table[f"f{function}_d{dimension}_codes"].astype(float))
            errors = table[f"f{function}_d{dimension}_errors"]
            own = np.linalg.lstsq(terms, errors)[0]
            weights = weights + own / 10
            runs = runs + len(errors)
            covariance = (
                covariance + np.linalg.inv(terms.T @ terms) * (errors - terms @ own).var(ddof=terms.shape[1]) / 100
            )
    grid = np.indices(recorded.SIZE.astype(int)).reshape(4, -1).T
    points = {"default": [20, 2.0, 0.1, 5], "paper": [18, 2.6, 0.11, 6]}
    points["the fit's best"] = recorded.FIRST + recorded.STEP * grid[(_quadratic(grid) @ weights).argmin()]
    for i, name in enumerate(recorded.GRIDS):
        for end, code in ("lowest", 0), ("highest", recorded.SIZE[i] - 1):
            points[f"{end} {name}"] = list(points["default"])
            points[f"{end} {name}"][i] = recorded.FIRST[i] + recorded.STEP[i] * code
    terms = {name: _quadratic((np.array(point) - recorded.FIRST) / recorded.STEP)[0] for name, point in points.items()}
    rows = []
    for name, own in terms.items():
        change = own - terms["default"]
        figures = own @ weights, change @ weights, np.sqrt(change @ covariance @ change)
        rows.append([name, *(f"{value:g}" for value in points[name]), *(round(float(figure), 1) for figure in figures)])
    return [
        Heading("Cross-check"),
        Paragraph(
            f"A quadratic for each problem, fitted to the {runs:,} runs of random configurations that "
            "benchmarks/search/recorded.py made. The last eight rows move one parameter from the default."
        ),
        Table(["", *recorded.GRIDS, "mean training error", "against default", "standard error"], rows),
    ]


def table2() -> Page:
    return _page("Table II: tuning L-SHADE", "lshade", _cross_check())


def table6() -> Page:
    return _page("Table VI: tuning D-SHADE", "dshade", [])
