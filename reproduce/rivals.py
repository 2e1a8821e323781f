"""Tables IV, V and VII: better, worse and same than L-SHADE; and the same after tuning the rivals."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from reproduce.jobs import DIMENSIONS, PAPER, Job, compare, tune
from reproduce.pages import Page
from tuner.report import tables
from tuner.report.blocks import Block, Heading, Paragraph, Table
from tuner.report.phrases import duration, effect_interval

# Of 30 functions: counts of wins vary about this much between sets of 51 runs.
TOLERANCE = 4
TABLE4_DIMENSIONS = (10, 30, 50)
TABLE5_DIMENSIONS = (10, 30)
_COLUMNS = [
    "algorithm",
    "functions",
    "D",
    "better",
    "worse",
    "same",
    "paper's better",
    "paper's worse",
    "paper's same",
    "gap",
]
_METHOD = (
    "On how many of the CEC2014 functions each algorithm is better than L-SHADE, worse, or the same, by Wilcoxon's "
    "rank-sum test on 51 runs (p < 0.05), beside the counts of Tanabe and Fukunaga (2014). The gap is the largest of "
    "the three differences."
)


def _rows(job: Job, name: str) -> Iterator[list[Any]]:
    judged = job.comparison.standings[name]
    ours = {(group, label): judged.counts(members) for group, label, members in job.comparison.sets()}
    for group, printed in PAPER["counts"][name].items():
        for dimension in DIMENSIONS:
            counts = ours.get((group, f"dimension={dimension}"))
            gap = counts and max(abs(a - b) for a, b in zip(counts, printed[dimension], strict=True))
            yield [name, group, dimension, *(counts or ["not run"] * 3), *printed[dimension], gap]


def _not_run(job: Job, name: str) -> Iterator[str]:
    """The time is extrapolated by the power of D that the two largest dimensions run show, and at least its square."""
    *_, smaller, larger = run = sorted({instance.attribute("dimension") for instance in job.comparison.instances})
    seconds = job.test_seconds(name, larger)
    power = max(math.log(seconds / job.test_seconds(name, smaller), larger / smaller), 2)
    for dimension in (d for d in DIMENSIONS if d not in run):
        yield f"{name} at D = {dimension}, about {duration(seconds * (dimension / larger) ** power)}"


def _page(title: str, sources: Mapping[str, Job], stored: Job) -> Page:
    table = Table(_COLUMNS, [row for name, job in sources.items() for row in _rows(job, name)])
    gaps = [row[-1] for row in table.rows if row[-1] is not None]
    agreement = (
        f"{sum(gap <= TOLERANCE for gap in gaps)} of {len(gaps)} rows are within {TOLERANCE} of the paper's counts"
    )
    blocks: list[Block] = [Paragraph(f"{_METHOD} {agreement}."), table]
    if missing := [text for name, job in sources.items() for text in _not_run(job, name)]:
        agreement += f"; {len(table.rows) - len(gaps)} not run"
        blocks.append(Paragraph(f"Not run, with the estimated time on one core: {'; '.join(missing)}."))
    jobs = list({job.command: job for job in sources.values()}.values())
    return Page(title, agreement, jobs, blocks, table, {name: (stored, name) for name in stored.comparison.standings})


def table4() -> Page:
    schedules = compare("table7")
    others = compare("table4", TABLE4_DIMENSIONS)
    sources = {"SHADE": schedules, **dict.fromkeys(others.comparison.standings, others)}
    return _page("Table IV: other differential evolutions", sources, others)


def table5() -> Page:
    job = compare("table5", TABLE5_DIMENSIONS)
    return _page("Table V: restart CMA-ES", dict.fromkeys(job.comparison.standings, job), job)


def table7() -> Page:
    job = compare("table7")
    return _page("Table VII: D-SHADE", {"D-SHADE": job}, job)


def fair() -> Page:
    files = {"JADE": "fair-jade", "dynNP-jDE": "fair-dynnp-jde", "SHADE 1.1": "fair-shade"}
    jobs = {name: tune(file, f"scenarios/{file}.yaml") for name, file in files.items()}
    rows = []
    settings: list[Block] = []
    leads = {"default": 0, "tuned": 0}
    for name, job in jobs.items():
        settings += [Heading(name), tables.settings(job.findings)]
        for which, judged in job.comparison.standings.items():
            counts = [count for _, _, members in job.comparison.sets() for count in judged.counts(members)]
            rows.append([name, which, *counts, round(judged.effect.size, 2), effect_interval(judged.effect)])
            leads[which] += judged.counts()[1] - judged.counts()[0]
    counted = (f"D={dimension} {word}" for dimension in (10, 30) for word in ("better", "worse", "same"))
    table = Table(["algorithm", "settings", *counted, "effect", "95% interval"], rows)
    agreement = f"L-SHADE's wins less losses go from {leads['default']} to {leads['tuned']} of 180"
    method = (
        "The paper compares a tuned L-SHADE with untuned rivals. Here three rivals get the same training set, search "
        f"and 1,000 runs, with seed 1. Counts and effects are against L-SHADE with the paper's settings: {agreement}."
    )
    errors = {f"{name}, {which}": (job, which) for name, job in jobs.items() for which in leads}
    return Page(
        "The fair table: tuned rivals",
        agreement,
        list(jobs.values()),
        [Paragraph(method), table, *settings],
        table,
        errors,
    )
