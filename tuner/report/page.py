"""What report.html says, section by section. It is one file that needs no network."""

import itertools
import re
from collections.abc import Iterator

from tuner.findings.advice import advice
from tuner.findings.explanation import Explanation
from tuner.findings.findings import Findings
from tuner.inputs.values import restore
from tuner.journal.confirmation import Confirmation
from tuner.model.effects import Curve
from tuner.report import comparison_sections, portfolio, sentences, summary, tables, trade_offs
from tuner.report.blocks import Block, Code, Heading, Paragraph
from tuner.report.figures import search as figures
from tuner.report.figures.drawing import Plot, styled
from tuner.report.figures.front import front
from tuner.report.markup import Banner, Folded, Gallery, PageBlock, Picture, as_html
from tuner.report.phrases import counted
from tuner.report.recommending import recommendation
from tuner.runs.run import Outcome
from tuner.scenario.yaml_files import write_yaml

# These keep the page small and quick, whatever the job. The CSV files and the journal have everything.
MAX_CURVES = 6
MAX_CAUSES = 20
MAX_LISTED_INSTANCES = 200


class Page:
    """The page's blocks."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        with styled():
            self._blocks = list(self._sections())

    def html(self) -> str:
        return as_html(self._findings.state.scenario.name, self._blocks)

    def all_figures(self) -> dict[str, Plot]:
        """By name: the page's, and those that it has no room for."""
        findings = self._findings
        pictures = [block for block in self._blocks if isinstance(block, Picture)]
        with styled():
            if explanation := findings.explanation:
                pictures += [self._curve(explanation, curve) for curve in explanation.curves if curve.detected]
            if findings.convergence:
                pictures += comparison_sections.all_convergence_curves(findings.convergence)
        return {picture.name: picture.figure for picture in pictures}

    def _sections(self) -> Iterator[PageBlock]:
        findings = self._findings
        yield from self._opening()
        if findings.confirmation and findings.scenario.goal.is_front:
            yield from self._front(findings.confirmation)
        yield from trade_offs.limits(findings)
        if findings.portfolio:
            yield from portfolio.section(findings)
            yield from (Folded(title, blocks) for title, blocks in portfolio.instances_served(findings.portfolio))
        if findings.comparison:
            yield from comparison_sections.results(findings.comparison)
        if findings.comparison and findings.comparison.is_timed:
            yield from comparison_sections.run_times(findings.comparison)
        if findings.convergence:
            yield from comparison_sections.traces(findings.convergence)
        yield from trade_offs.measurements(findings)
        if findings.searches:
            yield Heading("Progress")
            yield Paragraph(sentences.search_state(findings))
            if findings.portfolio and findings.portfolio.rule:
                yield Paragraph("What the parameters do differs between the instances, so no one curve is drawn.")
            elif findings.explanation:
                yield from self._progress(findings.explanation) if findings.scenario.goal.is_plain else ()
                yield from self._parameters(findings.explanation)
            else:
                yield Paragraph("There are too few costs to show progress, or what the parameters do.")
        if findings.ablation:
            yield from summary.ablation(findings)
            yield Picture("ablation", figures.ablation(findings, findings.ablation), "The gain after each change")
        yield from self._failures()
        yield from self._repeating()

    def _opening(self) -> Iterator[PageBlock]:
        findings = self._findings
        yield Banner(sentences.verdict(findings), findings.standing.verdict if findings.standing else "untested")
        if evidence := sentences.evidence(findings):
            yield Paragraph(evidence)
        recommended = list(recommendation(findings))
        notes = list(advice(findings))
        if recommended or notes:
            yield Heading("What to do next")
        yield from recommended
        is_single = not (findings.portfolio and findings.portfolio.is_recommended)
        if (changed := tables.changed_settings(findings)).rows and is_single:
            yield changed
        if (settings := tables.settings(findings)) != changed or not is_single:
            yield Folded("All settings", [settings])
        yield from map(Paragraph, notes)

    def _front(self, confirmation: Confirmation) -> Iterator[PageBlock]:
        goal = self._findings.scenario.goal
        heading, *rest = trade_offs.front(self._findings, confirmation)
        yield heading
        for first, second in itertools.combinations(range(len(goal.objectives)), 2):
            figure = front(goal, confirmation, self._findings.best, (first, second))
            name = "front" if len(goal.objectives) == 2 else f"front-{first + 1}-{second + 1}"
            yield Picture(name, figure, "The front, with the default")
        yield from rest

    def _which_is_better(self) -> str:
        return f"{self._findings.scenario.goal.lead.better_direction.capitalize()} is better."

    def _progress(self, explanation: Explanation) -> Iterator[PageBlock]:
        findings = self._findings
        trajectories = [explanation.trajectory(search) for search in findings.searches]
        figure = figures.progress(trajectories, findings.scenario.goal.lead)
        yield Picture("progress", figure, "The incumbent's cost against the runs spent")
        yield Paragraph(
            "Incumbents ran on different instances, so one model of all training runs judges them alike. The grey line "
            f"is the default. {self._which_is_better()} Only the test measures the gain."
        )
        if len(explanation.leaders.configurations) > 1:
            yield Paragraph("The search's best and its runners-up, by the same model:")
            yield tables.runners_up(findings, explanation.leaders)
        yield from summary.repeated_searches(findings)

    def _parameters(self, explanation: Explanation) -> Iterator[PageBlock]:
        yield Heading("Parameters")
        if not self._findings.scenario.goal.is_plain:
            yield Paragraph(f"These are their effects on the {self._findings.scenario.goal.lead.name} alone.")
        yield tables.importance(self._findings, explanation)
        if detected := [curve for curve in explanation.curves if curve.detected]:
            yield Paragraph(
                "Importance is a parameter's share of the variance that the model explains. Each curve averages "
                "configurations that were tried, with its 95% interval; the dashed one keeps the others at their "
                f"best. ■ marks the default and ★ the best found. {self._which_is_better()}"
            )
            yield Gallery([self._curve(explanation, curve) for curve in detected[:MAX_CURVES]])

    def _curve(self, explanation: Explanation, curve: Curve) -> Picture:
        name = self._findings.scenario.space.parameters[curve.parameter].name
        file_name = f"parameter-{curve.parameter + 1}-{re.sub(r'[^A-Za-z0-9_]', '', name)[:40]}"
        return Picture(file_name, figures.effect_curve(self._findings, explanation, curve), f"The effect of {name}")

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
        sources = ", ".join(f"{name} {digest}" for name, digest in record.sources.items())
        yield Paragraph(f"Runs: {counts or 'none'}." + (f" The target's fingerprint: {sources}." if sources else ""))
        for name, reason in findings.state.skipped.items():
            yield Paragraph(f"There was no {name}, since {reason}.")
        if machines := sentences.machines(findings):
            yield Paragraph(machines)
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
