"""Figures of the search: its progress, what each parameter does, and the ablation."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from tuner.findings.explanation import Explanation, Trajectory
from tuner.findings.findings import Findings, FreshTrainingRuns
from tuner.inputs.values import text_of
from tuner.model.effects import Curve
from tuner.objective.objective import Objective
from tuner.report import tables
from tuner.report.figures.drawing import BAD, FAINT, GOOD, INK, PLAIN, WIDTH, Plot, canvas, label, scale_axis
from tuner.space.domains import Choice, Interval
from tuner.statistics.arrays import Floats

# In characters: names that are longer together would touch, so they are slanted.
MAX_UPRIGHT_TEXT = 20


def progress(trajectories: Sequence[Trajectory], objective: Objective) -> Plot:
    figure, axes = canvas(WIDTH, 2.8)
    axes.axhline(trajectories[0].estimates.values[0], color=FAINT)
    is_alone = len(trajectories) == 1
    for trajectory in trajectories:
        values, lows, highs = (np.append(column, column[-1]) for column in trajectory.estimates)
        axes.step(trajectory.spent, values, where="post", color=GOOD, lw=1.6 if is_alone else 0.9)
        if is_alone:
            axes.fill_between(trajectory.spent, lows, highs, step="post", color=GOOD, alpha=0.2, lw=0)
    axes.set(xlabel="runs spent", ylabel=f"{label(objective.quantity_heading, 24)}\nin training", xlim=(0, None))
    scale_axis(axes.xaxis, whole=True)
    scale_axis(axes.yaxis, np.concatenate([trajectory.estimates.values for trajectory in trajectories]))
    return figure


def effect_curve(findings: Findings, explanation: Explanation, curve: Curve) -> Plot:
    space = findings.scenario.space
    parameter = space.parameters[curve.parameter]
    in_units = explanation.surrogate.posterior.objective_at
    figure, axes = canvas(3.0, 2.2)

    def position(code: float) -> float:
        return code if isinstance(curve.values, Choice) else float(parameter.domain.value(code))

    if isinstance(curve.values, Choice):
        _draw_choice(axes, curve, curve.values, in_units)
    else:
        _draw_range(axes, curve, [position(code) for code in curve.codes], in_units)
    axes.margins(y=0.2)  # room for the marks
    marks = [(space.default, "s", PLAIN, 4, 0.04), (findings.tuned or findings.best, "*", BAD, 8, 0.11)]
    for configuration, marker, colour, size, height in marks:
        if (code := configuration[curve.parameter]) is not None:
            along_bottom = axes.get_xaxis_transform()
            axes.plot(position(code), height, marker, color=colour, ms=size, transform=along_bottom, clip_on=False)
    axes.set(title=label(parameter.name, 28), ylabel=label(findings.scenario.goal.lead.quantity_heading, 20))
    scale_axis(axes.yaxis, in_units(curve.means))
    return figure


def _draw_choice(axes: Axes, curve: Curve, values: Choice, in_units: Callable[[Floats], Floats]) -> None:
    axes.vlines(curve.codes, in_units(curve.means - curve.margins), in_units(curve.means + curve.margins), color=GOOD)
    axes.plot(curve.codes, in_units(curve.means), "o", color=GOOD, ms=4)
    names = [label(text_of(values.spelled(code)), 14) for code in curve.codes]
    if max(map(len, names)) * len(names) > MAX_UPRIGHT_TEXT:
        axes.set_xticks(curve.codes, names, rotation=90 if len(names) > 6 else 35, ha="right")
    else:
        axes.set_xticks(curve.codes, names)
    axes.margins(x=0.15)


def _draw_range(axes: Axes, curve: Curve, positions: list[float], in_units: Callable[[Floats], Floats]) -> None:
    ends = in_units(curve.means - curve.margins), in_units(curve.means + curve.margins)
    axes.fill_between(positions, *ends, color=GOOD, alpha=0.2, lw=0)
    axes.plot(positions, in_units(curve.means), color=GOOD)
    if curve.at_best is not None:
        axes.plot(positions, in_units(curve.at_best), "--", color=INK, lw=0.8)
    is_log = isinstance(curve.values, Interval) and curve.values.log
    scale_axis(axes.xaxis, log=is_log, whole=all(position.is_integer() for position in positions))


def ablation(findings: Findings, runs: FreshTrainingRuns) -> Plot:
    steps = tables.ablation_steps(findings, runs)
    sizes, lows, highs, *_ = np.array([runs.gain(row) for row in range(len(steps))]).T
    figure, axes = canvas(WIDTH, 0.9 + 0.22 * len(steps))
    axes.axvline(0, color=FAINT)
    axes.hlines(range(len(steps)), lows, highs, color=GOOD, lw=1)
    axes.plot(sizes, range(len(steps)), "o-", color=GOOD, ms=4, lw=1)
    axes.set_yticks(range(len(steps)), [label(step, 26) for step in steps])
    axes.set(xlabel="gain over the default", ylim=(len(steps) - 0.5, -0.5))
    scale_axis(axes.xaxis)
    return figure
