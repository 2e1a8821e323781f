"""The page's sections about the test."""

import math
from collections.abc import Iterator

from tuner.findings.comparison import Comparison
from tuner.findings.convergence import GOALS, Convergence
from tuner.report import comparison_tables, summary, timing_tables
from tuner.report.blocks import Heading, Paragraph, Table
from tuner.report.figures import instances, papers
from tuner.report.markup import Folded, PageBlock, Picture
from tuner.scenario.scenario import TUNED

# These keep the page small and quick, whatever the job. The other files have everything.
MAX_ROWS = 1000
MAX_COMPARISON_FIGURES = 6
MAX_CURVES_ON_PAGE = 2
# As files, so many take about a minute.
MAX_CURVES = 200


def results(comparison: Comparison, subject: str) -> Iterator[PageBlock]:
    """The `subject` of the verdict is in view, and the rest is folded away. If there is none, the statistics are."""
    yield Heading("Test results")
    if not comparison.standings:
        yield from _long_table(comparison_tables.by_instance(comparison), "instances.csv")
        return
    statistics: list[PageBlock] = list(summary.statistics(comparison))
    if comparison.friedman:
        figure = papers.critical_difference(comparison, comparison.friedman)
        statistics.append(Picture("critical-difference", figure, "Mean ranks; a bar joins those that may be equal"))
    yield from _by_instance(comparison, subject) if subject in comparison.standings else statistics
    for _, name in _drawn(comparison):
        if name != subject:
            title = "the single best configuration" if name == TUNED else name
            yield Folded(f"On each instance: {title}", list(_by_instance(comparison, name)))
    if subject in comparison.standings:
        yield Folded("Test statistics", statistics)


def _by_instance(comparison: Comparison, name: str) -> Iterator[PageBlock]:
    objective = comparison.objective
    unit = f" It is in {objective.unit} of the instance's runs." if objective.unit else ""
    counts = ", ".join(f"{word} on {count:,}" for word, count in comparison_tables.tally(comparison, name).items())
    yield Paragraph(
        f"Instance by instance, {name} against {comparison.baseline} is {counts}. "
        f"{comparison_tables.how_instances_count(comparison)} The table has the {objective.title}"
        f"{' in seconds' * objective.is_time}, with the losses first. A positive gain is better.{unit}"
    )
    yield from _long_table(comparison_tables.results_by_instance(comparison, name), "instances.csv")
    if len(comparison.instances) > 1:
        draw = instances.effects if _shows_effects(comparison) else instances.scatter
        number = list(comparison.standings).index(name) + 1
        yield Picture(f"test-{number}", draw(comparison, name), f"{name} against the baseline on each instance")


def run_times(comparison: Comparison) -> Iterator[PageBlock]:
    yield Heading("Run times")
    if comparison.standings:
        yield timing_tables.by_group(comparison).without_idle_columns()
        yield Paragraph(
            "The speed-up is the geometric mean of the baseline's time over the configuration's, run by run, with its "
            "95% interval. A run that timed out counts with its cutoff, and other failures are left out."
        )
    for number, name in _drawn(comparison) if _shows_effects(comparison) else ():  # else the test's figure is this one
        yield Picture(f"scatter-{number}", instances.scatter(comparison, name), f"{name} against the baseline's times")
    yield Picture("cactus", instances.cactus(comparison), "How many runs are solved within each time")
    if comparison.standings:
        blocks = list(_long_table(timing_tables.by_instance(comparison), "speed-ups.csv"))
        yield Folded("The speed-up on each instance", blocks)


def traces(convergence: Convergence) -> Iterator[PageBlock]:
    yield Heading("Convergence")
    yield Paragraph(
        f"Each instance has {GOALS} goals, from where the median run starts to the best at which any ends. The first "
        "figure, an ECDF, shows the share of them that runs have reached. The others show some instances: the median "
        "run, and the middle half. `tune report FOLDER --figures pdf` draws them all."
    )
    yield Picture("ecdf", papers.ecdf(convergence), "The share of goals reached against the evaluations")
    yield from _curves(convergence, MAX_CURVES_ON_PAGE)


def all_convergence_curves(convergence: Convergence) -> list[Picture]:
    return _curves(convergence, MAX_CURVES)


def _curves(convergence: Convergence, most: int) -> list[Picture]:
    labels = convergence.comparison.labels
    chosen = convergence.instances[:: math.ceil(len(convergence.instances) / most)]
    return [
        Picture(f"convergence-{i + 1}", papers.convergence_curves(convergence, i), f"Convergence on {labels[i]}")
        for i in chosen
    ]


def _drawn(comparison: Comparison) -> list[tuple[int, str]]:
    return list(enumerate(comparison.standings, start=1))[:MAX_COMPARISON_FIGURES]


def _shows_effects(comparison: Comparison) -> bool:
    return comparison.can_tell_instances and comparison.repeats > 1


def _long_table(table: Table, file_name: str) -> Iterator[Paragraph | Table]:
    if len(table.rows) > MAX_ROWS:
        yield Paragraph(
            f"Of {len(table.rows):,} rows, the first and last {MAX_ROWS // 2} are here. {file_name} has all."
        )
        table = Table(table.columns, [*table.rows[: MAX_ROWS // 2], *table.rows[-MAX_ROWS // 2 :]])
    yield table
