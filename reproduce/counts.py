"""Tables IV, V and VII: on how many functions each rival is better than L-SHADE, worse, or the same.

Their runs take hours, and are made in parts. A page is made from the errors that all its parts have stored.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reproduce.jobs import DIMENSIONS, PAPER, Job, compare
from reproduce.pages import Page
from reproduce.stored_errors import load_errors, store_errors
from tuner.findings.comparison import SIGNIFICANCE_LEVEL
from tuner.report.blocks import Block, Paragraph, Table
from tuner.statistics.ranks import rank_sum_test

# Of 30 functions: counts of wins vary about this much between sets of 51 runs.
TOLERANCE = 4
PAPERS_RUNS = 51
# At the largest dimensions, the paper's 51 runs would take seven hours of one core.
FEWER_RUNS = 11
GROUPS = {
    "unimodal": slice(0, 3),
    "multimodal": slice(3, 16),
    "hybrid": slice(16, 22),
    "composition": slice(22, 30),
    "all": slice(0, 30),
}
_WORDS = ("better", "worse", "same")
_COLUMNS = ["algorithm", "functions", "D", "runs", *_WORDS, *(f"paper's {word}" for word in _WORDS), "gap"]


class _PapersTable(NamedTuple):
    """`parts` are the experiments that store its errors."""

    name: str
    title: str
    algorithms: tuple[str, ...]
    parts: tuple[str, ...]


_IV = _PapersTable(
    "table4",
    "Table IV: other differential evolutions",
    ("SHADE", "CoDE", "EPSDE", "JADE", "SaDE", "dynNP-jDE"),
    ("table4", "table4-large", "table7"),
)
_V = _PapersTable("table5", "Table V: restart CMA-ES", ("NBIPOP-aCMA-ES", "iCMAES-ILS"), ("table5", "table5-large"))
_VII = _PapersTable("table7", "Table VII: D-SHADE", ("D-SHADE",), ("table7",))


def table4() -> Page:
    return _after(compare("table4", (10, 30, 50)), "table4", _IV)


def table4_large() -> Page:
    return _after(_with_fewer_runs("table4", (100,), "JADE"), "table4-large", _IV)


def table5() -> Page:
    return _after(compare("table5", (10, 30)), "table5", _V)


def table5_large() -> Page:
    return _after(_with_fewer_runs("table5", (50, 100), "iCMAES-ILS"), "table5-large", _V)


def table7() -> Page:
    return _after(compare("table7"), "table7", _VII)


def _with_fewer_runs(scenario: str, dimensions: tuple[int, ...], baseline: str) -> Job:
    """L-SHADE is left out, since Table I has all its runs. So the job needs another baseline."""
    changes = f"test.repeats={FEWER_RUNS}", "compare.L-SHADE=null", f"baseline={baseline}"
    return compare(scenario, dimensions, changes, folder="cec2014-large")


def _after(job: Job, part: str, papers: _PapersTable) -> Page:
    store_errors(part, {name: (job, name) for name in job.comparison.costs if name != "L-SHADE"})
    table = Table(_COLUMNS, [row for name in papers.algorithms for row in _rows(name, papers.parts)])
    agreement = _agreement(table)
    method = (
        "On how many of the CEC2014 functions each algorithm is better than L-SHADE, worse, or the same, beside the "
        "counts of Tanabe and Fukunaga (2014). Wilcoxon's rank-sum test (p < 0.05) sets its runs against the 51 of "
        f"Table I. The gap is the largest of the three differences. {agreement}."
    )
    blocks: list[Block] = [Paragraph(method), table]
    if len(papers.parts) > 1:
        fewer = f'With {FEWER_RUNS} runs the test sees less, and says "same" more often. All 51 at every D come from'
        blocks.append(Paragraph(f"{fewer}: tune compare scenarios/{papers.name}.yaml"))
    return Page(papers.title, agreement, [job], blocks, table, parts=papers.parts)


def _rows(algorithm: str, parts: tuple[str, ...]) -> Iterator[list[Any]]:
    for group, printed in PAPER["counts"][algorithm].items():
        for dimension in DIMENSIONS:
            errors = load_errors(parts, algorithm, [dimension])[GROUPS[group]]
            directions, p_values = rank_sum_test(errors, load_errors(["table1"], "L-SHADE", [dimension])[GROUPS[group]])
            signs = (directions * (p_values < SIGNIFICANCE_LEVEL)).tolist()
            counts = [signs.count(sign) for sign in (1, -1, 0)]
            gap = max(abs(ours - theirs) for ours, theirs in zip(counts, printed[dimension], strict=True))
            yield [algorithm, group, dimension, errors.shape[1], *counts, *printed[dimension], gap]


def _agreement(table: Table) -> str:
    gaps = [row[-1] for row in table.rows]
    fewer = sum(row[_COLUMNS.index("runs")] < PAPERS_RUNS for row in table.rows)
    within = f"{sum(gap <= TOLERANCE for gap in gaps)} of {len(gaps)} rows are within {TOLERANCE} of the paper's counts"
    return f"{within}; {fewer} have {FEWER_RUNS} runs" if fewer else within
