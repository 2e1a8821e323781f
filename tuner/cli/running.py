"""Runs a job for the command line, and prints what it found."""

import gc
import json
import shlex
import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from tuner.api.functions import run_and_report
from tuner.api.job import Job, Options, usual_folder
from tuner.cli.converting import seen_from
from tuner.cli.display import Display
from tuner.cli.one_line import SCENARIO_FILE
from tuner.findings.findings import Findings
from tuner.journal.recorded_job import RecordedJob
from tuner.report import exports, tables
from tuner.report.blocks import Block, Code, Paragraph
from tuner.report.files import save, write_outputs
from tuner.report.formats import as_text
from tuner.report.search_text import search_state
from tuner.report.summary import screen
from tuner.scenario.loading import Loaded
from tuner.scenario.yaml_files import write_yaml

# In characters: of prose in a log file, and the least and most that read well in a terminal.
LOG_WIDTH = 100
MIN_WIDTH = 40
MAX_WIDTH = 110


def run_job(
    loaded: Loaded, out: Path | None, options: Options, work: Callable[[Job], None], as_json: bool, quiet: bool
) -> None:
    display = Display(quiet)
    job = Job(loaded, out or usual_folder(loaded), options, display)
    try:
        with display:
            findings = run_and_report(job, lambda: work(job))
    except KeyboardInterrupt:
        blocks: list[Block] = [Paragraph("Interrupted. Every finished run is kept.")]
        if job.recorded and job.recorded.searches:
            partial = Findings(job.recorded)
            blocks += [tables.settings(partial), Paragraph(search_state(partial))]
        blocks += [Paragraph("To go on, run the same command again:"), Code(shlex.join(["tune", *sys.argv[1:]]))]
        print(f"\n{as_text(blocks, _width())}", file=sys.stderr)
        raise
    _conclude(findings, as_json, quiet)


def run_one_line(loaded: Loaded, out: Path | None, workers: int | None, as_json: bool, quiet: bool) -> None:
    """A folder that refuses the job keeps its scenario."""
    folder = out or usual_folder(loaded)

    def work(job: Job) -> None:
        try:
            job.tune(test=True)
        finally:
            if job.recorded:
                save(folder / SCENARIO_FILE, write_yaml(seen_from(loaded.source, folder.resolve())))

    run_job(loaded, folder, Options(workers), work, as_json, quiet)


def rebuild(folder: Path, figures: str | None, as_json: bool, quiet: bool) -> None:
    gc.disable()  # nearly all that is made from here on lives until the exit, so collecting would only take time
    findings = Findings(RecordedJob.read(folder))
    write_outputs(findings, figures)
    _conclude(findings, as_json, quiet)
    gc.freeze()  # else the exit would still collect it all


def _conclude(findings: Findings, as_json: bool, quiet: bool) -> None:
    if as_json:
        print(json.dumps(exports.details(findings), indent=2))
        return
    if not quiet:
        print(file=sys.stderr)
    show(list(screen(findings)))


def show(blocks: Sequence[Block]) -> None:
    print(as_text(blocks, _width()), flush=True)


def _width() -> int:
    return max(min(shutil.get_terminal_size((LOG_WIDTH, 24)).columns, MAX_WIDTH), MIN_WIDTH)
