"""Writes a result folder's outputs. All of them follow from the journal."""

import json
import os
from contextlib import suppress
from pathlib import Path

from tuner.findings.comparison import Comparison
from tuner.findings.findings import Findings
from tuner.inputs.errors import writing
from tuner.report import comparison_tables, exports, iohprofiler, paper_tables, portfolio, timing_tables, trade_offs
from tuner.report.blocks import Heading, Table
from tuner.report.formats import as_csv, as_markdown
from tuner.report.latex import as_latex
from tuner.report.summary import summary
from tuner.selection import saved

# Nobody typesets or reads more; the CSV file has them all.
MAX_TYPESET_ROWS = 5000
# Every file that only some jobs have, so that an earlier result's cannot pass for a later one's.
OPTIONAL_FILES = (
    *(f"{name}.{kind}" for name in ("comparison", "counts", "instances") for kind in ("csv", "tex")),
    *("means.tex", "speed-ups.csv", "speed-ups-by-group.csv", "iohanalyzer.zip", "front.csv"),
    *("choices.csv", saved.FILE_NAME),
)


def write_outputs(findings: Findings, figure_format: str | None = None) -> None:
    folder = findings.folder
    save(folder / "result.json", json.dumps(exports.details(findings), indent=2, allow_nan=False) + "\n")
    save(folder / "runs.csv", as_csv(*exports.runs(findings)))
    save(folder / "configurations.csv", exports.configurations_csv(findings))
    save(folder / "trajectory.csv", exports.trajectory_csv(findings))
    blocks = list(summary(findings))
    more_files: dict[str, str | bytes] = {}
    if comparison := findings.comparison:
        instances = comparison_tables.by_instance(comparison)
        blocks += [Heading("Test results by instance"), _shortened(instances)]
        more_files |= _test_tables(comparison, instances)
    if findings.convergence:
        more_files["iohanalyzer.zip"] = iohprofiler.as_zip(findings.convergence)
    if findings.confirmation and findings.scenario.goal.is_front:
        more_files["front.csv"] = as_csv(*trade_offs.front_for_programs(findings, findings.confirmation))
    if findings.portfolio:
        more_files["choices.csv"] = as_csv(*portfolio.choices(findings.portfolio))
        more_files[saved.FILE_NAME] = json.dumps(findings.portfolio.saved().model_dump(), separators=(",", ":")) + "\n"
    for name in OPTIONAL_FILES:
        if name in more_files:
            save(folder / name, more_files[name])
        else:
            (folder / name).unlink(missing_ok=True)
    title = as_markdown([Heading(findings.state.scenario.name)], level=1)
    save(folder / "summary.md", f"{title}\n{as_markdown(blocks)}")
    _write_page(findings, figure_format)


def _test_tables(comparison: Comparison, instances: Table) -> dict[str, str]:
    for_programs = {
        "comparison": comparison_tables.overall_figures(comparison),
        "counts": comparison_tables.counts(comparison),
        "instances": instances,
    }
    if comparison.is_timed:
        for_programs["speed-ups"] = timing_tables.by_instance(comparison)
        for_programs["speed-ups-by-group"] = timing_tables.by_group(comparison)
    for_papers = {
        "comparison": comparison_tables.overall(comparison),
        "counts": comparison_tables.tallies(comparison).without_idle_columns(),
        "instances": instances,
        "means": paper_tables.means(comparison),
    }
    files = {f"{name}.csv": as_csv(*table) for name, table in for_programs.items()}
    objective = comparison.objective
    note = f"The cost is the {objective.quantity}{' in seconds' * objective.is_time}." if objective.called else ""
    return files | {f"{name}.tex": as_latex(_shortened(table), note) for name, table in for_papers.items()}


def _shortened(table: Table) -> Table:
    return table.shortened(MAX_TYPESET_ROWS, "the CSV file")


def _write_page(findings: Findings, figure_format: str | None) -> None:
    from tuner.report.figures.drawing import as_file  # matplotlib would delay a job's first run by half a second
    from tuner.report.page import Page

    page = Page(findings)
    save(findings.folder / "report.html", page.html())
    if figure_format:
        for name, figure in page.all_figures().items():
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
