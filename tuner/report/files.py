"""Writes a result folder's outputs. All of them follow from the journal."""

import json
import os
from contextlib import suppress
from pathlib import Path

from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.inputs.errors import writing
from tuner.report import comparison_tables, exports
from tuner.report.blocks import Heading, Table
from tuner.report.formats import as_csv, as_latex, as_markdown
from tuner.report.summary import summary, usage

# Nobody typesets or reads more; the CSV file has them all.
MAX_TYPESET_ROWS = 5000
TEST_TABLES = ("comparison", "counts", "instances")


def write_outputs(findings: Findings, figure_format: str | None = None) -> None:
    folder = findings.folder
    save(folder / "result.json", json.dumps(exports.details(findings), indent=2, allow_nan=False) + "\n")
    save(folder / "runs.csv", exports.runs_csv(findings))
    save(folder / "configurations.csv", exports.configurations_csv(findings))
    save(folder / "trajectory.csv", exports.trajectory_csv(findings))
    blocks = [*summary(findings), *usage(findings)]
    if findings.comparison:
        blocks += [Heading("Test results by instance"), _write_test_tables(folder, findings.comparison)]
    else:  # an earlier test's tables would pass for this one's
        for name in TEST_TABLES:
            (folder / f"{name}.csv").unlink(missing_ok=True)
            (folder / f"{name}.tex").unlink(missing_ok=True)
    title = as_markdown([Heading(findings.history.scenario.name)], level=1)
    save(folder / "summary.md", f"{title}\n{as_markdown(blocks)}")
    _write_page(findings, figure_format)


def _write_test_tables(folder: Path, comparison: Comparison) -> Table:
    """Returns the table by instance, as it is typeset."""
    counts = comparison_tables.counts(comparison)
    instances = comparison_tables.by_instance(comparison)
    for_programs = comparison_tables.overall_figures(comparison), counts, instances
    for_people = comparison_tables.overall(comparison), counts, instances
    for name, exact, typeset in zip(TEST_TABLES, for_programs, for_people, strict=True):
        save(folder / f"{name}.csv", as_csv(*exact))
        save(folder / f"{name}.tex", as_latex(_shortened(typeset)))
    return _shortened(instances)


def _shortened(table: Table) -> Table:
    if len(table.rows) <= MAX_TYPESET_ROWS:
        return table
    note = [f"(the first {MAX_TYPESET_ROWS:,} rows; see the CSV file)", *[None] * (len(table.columns) - 1)]
    return Table(table.columns, [*table.rows[:MAX_TYPESET_ROWS], note])


def _write_page(findings: Findings, figure_format: str | None) -> None:
    from tuner.report.drawing import as_file  # matplotlib would delay a job's first run by half a second
    from tuner.report.page import Page

    page = Page(findings)
    save(findings.folder / "report.html", page.html)
    if figure_format:
        for name, figure in page.figures.items():
            save(findings.folder / f"figure-{name}.{figure_format}", as_file(figure, figure_format))


def save(path: Path, content: str | bytes) -> None:
    """Whole or not at all, also while `tune report` and a job write side by side."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        try:
            draft.write_bytes(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink()
