"""What report.html says, section by section. It is one file that needs no network."""

import re
from collections.abc import Iterator

import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from tuner.findings.advice import advice
from tuner.findings.comparison import Comparison
from tuner.findings.explanation import Explanation
from tuner.findings.findings import Findings
from tuner.inputs.values import restore
from tuner.report import comparison_tables, figures, sentences, summary, tables
from tuner.report.blocks import Block, Code, Heading, Paragraph, Table
from tuner.report.drawing import as_inline_svg, styled
from tuner.report.markup import Banner, Folded, Gallery, PageBlock, Picture, as_html
from tuner.report.phrases import counted
from tuner.runs.run import Outcome
from tuner.scenario.yaml_files import write_yaml

# These keep the page small and quick, whatever the job. The CSV files and the journal have everything.
MAX_ROWS = 1000
MAX_COMPARISON_FIGURES = 6
MAX_CURVES = 12
MAX_CAUSES = 20
MAX_LISTED_INSTANCES = 200
# The curves' axes reach this much further than the largest, to leave room for the marks below them.
CURVE_HEADROOM = 1.4


class Page:
    """The page's HTML, and its figures by name."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self.figures: dict[str, Figure] = {}
        with styled():
            self.html = as_html(findings.history.scenario.name, list(self._sections()))

    def _picture(self, name: str, figure: Figure, description: str) -> Picture:
        self.figures[name] = figure
        return Picture(Markup(as_inline_svg(figure, name)), description)

    def _sections(self) -> Iterator[PageBlock]:
        findings = self._findings
        yield from self._verdict()
        if findings.comparison:
            yield from self._test(findings.comparison)
        if findings.searches:
            yield Heading("Progress")
            yield Paragraph(sentences.search_state(findings))
            if findings.explanation:
                yield from self._progress(findings.explanation)
                yield from self._parameters(findings.explanation)
            else:
                yield Paragraph("There are too few costs to show progress, or what the parameters do.")
        if findings.ablation:
            yield from summary.ablation(findings)
            yield self._picture("ablation", figures.ablation(findings, findings.ablation), "The gain after each change")
        yield Heading("Advice")
        yield from map(Paragraph, list(advice(findings)) or ["Nothing in the runs calls for a change."])
        yield from self._failures()
        yield from self._repeating()

    def _verdict(self) -> Iterator[PageBlock]:
        findings = self._findings
        yield Banner(sentences.verdict(findings), findings.standing.verdict if findings.standing else "untested")
        if evidence := sentences.evidence(findings):
            yield Paragraph(evidence)
        if findings.scenario.space.parameters:
            yield tables.settings(findings)
            yield from summary.usage(findings)

    def _test(self, comparison: Comparison) -> Iterator[PageBlock]:
        yield Heading("Test results")
        yield from summary.comparisons(comparison)
        draw = figures.effects if comparison.repeats > 1 else figures.paired_costs
        for number, name in enumerate(list(comparison.standings)[:MAX_COMPARISON_FIGURES], start=1):
            description = f"{name} against the baseline on each instance"
            yield self._picture(f"test-{number}", draw(comparison, name), description)
        notes = []
        if comparison.standings:
            table = comparison_tables.effects_by_instance(comparison)
            notes.append("Each instance, the worst first, with the 95% interval of its effect.")
        else:
            table = comparison_tables.by_instance(comparison)
        if len(table.rows) > MAX_ROWS:
            notes.append(f"Of {len(table.rows):,} rows, the first and last {MAX_ROWS // 2} are shown.")
            table = Table(table.columns, [*table.rows[: MAX_ROWS // 2], *table.rows[-MAX_ROWS // 2 :]])
        yield Paragraph(" ".join([*notes, "Click a heading to sort. instances.csv has all the figures."]))
        yield table

    def _which_is_better(self) -> str:
        return f"{self._findings.scenario.objective.better_direction.capitalize()} is better."

    def _progress(self, explanation: Explanation) -> Iterator[PageBlock]:
        findings = self._findings
        trajectories = [explanation.trajectory(search) for search in findings.searches]
        figure = figures.progress(trajectories, findings.scenario.objective)
        yield self._picture("progress", figure, "The incumbent's cost against the runs spent")
        yield Paragraph(
            "Incumbents ran on different instances, so one model of all training runs judges them alike. Its unit is "
            f"the standard deviation of an instance's costs. {self._which_is_better()} Only the test measures the gain."
        )
        yield from summary.repeated_searches(findings)

    def _parameters(self, explanation: Explanation) -> Iterator[PageBlock]:
        findings = self._findings
        yield Heading("Parameters")
        yield tables.importance(findings, explanation)
        yield Paragraph(
            "Importance is a parameter's share of the variance that the model explains. Each curve, in that unit, "
            "averages configurations that were tried, with its 95% interval; the dashed one keeps the others at "
            f"their best. ■ marks the default and ★ the best found. {self._which_is_better()}"
        )
        curves = explanation.curves[:MAX_CURVES]
        largest = max((float((np.abs(curve.means) + curve.margins).max()) for curve in curves), default=0)
        pictures = []
        for curve in curves:
            name = findings.scenario.space.parameters[curve.parameter].name
            file_name = f"parameter-{curve.parameter + 1}-{re.sub(r'[^A-Za-z0-9_]', '', name)[:40]}"
            figure = figures.effect_curve(findings, curve, CURVE_HEADROOM * largest or 1.0)
            pictures.append(self._picture(file_name, figure, f"The effect of {name}"))
        yield Gallery(pictures)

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
        record = findings.history.scenario
        command = "tune" if findings.searches else "tune compare"
        yield Heading("To repeat the job")
        yield Paragraph(
            f"With ils-tuner {record.tuner}, save this scenario beside the original and run `{command}` on it. "
            f"Its seed is {findings.scenario.settings.seed}, and the number of workers makes no difference."
        )
        counts = ", ".join(f"{count:,} {kind}" for kind, count in findings.run_counts.items() if count)
        sources = ", ".join(f"{name} {digest}" for name, digest in record.sources.items())
        yield Paragraph(f"Runs: {counts or 'none'}." + (f" The target's fingerprint: {sources}." if sources else ""))
        document = dict(record.scenario)
        for name in ("train", "test"):
            for key, listed in (document.get(name) or {}).items():
                if isinstance(listed, list) and len(listed) > MAX_LISTED_INSTANCES:
                    document[name] = {**document[name], key: f"({len(listed):,} entries: see journal.jsonl)"}
        yield Folded("The scenario, with every option applied", [Code(write_yaml(restore(document)))])


def _kind_of_failure(outcome: Outcome) -> str:
    """Causes that differ only in their numbers are one kind, but for exit statuses and signals."""
    keeps_numbers = outcome.cause.startswith(("exit", "ended"))
    return f"{outcome.status} " + (outcome.cause if keeps_numbers else re.sub(r"[\d.]+", "", outcome.cause))
