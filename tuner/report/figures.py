"""The report's figures. Call these inside `styled()`."""

import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from tuner.findings.comparison import Comparison
from tuner.findings.explanation import Trajectory
from tuner.findings.findings import Findings, FreshTrainingRuns
from tuner.inputs.values import text_of
from tuner.model.effects import Curve
from tuner.objective.objective import Objective
from tuner.report import tables
from tuner.report.drawing import BAD, FAINT, GOOD, INK, PLAIN, canvas, label
from tuner.space.domains import Choice, Interval
from tuner.statistics.arrays import Ints

# In inches. At this width, two figures fit side by side, and one is still legible on a phone.
WIDTH = 5.2
# With more instances, their names would make the figure taller than a screen.
MAX_LABELS = 64
# More marks would only overlap, and swell the page.
MAX_MARKS = 400
# Costs that span more than this factor get logarithmic axes.
LOG_AXIS_RATIO = 100
# In characters: names that are longer together would touch, so they are slanted.
MAX_UPRIGHT_TEXT = 20

# By the sign on an instance: colour, marker and word.
MARKS = {-1: (BAD, "v", "worse"), 0: (PLAIN, "o", "same"), 1: (GOOD, "^", "better")}


def _thinned(order: Ints) -> Ints:
    return np.asarray(order[np.unique(np.linspace(0, len(order) - 1, MAX_MARKS).round().astype(int))])


def _shortened(names: list[str]) -> list[str]:
    """The values tell instances apart, so the keys are the first to go."""
    if any(label(name) != name for name in names):
        names = [re.sub(r"(?<!\S)\w+=", "", name) for name in names]
    return list(map(label, names))


def _plain_log_ticks(axis: Axis) -> None:
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def effects(comparison: Comparison, name: str) -> Figure:
    """The rank effect on each instance."""
    sizes, lows, highs = comparison.effects(name)
    order = _thinned(np.argsort(sizes, kind="stable"))
    signs = comparison.standings[name].signs
    labelled = len(order) <= MAX_LABELS
    figure, axes = canvas(WIDTH, 1.1 + 0.135 * len(order) if labelled else 4)
    axes.axvline(0, color=FAINT)
    for sign, (colour, marker, word) in MARKS.items():
        if len(rows := np.flatnonzero(signs[order] == sign)):
            axes.hlines(rows, lows[order[rows]], highs[order[rows]], color=colour, lw=1, alpha=1 if labelled else 0.35)
            axes.plot(sizes[order[rows]], rows, marker, color=colour, ms=4 if sign else 2.5, label=word)
    names = _shortened([comparison.plan.instances.label(comparison.instances[i]) for i in order] if labelled else [])
    axes.set_yticks(range(len(names)), names, fontsize=7.5)
    axes.set(xlim=(-1.05, 1.05), ylim=(len(order), -1), ylabel="" if labelled else "instances, the worst first")
    axes.set_xlabel(f"effect of {label(name, 16)} against {label(comparison.baseline, 16)}")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def paired_costs(comparison: Comparison, name: str) -> Figure:
    """For one run on each instance, where an instance's effect is only a win or a loss."""
    baseline = comparison.costs[comparison.baseline][:, 0]
    own = comparison.costs[name][:, 0]
    wins = comparison.effects(name)[0]
    shown = _thinned(np.argsort(baseline, kind="stable"))
    figure, axes = canvas(WIDTH, 4)
    for sign, (colour, marker, word) in MARKS.items():
        if len(rows := shown[wins[shown] == sign]):
            axes.plot(baseline[rows], own[rows], marker, color=colour, ms=4, label=word)
    both = np.concatenate([baseline, own])
    if not np.isnan(both).all():
        ends = [np.nanmin(both), np.nanmax(both)]
        axes.plot(ends, ends, color=FAINT, zorder=0)
        if ends[0] > 0 and ends[1] > LOG_AXIS_RATIO * ends[0]:
            axes.set(xscale="log", yscale="log")
            _plain_log_ticks(axes.xaxis)
            _plain_log_ticks(axes.yaxis)
    axes.set(xlabel=f"cost of {label(comparison.baseline)}", ylabel=f"cost of {label(name)}")
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def progress(trajectories: Sequence[Trajectory], objective: Objective) -> Figure:
    figure, axes = canvas(WIDTH, 2.8)
    axes.axhline(0, color=FAINT)
    is_alone = len(trajectories) == 1
    for trajectory in trajectories:
        means = objective.worsening(1) * np.append(trajectory.means, trajectory.means[-1])
        margins = np.append(trajectory.margins, trajectory.margins[-1])
        axes.step(trajectory.spent, means, where="post", color=GOOD, lw=1.6 if is_alone else 0.9)
        if is_alone:
            axes.fill_between(
                trajectory.spent, means - margins, means + margins, step="post", color=GOOD, alpha=0.2, lw=0
            )
    axes.set(xlabel="runs spent", ylabel="cost against the default\n(deviations)", xlim=(0, None))
    return figure


def effect_curve(findings: Findings, curve: Curve, half_height: float) -> Figure:
    """All curves share one `half_height`, so that they can be compared."""
    space = findings.scenario.space
    parameter = space.parameters[curve.parameter]
    direction = findings.scenario.objective.worsening(1)
    figure, axes = canvas(3.0, 2.2)

    def position(code: float) -> float:
        return code if isinstance(curve.values, Choice) else float(parameter.domain.value(code))

    if isinstance(curve.values, Choice):
        _draw_choice(axes, curve, curve.values, direction)
    else:
        _draw_range(axes, curve, [position(code) for code in curve.codes], direction)
    marks = [(space.default, "s", PLAIN, 4, 0.04), (findings.best, "*", BAD, 8, 0.11)]
    for configuration, marker, colour, size, height in marks:
        if (code := configuration[curve.parameter]) is not None:
            along_bottom = axes.get_xaxis_transform()
            axes.plot(position(code), height, marker, color=colour, ms=size, transform=along_bottom, clip_on=False)
    title = label(parameter.name, 28) + ("" if curve.detected else "\nno detectable effect")
    axes.set(title=title, ylim=(-half_height, half_height))
    return figure


def _draw_choice(axes: Axes, curve: Curve, values: Choice, direction: float) -> None:
    colour = GOOD if curve.detected else PLAIN
    axes.errorbar(curve.codes, direction * curve.means, curve.margins, fmt="o", color=colour, ms=4)
    names = [label(text_of(values.spelled(code)), 14) for code in curve.codes]
    if len("".join(names)) > MAX_UPRIGHT_TEXT:
        axes.set_xticks(curve.codes, names, rotation=35, ha="right", size=8)
    else:
        axes.set_xticks(curve.codes, names)
    axes.margins(x=0.15)


def _draw_range(axes: Axes, curve: Curve, positions: list[float], direction: float) -> None:
    colour = GOOD if curve.detected else PLAIN
    means = direction * curve.means
    axes.fill_between(positions, means - curve.margins, means + curve.margins, color=colour, alpha=0.2, lw=0)
    axes.plot(positions, means, color=colour)
    if curve.at_best is not None and curve.detected:
        axes.plot(positions, direction * curve.at_best, "--", color=INK, lw=0.8)
    if isinstance(curve.values, Interval) and curve.values.log:
        axes.set_xscale("log")
        _plain_log_ticks(axes.xaxis)


def ablation(findings: Findings, runs: FreshTrainingRuns) -> Figure:
    steps = tables.ablation_steps(findings, runs)
    sizes, lows, highs, _ = np.array([runs.gain(row) for row in range(len(steps))]).T
    figure, axes = canvas(WIDTH, 0.9 + 0.22 * len(steps))
    axes.axvline(0, color=FAINT)
    axes.hlines(range(len(steps)), lows, highs, color=GOOD, lw=1)
    axes.plot(sizes, range(len(steps)), "o-", color=GOOD, ms=4, lw=1)
    axes.set_yticks(range(len(steps)), [label(step, 36) for step in steps], fontsize=8)
    axes.set(xlabel="gain over the default", ylim=(len(steps) - 0.5, -0.5))
    return figure
