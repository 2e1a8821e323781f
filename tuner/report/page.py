"""What report.html says, section by section. It is one file that needs no network."""

import itertools
import re
from collections.abc import Iterable, Iterator

from markupsafe import Markup

from tuner.findings.findings import Findings
from tuner.inputs.values import restore
from tuner.journal.confirmation import Confirmation
from tuner.report import comparison_sections, opening, portfolio, search_sections, trade_offs
from tuner.report.blocks import Block, Code, Heading, Paragraph
from tuner.report.explorer import explorer_data
from tuner.report.figures.drawing import Plot, styled
from tuner.report.figures.front import front
from tuner.report.markup import Explorer, Folded, PageBlock, Picture, as_body, as_html
from tuner.report.phrases import counted
from tuner.report.search_text import machines
from tuner.runs.run import Outcome
from tuner.scenario.yaml_files import write_yaml

# These keep the page small and quick, whatever the job. The CSV files and the journal have everything.
MAX_CAUSES = 20
MAX_LISTED_INSTANCES = 200


class Page:
    """The page's blocks."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        with styled():
            self._blocks = list(self._sections())

    def html(self) -> str:
        return as_html(self._findings.state.scenario.name, self.body())

    def body(self) -> Markup:
        return as_body(self._blocks)

    def all_figures(self) -> dict[str, Plot]:
        """By name: the page's, and those that it has no room for."""
        findings = self._findings
        pictures = list(_pictures_in(self._blocks))
        with styled():
            if explanation := findings.explanation:
                detected = (curve for curve in explanation.curves if curve.detected)
                pictures += [search_sections.curve_picture(findings, explanation, curve) for curve in detected]
            if findings.convergence:
                pictures += comparison_sections.all_convergence_curves(findings.convergence)
        return {picture.name: picture.figure for picture in pictures}

    def _sections(self) -> Iterator[PageBlock]:
        findings = self._findings
        yield from opening.first_screen(findings)
        yield from opening.advice(findings)
        if findings.portfolio:
            yield from portfolio.section(findings)
            yield from (Folded(title, blocks) for title, blocks in portfolio.instances_served(findings.portfolio))
        yield from opening.settings(findings)
        if findings.confirmation and findings.scenario.goal.is_front:
            yield from self._front(findings.confirmation)
        yield from trade_offs.limits(findings)
        if findings.comparison:
            yield from comparison_sections.results(findings.comparison, findings.subject)
        if findings.comparison and findings.comparison.is_timed:
            yield from comparison_sections.run_times(findings.comparison)
        if findings.convergence:
            yield from comparison_sections.traces(findings.convergence)
        yield from trade_offs.measurements(findings)
        if findings.searches:
            yield from search_sections.search(findings)
        yield from self._failures()
        yield Explorer(explorer_data(findings))
        yield from self._repeating()

    def _front(self, confirmation: Confirmation) -> Iterator[PageBlock]:
        goal = self._findings.scenario.goal
        heading, *rest = trade_offs.front(self._findings, confirmation)
        yield heading
        for first, second in itertools.combinations(range(len(goal.objectives)), 2):
            figure = front(goal, confirmation, self._findings.best, (first, second))
            name = "front" if len(goal.objectives) == 2 else f"front-{first + 1}-{second + 1}"
            yield Picture(name, figure, "The front, with the default")
        yield from rest

    def _failures(self) -> Iterator[PageBlock]:
        by_cause: dict[str, list[Outcome]] = {}
        for run in self._findings.failures:
            by_cause.setdefault(_kind_of_failure(run.outcome), []).append(run.outcome)
        if not by_cause:
            return
        more = f" These are the commonest {MAX_CAUSES} causes." if len(by_cause) > MAX_CAUSES else ""
        yield Heading("Failed runs")
        yield Paragraph(f"The first run of each cause is shown; runs.csv lists all.{more}")
        for place, outcomes in enumerate(sorted(by_cause.values(), key=len, reverse=True)[:MAX_CAUSES]):
            first = outcomes[0]
            blocks: list[Block] = [Code(first.call)]
            if first.output.strip():
                blocks += [Paragraph("Its last output:"), Code(first.output.rstrip())]
            yield Folded(f"{counted(len(outcomes), 'run')}, {first.status}: {first.cause}", blocks, is_open=place == 0)

    def _repeating(self) -> Iterator[PageBlock]:
        findings = self._findings
        record = findings.state.scenario
        command = "tune" if findings.searches else "tune compare"
        yield Heading("To repeat the job")
        yield Paragraph(
            f"With ils-tuner {record.tuner}, save this scenario beside the original and run `{command}` on it. "
            f"Its seed is {findings.scenario.settings.seed}, and the number of workers makes no difference."
        )
        counts = ", ".join(f"{count:,} {kind}" for kind, count in findings.run_counts.items() if count)
        yield Paragraph(f"Runs: {counts or 'none'}.")
        yield from map(Paragraph, filter(None, [machines(findings)]))
        if skipped := [f"There was no {name}, since {reason}." for name, reason in findings.state.skipped.items()]:
            yield Folded("Steps that did not apply", list(map(Paragraph, skipped)))
        if sources := "\n".join(f"{digest} {name}" for name, digest in record.sources.items()):
            yield Folded("The fingerprints of the target's files", [Code(sources)])
        document = dict(record.scenario)
        for name in ("train", "test"):
            for key, listed in (document.get(name) or {}).items():
                if isinstance(listed, list) and len(listed) > MAX_LISTED_INSTANCES:
                    document[name] = {**document[name], key: f"({len(listed):,} entries: see journal.jsonl)"}
        yield Folded("The scenario, with every option applied", [Code(write_yaml(restore(document)))])


def _pictures_in(blocks: Iterable[PageBlock]) -> Iterator[Picture]:
    for block in blocks:
        if isinstance(block, Picture):
            yield block
        elif isinstance(block, Folded):
            yield from _pictures_in(block.blocks)


def _kind_of_failure(outcome: Outcome) -> str:
    """Causes that differ only in their numbers are one kind, but for exit statuses and signals."""
    keeps_numbers = outcome.cause.startswith(("exit", "ended"))
    return f"{outcome.status} " + (outcome.cause if keeps_numbers else re.sub(r"[\d.]+", "", outcome.cause))
