"""The page's sections about the search: its progress, and what the parameters do."""

import re
from collections.abc import Iterator

from tuner.findings.explanation import Explanation
from tuner.findings.findings import Findings
from tuner.inputs.numerals import number
from tuner.model.effects import Curve
from tuner.report import summary, tables
from tuner.report.blocks import Heading, Paragraph, Table
from tuner.report.figures import search as figures
from tuner.report.markup import Gallery, PageBlock, Picture
from tuner.report.search_text import search_state

# These keep the page small and quick. `tune report --figures` draws every curve.
MAX_CURVES = 6
MAX_NAMES = 5


def search(findings: Findings) -> Iterator[PageBlock]:
    yield Heading("Progress")
    yield Paragraph(search_state(findings))
    if findings.portfolio and findings.portfolio.rule:
        yield Paragraph("What the parameters do differs between the instances, so no one curve is drawn.")
    elif findings.explanation:
        yield from _progress(findings, findings.explanation) if findings.scenario.goal.is_plain else ()
        yield from _parameters(findings, findings.explanation)
    else:
        yield Paragraph("There are too few costs to show progress, or what the parameters do.")
    if findings.ablation:
        yield from summary.ablation(findings)
        yield Picture("ablation", figures.ablation(findings, findings.ablation), "The gain after each change")


def _which_is_better(findings: Findings) -> str:
    return f"{findings.scenario.goal.lead.better_direction.capitalize()} is better."


def _progress(findings: Findings, explanation: Explanation) -> Iterator[PageBlock]:
    trajectories = [explanation.trajectory(search) for search in findings.searches]
    figure = figures.progress(trajectories, findings.scenario.goal.lead)
    yield Picture("progress", figure, "The cost of the best so far, against the runs spent")
    yield Paragraph(
        "The curve is the best configuration so far, as a model of all training runs judges it. The grey line is the "
        f"default. {_which_is_better(findings)} Only the test measures the gain."
    )
    if len((alternatives := tables.alternatives(findings, explanation)).rows) > 1:
        yield Paragraph(
            "The same model's estimates for the recommendation and its alternatives follow. An alternative may look "
            "better here, by luck in its training runs or by changes too slight to keep. It has had no test."
        )
        yield alternatives
    yield from summary.repeated_searches(findings)


def _parameters(findings: Findings, explanation: Explanation) -> Iterator[PageBlock]:
    yield Heading("Parameters")
    if not findings.scenario.goal.is_plain:
        yield Paragraph(f"These are their effects on the {findings.scenario.goal.lead.title} alone.")
    if findings.recommendation.changes and not findings.ablation:
        yield from _contributions(findings, explanation)
    yield Paragraph(
        f"Importance says how much the cost varies over a parameter's whole range.{_kept(findings, explanation)}"
    )
    yield tables.importance(findings, explanation)
    if detected := [curve for curve in explanation.curves if curve.detected]:
        yield Paragraph(
            "Each curve averages configurations that were tried, with its 95% interval. The dashed one keeps the other "
            f"parameters at their best. ■ marks the default and ★ the tuned value. {_which_is_better(findings)}"
        )
        yield Gallery([curve_picture(findings, explanation, curve) for curve in detected[:MAX_CURVES]])


def _contributions(findings: Findings, explanation: Explanation) -> Iterator[PageBlock]:
    space = findings.scenario.space
    objective = findings.scenario.goal.lead
    configuration = findings.recommendation.configuration
    with_all, contributions = explanation.contributions(configuration)
    values = tables.texts(space, configuration)
    rows = [
        [f"{space.parameters[index].name} = {values[index]}", "helps" if is_clear else "unclear", undone]
        for index, undone, is_clear in contributions
    ]
    if not rows:
        return
    yield Paragraph(
        f"Which changes gave the gain? With all of them, the model puts the {objective.title} in training at "
        f"{objective.amount(number(with_all))}. Each row undoes one."
    )
    yield Table(["change", "by the model", "without it"], rows)
    if not all(one.is_clear for one in contributions):
        yield Paragraph(
            "Unclear does not mean useless. Small gains can add up to a clear one, while the runs are too few to show "
            "any of them alone. `tune ablate FOLDER` measures each change with real runs."
        )


def _kept(findings: Findings, explanation: Explanation) -> str:
    """Why a parameter that matters may stay as it is."""
    changes = findings.recommendation.changes
    kept = [curve.parameter for curve in explanation.curves if curve.detected and curve.parameter not in changes]
    names = ", ".join(f"`{findings.scenario.space.parameters[index].name}`" for index in kept[:MAX_NAMES])
    if not (kept and changes and findings.tuned and findings.scenario.goal.is_plain):
        return ""
    return (
        f" Some can do much harm and yet stay unchanged, since no other value proved better than the default: {names}."
    )


def curve_picture(findings: Findings, explanation: Explanation, curve: Curve) -> Picture:
    name = findings.scenario.space.parameters[curve.parameter].name
    file_name = f"parameter-{curve.parameter + 1}-{re.sub(r'[^A-Za-z0-9_]', '', name)[:40]}"
    return Picture(file_name, figures.effect_curve(findings, explanation, curve), f"The effect of {name}")
