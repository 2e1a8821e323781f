"""Table I, cell by cell against the paper; and the two variants of L-SHADE against each other."""

import math
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import stats

from reproduce.jobs import DIMENSIONS, PAPER, compare
from reproduce.pages import Page
from tuner.report import summary
from tuner.report.blocks import Block, Heading, Paragraph, Table

CELLS = 120
LEVEL = 0.05


def _rounding(printed: str) -> float:
    """Half a unit of the last digit."""
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent) if float(printed) else 0.0


def p_value(errors: Any, printed_mean: str, printed_deviation: str, runs: int = 51) -> float:
    """Welch's test against the nearest mean that rounds to the printed one, which is of so many runs."""
    gap = max(abs(errors.mean() - float(printed_mean)) - _rounding(printed_mean), 0.0)
    ours = errors.std(ddof=1)
    theirs = float(printed_deviation) + _rounding(printed_deviation)
    if gap == 0 or math.hypot(ours, theirs) == 0:
        return float(gap == 0)
    return float(stats.ttest_ind_from_stats(gap, ours, len(errors), 0, theirs, runs, equal_var=False).pvalue)


def _printed(function: int, dimension: int) -> tuple[str, str]:
    mean, deviation = PAPER["errors"][function].split("|")[DIMENSIONS.index(dimension)].split()
    return mean, deviation


def table1() -> Page:
    job = compare("table1")
    rows = []
    for instance, errors in zip(job.comparison.instances, job.comparison.costs["L-SHADE"], strict=True):
        cell = instance.attribute("function"), instance.attribute("dimension")
        ours = errors.min(), errors.max(), np.median(errors), errors.mean(), errors.std(ddof=1)
        p = p_value(errors, *_printed(*cell))
        rows.append([*cell, *map(float, (*ours, *_printed(*cell))), p, "yes" if p >= LEVEL / CELLS else "NO"])
    columns = ["function", "D", "best", "worst", "median", "mean", "std", "paper's mean", "paper's std", "p", "agrees"]
    differing = [row for row in rows if row[-1] == "NO"]
    agreement = f"{CELLS - len(differing)} of {CELLS} cells agree"
    blocks: list[Block] = [
        Paragraph(
            f"{agreement} with Tanabe and Fukunaga (2014). Each has 51 runs of variant release-1.0.0. A cell agrees "
            "unless Welch's test, against the nearest mean that rounds to the paper's two digits, gives p < 0.05 / 120."
        )
    ]
    blocks += [Heading("Cells that differ"), Table(columns, differing)] if differing else []
    for dimension in DIMENSIONS:
        blocks += [Heading(f"D = {dimension}"), Table(columns, [row for row in rows if row[1] == dimension])]
    return Page(
        "Table I: L-SHADE's errors", agreement, [job], blocks, Table(columns, rows), {"L-SHADE": (job, "L-SHADE")}
    )


def variants() -> Page:
    job = compare("variants")
    rows = []
    name = "as described"
    comparison = job.comparison
    judged = comparison.standings[name]
    release = comparison.costs["L-SHADE"]
    described = comparison.costs[name]
    for i, instance in enumerate(comparison.instances):
        cell = instance.attribute("function"), instance.attribute("dimension")
        agrees = p_value(described[i], *_printed(*cell)) >= LEVEL / len(comparison.instances)
        word = {1: "better", -1: "worse", 0: "same"}[int(judged.signs[i])]
        rows.append(
            [
                *cell,
                float(release[i].mean()),
                float(described[i].mean()),
                float(judged.p_values[i]),
                word,
                "yes" if agrees else "NO",
            ]
        )
    table = Table(
        ["function", "D", "release-1.0.0", "paper", "p", "the paper variant is", "it agrees with Table I"], rows
    )
    agreement = "the text's variant is better on {}, worse on {}, the same on {}".format(*judged.counts())
    differing = Table(table.columns, [row for row in rows if row[5] != "same" or row[6] == "NO"])
    blocks = [
        Paragraph(
            f"Against the code that made the tables, {agreement} of the 60 problems. About 3 would differ by chance."
        ),
        *summary.statistics(comparison),
        Heading("Mean errors where they differ"),
        differing,
    ]
    return Page("The paper's text against its code", agreement, [job], blocks, table, {"variant paper": (job, name)})
