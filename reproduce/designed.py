"""The frozen designs on the test suites, beside the hand-made winners and the usual libraries."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from reproduce.jobs import Job, errors_of, tune
from reproduce.pages import Page
from tuner.findings.comparison import MIN_REPEATS_FOR_SIGNS
from tuner.objective.verdict import Verdict
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import gain_interval, signed
from tuner.statistics.arrays import without_rounding_noise
from tuner.statistics.ranks import mid_ranks

DESIGNED = "designed"
# The peers are slow, so the larger budget gets less: in full, it would take them over an hour.
SMALL_BUDGETS = {100: [], 1000: ["--set", "test.grid.dimension=[10]", "--set", "test.repeats=2"]}
_VERDICT_COLUMNS = ["against", "designed is", "gain", "95% interval", "wins", "losses", "ties"]
_OF_DESIGNED = {Verdict.WORSE: "better", Verdict.BETTER: "worse", Verdict.NO_DIFFERENCE: "no detectable difference"}


def _mean_ranks(job: Job, dimension: int | None = None) -> dict[str, float]:
    """By the mean error on each function, as papers rank."""
    comparison = job.comparison
    is_used = [dimension in (None, instance.attribute("dimension")) for instance in comparison.instances]
    errors = np.stack([errors_of(job, name)[is_used] for name in comparison.costs])
    return dict(
        zip(
            comparison.costs,
            mid_ranks(without_rounding_noise(errors.mean(axis=2).T)).mean(axis=0).tolist(),
            strict=True,
        )
    )


def _verdicts(label: str, job: Job) -> Iterator[list[Any]]:
    comparison = job.comparison
    for name, standing in comparison.standings.items():
        size, low, high, *_ = standing.gain
        gain = standing.gain._replace(size=-size, low=-high, high=-low)
        losses, wins, ties = standing.counts() if comparison.repeats >= MIN_REPEATS_FOR_SIGNS else (None, None, None)
        yield [label, name, _OF_DESIGNED[standing.verdict], signed(gain.size), gain_interval(gain), wins, losses, ties]


def _ranks(label: str, job: Job) -> Iterator[list[Any]]:
    dimensions = sorted({instance.attribute("dimension") for instance in job.comparison.instances})
    for dimension in (*dimensions, None) if len(dimensions) > 1 else dimensions:
        yield [label, str(dimension or "all"), *(round(rank, 2) for rank in _mean_ranks(job, dimension).values())]


def _page(title: str, column: str, jobs: Mapping[str, Job], method: str) -> Page:
    names = list(next(iter(jobs.values())).comparison.costs)
    verdicts = Table(
        [column, *_VERDICT_COLUMNS],
        [row for label, job in jobs.items() for row in _verdicts(label, job)],
    )
    ranks = Table([column, "D", *names], [row for label, job in jobs.items() for row in _ranks(label, job)])
    firsts = sum(min(own := _mean_ranks(job), key=own.__getitem__) == DESIGNED for job in jobs.values())
    counts = Counter(row[2] for row in verdicts.rows)
    agreement = (
        f"designed is better in {counts['better']} of {counts.total()} comparisons and worse in {counts['worse']}; "
        f"it has the best mean rank in {firsts} of {len(jobs)}"
    )
    blocks: list[Block] = [
        Paragraph(
            f"{method} The verdict is the tuner's, on the log of the error with every function weighing alike; the "
            "gain is in standard deviations. Wins and losses count functions, by Wilcoxon's rank-sum test (p < 0.05)."
        ),
        verdicts,
        Heading("Mean ranks, by the mean error"),
        ranks,
    ]
    errors = {f"{name}, {label}": (job, name) for label, job in jobs.items() for name in names}
    return Page(title, agreement, list(jobs.values()), blocks, verdicts, errors)


def designed() -> Page:
    jobs = {
        f"CEC{year}": tune(f"designed-{year}", "compare", f"scenarios/designed-cec{year}.yaml") for year in (2014, 2017)
    }
    method = f"10,000 D evaluations, and {jobs['CEC2014'].comparison.repeats} runs on each function and dimension."
    return _page("The design against the hand-made winners", "suite", jobs, method)


def _real_page(title: str, job: Job, method: str) -> Page:
    comparison = job.comparison
    ranks = dict(sorted(_mean_ranks(job).items(), key=lambda item: item[1]))
    means = np.transpose([comparison.costs[name].mean(axis=1) for name in ranks])
    problems = [instance.attribute("name") for instance in comparison.instances]
    rows = [[name, *(f"{mean:.7g}" for mean in row)] for name, row in zip(problems, means, strict=True)]
    values = Table(["problem", *ranks], rows)
    agreement = "mean ranks: " + ", ".join(f"{name} {rank:.2f}" for name, rank in ranks.items())
    assert comparison.friedman
    blocks: list[Block] = [
        Paragraph(
            f"{len(problems)} problems of CEC2011 and GTOP, with 50,000 evaluations and {comparison.repeats} runs on "
            f"each. {method} Ranks are by the mean value. By Nemenyi's test, two mean ranks differ "
            f"significantly if they are {comparison.friedman.critical_difference:.2f} apart."
        ),
        Table(["", *ranks], [["mean rank", *(round(rank, 2) for rank in ranks.values())]]),
        Paragraph(
            "The verdict is the tuner's, with every problem weighing alike; the gain is in standard deviations. Wins "
            "and losses count problems, by Wilcoxon's rank-sum test (p < 0.05)."
        ),
        Table(_VERDICT_COLUMNS, [row[1:] for row in _verdicts("", job)]),
        Heading("Mean values"),
        values,
    ]
    return Page(title, agreement, [job], blocks, values)


def real() -> Page:
    method = (
        "ARRDE, RDEx and RCMAES are minionpy's, and BiteOpt is fcmaes's. All have their own defaults, and start again "
        "if they stop early."
    )
    return _real_page("The design on real problems", tune("real", "compare", "reproduce/real.yaml"), method)


def real_ablation() -> Page:
    job = tune("real-ablation", "compare", "reproduce/real-ablation.yaml")
    method = "They are those on which ARRDE's mean was better than the design's, and the seeds are new."
    return _real_page("What ARRDE has that the design lacks", job, method)


def small_budgets() -> Page:
    jobs = {
        f"{budget:,} D": tune(
            f"small-{budget}",
            *("compare", "reproduce/small-budgets.yaml", "--set", f"test.grid.evaluations_per_dimension={budget}"),
            *less,
        )
        for budget, less in SMALL_BUDGETS.items()
    }
    repeats = " and ".join(f"{job.comparison.repeats} at {label}" for label, job in jobs.items())
    method = (
        f"CEC2017. The runs on each function and dimension are {repeats}. SciPy's DE and cma have their own defaults, "
        "and start again if they stop early; reproduce/peers.py has the details."
    )
    return _page("The designs for small budgets", "budget", jobs, method)
